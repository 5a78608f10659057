-- sqp and levenberg_marquardt. The general suites leave out the latter, as it needs residuals.
local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local LM = "levenberg_marquardt"

local dot = objectives.dot

local function gaps(x)
  local list = {0}
  for index = 1, #x do
    list[index + 1] = x[index] - index / 10
  end
  return list
end

local function valley(x)
  local list = {}
  for index = 1, #x - 1 do
    tables.extend(list, {10 * (x[index + 1] - x[index]^2), 1 - x[index]})
  end
  return list
end

local function squares_of(residuals)
  return function(x)
    local list = residuals(x)
    return dot(list, list)
  end
end

-- A convex quadratic with linear conditions and bounds, made so that `x` meets the conditions for a
-- minimum. Often more are active than there are variables.
local function program_around(draw, x)
  local dim = #x
  local rows = draw.list(dim, function() return draw.point(dim, -1, 1) end)
  local pull, bounds, normals = tables.filled(0, dim), {}, {constraints = {}, equalities = {}}
  for d = 1, dim do
    local side = draw.choice {-1, 0, 0, 1}
    bounds[d] = {side < 0 and x[d] or -4, side > 0 and x[d] or 4}
    pull[d] = -side * draw.number(0.1, 1)
  end

  for _ = 1, draw.integer(1, 2 * dim) do
    local kind = #normals.equalities < dim // 3 and draw.choice {"constraints", "equalities"}
      or "constraints"
    local normal = draw.point(dim, -1, 1)
    local room = kind == "constraints" and draw.choice {0, 1, 1} or 0
    table.insert(normals[kind], {normal = normal, limit = dot(normal, x) + room + 1e-9})
    for d = 1, dim do
      pull[d] = pull[d] - (room == 0 and normal[d] or 0)
    end
  end

  local definition = {bounds = bounds, tolerance = 1e-8, objective = function(point)
    local offset = tables.map(x, function(value, d) return point[d] - value end)
    local images = tables.map(rows, function(row) return dot(row, offset) end)
    return dot(pull, offset) + dot(images, images) + dot(offset, offset) / 10
  end}
  for kind, list in pairs(normals) do
    definition[kind] = list[1] and function(point)
      return tables.map(list, function(each) return dot(each.normal, point) - each.limit end)
    end
  end
  return definition
end

describe("sqp", function()
  local function solve(problem, evals, options)
    return st.solve(problem, tables.merge({solver = "sqp", evals = evals, seed = 1}, options))
  end

  it("solves convex quadratic programs, degenerate ones too", function()
    check.property(30, function(draw, case)
      local x = draw.point(draw.integer(1, 12), -2, 2)
      local result = solve(program_around(draw, x), 40 * (#x + 2), {seed = case, target = 1e-6})
      assert.same({true, "target"}, {result.feasible, result.stop})
    end)
  end)

  -- Hock and Schittkowski's problems by their numbers, and Waechter and Biegler's, whose linearised
  -- constraints lead Newton's method astray.
  for name, case in pairs {
    ["7"] = {best = -math.sqrt(3), guess = {2, 2},
      objective = function(x) return math.log(1 + x[1]^2) - x[2] end,
      equalities = function(x) return {(1 + x[1]^2)^2 + x[2]^2 - 4} end},
    ["61, whose first linearisation is inconsistent"] = {best = -143.6461422, guess = {0, 0, 0},
      objective = function(x) return dot({4 * x[1] - 33, 2 * x[2] + 16, 2 * x[3] - 24}, x) end,
      equalities = function(x) return {3 * x[1] - 2 * x[2]^2 - 7, 4 * x[1] - x[3]^2 - 11} end},
    ["64"] = {best = 6299.842428, guess = {1, 1, 1}, bounds = {1e-5, math.huge},
      objective = function(x)
        return dot({5, 20, 10}, x) + 50000 / x[1] + 72000 / x[2] + 144000 / x[3]
      end,
      constraints = function(x) return {4 / x[1] + 32 / x[2] + 120 / x[3] - 1} end},
    ["of Waechter and Biegler"] = {best = 1, guess = {-2, 1, 1},
      bounds = {{-math.huge, math.huge}, {0, math.huge}, {0, math.huge}},
      objective = function(x) return x[1] end,
      equalities = function(x) return {x[1]^2 - x[2] - 1, x[1] - x[3] - 0.5} end},
  } do
    it("solves problem " .. name, function()
      local definition = tables.merge(case, {tolerance = 1e-9})
      definition.best = nil
      local result = solve(definition, 500)
      assert.is_true(result.feasible)
      assert.near(case.best, result.f, 1e-5)
    end)
  end

  it("uses all of an equality's tolerance", function()
    local result = solve({dim = 2, bounds = {-3, 3}, objective = function(x) return x[1] end,
      equalities = function(x) return {x[1]^2 + x[2]^2 - 1} end, tolerance = 0.21}, 200)
    assert.is_true(result.feasible)
    assert.near(-1.1, result.f, 1e-9)
  end)

  it("finds variables of 3e-7 and 2e5 in a box of 1e9", function()
    local result = solve({dim = 2, bounds = {-1e9, 1e9}, objective = function(x)
      local small, large = x[1] / 1e-7 - 3, x[2] / 1e5 - 2
      return small^2 + large^2 + (small + 2 * large)^2
    end}, 1000)
    assert.near(3e-7, result.x[1], 1e-12)
    assert.near(2e5, result.x[2], 1)
  end)

  for name, spoil in pairs {
    ["six digits"] = function(f) return tonumber(("%g"):format(f + 3)) end,
    ["single precision"] = function(f) return (("f"):unpack(("f"):pack(f + 1))) end,
    ["slight noise"] = function(f) return f + 1e-6 * math.random() end,
    ["a huge offset"] = function(f) return f + 1e9 end,
  } do
    it("follows a valley whose values have " .. name, function()
      local exact = squares_of(valley)
      local result = solve({guess = {-1.2, 1, 1}, objective = function(x)
        return spoil(exact(x))
      end}, 800)
      assert.is_true(exact(result.x) < 1e-3)
    end)
  end

  for name, beyond in pairs {fails = 0 / 0, ["leaps up"] = 50} do
    it("slides along an edge beyond which the objective " .. name, function()
      local result = solve({guess = {3, 3, 3}, bounds = {-5, 5}, objective = function(x)
        return (x[1] < 1 and beyond or 0) + x[1]^2 + (x[2] - x[1])^2 + (x[3] + x[2])^2
      end}, 500)
      assert.near(1, result.f, 1e-5)
    end)
  end

  it("leaves a converged descent for other basins", function()
    local result = solve({"rastrigin", dim = 2}, 2000, {start = {{4, -4}}, target = 1e-9})
    assert.equal("target", result.stop)
  end)

  it("takes hundreds of variables, and refuses more than it can", function()
    assert.is_true(solve({"sphere", dim = 300}, 2000).f < 1e-6)
    check.fails(function() solve({"sphere", dim = 1001}, 10) end, "sqp", "up to 1000 variables")
  end)
end)

for _, solver in ipairs {"sqp", LM} do
  describe(solver, function()
    local function start(fields, options)
      return st.start(tables.merge({dim = 3, bounds = {-5, 5}, residuals = gaps}, fields),
        tables.merge({solver = solver, evals = 300, seed = 1}, options))
    end

    it("finds a fit's minimum on a bound, and on a curved constraint", function()
      assert.near(0.81 + 0.64 + 0.49, start({bounds = {1, 5}}):finish().f, 1e-12)

      local ball = start({constraints = function(x) return {dot(x, x) - 0.01} end}):finish()
      assert.is_true(ball.feasible)
      assert.near((math.sqrt(0.14) - 0.1)^2, ball.f, 1e-6)
    end)

    it("reaches the boundary under feasible_only, from a refused corner too", function()
      local function falling(x) return {x[2] - x[1], x[3] - x[2]} end
      for _, guess in ipairs {{4, 4, 4}, {-3, 0, 3}} do
        local result = start({guess = guess, feasible_only = true, constraints = falling,
          residuals = function(x)
            assert(x[1] >= x[2] and x[2] >= x[3])
            return gaps(x)
          end}, {evals = 100}):finish()
        assert.near(0.02, result.f, 1e-6)
      end
    end)

    it("fills its batches to the size that is asked for", function()
      local run = start({residuals = valley}, {solver = {solver, batch_size = 6}, evals = 6000})
      repeat
        assert.equal(0, #run:ask() % 6)
      until run:step().f < 1e-12
      assert.is_true(run.evals < 1500)
    end)

    it("holds whole variables in a descent, and moves them between", function()
      local result = st.solve({variables = {{0, 20, type = "integer"}, {-5, 5}},
        residuals = function(x) return {x[1] - 7.2, x[2] - x[1] / 7, 0} end},
        {solver = solver, evals = 1500, seed = 1})
      assert.equal(7, result.x[1])
      assert.near(1, result.x[2], 1e-6)
    end)
  end)
end

describe(LM, function()
  local function recorded(fields)
    local log, residuals = {}, fields.residuals or gaps
    return tables.merge({dim = 3, bounds = {-5, 5}}, fields, {residuals = function(x)
      local list = residuals(x)
      table.insert(log, {x = x, f = dot(list, list)})
      return list
    end}), log
  end

  local function start(subject, options)
    return st.start(subject, tables.merge({solver = LM, evals = 300, seed = 7}, options))
  end

  it("is refused without residuals", function()
    check.fails(function() start(objectives.problem()) end, LM, "needs residuals")
  end)

  it("follows a long curved valley in few evaluations", function()
    assert.is_true(start({guess = {-1.2, 1, -1.2, 1}, residuals = valley}):finish().f < 1e-20)
  end)

  it("spends an exact budget inside the bounds, and returns the best point evaluated", function()
    check.property(12, function(draw, case)
      local bounds = draw.list(draw.integer(1, 9), function()
        local low = draw.number(-9, 9)
        return {low, low + draw.choice {0, 1e-9, 1, 30}}
      end)
      local subject, log = recorded {dim = #bounds, bounds = bounds}
      local evals = case == 1 and 1 or draw.integer(2, 300)
      local result = start(subject, {evals = evals, seed = case, asynchronous = case % 2 == 0,
        solver = {LM, restarts = draw.choice {"mixed", "anywhere", "near"}}}):finish()

      assert.same({evals, evals}, {#log, result.evals})
      assert.equal(math.min(table.unpack(tables.pluck(log, "f"))), result.f)
      for _, call in ipairs(log) do
        for d, pair in ipairs(bounds) do
          assert(call.x[d] >= pair[1] and call.x[d] <= pair[2])
        end
      end
    end)
  end)

  it("gives finite points in a box whose width overflows", function()
    local subject, log = recorded {bounds = {-1.7e308, 1.7e308},
      residuals = function(x) return {x[1] / 1e160, 1} end}
    start(subject):finish()
    for _, call in ipairs(log) do
      assert(math.abs(call.x[1]) <= 1.7e308 and math.abs(call.x[2]) <= 1.7e308)
    end
  end)

  it("makes progress among NaN and infinite residuals, and fails if there are no others", function()
    local result = start((recorded {residuals = function(x)
      return tables.extend(gaps(x), {x[1] > 2 and 0 / 0 or x[2] < -2 and math.huge or 0})
    end})):finish()
    assert.is_true(result.failed > 0 and result.f < 1e-12)
    check.fails(function()
      start((recorded {residuals = function() return {0 / 0} end})):finish()
    end, "no point could be evaluated")
  end)

  it("evaluates start points first, and descends from the best", function()
    local subject, log = recorded {}
    start(subject, {start = {{4, 4, 4}, {1, 1, 1}}, evals = 5}):finish()
    assert.same({{4, 4, 4}, {1, 1, 1}}, {log[1].x, log[2].x})
    assert.near(1, log[3].x[1], 1e-6)
  end)

  it("gives one result with workers, by steps and across a checkpoint at any moment", function()
    local subject = recorded {residuals = valley}
    local whole, path = objectives.timeless(start(subject):finish()), sandbox.file("fit.ckpt")
    assert.same(whole, objectives.timeless(start(subject, {workers = 2}):finish()))

    local run = start(subject)
    for turn = 1, math.huge do
      if run:done() then break end
      if turn % 2 == 0 then run:ask() end
      run:save(path)
      run = st.resume(path, subject):step(2)
    end
    assert.same(whole, objectives.timeless(run:result()))
  end)

  it("converges with workers that answer in any order", function()
    local result = start({guess = {-1.2, 1, 1}, residuals = valley},
      {asynchronous = true, workers = 3, evals = 20000, target = 1e-12}):finish()
    assert.equal("target", result.stop)
  end)
end)
