-- Problems with a guess, and with bounds that are missing.
local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local function bowl_at(centre)
  return function(x) return (x[1] - centre[1])^2 + (x[2] - centre[2])^2 end
end

local function first_points(fields, options)
  local subject, log = objectives.recorded(fields)
  subject.dim, subject.bounds = fields.dim, fields.bounds
  st.solve(subject, tables.merge({solver = "pso", evals = 30, seed = 1}, options))
  return tables.pluck(log, "x")
end

local function assert_within(points, lower, upper)
  for _, x in ipairs(points) do
    for d = 1, #x do
      assert(x[d] >= lower[d] and x[d] <= upper[d], ("x[%d] = %g"):format(d, x[d]))
    end
  end
end

describe("without bounds,", function()
  for _, class in ipairs(check.general_solvers()) do
    it(class.name .. " finds a minimum far outside the first window", function()
      local result = st.solve({dim = 2, objective = bowl_at {300, -40}},
        {solver = class.name, evals = 4000, seed = 1})
      assert.is_true(result.f < 25, result.f)
    end)
  end

  it("a loop follows the window, and one that cannot is told", function()
    local function define(name, rereads)
      return st.define_solver(name, function(evaluate, search)
        local upper = search.upper[1]
        while true do
          evaluate {{rereads and search.upper[1] or upper}}
        end
      end)
    end
    local subject = {dim = 1, objective = function(x) return math.abs(x[1] - 1e4) end}
    assert.is_true(st.solve(subject, {solver = define("rereads", true), evals = 30}).f < 9000)
    check.contains(st.solve(subject, {solver = define("reads-once"), evals = 30}), "first window")
  end)

  it("no point passes the one bound that there is", function()
    local subject, log = objectives.recorded {dim = 2, bounds = {{5, math.huge}, {-math.huge, -2}},
      objective = bowl_at {0, -70}}
    local result = st.solve(subject, {evals = 3000, seed = 1})
    assert_within(tables.pluck(log, "x"), {5, -1e300}, {1e300, -2})
    assert.same({5, -2}, log[1].x)
    check.close(25, result.f, 1e-6)
    check.contains(result, "x[1] lies on a bound")
  end)

  it("an objective that falls for ever is pointed out, and its points stay finite", function()
    local subject, log = objectives.recorded {dim = 1, objective = function(x) return x[1] end}
    subject.bounds = nil
    check.contains(st.solve(subject, {solver = "cmaes", evals = 3000, seed = 1}), "may be missing")
    assert_within(tables.pluck(log, "x"), {-1e300}, {1e300})
  end)

  it("a whole variable is noted at its wall, and not merely near a bound", function()
    local function notes(variable, objective)
      local subject = {variables = {variable}, objective = objective}
      return st.solve(subject, {evals = 2000, seed = 1}).notes
    end
    check.contains(notes({type = "integer", guess = 1000}, function(x) return -x[1] end)[1], "huge")
    assert.is_nil(notes({0, 1e7, type = "integer"}, function(x) return (x[1] - 9999995)^2 end))
  end)

  it("whole and logarithmic variables leave their window too", function()
    local result = st.solve({
      variables = {{name = "n", type = "integer"}, {name = "rate", scale = "log"}},
      objective = function(x) return (x.n + 250)^2 + math.log(x.rate / 1e-7)^2 end,
    }, {evals = 5000, seed = 1})
    assert.equal(-250, result.x.n)
    check.close(1, result.x.rate / 1e-7, 1e-3)
  end)

  it("a run resumes exactly, with its window as it had grown", function()
    local subject = {guess = {1, 1}, objective = bowl_at {300, -40}}
    for _, solver in ipairs {"auto", "pso", "spso2011", "cmaes", "lshade"} do
      local path = sandbox.folder() .. "/window.ckpt"
      local run = st.start(subject, {solver = solver, evals = 1500, seed = 2, start = {{2, 3}}})
      run:step(12):save(path)
      assert.same(objectives.timeless(run:finish()),
        objectives.timeless(st.resume(path, subject):finish()))
    end
  end)
end)

describe("a guess", function()
  it("comes first, and the search begins within its spread", function()
    local points = first_points {guess = {100, -3, 0}, spread = {1, 2, 0.5}}
    assert.same({100, -3, 0}, points[1])
    assert_within(points, {99, -5, -0.5}, {101, -1, 0.5})
  end)

  it("has its own size as its spread, or 1", function()
    assert_within(first_points {guess = {1e-3, -40, 0}, bounds = {-1e6, 1e6}},
      {0, -80, -1}, {2e-3, 0, 1})
  end)

  it("gives way to a run's start, which keeps the spread", function()
    local points = first_points({guess = {0, 0}, spread = 1}, {start = {{50, 50}}, evals = 2})
    assert.same({{50, 50}, {0, 0}}, points)
  end)

  it("may be given by variable or by name, and for some variables alone", function()
    local variables = {{name = "a", guess = 7, spread = 0.1}, {name = "b", 0, 10},
      {name = "metal", choices = {"tin", "lead"}}}
    local run = st.start({variables = variables, guess = {metal = "lead"}})
    assert.same({7, 5, "lead"}, run:ask()[1])
  end)

  it("is refused with its variable and the cause", function()
    local function refused(fields, ...) check.fails(function() st.problem(fields) end, ...) end
    refused({guess = {1, 9}, bounds = {0, 5}}, "x[2] = 9 is outside its bounds")
    refused({guess = {1, 2}, dim = 3}, "'guess' must be a number, or a list of 3 numbers")
    refused({guess = {1, 0 / 0}}, "the guess for x[2] must be a finite number")
    refused({guess = {1, 2}, spread = {1, 0}}, "the spread for x[2]", "above 0")
    refused({guess = {a = 1}}, "use 'variables'")
    refused({guess = 1}, "give 'dim'")
    refused({variables = {{name = "rate"}}, guess = {rat = 1}}, "did you mean 'rate'?")
    refused({variables = {{name = "n", type = "integer", guess = 0.5}}}, "'n' must be a whole")
    refused({objective = print}, "needs 'bounds'")
  end)
end)

describe("a start in a tidy box", function()
  it("leaves a swarm the whole box", function()
    local points = first_points({dim = 1, bounds = {-1000, 1000}}, {start = {{0}}})
    assert.is_true(math.max(table.unpack(tables.pluck(points, 1))) > 500)
  end)

  it("is named when nothing improves on it", function()
    local result = st.solve(objectives.problem(), {start = {{0.1, 0.2, 0.3}}, evals = 99, seed = 1})
    assert.same({"start", {"nothing improved on the start"}}, {result.found_by, result.notes})
    assert.is_nil(st.solve(objectives.problem(), {start = {{1, 2, 3}}, evals = 99, seed = 1}).notes)
  end)
end)
