local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local problem, timeless = objectives.problem, objectives.timeless

describe("checkpoints", function()
  it("hold the best of exactly so many evaluations, also across a resume", function()
    check.property(12, function(draw, case)
      local subject, calls = objectives.recorded {optimum = 0}
      local shares = draw.list(20, function(index) return (index - draw.number(0, 0.9)) / 20 end)
      local run = st.start(subject, {solver = draw.choice {"auto", "pso", "sa", "tspso"},
        evals = draw.integer(500, 4000), checkpoints = shares, seed = case}):step(case)
      local path = sandbox.file("run.ckpt")
      run:save(path)

      local result = st.resume(path, subject):finish()
      assert.same(shares, tables.pluck(result.checkpoints, "share"))
      for _, point in ipairs(result.checkpoints) do
        local least = math.min(table.unpack(tables.pluck(calls, "f"), 1, point.evals))
        assert.same({math.floor(point.share * #calls), least, least},
          {point.evals, point.f, point.error})
      end
    end)
  end)

  it("carry a final value forward, but say nothing of what is yet to come", function()
    local options = {evals = 10000, target = 1e-6, checkpoints = {0.0007, 0.5, 1}, seed = 1,
      solver = "cmaes"}
    local run = st.start(problem(), options):step(2)
    assert.same({7}, tables.pluck(run:result().checkpoints, "evals"))
    local result = run:finish()
    assert.same({result.f, result.f}, {result.checkpoints[2].f, result.checkpoints[3].f})
  end)

  it("leave out those that a raised budget moves into the past", function()
    local run = st.start(problem(), {evals = 1000, checkpoints = {0.1, 0.2, 1}, seed = 1})
    run:finish()
    assert.same({200, 2000}, tables.pluck(run:set({evals = 2000}):finish().checkpoints, "evals"))
  end)

  it("are refused where they cannot be exact, or make no sense", function()
    local function refused(subject, options, ...)
      check.fails(function() st.start(subject, options) end, "checkpoints", ...)
    end
    refused("sphere", {iterations = 5, checkpoints = {1}}, "shares of 'evals'")
    refused("sphere", {checkpoints = {0.5, 0.2}}, "above 0.5")
    refused("sphere", {checkpoints = {100}}, "up to 1")
    refused("zdt1", {checkpoints = {1}}, "one objective")
    refused("shops/bakery", {checkpoints = {1}}, "memetic")
  end)
end)

describe("a recorded series", function()
  local record = {diversity = true, best = function(run) return run.f end}

  it("has a value for each iteration, and leaves the run as it is", function()
    local seen = {}
    local options = {solver = "pso", iterations = 30, seed = 1}
    local result = st.solve(problem(), tables.merge(options, {record = record,
      callback = function(run)
        table.insert(seen, {evals = run.evals, iterations = run.iterations, value = run.diversity})
      end}))
    assert.same(seen, result.series.diversity)
    assert.equal(result.f, result.series.best[30].value)
    result.series = nil
    assert.same(timeless(st.solve(problem(), options)), timeless(result))
  end)

  it("is thinned evenly on a long run, and keeps both ends", function()
    local samples = st.solve(problem(),
      {solver = {"pso", population = 2}, iterations = 2222, record = record}).series.best
    assert.same({279, 1, 9, 2217, 2222}, {#samples, samples[1].iterations, samples[2].iterations,
      samples[278].iterations, samples[279].iterations})
  end)

  it("goes on after a checkpoint, which wants its functions back", function()
    local path = sandbox.file("run.ckpt")
    local run = st.start(problem(), {evals = 900, seed = 1, record = record}):step(4):save(path)
    check.fails(function() st.resume(path, problem()) end, "'record'", "give it again")
    assert.same(run:finish().series, st.resume(path, problem(), {record = record}):finish().series)
  end)

  it("is refused without a source, or with a value that is no number", function()
    local function refused(wrong, ...)
      check.fails(function() st.solve(problem(), {evals = 99, record = wrong}) end, ...)
    end
    refused({spread = true}, "only 'diversity' is built in")
    refused({"diversity"}, "by name")
    refused({x = function(run) return run.x end}, "'x' must return a number")
  end)
end)

describe("diversity", function()
  it("is the mean distance to the centre, as a share of the box's diagonal", function()
    local run = st.start({objective = objectives.bowl, bounds = {{0, 1}, {-50, 50}, {3, 3}}},
      {solver = {"pso", population = 7}}):step(2)
    local points = tables.pluck(run:population(), "x")
    local first, second = st.stats.mean(tables.pluck(points, 1)),
      st.stats.mean(tables.pluck(points, 2))
    check.close(st.stats.mean(tables.map(points, function(x)
      return math.sqrt(((x[1] - first)^2 + ((x[2] - second) / 100)^2) / 2)
    end)), run.diversity)
  end)
end)
