local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local tables = require "starling.support.tables"

local problem, timeless = objectives.problem, objectives.timeless

describe("limits", function()
  local function shares(options)
    local seen = {}
    options.solver = {"pso", population = 10, inertia = function(share)
      seen[share] = true return 0.5
    end}
    st.solve(problem(), options)
    return tables.keys(seen)
  end

  it("default to 10,000 evaluations per variable", function()
    assert.equal(20000, st.solve({"sphere", dim = 2}, {target = -1}).evals)
  end)

  it("drive schedules by the larger share of evaluations and iterations", function()
    assert.same({0, 0.25, 0.5, 0.75}, shares {iterations = 4, time = 1000})
    assert.same({0, 0.2, 0.4, 0.6, 0.8}, shares {evals = 50, iterations = 100})
    assert.same({0, 0.125, 0.5}, shares {evals = 80, iterations = 2})
  end)

  it("drive schedules by time only when it stands alone", function()
    local run = st.start("sphere", {time = 0.02})
    assert.same({"time", 1}, {run:finish().stop, run.share})
    assert.is_true(st.solve(problem(), {time = 1e-12}).evals >= 1)
  end)

  it("stop at a target, in either direction", function()
    local low = st.solve(problem(), {target = 1e-3, seed = 1})
    assert.is_true(low.stop == "target" and low.f <= 1e-3 and low.evals < 30000)
    local high = st.solve("sinc_peaks", {target = 0.8, seed = 1})
    assert.is_true(high.stop == "target" and high.f >= 0.8)
  end)

  it("stop near a known optimum, and refuse an unknown one", function()
    local result = st.solve({"cec2013/f1", instance = 1}, {target_error = 1e-4, seed = 1})
    assert.is_true(result.stop == "target_error" and result.error <= 1e-4 and result.f < -1399)
    check.fails(function() st.solve(problem(), {target_error = 1}) end, "needs a known optimum")
  end)

  it("stop after iterations without improvement", function()
    local result = st.solve(problem {objective = function() return 1 end},
      {solver = "pso", stall = 5})
    assert.same({"stall", 5}, {result.stop, result.iterations})
  end)

  it("stop when the callback returns true", function()
    local result = st.solve(problem(), {callback = function(run) return run.iterations == 3 end})
    assert.same({"callback", 3}, {result.stop, result.iterations})
  end)
end)

describe("options", function()
  it("are refused with the name, what is allowed and what came", function()
    local function refused(options, ...)
      check.fails(function() st.solve("sphere", options) end, ...)
    end
    refused({evalz = 5}, "run_spec.lua", "unknown option 'evalz'", "did you mean 'evals'?")
    refused({evals = 2.5}, "'evals' must be a whole number of at least 1; got 2.5")
    refused({time = 0 / 0}, "'time' must be a number above 0; got nan")
    refused({solver = "tpso"}, "unknown solver 'tpso'", "did you mean")
    refused({solver = {"pso", populaton = 4}}, "did you mean 'population'?")
    refused({solver = {"tspso", population = 3}}, "from 4 to 1000000; got 3")
    refused({solver = {"pso", topology = "rign"}}, "did you mean 'ring'?")
    refused({solver = {"pso", inertia = function() end}}, "'inertia(s)' must be a number",
      "got nil")
    refused({start = {1, 2}}, "start takes a list of points")
    refused({start = {tables.filled(101, 30)}},
      "start point 1: x[1] = 101 is outside its bounds {-100, 100}")
    check.fails(function()
      st.solve({"sphere", dim = 1e5}, {solver = {"pso", population = 1e5}})
    end, "limit")
  end)

  it("take a whole float as a count", function()
    assert.equal("integer", math.type(st.solve("sphere", {evals = 1e2}).evals))
  end)
end)

describe("a live run", function()
  local function start(options)
    return st.start(problem(), tables.merge({solver = "pso", seed = 1}, options))
  end

  it("evaluates nothing until stepped, and then shows its swarm", function()
    local run = start()
    assert.same({0, false, 40}, {run.evals, run:done(), #run:population()})
    assert.is_nil(run:result().x)
    assert.same({3, 160}, {run:step(3).iterations, run.evals})
    for _, particle in ipairs(run:population()) do
      assert.equal(objectives.bowl(particle.x), particle.f)
      assert.is_true(run.f <= particle.best.f and particle.best.f <= particle.f)
    end
    check.contains(run, "pso on objective", "160 evals", "iteration 3")
  end)

  it("takes injected points into its swarm", function()
    local run = start():step(2):inject({{0.1, 0.2, 0.3}})
    assert.same({0, 121}, {run.f, run.evals})
    assert.truthy(tables.position(tables.pluck(run:population(), "f"), 0))
    check.fails(function()
      start({evals = 5}):step():inject({{0, 0, 0}})
    end, "spent its evaluations")
  end)

  it("gives each injected point a place, however poor", function()
    local values = tables.pluck(start():step(20):inject({{5, 5, 5}, {4, 5, 5}, {3, 5, 5}})
      :population(), "f")
    assert.equal(3, #tables.map(values, function(f) return f > 50 or nil end))
  end)

  it("shows no value for a particle that awaits one, and keeps its figures read-only", function()
    local run = start({evals = 60}):step()
    assert.same({}, tables.pluck(run:population(), "f"))
    check.fails(function() run.evals = 500 end, "run:set")
  end)

  it("asks for injected points after the batch that is out", function()
    local run = st.start({dim = 1, bounds = {0, 1}})
    local first = run:ask()
    run:inject({{0.5}})
    assert.same(first, run:ask())
    assert.same({{0.5}}, run:tell(tables.filled(1, #first)):ask())
  end)

  it("changes its solver's options", function()
    local run = start():step():set({inertia = 0, c1 = 0, solver = {"pso", c2 = 0}})
    local before = tables.pluck(run:population(), "x")
    assert.same(before, tables.pluck(run:step():population(), "x"))
  end)

  it("goes on inside a batch when its budget is raised", function()
    local solver = {"pso", inertia = 0.7}
    local run = start({solver = solver, evals = 95})
    run:finish()
    assert.same(timeless(start({solver = solver, evals = 300}):finish()),
      timeless(run:set({evals = 300}):finish()))
  end)

  it("changes nothing when one change is refused", function()
    local run = start({evals = 100})
    local before = run:options()
    check.fails(function() run:set({evals = 500, population = 3}) end, "'population' cannot change")
    check.fails(function()
      run:set({evals = 500, constriction = true, c1 = 1})
    end, "c1 + c2 above 4")
    check.fails(function() run:set({inerta = 1}) end, "did you mean 'inertia'?")
    assert.same(before, run:options())
    assert.equal(100, run:finish().evals)
  end)

  it("drops a limit that is set to false", function()
    assert.equal("iterations", start({evals = 50}):set({evals = false, iterations = 3})
      :finish().stop)
  end)

  it("refuses values that do not match what was asked, and loses nothing", function()
    local run = st.start({dim = 1, bounds = {0, 1}}, {evals = 2})
    check.fails(function() run:tell({1, 2}) end, "call run:ask() first")
    check.fails(function() run:step() end, "has no 'objective'")
    assert.equal(2, #run:ask())
    check.fails(function() run:tell({1}) end, "a list of 2 numbers")
    check.fails(function() run:tell({1, "2"}) end, 'values[2] must be a number')
    assert.same({2, {}}, {run:tell({3, 2}).f, run:ask()})
  end)

  it("can be steered from its callback, but not driven", function()
    local result = start({callback = function(run)
      run:set({iterations = 2}):inject({{0.1, 0.2, 0.3}})
    end}):finish()
    assert.same({0, 2}, {result.f, result.iterations})
    check.fails(function()
      start({callback = function(run) run:step() end}):step()
    end, "own callback")
    check.fails(function() start().step(3) end, "colon")
  end)
end)
