-- Constraints and mixed variables, for every solver.
local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local function mixed(fields)
  return tables.merge({
    variables = {
      {name = "rate", 1e-6, 1, scale = "log"},
      {name = "layers", 1, 4, type = "integer"},
      {name = "metal", choices = {"steel", "brass", false}},
      {name = "fixed", 3, 3, type = "integer"},
    },
    objective = function(x)
      return (math.log(x.rate, 10) + 4)^2 + x[2] + (x.metal == "brass" and 0 or 1)
    end,
    constraints = function(x) return {2 - x.layers} end,
  }, fields)
end

for _, class in ipairs(check.general_solvers()) do
  describe(class.name, function()
    it("sees only valid mixed points, and returns the best feasible one", function()
      local subject, log = objectives.recorded(mixed())
      subject.dim, subject.bounds = nil, nil
      local result = st.solve(subject, {solver = class.name, evals = 3000, seed = 1})
      for _, call in ipairs(log) do
        local x = call.x
        local valid = x.rate >= 1e-6 and x.rate <= 1 and math.type(x.layers) == "integer"
          and x.layers >= 1 and x.layers <= 4 and x.fixed == 3
        assert.truthy(valid and tables.position({"steel", "brass", false}, x.metal)
          and (x.layers < 2 or call.f >= result.f))
      end
      assert.same({true, 2, "brass", result.f}, {
        result.feasible,
        result.x.layers,
        result.x[3],
        st.problem(mixed()):evaluate(result.x),
      })
      assert.near(2, result.f, 0.05)
    end)

    it("returns the least violating point when nothing is feasible, also across a checkpoint",
      function()
      local subject, path = objectives.problem {equalities = function(x) return {x[1]^2 + 1} end,
        tolerance = 0.25}, sandbox.file("run.ckpt")
      local result = st.start(subject, {solver = class.name, evals = 3000, seed = 1}):step(2)
        :save(path):finish()
      assert.same({false, st.problem(subject):violation(result.x)},
        {result.feasible, result.violation})
      assert.near(0.75, result.violation, 0.01)
      assert.same(objectives.timeless(result),
        objectives.timeless(st.resume(path, subject):finish()))
    end)
  end)
end

describe("variables", function()
  it("are drawn evenly: each whole number, and each decade", function()
    local counts = {}
    for _, x in ipairs(st.start(mixed(), {solver = {"pso", population = 1000}, seed = 1}):ask()) do
      for _, key in ipairs {x.layers, x.rate < 1e-3 and "low" or "high"} do
        counts[key] = (counts[key] or 0) + 1
      end
    end
    for key, expected in pairs {250, 250, 250, 250, low = 500} do
      assert.near(expected, counts[key], 50)
    end
  end)

  it("go in by name or position, and come out by both", function()
    local best = {rate = 1e-4, layers = 2, metal = "brass", fixed = 3}
    local run = st.start(mixed(), {start = {best}, solver = "pso"}):step()
    assert.same({{1e-4, 2, "brass", 3}, 2}, {run.x, st.problem(mixed()):evaluate(best)})
    assert.equal(3, run:population()[1].best.x.fixed)
    assert.equal(3, st.experiment {problems = {mixed()}, runs = 1, evals = 9}:runs()[1].x.fixed)
    check.contains(run:result(), "x.metal", "brass")
  end)

  it("are refused with their name and the cause", function()
    local function refused(variable, ...)
      check.fails(function() st.problem {variables = {variable, {name = "b", 0, 1}}} end, ...)
    end
    refused({name = "a", 0, 1, scale = "log"}, "variable a", "above 0")
    refused({name = "a", 0.5, 3, type = "integer"}, "whole numbers")
    refused({name = "a", 0, 1, type = "int"}, "did you mean 'integer'?")
    refused({name = "a", choices = {}}, "'choices' must be a list")
    refused({name = "a", 1}, "needs both its bounds")
    refused({name = "b", 0, 1}, "two variables are called 'b'")
    check.fails(function()
      st.start(mixed(), {start = {{1, 2.5, "brass", 3}}})
    end, "'layers' must be a whole number")
    check.fails(function()
      st.start(mixed(), {start = {{1, 2, "tin", 3}}})
    end, '"steel", "brass" or false')
  end)

  it("are named where a function fails", function()
    local options = {start = {{1, 2, "brass", 3}}}
    check.fails(function() st.solve(mixed {objective = function() end}, options) end,
      '{rate = 1, layers = 2, metal = "brass", fixed = 3}', "variables_spec.lua")
    check.fails(function() st.solve(mixed {constraints = function() end}, options) end,
      "'constraints' must return a list of numbers")
  end)
end)

describe("constraints", function()
  it("hold with batches, workers and ask and tell alike", function()
    local options, objective = {solver = "pso", evals = 300, seed = 1}, mixed().objective
    local whole, run = st.solve(mixed(), options), st.start(mixed(), options)
    while not run:done() do
      run:tell(tables.map(run:ask(), objective))
    end
    assert.same(whole.history, run:result().history)
    assert.same(whole.history, st.solve(mixed {batch = true, objective = function(xs)
      return tables.map(xs, objective)
    end}, options).history)
    assert.same(whole.history, st.solve(mixed(), tables.merge(options, {workers = 2})).history)
  end)

  it("that give NaN fail the evaluation", function()
    assert.is_true(st.solve(objectives.problem {constraints = function(x)
      return {-math.sqrt(x[1])}
    end}, {evals = 500, seed = 1}).failed > 0)
  end)

  it("of equality are met at the optimum", function()
    local circle = {
      dim = 3,
      bounds = {-2, 2},
      objective = function(x) return x[1] + x[2] + x[3] end,
      tolerance = 1e-6,
      equalities = function(x) return {x[1]^2 + x[2]^2 + x[3]^2 - 1, x[1] - x[2]} end,
    }
    for seed = 1, 5 do
      local result = st.solve(circle, {seed = seed})
      assert.is_true(result.feasible)
      assert.near(-math.sqrt(3), result.f, 1e-4)
    end
  end)
end)

describe("start_range", function()
  local problem = {objective = function() return 1 end,
    variables = {{name = "rate", 1, 1e4, scale = "log"}, {name = "plain", 0, 100}}}

  it("is in the user's units, for every solver that has it, in a hybrid too", function()
    for _, class in ipairs(check.general_solvers()) do
      local spec = {class.name, start_range = {5, 10}}
      local has_it = require("starling.support.tables").named(class.options, "start_range")
      for _, solver in ipairs(has_it and {spec, {"chain", spec}} or {}) do
        for _, x in ipairs(st.start(problem, {solver = solver, seed = 1}):ask()) do
          assert.near(7.5, x.rate, 2.5 + 1e-9)
          assert.near(7.5, x.plain, 2.5)
        end
      end
    end
  end)

  it("may reach below a logarithmic variable, and is refused in its units", function()
    local function start(range)
      return st.start(problem, {solver = {"pso", start_range = range}, asynchronous = true})
    end
    for _, x in ipairs((start({-3, 2}):ask(20))) do
      assert.near(1.5, x.rate, 0.5 + 1e-9)
    end
    check.fails(function() start {0, 0.5} end, "lies outside the bounds {1, 10000}")
  end)
end)
