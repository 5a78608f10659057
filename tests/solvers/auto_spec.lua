local st = require "starling"
local objectives = require "tests.support.objectives"
local tables = require "starling.support.tables"

local normal = objectives.normal

local function median_error(solver, problem, evals)
  return st.experiment {solvers = {solver}, problems = {problem}, runs = 5,
    evals = evals}:summary()[1].median
end

describe("cmaes", function()
  it("solves an ill-conditioned rotated function in the evaluations that the literature gives",
    function()
    assert.equal(0, median_error("cmaes", {"cec2013/f2", instance = 1}, 7000))
  end)

  it("finds an optimum in a corner, and takes many variables", function()
    assert.near(5, st.solve({"sphere", dim = 5, bounds = {1, 9}},
      {solver = "cmaes", evals = 3000, seed = 1}).f, 1e-9)
    assert.is_true(st.solve({"sphere", dim = 300},
      {solver = "cmaes", evals = 40000, seed = 1}).f < 1e-6)
  end)
end)

describe("lshade", function()
  it("solves Rastrigin, and shrinks to four", function()
    local run = st.start({"rastrigin", dim = 10}, {solver = "lshade", evals = 60000, seed = 1})
    assert.same({180, 0, 4}, {#run:population(), run:finish().f, #run:population()})
  end)
end)

describe("lsrtde", function()
  it("solves a rotated valley, and shrinks to four", function()
    local run = st.start({"cec2013/f2", instance = 1}, {solver = "lsrtde", evals = 1e5, seed = 1})
    assert.same({200, true, 4}, {#run:population(), run:finish().error < 1e-8, #run:population()})
  end)
end)

describe("nelder_mead", function()
  it("solves Rosenbrock in a few hundred evaluations", function()
    assert.is_true(median_error("nelder_mead", {"rosenbrock", dim = 2, bounds = {-2, 2}},
      300) < 1e-12)
  end)
end)

describe("auto", function()
  it("solves both what suits CMA-ES and what suits differential evolution", function()
    assert.same({0, 0}, {
      median_error("auto", {"cec2013/f2", instance = 1}, 1e5),
      median_error("auto", {"cec2013/f11", instance = 1}, 1e5),
    })
  end)

  it("makes use of 200 evaluations", function()
    assert.is_true(median_error("auto", {"sphere", dim = 2}, 200) < 1e-12)
    assert.is_true(median_error("auto", {"sphere", dim = 10}, 200) < median_error("pso",
      {"sphere", dim = 10}, 200))
  end)

  it("takes the same steps whatever a problem is called or known to reach", function()
    local named = st.problem("rastrigin", {dim = 4})
    local plain = {dim = 4, bounds = {-5.12, 5.12}, objective = function(x)
      return named:evaluate(x)
    end}
    assert.same(st.solve(named, {evals = 20000, seed = 1}).history,
      st.solve(plain, {evals = 20000, seed = 1}).history)
  end)

  it("is not misled by noise", function()
    local noisy = {dim = 5, bounds = {-5, 5}, objective = function(x)
      return x[1]^2 + x[2]^2 + x[3]^2 + x[4]^2 + x[5]^2 + math.random()
    end}
    assert.is_true(st.problem("sphere", {dim = 5})
      :evaluate(st.solve(noisy, {evals = 20000, seed = 1}).x) < 0.05)
  end)

  it("finds the bottom of a noisy bowl, and reports its value honestly", function()
    local function bowl(x) return st.problem("sphere", {dim = 5}):evaluate(x) end
    local function sample(x)
      local sum = normal()
      for i = 1, #x do
        sum = sum + x[i]^2
      end
      return sum
    end
    local noisy = {dim = 5, bounds = {-6, 4}, objective = sample, noisy = true}

    for seed = 1, 4 do
      local result = st.solve(noisy, {evals = 20000, seed = seed, asynchronous = seed > 2})
      assert.is_true(bowl(result.x) < 0.007)
      assert.near(bowl(result.x), result.f, 4 * result.standard_error)
    end
  end)

  describe("under noise", function()
    local function on_each_seed(subject, evals, holds)
      for seed = 1, 6 do
        local options = {evals = evals, seed = seed, asynchronous = seed > 4}
        local result = st.solve(tables.merge({noisy = true}, subject), options)
        assert(holds(result), tostring(result))
      end
    end

    it("tries every choice, wherever the best is listed", function()
      local costs = {5, 4, 5, 6, 7, 8, 9, 0}
      on_each_seed({variables = {{name = "c", choices = {1, 2, 3, 4, 5, 6, 7, 8}}, {-5, 5}},
        objective = function(x) return costs[x.c] + x[2]^2 + normal() end}, 400,
        function(result) return result.x.c == 8 end)
    end)

    it("sets every bit", function()
      local function ones(x)
        return #tables.map(x.b, function(bit) return bit == 1 or nil end) + normal()
      end
      on_each_seed({variables = {{name = "b", type = "binary", size = 20}}, objective = ones}, 3000,
        function(result) return not tables.position(result.x.b, 1) end)
    end)

    it("finds the deeper of two basins", function()
      on_each_seed({dim = 2, bounds = {-5, 5}, objective = function(x)
        return math.min((x[1] + 2)^2 + (x[2] + 2)^2 + 2, (x[1] - 3)^2 + (x[2] - 3)^2) + normal() / 9
      end}, 2000, function(result) return result.x[1] > 2 end)
    end)

    it("meets a noisy constraint on average, and says so", function()
      on_each_seed({dim = 2, bounds = {-5, 5}, constraints = 1, objective = function(x)
        return (x[1] - 1)^2 + (x[2] - 1)^2 + normal() / 4, {x[1] + x[2] + normal() / 5}
      end}, 6000, function(result)
        local sum = result.x[1] + result.x[2]
        return result.feasible == (result.constraints[1].value <= 0) and sum < 0.01 and sum > -0.2
      end)
    end)

    it("that is not declared notices it in a constraint, and beside an integer", function()
      for _, subject in ipairs {
        {dim = 1, bounds = {-5, 5}, objective = function(x) return -x[1] end,
          constraints = function(x) return {x[1] + normal()} end},
        {variables = {{-5, 5}, {-5, 5, type = "integer"}},
          objective = function(x) return x[1]^2 + x[2]^2 + normal() end},
      } do
        assert.matches("two different values", tostring(st.solve(subject, {evals = 100, seed = 1})))
      end
    end)
  end)

  it("finds the small part of a box in which a noisy objective has values", function()
    local function objective(x) return x[1] > 0.6 and x[2] > 0.6 and math.random() or 0 / 0 end
    local subject = {dim = 2, bounds = {0, 1}, noisy = true, objective = objective}
    for seed = 1, 10 do
      assert.is_number(st.solve(subject, {evals = 100, seed = seed}).standard_error)
    end
  end)

  it("names the part that found the answer, wherever the budget ends", function()
    for evals = 1, 60 do
      assert.is_string(st.solve({"rosenbrock", dim = 70}, {evals = 7 * evals, seed = 1}).found_by)
    end
  end)

  it("names the part that found a fit, however the run ends", function()
    local function residuals(x) return {x[1] - 1, x[2] - 2, x[1] * x[2] - 2.5} end
    for _, target in ipairs {0.5, 0.1, 0.05, 0} do
      assert.equal("levenberg_marquardt", st.solve({guess = {3, 3}, residuals = residuals},
        {evals = 60, target = target, seed = 1}).found_by)
    end
  end)

  it("says so when an objective that is not called noisy gives two values", function()
    local function notes(noise)
      local function objective(x) return (x[1] - 1)^2 + x[2]^2 + noise * math.random() end
      local subject = {dim = 2, bounds = {-5, 5}, objective = objective}
      return st.solve(subject, {evals = 300, seed = 1}).notes
    end
    assert.matches("two different values.*noisy = true", notes(0.01)[1])
    assert.is_nil(notes(0))
  end)

  it("resumes exactly from every stage of its plans", function()
    local path = require("tests.support.sandbox").file("run.ckpt")
    for _, problem in ipairs {{"rastrigin", dim = 3}, {"zdt1", dim = 3}} do
      local options = {evals = 12000, seed = 1}
      local run, whole = st.start(problem, options), st.solve(problem, options)
      while not run:done() do
        run:step(25):save(path)
        run = st.resume(path, problem)
      end
      assert.same({whole.history, whole.front}, {run:result().history, run.front})
    end
  end)

  for _, name in ipairs {"spring", "pressure_vessel", "welded_beam", "speed_reducer"} do
    it("reaches the published optimum of " .. name, function()
      local result = st.solve(name, {evals = 50000, seed = 1})
      assert.is_true(result.feasible and result.error < 1e-4 * result.f)
    end)
  end

  it("recovers a model from its readings, and tunes a controller", function()
    local fit, pid = st.solve("curve_fit", {evals = 10000, seed = 1}),
      st.solve("pid", {evals = 1500, seed = 1})
    assert.same({1.9, 0.4}, tables.map({fit.x.frequency, fit.x.offset}, function(value)
      return tonumber(("%.1f"):format(value))
    end))
    assert.is_true(pid.feasible and pid.f < 2)
  end)
end)
