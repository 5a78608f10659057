-- Points that need no evaluation: discrete repeats, and those that cheap constraints refuse.
local st = require "starling"
local check = require "tests.support.check"
local checkpoints = require "tests.support.checkpoints"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local function grid(sizes, fields)
  local counts, calls = {}, {count = 0}
  local subject = tables.merge({
    variables = tables.map(sizes, function(size) return {1, size, type = "integer"} end),
    objective = function(x)
      local key = table.concat(x, " ")
      assert(not counts[key] or fields and fields.noisy, "twice: " .. key)
      counts[key], calls.count = true, calls.count + 1
      local is_last = tables.equal(x, sizes) -- the best setting is an isolated one
      return is_last and -1 or objectives.bowl(x)
    end,
  }, fields)
  return subject, calls
end

local function product(sizes)
  local count = 1
  for _, size in ipairs(sizes) do
    count = count * size
  end
  return count
end

describe("auto on a grid", function()
  it("tries every setting once, and then stops", function()
    check.property(25, function(draw, seed)
      local sizes = draw.list(draw.integer(1, 4), function() return draw.integer(1, 5) end)
      local result = st.solve(grid(sizes), {seed = seed, evals = product(sizes) + seed % 3 * 100,
        asynchronous = seed % 2 == 0})
      assert.same({-1, product(sizes), "exhausted"}, {result.f, result.evals, result.stop})
    end)
  end)

  it("spends an exact budget on different settings where there are more", function()
    local subject, calls = grid {9, 9, 9, 9}
    assert.same({2000, 2000}, {st.solve(subject, {evals = 2000, seed = 1}).evals, calls.count})
  end)

  it("hands out no setting that is still out", function()
    local run, out = st.start({variables = grid({3, 4}).variables}, {asynchronous = true}), {}
    local points, tickets = run:ask(20)
    for index, x in ipairs(points) do
      out[table.concat(x, " ")] = tickets[index]
    end
    assert.same({12, 12}, {#points, #tables.keys(out)})
  end)

  it("remembers across a resume, also by another build", function()
    for _, other_build in ipairs {false, true} do
      local subject, path = grid {6, 6, 6}, sandbox.folder() .. "/grid.ckpt"
      st.start(subject, {seed = 1, evals = 1000}):step(8):save(path)
      checkpoints.rewrite(path, function(saved)
        saved.private.build = other_build and "" or saved.private.build
      end)
      assert.equal(216, st.resume(path, subject, {verify = false}):finish().evals)
    end
  end)

  it("repeats settings if they are noisy", function()
    assert.equal(300, st.solve(grid({2, 2}, {noisy = true}), {evals = 300, seed = 1}).evals)
  end)
end)

describe("feasible_only", function()
  local function rising(fields)
    local calls = {count = 0}
    return tables.merge({dim = 3, bounds = {0, 1}, feasible_only = true,
      constraints = function(x) return {x[1] - x[2], x[2] - x[3]} end,
      objective = function(x)
        assert(x[1] <= x[2] and x[2] <= x[3], "called where it cannot run")
        calls.count = calls.count + 1
        return objectives.bowl(x)
      end}, fields), calls
  end

  for _, class in ipairs(check.general_solvers()) do
    it("keeps " .. class.name .. " to feasible points, and counts only those", function()
      for _, asynchronous in ipairs {false, class.asynchronous or nil} do
        local subject, calls = rising()
        local result = st.solve(subject, {solver = class.name, evals = 150, seed = 1,
          asynchronous = asynchronous, start = {{0.9, 0.5, 0.1}}})
        assert.same({150, 150, true}, {result.evals, calls.count, result.feasible})
      end
    end)
  end

  it("gives the same run with workers, and asks only for feasible points", function()
    local options = {evals = 200, seed = 3}
    local alone = objectives.timeless(st.solve(rising(), options))
    local shared = st.solve(rising(), tables.merge(options, {workers = 2}))
    assert.same(alone, objectives.timeless(shared))

    local subject = rising()
    local run = st.start(subject, options)
    while not run:done() do
      run:tell(tables.map(run:ask(), subject.objective))
    end
    assert.same(alone, objectives.timeless(run:result()))
  end)

  it("ends with the least violating point if none is feasible", function()
    local result = st.solve(rising {constraints = function(x) return {2 - x[1]} end},
      {solver = "pso", seed = 1})
    assert.same({0, false, "infeasible"}, {result.evals, result.feasible, result.stop})
    assert.equal(1, result.x[1])
    check.contains(result, "not evaluated")
  end)

  it("goes on from a feasible point that is injected after it has given up", function()
    local run = st.start(rising {constraints = function(x) return {x[1] == 0.125 and 0 or 1} end},
      {solver = "pso", seed = 1})
    assert.equal("infeasible", run:finish().stop)
    assert.same({0.125, 0.5, 1}, run:inject({{0.125, 0.5, 1}}).x)
    assert.same({1, true}, {run.evals, run.feasible})
  end)

  it("keeps to its time while nothing is feasible", function()
    for _, asynchronous in ipairs {false, true} do
      assert.equal("time", st.solve(rising {constraints = function() return {1} end},
        {solver = "pso", time = 1e-9, asynchronous = asynchronous}).stop)
    end
  end)

  it("does not take its first evaluation for a start that was refused", function()
    local result = st.solve(rising {objective = function() return 1 end},
      {solver = "pso", evals = 20, seed = 1, start = {{0.9, 0.5, 0.1}}})
    assert.is_nil(result.found_by)
    assert.is_nil(result.notes)
  end)

  it("holds in a landscape, and when a resume checks the objective", function()
    local path = sandbox.folder() .. "/screened.ckpt"
    local function never(limit)
      return (rising {constraints = function(x) return {limit - x[1]} end,
        objective = function() error("called where it cannot run") end})
    end
    st.start(never(2), {solver = "pso", iterations = 2, seed = 1}):step():save(path)
    checkpoints.rewrite(path, function(saved) saved.problem.objective = {0} end)
    assert.equal("iterations", st.resume(path, never(2)):finish().stop)
    check.fails(function() st.resume(path, never(3)) end, "or a constraint")
    check.contains(st.plot.landscape(st.problem((rising()))), "is infeasible")
  end)

  it("goes on unharmed after an error in the constraints", function()
    local calls, options = 0, {solver = "pso", evals = 200, seed = 1}
    local subject = rising()
    local run = st.start(rising {constraints = function(x)
      calls = calls + 1
      assert(calls ~= 7, "a passing fault")
      return subject.constraints(x)
    end}, options)
    check.fails(function() run:finish() end, "a passing fault")
    assert.equal(st.solve(subject, options).f, run:finish().f)
  end)

  it("is refused where it cannot hold", function()
    local function refused(fields, ...)
      check.fails(function() st.problem((rising(fields))) end, ...)
    end
    refused({constraints = 2}, "functions of their own")
    refused({compile = true}, "'feasible_only' or 'compile'")
    check.fails(function() st.problem(objectives.problem {feasible_only = true}) end, "needs")
  end)
end)
