-- trust_region, surrogate, and the plan in which auto uses them.
local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local bowl, problem, recorded, timeless = objectives.bowl, objectives.problem, objectives.recorded,
  objectives.timeless

local function solve(solver, subject, evals, options)
  return st.solve(subject, tables.merge({solver = solver, evals = evals, seed = 1}, options))
end

local function rosenbrock(x)
  local sum = 0
  for i = 1, #x - 1 do
    sum = sum + 100 * (x[i + 1] - x[i]^2)^2 + (1 - x[i])^2
  end
  return sum
end

-- From 0 to 1, and unrelated at any two points.
local function roughness(x)
  return 43758.5453 * math.sin(1e6 * x[1] + 2e6 * x[2]) % 1
end

-- The best is 0, at rate 0.02, depth 7 and kind "d". The order of the kinds says nothing.
local function tuning()
  local costs = {a = 0.2, b = 0.9, c = 0.6, d = 0, e = 0.8}
  return {
    variables = {
      {name = "rate", 1e-5, 1, scale = "log"},
      {name = "depth", 1, 12, type = "integer"},
      {name = "kind", choices = {"a", "b", "c", "d", "e"}},
      {name = "idle", 0, 1},
    },
    objective = function(x)
      return math.log(x.rate / 0.02, 10)^2 + (x.depth - 7)^2 / 20 + costs[x.kind]
    end,
  }
end

local function batch_sizes(solver, subject, evals)
  local run, sizes = st.start(subject, {solver = solver, evals = evals, seed = 1}), {}
  while not run:done() do
    local points = run:ask()
    sizes[#sizes + 1] = #points
    run:tell(tables.map(points, bowl))
  end
  return sizes
end

describe("trust_region", function()
  it("solves a round bowl with its design and a few steps, with either model", function()
    check.property(6, function(draw, case)
      local dim = draw.integer(1, 25)
      local solver = {"trust_region", model = draw.choice {"full", "lean"}}
      assert.is_true(solve(solver, problem {dim = dim}, 2 * dim + 5, {seed = case}).f < 1e-12)
    end)
  end)

  it("solves any ill-conditioned quadratic in a few times as many points as it has terms",
    function()
    check.property(6, function(draw, case)
      local dim = draw.integer(2, 7)
      local rows = draw.list(dim, function(_)
        return draw.list(dim, function() return draw.number(-1, 1) end)
      end)
      local subject = problem {dim = dim, objective = function(x)
        local sum = 0
        for k, row in ipairs(rows) do
          local along = 0
          for d = 1, dim do
            along = along + row[d] * (x[d] - 1)
          end
          sum = sum + 1e6^(k / dim) * along^2
        end
        return sum
      end}
      assert.is_true(solve("trust_region", subject, 4 * (dim + 1) * (dim + 2), {seed = case}).f
        < 1e-8)
    end)
  end)

  it("ends exactly on the bounds", function()
    local slope = problem {dim = 6, objective = function(x)
      return x[1] - 2 * x[2] + 30 * x[3] + x[4] + x[5] - x[6]
    end}
    assert.same({-5, 5, -5, -5, -5, 5}, solve("trust_region", slope, 30).x)
  end)

  it("converges on a rough objective, and among scattered failures", function()
    local rough = problem {objective = function(x) return bowl(x) * (1 + roughness(x) / 5) end}
    local failing = problem {objective = function(x)
      return roughness(x) > 0.7 and 0 / 0 or bowl(x)
    end}
    assert.is_true(solve("trust_region", rough, 120).f < 1e-8)
    assert.is_true(solve("trust_region", failing, 80).f < 1e-8)
  end)

  it("follows curved constraints and equalities to a feasible optimum", function()
    local beam = solve("trust_region", "welded_beam", 200)
    assert.is_true(beam.feasible and beam.error < 1e-5)

    local circle = solve("trust_region", problem {dim = 2,
      objective = function(x) return x[1] + x[2] end,
      equalities = function(x) return {x[1]^2 + x[2]^2 - 2} end}, 60)
    assert.is_true(circle.feasible)
    assert.near(-2, circle.f, 1e-3)
  end)

  it("takes more constraints than it has models", function()
    local result = solve("trust_region", problem {dim = 2,
      objective = function(x) return -x[1] end,
      constraints = function(x)
        local sides = {}
        for k = 1, 360 do
          sides[k] = x[1] * math.cos(math.rad(k)) + x[2] * math.sin(math.rad(k)) - 1
        end
        return sides
      end}, 60)
    assert.near(-1, result.f, 1e-3)
  end)

  it("polishes the real variables once the whole ones have settled", function()
    local result = solve("trust_region", {
      variables = {{-20, 20, type = "integer"}, {-5, 5}, {1, 500, type = "integer", scale = "log"}},
      objective = function(x)
        return (x[1] - 3.2)^2 + (x[2] - x[1] / 7)^2 + math.log(x[3] / 9)^2
      end,
    }, 100)
    assert.same({3, 9}, {result.x[1], result.x[3]})
    assert.near(3 / 7, result.x[2], 1e-6)
  end)

  it("gains from a batch, in the number of iterations", function()
    local subject = problem {dim = 4, objective = rosenbrock}
    local options = {target = 1e-8, start = {{0, 0, 0, 0}}}
    local alone = solve("trust_region", subject, 2000, options)
    local batched = solve({"trust_region", batch_size = 6}, subject, 2000, options)
    assert.same({"target", "target"}, {alone.stop, batched.stop})
    assert.is_true(batched.iterations < alone.iterations / 2)
  end)
end)

describe("surrogate", function()
  it("tunes a logarithmic, a whole and an unordered variable in 50 evaluations", function()
    for seed = 1, 3 do
      local result = solve("surrogate", tuning(), 50, {seed = seed})
      assert.same({7, "d"}, {result.x.depth, result.x.kind})
      assert.is_true(result.f < 1e-2)
    end
  end)

  it("finds the deepest of several basins", function()
    local wavy = problem {dim = 1, objective = function(x)
      return math.sin(3 * x[1]) + (x[1] - 1.6)^2 / 10
    end}
    check.property(5, function(_, case)
      assert.near(1.57, solve("surrogate", wavy, 40, {seed = case}).x[1], 0.02)
    end)
  end)

  it("visits every setting of a grid before it repeats one", function()
    for _, batch_size in ipairs {1, 7} do
      local subject, log = recorded {variables = {{1, 5, type = "integer"}, {choices = {1, 2, 3}},
        {1, 4, type = "integer", scale = "log"}}}
      subject.dim, subject.bounds = nil, nil
      solve({"surrogate", batch_size = batch_size}, subject, 60)

      local seen = {}
      for _, call in ipairs(log) do
        seen[table.concat(call.x, " ")] = true
      end
      assert.equal(60, #tables.keys(seen))
    end
  end)

  it("finds a small feasible region by the constraint's own value", function()
    local result = solve("surrogate", problem {constraints = function(x)
      return {(x[1] - 3)^2 + (x[2] + 3)^2 + (x[3] - 2)^2 - 0.25}
    end}, 50)
    assert.is_true(result.feasible)
    assert.near((math.sqrt(bowl {3, -3, 2}) - 0.5)^2, result.f, 0.5)
  end)
end)

for solver, most in pairs {trust_region = 200, surrogate = 1000} do
  describe(solver, function()
    it("refuses too many variables by name", function()
      check.fails(function() solve(solver, problem {dim = most + 1}, 10) end, solver,
        ("up to %d variables"):format(most))
    end)

    it("resumes exactly with models of its constraints", function()
      local path = sandbox.file("run.ckpt")
      local run = st.start("pressure_vessel", {solver = solver, evals = 60, seed = 1})
      while not run:done() do
        run:step(7):save(path)
        run = st.resume(path, "pressure_vessel")
      end
      assert.same(timeless(solve(solver, "pressure_vessel", 60)), timeless(run:result()))
    end)
  end)
end

describe("auto with a small budget", function()
  it("solves a curved valley, a design and a tuning problem", function()
    local valley = solve("auto", problem {dim = 2, objective = rosenbrock}, 150,
      {start = {{-1.2, 1}}})
    assert.is_true(valley.f < 1e-10)
    assert.is_true(solve("auto", "spring", 150).error < 1e-6)
    assert.is_true(solve("auto", tuning(), 120).f < 1e-8)
  end)

  it("searches near a start first, however wide the box", function()
    for _, width in ipairs {30, 300, 1e9} do
      for _, kind in ipairs {"real", "integer"} do
        local subject, log = recorded {variables = {{-width, width, type = kind}, {-width, width}}}
        subject.dim, subject.bounds = nil, nil
        solve("auto", subject, 4, {start = {{1, 1}}})
        for _, call in ipairs(log) do
          assert.is_true(math.abs(call.x[1]) < 10 and math.abs(call.x[2]) < 10)
        end
      end
    end
  end)

  it("begins anywhere in the box if it has no start", function()
    local near_centre = 0
    for seed = 1, 100 do
      local x = solve("auto", problem {dim = 1}, 1, {seed = seed}).x
      near_centre = near_centre + (math.abs(x[1]) < 2.5 and 1 or 0)
    end
    assert.near(50, near_centre, 15)
  end)

  it("asks for whole batches", function()
    local mixed = {variables = {{0, 9, type = "integer"}, {0, 1}, {0, 1}}}
    for _, subject in ipairs {{dim = 3, bounds = {-5, 5}}, mixed} do
      for _, size in ipairs(batch_sizes({"auto", batch_size = 4}, subject, 80)) do
        assert.equal(0, size % 4)
      end
    end
  end)

  it("loses nothing when its limit is raised, and passes on to the populations", function()
    local subject = problem {dim = 4, objective = rosenbrock}
    local run = st.start(subject, {evals = 60, seed = 1, start = {{0, 0, 0, 0}}})
    run:finish()
    assert.equal(solve("auto", subject, 150, {start = {{0, 0, 0, 0}}}).f,
      run:set({evals = 150}):finish().f)

    local hills = st.start({"rastrigin", dim = 5}, {evals = 100, seed = 1})
    hills:finish()
    assert.is_true(hills:set({evals = 60000}):finish().f < 1e-8)
  end)

  it("uses its models when time is the budget and the objective is slow", function()
    local run = st.start({dim = 3, bounds = {-5, 5}}, {time = 2, seed = 1, start = {{4, 4, 4}}})
    while run.evals < 10 do
      local points = run:ask()
      if run.evals == 0 then os.execute("sleep 0.02") end
      run:tell(tables.map(points, bowl))
    end
    assert.is_true(run.f < 1e-12)
  end)
end)
