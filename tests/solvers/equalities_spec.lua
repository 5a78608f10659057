-- The repair of equalities, in each solver that has it.
local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local known = dofile "scripts/bench/equality_problems.lua"

local function total(x) return x[1] + x[2] + x[3] + x[4] end
local function squares(x) return x[1]^2 + x[2]^2 + x[3]^2 + x[4]^2 end
local function tilted(x) return x[1] + 2 * x[2] + 2 * x[3] + 4 * x[4] end

-- Its least value is -5.
local function on_sphere(fields)
  return tables.merge({dim = 4, bounds = {-2, 3}, objective = tilted,
    equalities = function(x) return {squares(x) - 1} end}, fields)
end

local function misses_of(fields, options)
  local misses = 0
  st.solve(tables.merge(fields, {objective = function(x)
    misses = misses + (math.abs(fields.equalities(x)[1]) > 2e-4 and 1 or 0)
    return squares(x)
  end}), options)
  return misses
end

local function answer(run, x)
  local constraints, equalities = run.problem:constraints(x)
  return {run.problem:evaluate(x), constraints = constraints, equalities = equalities}
end

for _, name in ipairs {"de", "lshade", "nsga2", "nsga3"} do
  local function options(more)
    return tables.merge({solver = {name, population = 20}, evals = 2000, seed = 1}, more)
  end

  describe(name .. " with equalities", function()
    it("meets a linear one at no cost after the start, also with a whole variable", function()
      local variables = {{0, 5, type = "integer"}, {-9, 9}, {0, 9}, {0, 9}}
      local linear = {variables = variables, equalities = function(x) return {total(x) - 7.3} end}
      assert.is_true(misses_of(linear, options()) <= 20 + 4)
    end)

    it("follows a curved one", function()
      local result = st.solve(on_sphere(), options())
      assert.is_true(result.feasible)
      assert.near(-5, result.f, 0.02)
    end)

    it("follows it when answers come in any order", function()
      check.property(2, function(draw, case)
        local run = st.start(on_sphere(), options {asynchronous = true, seed = case})
        local out = {}
        while not run:done() do
          local points, tickets = run:ask(6 - #out)
          for index, ticket in ipairs(tickets) do
            out[#out + 1] = {ticket = ticket, x = points[index]}
          end
          local back = table.remove(out, draw.integer(#out))
          run:tell {[back.ticket] = answer(run, back.x)}
        end
        assert.is_true(run:result().feasible and run.f < -4.9)
      end)
    end)

    it("resumes in the middle of a repair as if it had never stopped", function()
      local short, path = options {evals = 400}, sandbox.file("run.ckpt")
      local whole = objectives.timeless(st.solve(on_sphere(), short))
      for _, batches in ipairs {1, 2, 5, 17} do
        local run = st.start(on_sphere(), short)
        for _ = 1, batches do
          run:tell(tables.map(run:ask(), function(x) return answer(run, x) end))
        end
        run:save(path)
        assert.same(whole, objectives.timeless(st.resume(path, on_sphere()):finish()))
      end
    end)

    it("counts every call, and stays in the box, whatever the equalities give", function()
      check.property(12, function(draw, case)
        local odd, calls = draw.choice {0 / 0, math.huge, 1e308, 0, 1}, 0
        local reach, evals = draw.choice {1e-9, 2, 1.7e308}, draw.integer(30, 300)
        local result = st.solve(on_sphere {bounds = {-reach, reach}, equalities = function(x)
          calls = calls + 1
          for _, value in ipairs(x) do
            assert(math.abs(value) <= reach)
          end
          return {x[1] > reach / 2 and odd or squares(x) - 1, x[2] - x[3], 2 * x[3] - 2 * x[2], 0}
        end}, options {evals = evals, seed = case})
        assert.same({evals, evals}, {calls, result.evals})
      end)
    end)
  end)
end

describe("the repair of equalities", function()
  it("can be turned off", function()
    local linear = {dim = 4, bounds = {0, 1}, equalities = function(x) return {total(x) - 1} end}
    local solver = {"de", equalities = "tolerate"}
    assert.is_true(misses_of(linear, {solver = solver, evals = 500, seed = 1}) > 450)
  end)

  it("holds a whole variable, beside an inequality", function()
    local result = st.solve({
      variables = {{1, 5, type = "integer"}, {1, 5}, {1, 5}, {1, 5}},
      objective = function(x) return x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3] end,
      constraints = function(x) return {25 - x[1] * x[2] * x[3] * x[4]} end,
      equalities = function(x) return {squares(x) - 40} end,
    }, {solver = "lshade", evals = 8000, seed = 1})
    assert.near(17.01402, result.f, 1e-3) -- Hock and Schittkowski's problem 71
  end)

  it("costs little where only whole variables could meet the equality", function()
    local whole = {0, 9, type = "integer"}
    local result = st.solve({variables = {whole, whole, {-1, 2}, {-1, 2}}, objective = squares,
      equalities = function(x) return {x[1] * x[2] - 12} end,
    }, {solver = {"lshade", population = 30}, evals = 3000, seed = 1})
    assert.near(25, result.f, 1e-6)
  end)

  it("finds feasible points for an objective that takes no others", function()
    local result = st.solve(on_sphere {feasible_only = true}, {solver = "lshade", evals = 1500,
      seed = 1})
    assert.near(-5, result.f, 0.01)
  end)

  it("reaches equalities that lie far outside the first window", function()
    local result = st.solve({dim = 4, objective = squares,
      equalities = function(x) return {total(x) - 4000} end,
    }, {solver = "lshade", evals = 4000, seed = 1})
    assert.near(4e6, result.f, 1)
  end)

  it("takes in a point that is injected in the middle of it", function()
    local run = st.start(on_sphere(), {solver = "nsga2", evals = 600, seed = 1})
    run:tell(tables.map(run:ask(), function(x) return answer(run, x) end))
    run:inject {{-0.2, -0.4, -0.4, -0.8}}
    assert.near(-5, run:finish().f, 1e-3)
  end)

  it("leaves a front where the budget ends in the middle of the first", function()
    local problem = tables.merge(known.sphere.definition, {feasible_only = true})
    assert.is_true(#st.solve(problem, {solver = "nsga2", evals = 2, seed = 1}).front >= 1)
  end)

  for name, reached in pairs {portfolio = 0.002, sphere = 0.1, tanks = 0.3, curves = 0.03} do
    it("gives auto a feasible front near the true one: " .. name, function()
      local problem = st.problem(known[name].definition)
      local front = st.solve(problem, {evals = 6000, seed = 1}).front
      for _, member in ipairs(front) do
        assert.equal(0, problem:violation(member.x))
      end
      assert.is_true(st.indicators.igd_plus(front, known[name].front(20)) < reached)
    end)
  end
end)

describe("a front outside the first window", function()
  local function between(x, from, to)
    return (x[1] - from)^2 + (x[2] + 300)^2, (x[1] - to)^2 + (x[2] + 300)^2
  end

  for _, solver in ipairs {"auto", "nsga2", "nsga3"} do
    it("is found from end to end by " .. solver, function()
      local front = st.solve({dim = 2, objectives = 2,
        objective = function(x) return between(x, 500, 900) end,
      }, {solver = solver, evals = 8000, seed = 1}).front
      assert.near(500, front[1].x[1], 10)
      assert.near(900, front[#front].x[1], 10)
      assert.near(-300, front[#front // 2].x[2], 10)
    end)
  end
end)
