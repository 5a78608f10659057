-- nsga3, and fronts that stay converged with many objectives.
local st = require "starling"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

local function length(vector)
  local squares = 0
  for _, value in ipairs(vector) do
    squares = squares + value^2
  end
  return math.sqrt(squares)
end

-- The distances from the origin of a front's points on a DTLZ problem, in rising order.
local function radii(problem, front)
  local found = tables.map(front, function(member) return length {problem:evaluate(member.x)} end)
  table.sort(found)
  return found
end

local function median(sorted) return sorted[(#sorted + 1) // 2] end

-- DTLZ2 with its optimum moved, and with other objectives made from its own.
local function reshaped(objectives, reshape)
  local sphere = st.problem("dtlz2", {objectives = objectives, optimum_at = 0.3})
  local function objective(x)
    local vector = {sphere:evaluate(x)}
    return tables.map(vector, function(value, index) return reshape(value, index, vector) end)
  end
  return {dim = sphere.dim, bounds = {0, 1}, objectives = objectives, objective = objective}, sphere
end

local function scaled(value, index) return 1000^(index - 3) * (value + 7) end
local function inverted(value, _, vector) return length(vector) - value end

local function unreshaped(sphere, front)
  return tables.map(front, function(member) return {sphere:evaluate(member.x)} end)
end

describe("nsga3", function()
  it("has whole lattices of directions by default", function()
    for objectives, size in pairs {[2] = 100, [3] = 91, [5] = 210, [10] = 275, [32] = 64} do
      local run = st.start({"dtlz2", objectives = objectives}, {solver = "nsga3", seed = 1})
      assert.equal(size, #run:ask())
    end
  end)

  it("puts a point on each direction, whatever the objectives' scales", function()
    local subject, sphere = reshaped(3, scaled)
    local result = st.solve(subject, {solver = {"nsga3", population = 28}, evals = 9000, seed = 1})
    assert.is_true(st.indicators.igd(unreshaped(sphere, result.front), sphere:front(28)) < 0.03)
  end)

  it("converges with eight objectives", function()
    local sphere = st.problem("dtlz2", {objectives = 8})
    local result = st.solve(sphere, {solver = {"nsga3", population = 72}, evals = 12000, seed = 1})
    assert.is_true(median(radii(sphere, result.front)) < 1.03)
  end)

  it("keeps to the feasible part of a front", function()
    local subject, sphere = reshaped(4, function(value) return value end)
    subject.constraints = function(x) return {0.4 - sphere:evaluate(x)} end
    local front = st.solve(subject, {solver = {"nsga3", population = 35}, evals = 6000, seed = 1})
      .front
    assert.is_true(#front > 25 and front[1].f[1] >= 0.4 and front[1].f[1] < 0.45)
    assert.is_true(median(radii(sphere, front)) < 1.03)
  end)
end)

describe("a front of many objectives", function()
  it("is converged and spread by auto", function()
    local sphere = st.problem("dtlz2", {objectives = 8})
    local front = st.solve(sphere, {evals = 10000, seed = 1}).front
    assert.equal(300, #front)
    assert.is_true(median(radii(sphere, front)) < 1.02)
    assert.is_true(st.indicators.igd_plus(front, sphere:front(1000)) < 0.16)
  end)

  for name, reshape in pairs {scaled = scaled, inverted = inverted} do
    it("is converged when it is " .. name, function()
      local subject, sphere = reshaped(6, reshape)
      local solver = {"auto", archive = 60}
      local front = st.solve(subject, {solver = solver, evals = 6000, seed = 1}).front
      assert.is_true(median(radii(sphere, front)) < 1.03)
      assert.is_true(st.indicators.igd(unreshaped(sphere, front), sphere:front(500)) < 0.55)
    end)
  end

  it("is covered from end to end when it is only a curve", function()
    local front = st.solve({dim = 4, bounds = {-9, 9}, objectives = 6, objective = function(x)
      return tables.map({0, 1, 2, 3, 4, 5}, function(at)
        return length {x[1] - at, x[2], x[3], x[4]}
      end)
    end}, {solver = {"auto", archive = 40}, evals = 5000, seed = 1}).front

    local reached = 0
    for _, member in ipairs(front) do
      assert.is_true(member.x[1] - reached < 0.4 and length {table.unpack(member.x, 2)} < 0.3)
      reached = member.x[1]
    end
    assert.near(5, reached, 0.3)
  end)

  it("sheds a far-off point that is best by a hair, from three objectives on", function()
    for _, objectives in ipairs {3, 5} do
      local vectors = st.problem("dtlz2", {objectives = objectives}):front(220)
      local stray = tables.filled(-1e-9, objectives)
      stray[objectives] = 500
      table.insert(vectors, 150, stray)

      local run = st.start({dim = 1, bounds = {0, 1}, objectives = objectives},
        {solver = {"auto", archive = 100}, evals = #vectors, seed = 1})
      while not run:done() do
        run:tell(table.move(vectors, run.evals + 1, run.evals + #run:ask(), 1, {}))
      end
      for _, member in ipairs(run:result().front) do
        assert.near(1, length(member.f), 1e-9)
      end
    end
  end)

  it("has no dominated point, for any population and with odd values", function()
    check.property(24, function(draw, case)
      local objectives, size = draw.choice {2, 3, 4, 9, 32}, draw.integer(2, 40)
      local odd = draw.choice {0, 1e308, -1e308, math.huge, -math.huge, 0 / 0}
      local solver = draw.choice {{"nsga3", population = size}, {"auto", archive = size},
        {"nsga2", population = size, thinning = "shifted"}}
      local front = st.solve({dim = 3, bounds = {0, 1}, objectives = objectives,
        objective = function(x)
          return tables.map(tables.filled(0, objectives), function(_, index)
            if index == 4 then return 1 end
            return index == 2 and x[3] > 0.7 and odd or math.sin(9 * index * x[1] + x[2])
          end)
        end}, {solver = solver, evals = 200, seed = case}).front

      assert.is_true(#front >= 1 and #front <= size)
      for _, member in ipairs(front) do
        assert.same({}, tables.map(front, function(other)
          return check.dominates(other.f, member.f) or nil
        end))
      end
    end)
  end)
end)
