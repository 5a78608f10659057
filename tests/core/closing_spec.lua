-- A run's last evaluations: the repeats of a noisy problem, and the standard errors of a fit.
local st = require "starling"
local check = require "tests.support.check"
local checkpoints = require "tests.support.checkpoints"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local normal, timeless = objectives.normal, objectives.timeless

local function noisy_bowl(x) return objectives.bowl(x) + normal() end

describe("a noisy run", function()
  local function noisy(fields)
    return objectives.recorded(tables.merge({noisy = true, objective = noisy_bowl}, fields))
  end

  for _, class in ipairs(check.general_solvers()) do
    it("of " .. class.name .. " reports the mean of its last evaluations, all at x", function()
      for _, asynchronous in ipairs {false, class.asynchronous or nil} do
        local subject, log = noisy()
        local result = st.solve(subject,
          {solver = class.name, evals = 301, seed = 1, asynchronous = asynchronous})
        assert.same({301, 301, "evals"}, {#log, result.evals, result.stop})

        local repeats = table.move(log, #log - result.repeats + 1, #log, 1, {})
        for _, call in ipairs(repeats) do
          assert.same(result.x, call.x)
        end
        local values = tables.pluck(repeats, "f")
        check.close(st.stats.mean(values), result.f)
        check.close(st.stats.std(values) / math.sqrt(#values), result.standard_error)
      end
    end)
  end

  it("has a standard error that covers the truth, and no luck in its mean", function()
    local scores = {}
    for seed = 1, 60 do
      local result = st.solve(noisy(), {solver = "pso", evals = 600, seed = seed})
      scores[seed] = (result.f - objectives.bowl(result.x)) / result.standard_error
    end
    assert.is_true(math.abs(st.stats.mean(scores)) < 0.4)
    check.close(1, st.stats.std(scores), 0.3)
  end)

  it("spends any budget exactly, and says so if it could not repeat", function()
    for evals = 1, 40 do
      local subject, log = noisy()
      local result = st.solve(subject, {evals = evals, seed = evals})
      assert.same({evals, evals}, {#log, result.evals})
      assert.equal(evals < 3, result.notes ~= nil and result.notes[1]:find("luckiest") ~= nil)
    end
  end)

  it("repeats after any other limit, and again when that is raised", function()
    local run = st.start(noisy {maximize = true}, {solver = "pso", iterations = 10, seed = 1})
    local first = run:finish()
    assert.same({"iterations", first.f, first.x}, {first.stop, run.f, run.x})
    local second = run:set({iterations = 40}):finish()
    assert.same({40, true}, {second.iterations, second.repeats > first.repeats})
    assert.is_number(st.solve(noisy(), {time = 0.02}).standard_error)
  end)

  it("is the same with workers, and across a resume at any moment", function()
    local options, path = {evals = 120, seed = 5}, sandbox.folder() .. "/noisy.ckpt"
    local subject = objectives.problem {noisy = true, objective = noisy_bowl}
    local whole = timeless(st.solve(subject, options))
    assert.same(whole, timeless(st.solve(subject, tables.merge(options, {workers = 3}))))

    local run = st.start(subject, options)
    while not run:done() do
      run:step():save(path)
      assert.same(whole, timeless(st.resume(path, subject):finish()))
    end
    checkpoints.rewrite(path, function(saved) saved.private.build = "" end)
    assert.same(whole, timeless(st.resume(path, subject):finish()))
  end)

  it("keeps its repeats back from a first batch that would fill the budget", function()
    local subject = objectives.problem {noisy = true, objective = objectives.bowl}
    local options = {solver = {"pso", population = 40}, evals = 40, seed = 1}
    local run = st.start(subject, options)
    while not run:done() do
      run:tell(tables.map(run:ask(), objectives.bowl))
    end
    assert.same({4, timeless(st.solve(subject, options))},
      {run:result().repeats, timeless(run:result())})
    assert.equal(36, #st.start(subject, tables.merge(options, {asynchronous = true})):ask(99))
  end)

  it("takes the answers of points that were out when its limit was lowered", function()
    local run = st.start(noisy(), {solver = {"pso", population = 38}, evals = 99, seed = 1})
    local points = run:ask()
    local result = run:set({evals = 40}):tell(tables.map(points, objectives.bowl)):finish()
    assert.same({40, 2}, {result.evals, result.repeats})
  end)

  it("keeps its mean across a resume, though a point was injected too late", function()
    local subject, path = noisy(), sandbox.folder() .. "/late.ckpt"
    local run = st.start(subject, {solver = {"pso", population = 10}, evals = 100, seed = 1,
      callback = function(live)
        if live.evals == 90 then live:inject {live.x} end
      end})
    local whole = timeless(run:finish())
    run:save(path)
    assert.same(whole, timeless(st.resume(path, subject, {verify = false}):finish()))
  end)

  it("does not end on a solver's infeasible advice, however small the budget", function()
    for seed = 1, 40 do
      local result = st.solve(noisy {feasible_only = seed % 2 == 0,
        constraints = function(x) return {4 - objectives.bowl(x)} end},
        {solver = "cmaes", evals = 90, seed = seed})
      assert.same({true, 90}, {result.feasible, result.evals})
    end
  end)

  it("refuses a target, and several objectives", function()
    check.fails(function() st.solve(noisy(), {target = 0}) end, "lucky value")
    check.fails(function() st.problem((noisy {objectives = 2})) end, "'noisy' is for one objective")
  end)
end)

describe("a fit", function()
  local xs, ys = {1, 2, 3, 4, 5, 6}, {2.9, 5.2, 6.8, 9.1, 11.2, 12.7}

  local function line(p)
    return tables.map(xs, function(x, index) return p[1] + p[2] * x - ys[index] end)
  end

  local function fit(fields, options)
    return st.solve(tables.merge({residuals = line, guess = {1, 1}}, fields),
      tables.merge({evals = 2000, seed = 1}, options))
  end

  -- The textbook's, for x = 1 to 6: the mean is 3.5, and the squares about it sum to 17.5.
  local function line_covariance(squares)
    local variance = squares / 4
    local of_slope = variance / 17.5
    return {{of_slope * 91 / 6, -of_slope * 3.5}, {-of_slope * 3.5, of_slope}}
  end

  local function assert_covariance(result)
    for row, expected in ipairs(line_covariance(result.f)) do
      check.close(1, result.standard_errors[row]^2 / expected[row], 0.02)
      for column = 1, 2 do
        check.close(1, result.covariance[row][column] / expected[column], 0.02)
      end
    end
  end

  for _, class in ipairs(check.general_solvers()) do
    it("by " .. class.name .. " has the covariance of a line, within its budget", function()
      local calls = 0
      local result = fit({residuals = function(p)
        calls = calls + 1
        return line(p)
      end}, {solver = class.name, evals = 500})
      assert.same({500, 500}, {calls, result.evals})
      assert_covariance(result)
    end)
  end

  it("is the same from an array, compiled, or in workers", function()
    local array = function(p) return p[1] + p[2] * st.array(xs) - ys end
    local expected = fit()
    for _, result in ipairs {fit {residuals = array}, fit {compile = true}, fit({}, {workers = 2}),
      fit({}, {asynchronous = true, workers = 2})} do
      check.close(expected.f, result.f, 1e-7)
      assert_covariance(result)
    end
    assert.is_nil(expected.notes)
  end)

  it("names its errors, and gives a fixed variable none", function()
    local result = st.solve({variables = {{name = "a", 0, 0}, {name = "b"}}, residuals = line},
      {evals = 500, seed = 1})
    assert.equal(0, result.standard_errors.a)
    check.close(math.sqrt(result.f / 5 / 91), result.standard_errors.b, 1e-6)
    check.contains(result, " ± ")
  end)

  it("says why it has no errors, or why they are rough", function()
    local function noted(result, has_errors, ...)
      assert.equal(has_errors, result.standard_errors ~= nil)
      check.contains(table.concat(result.notes, "\n"), ...)
    end
    noted(fit {residuals = function(p) return line {0, p[1] + p[2]} end}, false,
      "x[2] has no effect at this answer, or none of its own", "give a guess")
    noted(fit {guess = {1}, residuals = function() return {1, 2} end}, false,
      "x[1] has no effect at this answer; either")
    noted(fit {residuals = function(p) return {p[1], p[2] - 1} end}, false, "no more residuals")
    noted(fit({}, {evals = 10}), false, "15 evaluations for each")
    noted(fit {bounds = {0, 1.5}}, true, "x[2] lie", "no account of bounds")
    noted(fit({}, {solver = "pso", evals = 60}), true, "has not settled")
    noted(fit {residuals = function(p) return line {p[1] + normal() * 1e-2, p[2]} end}, false,
      "not smooth")
  end)

  it("gives no errors for variables that only act together, also if it is exact", function()
    local function redundant(p)
      return tables.map({1, 2, 3, 4.1}, function(x)
        return (p[1] + p[2]) * x + p[3] - 2.1 * x - 1
      end)
    end
    check.property(100, function(draw, seed)
      local guess = draw.list(3, function() return draw.integer(1, 999) / 1000 end)
      local result = fit({residuals = redundant, guess = guess}, {evals = 90, seed = seed})
      assert.is_nil(result.covariance)
    end)
  end)

  it("spends its whole budget by ask and tell, and says why it has no errors", function()
    local run = st.start({residuals = line, guess = {1, 1}}, {evals = 100, seed = 1})
    while not run:done() do
      run:tell(tables.map(run:ask(), function(p) return run.problem:evaluate(p) end))
    end
    assert.equal(100, run.evals)
    check.contains(run:result(), "tell gives only their sum")
  end)

  it("refuses what is no list of numbers, and counts NaN as a failure", function()
    check.fails(function() fit {residuals = function() return 3 end} end, "one list or array")
    check.fails(function() fit {residuals = function() return {1, "2"} end} end, "entry 2")
    check.fails(function() fit {objective = print} end, "'residuals' or 'objective'")
    check.fails(function() fit {maximize = true} end, "'residuals' or 'maximize'")

    local result = fit {residuals = function(p) return p[1] == 1 and 0 / 0 or line(p) end}
    assert.is_true(result.failed > 0)
    assert_covariance(result)
  end)
end)
