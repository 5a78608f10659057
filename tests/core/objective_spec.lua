local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"

local problem, timeless = objectives.problem, objectives.timeless

describe("a Lua objective", function()
  for _, workers in ipairs {1, 2} do
    local function stops(objective, ...)
      local options = {start = {{0.1, 2, -3}}, workers = workers}
      check.fails(function() st.solve(problem {objective = objective}, options) end,
        "x = {0.1, 2, -3}", "stack traceback", "objective_spec.lua", ...)
    end

    it(("that goes wrong stops with the point and the traceback, with %d workers"):format(workers),
      function()
      local function simulate() error("diverged") end
      stops(function() return 1 + simulate() end, "diverged", "simulate")
      stops(function()
        error(setmetatable({}, {__tostring = function() return "custom" end}))
      end, "custom")
      stops(function() end, "returned nothing instead of a number")
      stops(function() return "1.5" end, 'returned the text "1.5"')
      stops(function() return {1} end, "returned a table")
      stops(function() coroutine.yield() end, "yield")
    end)
  end

  it("that kills its worker is reported", function()
    local outcome = sandbox.lua(
      "st.solve({dim = 1, bounds = {1, 1}, objective = function() os.execute('kill -9 $PPID') "
      .. "end}, {workers = 2})")
    check.contains(outcome.err, "x = {1}", "the worker died: signal 9")
  end)

  it("in workers keeps its log, and sees what the callback changes", function()
    local path, bonus = sandbox.file("log"), 0
    local log <close> = io.open(path, "a")
    local result = st.solve(problem {objective = function() return log:write("x") and -bonus end},
      {solver = "pso", iterations = 3, workers = 2, callback = function() bonus = bonus + 1 end})
    assert.same({-2, 160}, {result.f, #require("starling.support.files").read(path)})
  end)

  it("for batches must return one number per point", function()
    local function stops(objective, ...)
      check.fails(function()
        st.solve(problem {objective = objective, batch = true}, {evals = 2})
      end, ...)
    end
    stops(function() return 1 end, "a number instead of a list of values")
    stops(function() return {1} end, "at x = {", "returned nothing")
    stops(function() return {1, 2, 3} end, "returned 3 values")
    stops(function() error("diverged") end, "a batch of 2 points", "diverged")
  end)

  it("leaves the run intact after an error", function()
    local calls = 0
    local run = st.start(problem {objective = function(x)
      calls = calls + 1
      return calls == 77 and error("hiccup") or objectives.bowl(x)
    end}, {seed = 1, evals = 300})
    check.fails(function() run:finish() end, "hiccup")
    assert.equal(76, run.evals)
    assert.same(timeless(st.solve(problem(), {seed = 1, evals = 300})), timeless(run:finish()))
  end)

  it("may spoil its point, or run a solver of its own", function()
    local spoiling = problem {objective = function(x)
      local f = objectives.bowl(x) + 0 * st.solve("sphere", {evals = 1}).f
      x[1] = "spoilt"
      return f
    end}
    assert.same(st.solve(problem(), {seed = 1, evals = 90}).x,
      st.solve(spoiling, {seed = 1, evals = 90}).x)
  end)

  it("draws noise from the seed and the evaluation's number, apart from the script's own",
    function()
    local random = math.random
    local function noise(solver, seed)
      local subject, log = objectives.recorded {objective = function() return random() end}
      st.solve(subject, {solver = solver, seed = seed, evals = 60})
      return require("starling.support.tables").pluck(log, "f")
    end
    math.randomseed(5)
    local expected = math.random(0)
    math.randomseed(5)
    assert.same(noise("pso", 1), noise("tspso", 1))
    assert.are_not.equal(noise("pso", 1)[2], noise("pso", 2)[2])
    assert.are_not.equal(noise("pso", 1)[1], noise("pso", 1)[2])
    assert.equal(expected, math.random(0))
  end)
end)

describe("a definition", function()
  it("is refused with the field and the cause", function()
    local function refused(fields, ...)
      check.fails(function() st.problem(problem(fields)) end, ...)
    end
    refused({bounds = {5, -5}}, "'bounds' must be {low, high} in order", "got {5, -5}")
    refused({bounds = {math.huge, math.huge}}, "math.huge for no bound")
    refused({bounds = {{0, 1}, {0, 1}}}, "'dim' is 3, but 'bounds' has 2 pairs")
    refused({bounds = {{0, 1}, {0, 1}, {0}}}, "bounds[3]")
    refused({dim = 0}, "'dim' must be")
    refused({maximise = true}, "did you mean 'maximize'?")
    refused({objective = "x^2"}, "must be a function")
    check.fails(function() st.problem {bounds = {0, 1}} end, "give 'dim'")
    check.fails(function() st.problem("rastrigen") end, "did you mean 'rastrigin'?")
  end)

  it("can come from a file", function()
    local subject = st.problem(sandbox.file("beam.lua",
      "return {objective = function(x) return #x end, dim = 2, bounds = {0, 1}}"), {dim = 3})
    assert.same({"beam", 3}, {subject.name, subject:evaluate({0, 0, 0})})
    check.fails(function()
      st.problem(sandbox.file("empty.lua", ""))
    end, "empty.lua", "must return")
    check.fails(function() st.problem(sandbox.file("bad.lua", "\nreturn {")) end, "bad.lua:2:")
    check.fails(function() subject:evaluate({0}) end, "a list of 3 numbers")
  end)
end)
