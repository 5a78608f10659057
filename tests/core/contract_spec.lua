-- The rules of docs/architecture.md. Every general solver is held to all of them, in every form of
-- objective. Each of its named variants is held to the four tests of `solver_rules`.
local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local forms = require "tests.support.forms"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local bowl, problem, recorded, timeless = objectives.bowl, objectives.problem, objectives.recorded,
  objectives.timeless

local function variants(class)
  local found = {[class.name] = {class.name}}
  for _, option in ipairs(class.options) do
    for _, value in ipairs(option.choices or option.kind == "flag" and {true, false} or {}) do
      if value ~= option.default then
        found[("%s with %s = %s"):format(class.name, option.name, value)] = {class.name,
          [option.name] = value}
      end
    end
  end
  return found
end

local function runner(solver)
  local function with(options)
    return tables.merge({solver = solver, seed = 7, evals = 600}, options)
  end
  return function(subject, options) return st.solve(subject, with(options)) end,
    function(subject, options) return st.start(subject, with(options)) end
end

-- The rules that a variant could break.
local function solver_rules(solver)
  local solve, start = runner(solver)

  it("spends an exact budget inside the bounds, and returns the best point evaluated", function()
    check.property(8, function(draw, case)
      local bounds = draw.list(draw.integer(1, 11), function()
        local low = draw.number(-9, 9)
        return {low, low + draw.choice {0, 1e-9, 1, 30}}
      end)
      local subject, log = recorded {dim = #bounds, bounds = bounds}
      local evals = case == 1 and 1 or draw.integer(2, 400)
      local result, least = solve(subject, {evals = evals, seed = case}), math.huge
      assert.same({evals, evals, "evals"}, {#log, result.evals, result.stop})
      for _, call in ipairs(log) do
        least = math.min(least, call.f)
        for d, pair in ipairs(bounds) do
          if not (call.x[d] >= pair[1] and call.x[d] <= pair[2]) then
            error("outside: " .. call.x[d])
          end
        end
      end
      assert.same({least, least}, {result.f, bowl(result.x)})
    end)
  end)

  it("gives finite points in a box whose width overflows", function()
    local subject, log = recorded {bounds = {-1.7e308, 1.7e308},
      objective = function(x) return x[1] end}
    solve(subject)
    local wild = tables.map(log, function(call)
      local inside = math.abs(call.x[1]) <= 1.7e308 and math.abs(call.x[2]) <= 1.7e308
      return not inside and call.x or nil
    end)
    assert.same({}, wild)
  end)

  it("makes progress among NaN and infinite values, and counts the failures", function()
    local subject, log = recorded {objective = function(x)
      return x[1] > 2 and 0 / 0 or x[2] < -2 and math.huge or bowl(x)
    end}
    local result = solve(subject, {evals = 3000})
    assert.equal(#tables.map(log, function(call) return call.f ~= call.f or nil end), result.failed)
    assert.is_true(result.failed > 0 and result.f < 0.5)
  end)

  it("resumes from any moment as if it had never stopped", function()
    local noisy = problem {objective = function(x) return bowl(x) + math.random() end}
    local whole, path = solve(noisy), sandbox.file("run.ckpt")
    check.property(3, function(draw)
      local run = start(noisy):step(draw.integer(0, 2))
      if draw.integer(2) == 1 then run:ask() end
      run:save(path)
      assert.same(timeless(whole), timeless(st.resume(path, noisy):finish()))
    end)
  end)
end

local function driver_rules(solver)
  local solve, start = runner(solver)

  it("stops after exactly the iterations asked for, with a callback after each", function()
    local seen = {}
    local result = solve(problem(), {evals = 1e6, iterations = 4, callback = function(run)
      seen[#seen + 1] = run.iterations
    end})
    assert.same({{1, 2, 3, 4}, 4, "iterations"}, {seen, result.iterations, result.stop})
  end)

  it("works with one variable, and with none that is free", function()
    assert.is_true(solve(problem {dim = 1}, {evals = 2000}).f < 1e-3)
    assert.same({2, 2, 2}, solve(problem {bounds = {2, 2}}).x)
  end)

  it("returns a value that the problem reproduces exactly", function()
    for _, spec in ipairs {{"ackley", dim = 5}, {"cec2013/f24", dim = 5, instance = 1},
      "shops/joinery"} do
      local subject = st.problem(spec)
      local result = solve(subject)
      assert.equal(result.f, subject:evaluate(result.x))
    end
  end)

  it("fails if nothing could be evaluated", function()
    check.fails(function()
      solve(problem {objective = function() return 0 / 0 end})
    end, "no point could be evaluated")
  end)

  it("evaluates start points first, however many, and never does worse", function()
    for _, count in ipairs {1, 3, 150} do
      local subject, log = recorded()
      local points = {}
      for index = 1, count do
        points[index] = index == count and {0.1, 0.2, 0.3} or {index / 100, 1, 1}
      end
      assert.equal(0, solve(subject, {start = points}).f)
      assert.same(points, tables.pluck(table.move(log, 1, count, 1, {}), "x"))
    end
  end)

  it("maximises f by the steps that minimise -f, and shows the user's sign", function()
    local down, down_log = recorded()
    local up, up_log = recorded {maximize = true, objective = function(x) return -bowl(x) end}
    local low, high = solve(down), solve(up)
    assert.same(tables.pluck(down_log, "x"), tables.pluck(up_log, "x"))
    assert.same({-low.f, -low.history[1].f}, {high.f, high.history[1].f})
    assert.is_true(start(up):step():population()[1].f < 0)
  end)

  it("repeats from its seed, drawn or given, and differs between seeds", function()
    local drawn = st.solve(problem(), {solver = solver, evals = 600})
    assert.same(timeless(drawn), timeless(solve(problem(), {seed = drawn.seed})))
    assert.are_not.same(solve(problem(), {seed = 1}).history, solve(problem(), {seed = 2}).history)
  end)

  it("gives one result by solve and by steps, and with noise in any number of workers", function()
    local stepped = start(problem())
    while not stepped:done() do
      stepped:step()
    end
    assert.same(timeless(solve(problem())), timeless(stepped:result()))

    local noisy = problem {objective = function(x) return bowl(x) + math.random() end}
    assert.same(timeless(solve(noisy)), timeless(solve(noisy, {workers = 3})))
  end)

  it("prefers any feasible point, and else the least violation", function()
    local function told(violation)
      local run = start({dim = 3, bounds = {-5, 5}}, {evals = 3000})
      while not run:done() do
        local points = run:ask()
        run:tell(tables.map(points, bowl), tables.map(points, violation))
      end
      return run:result()
    end
    local feasible = told(function(x) return 1 - x[1] end)
    assert.is_true(feasible.feasible and feasible.x[1] >= 1 and feasible.f < 1.2)
    local hopeless = told(function(x) return 1 + math.abs(x[1] - 3) end)
    assert.is_false(hopeless.feasible)
    assert.near(1, hopeless.violation, 0.05)
  end)

  it("keeps its history short and ordered on a long run", function()
    local calls = 0
    local history = solve(problem {objective = function()
      calls = calls + 1 return -calls
    end}, {evals = 30000}).history
    assert.is_true(#history < 400)
    assert.same({1, 30000}, {history[1].evals, history[#history].evals})
    for index = 2, #history do
      assert.is_true(history[index].evals > history[index - 1].evals
        and history[index].f == -history[index].evals)
    end
  end)
end

-- Between them, these meet every rule. The plain form passes the tests above, so another passes
-- them if it makes the very same evaluations and gives the same result.
local SCENARIOS = {
  {options = {evals = 1}},
  {options = {evals = 131}, cliff = 2, fields = {bounds = {{-5, 5}, {1, 1}, {0, 1e-9}}}},
  {options = {evals = 120, start = {{4, 4, 4}, {0.1, 0.2, 0.5}}}, maximize = true},
  {options = {evals = 120}, fields = {constraints = function(x) return {7 - x[1], x[2]} end}},
  {options = {evals = 150}, resumes = true, cliff = 4, fields = {
    variables = {{-5, 5, type = "integer"}, {0.01, 9, scale = "log"}, {-5, 5}},
  }},
}

local function observe(solver, form, scenario)
  local log, path = sandbox.file("log.csv"), sandbox.file("run.ckpt")
  local options = tables.merge({solver = solver, seed = 7, log = log}, scenario.options)
  local run = forms.start(form, scenario, options)
  if scenario.resumes then
    forms.finish(form, scenario, run:set {evals = 53})
    run:save(path)
    run = st.resume(path, run.problem, {evals = options.evals, log = log})
  end
  return {timeless(forms.finish(form, scenario, run)), files.read(log)}
end

local function form_rules(solver)
  local expected = tables.cache(function(scenario)
    return observe(solver, forms.plain, scenario)
  end)
  local function alike(form, scenarios)
    it("makes the same run with " .. form.name, function()
      for _, scenario in ipairs(scenarios) do
        assert.same(expected[scenario], observe(solver, form, scenario))
      end
    end)
  end

  for _, form in ipairs(forms.others) do
    alike(form, SCENARIOS)
  end
  -- Starting a program takes milliseconds, so these get one short run.
  local short = {options = {evals = 45, start = {{1, 1, 1}}}, cliff = 2, maximize = true}
  for _, form in ipairs(forms.slow) do
    alike(form, {short})
  end
end

for _, class in ipairs(check.general_solvers()) do
  describe("the contract:", function()
    describe(class.name, function()
      driver_rules(class.name)
      form_rules(class.name)
    end)

    local found = variants(class)
    for _, label in ipairs(tables.keys(found)) do
      describe(label, function() solver_rules(found[label]) end)
    end
  end)
end
