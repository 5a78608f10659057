local st = require "starling"

local function sum(x, term)
  local total = 0
  for index, value in ipairs(x) do
    total = total + term(value, index)
  end
  return total
end

-- The least value is 1, where every variable is 0.5.
local function bowl_with_edge(dim, beyond)
  return {dim = dim, bounds = {-5, 5}, objective = function(x)
    if sum(x, function(value) return value end) > dim / 2 then return beyond end
    return 4 / dim * sum(x, function(value) return (value - 1)^2 end)
  end}
end

describe("auto with a medium budget", function()
  for name, beyond in pairs {fails = 0 / 0, leaps = 1e6} do
    it("follows a slanted edge beyond which the objective " .. name, function()
      for dim, evals in pairs {[4] = 500, [8] = 1000, [16] = 2000} do
        for seed = 1, 3 do
          local result = st.solve(bowl_with_edge(dim, beyond), {evals = evals, seed = seed})
          assert.near(1, result.f, 0.02)
        end
      end
    end)

    it("does so beside constraints, where the objective " .. name, function()
      local problem = bowl_with_edge(16, beyond)
      problem.constraints = function(x) return {x[1] - 3} end
      for seed = 1, 3 do
        assert.near(1, st.solve(problem, {evals = 2500, seed = seed}).f, 0.02)
      end
    end)
  end

  it("resumes exactly on its way along an edge", function()
    local path = require("tests.support.sandbox").file("edge.ckpt")
    for dim, evals in pairs {[3] = 300, [14] = 1400} do
      local problem, options = bowl_with_edge(dim, 1e6), {evals = evals, seed = 1}
      local run = st.start(problem, options)
      while not run:done() do
        run:step(20):save(path)
        run = st.resume(path, problem)
      end
      assert.same(st.solve(problem, options).history, run:result().history)
    end
  end)

  it("follows slopes down a smooth valley of many variables", function()
    local OTHER_MINIMUM = 3.986624
    for seed = 1, 3 do
      local f = st.solve({"rosenbrock", dim = 30, bounds = {-5, 5}}, {evals = 7000, seed = seed}).f
      assert.is_true(f < 1e-8 or math.abs(f - OTHER_MINIMUM) < 1e-5)
    end
  end)

  it("leaves its models when time is the budget and the objective is quick", function()
    local result = st.solve({"rosenbrock", dim = 10, bounds = {-2, 2}},
      {time = 20, seed = 1, target = 4})
    assert.not_equal("trust_region", result.found_by)
  end)

  it("gives hundreds of variables to slopes in a bowl, and to CMA-ES among hills", function()
    assert.is_true(st.solve({"sphere", dim = 300}, {evals = 6000, seed = 1}).f < 1e-12)
    assert.is_true(st.solve({"rastrigin", dim = 200}, {evals = 1e5, seed = 1}).f < 230)
  end)
end)
