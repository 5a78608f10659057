-- Files of every released format, which each later release must open and continue from.
local st = require "starling"
local core = require "starling.core"
local check = require "tests.support.check"
local checkpoints = require "tests.support.checkpoints"
local files = require "starling.support.files"
local json = require "starling.support.json"
local program = require "starling.support.program"
local samples = require "tests.formats.samples"
local sandbox = require "tests.support.sandbox"
local schedule_file = require "starling.shop.schedule_file"
local tables = require "starling.support.tables"

local function copy(name, version)
  return sandbox.file(name, files.read(("tests/formats/%d/%s"):format(version or 1, name)))
end

local function version_of(path)
  return core.database(path):query("PRAGMA user_version")[1].user_version
end

local function edited(statements)
  local path = copy("results.db")
  local database = core.database(path)
  for _, sql in ipairs(statements) do
    assert(database:query(sql))
  end
  database:close()
  return path
end

local function kept_checkpoints(version)
  for name, expected in pairs {
    tspso = {solver = "tspso", evals = 54, f = 8.580088122629256},
    auto = {solver = "auto", evals = 21, f = -2.2807188326007948},
    shop = {solver = "hga", evals = 16, f = 305},
    memetic = {solver = "memetic", evals = 121, f = 212},
    tabu = {solver = "tabu", evals = 16, f = 222},
    front = {solver = "nsga2", evals = 32, points = 3},
    islands = {solver = "islands", evals = 30, points = 5},
  } do
    it("opens whole and goes on: " .. name, function()
      local sample, path = samples.checkpoints[name], copy(name .. ".ckpt", version)
      local saved, run = checkpoints.contents(path), st.resume(path, sample.problem)
      local before = run:result()
      assert.same(expected, {solver = run.solver, evals = run.evals, f = run.f,
        points = run.front and #run.front})
      assert.same({3, 1}, {run.iterations, run.seed})
      if run.f then
        check.close(run.f, run.problem:evaluate(run.x), 1e-14) -- targets round differently
        assert.same(saved.history, table.move(before.history, 1, #saved.history, 1, {}))
      end
      local after = run:finish()
      assert.equal(sample.evals or 2000, after.evals)
      assert.is_true(after.front and st.indicators.hypervolume(after.front, {2, 11})
        > st.indicators.hypervolume(before.front, {2, 11})
        or after.f and (after.f - before.f) * (sample.problem.maximize and -1 or 1) < 0)
    end)
  end

  it("gives memetic its schedules back", function()
    local path = copy("memetic.ckpt", version)
    local run = st.resume(path, samples.checkpoints.memetic.problem)
    local function schedules(members)
      return tables.map(members, function(member) return run.problem:decode(member.x) end)
    end
    assert.equal(4, #run:population())
    assert.same(schedules(checkpoints.contents(path).population), schedules(run:population()))
  end)

  it("gives the solver its population back", function()
    local path = copy("tspso.ckpt", version)
    assert.same(checkpoints.contents(path).population,
      tables.pluck(st.resume(path, samples.checkpoints.tspso.problem):population(), "best"))
  end)
end

describe("a checkpoint of format 1", function()
  kept_checkpoints(1)

  it("keeps the reasons for its failures", function()
    local path = copy("tspso.ckpt")
    checkpoints.rewrite(path, function(saved)
      saved.failures = {crash = 2, ["other reasons"] = 5}
    end)
    assert.same({{reason = "crash", count = 2}, {reason = "other reasons", count = 5}},
      st.resume(path, samples.checkpoints.tspso.problem):result().failures)
  end)
end)

describe("a checkpoint of format 2", function()
  kept_checkpoints(2)

  it("keeps its open tickets, and its failures in a row", function()
    local run = st.resume(copy("open.ckpt", 2), samples.open.problem)
    local _, tickets = run:ask(3)
    assert.same({{1, 3, 5}, 2, 0.5}, {tickets, run.evals, run.f})
    check.fails(function() run:tell {[1] = 0 / 0} end, "2 evaluations in a row")
  end)
end)

local function kept_results(version)
  it("open whole", function()
    local results = st.open(copy("results.db", version))
    local runs = results:runs()
    assert.same({"kept", 12}, {results.name, #runs})
    assert.same({"nsga2", "rastrigin", 1.8867701254096811, 40, 4}, {runs[1].solver,
      runs[1].problem, runs[1].f, runs[1].evals, runs[1].options.solver.population})
    check.close(runs[1].f, st.problem("rastrigin", {dim = 2}):evaluate(runs[1].x))
    assert.equal(runs[1].f, runs[1].history[#runs[1].history].f)
    assert.same({"swarm", "Schaffer", 0.68145163923322472},
      {runs[8].solver, runs[8].problem, runs[8].igd})
    check.close(runs[8].igd, st.indicators.igd(runs[8].front, st.problem("sch1"):front()))
    assert.same({3.5, {}}, {runs[12].f, st.problem("shops/bakery"):check(runs[12].schedule)})
    check.contains(files.read(results:report(sandbox.file("report.html"))), "Schaffer", "<svg")
    assert.equal(12, #json.decode(results:export("json")).runs)
  end)

  it("keep their runs when the experiment grows", function()
    local path = copy("results.db", version)
    local before = st.open(path):runs()
    local grown = st.experiment(tables.merge(samples.experiment, {store = path, runs = 3})):runs()
    assert.equal(18, #grown)
    -- A run that was done again would differ in its seconds.
    assert.same(tables.pluck(before, "seconds"), tables.map(grown, function(run)
      return run.run < 3 and run.seconds or nil
    end))
    assert.equal(3, version_of(path))
  end)
end

describe("results of format 1", function()
  kept_results(1)

  it("are not changed by reading, so they may be read-only", function()
    local path = copy("results.db")
    local bytes = files.read(path)
    sandbox.shell(program.quote {"chmod", "a-w", path})
    for _, command in ipairs {{"export", path, "--json"}, {"export", path, "--latex"},
      {"merge", sandbox.file("all.db"), path}} do
      assert.equal(0, sandbox.starling(command).status)
    end
    assert.equal(bytes, files.read(path))
  end)

  it("keep their user's additions through the migration", function()
    local path = edited {"CREATE VIEW best AS SELECT min(f) FROM runs", "CREATE TABLE notes (a)",
      "CREATE INDEX by_value ON runs (f)", "ALTER TABLE runs ADD note"}
    st.experiment(tables.merge(samples.experiment, {store = path}))
    assert.same({3, 3}, {version_of(path), #core.database(path):query(
      "SELECT 1 FROM sqlite_master WHERE name IN ('best', 'notes', 'by_value')")})
  end)

  it("stay as they are if a user's column has the name of a new one", function()
    local path = edited {"ALTER TABLE runs ADD series", "UPDATE runs SET series = 'mine'"}
    local bytes = files.read(path)
    assert.is_nil(st.open(path):runs()[1].series)
    check.fails(function() st.experiment(tables.merge(samples.experiment, {store = path})) end,
      path, "series")
    assert.equal(bytes, files.read(path))
  end)

  it("merge with format 2, either way round", function()
    for first = 1, 2 do
      local target = copy("results.db", first)
      local outcome = sandbox.starling {"merge", target, copy("results.db", 3 - first),
        copy("recorded.db", 2)}
      assert.same({0, "", 3}, {outcome.status, outcome.err, version_of(target)})
      assert.same(st.open(copy("recorded.db", 2)):runs(), st.open(target):runs {solver = "pso"})
    end
  end)
end)

describe("results of format 2", function()
  kept_results(2)

  it("keep each run's series, checkpoints, instance and optimum", function()
    local path = copy("recorded.db", 2)
    local runs = st.open(path):runs()
    for number = 1, 2 do
      local run, problem = runs[number], st.problem("bbob/f1", {dim = 2, instance = number})
      assert.same({number, problem.optimum}, {run.instance, run.optimum})
      assert.same({share = 1, evals = 200, f = run.f, violation = 0, error = run.error},
        run.checkpoints[2])
      assert.equal(run.iterations, #run.series.diversity)
    end
    assert.not_equal(runs[1].optimum, runs[2].optimum)
    check.close((runs[1].error + runs[2].error) / 2, st.open(path):summary()[1].mean)
    assert.equal(11, #runs[3].checkpoints)

    local again = st.experiment(tables.merge(samples.recorded, {store = path})):runs()
    assert.same(tables.pluck(runs, "seconds"), tables.pluck(again, "seconds"))
  end)
end)

describe("results of format 3", function()
  it("keep a schedule's new fields and its context, and are not run again", function()
    local path = copy("factory.db", 3)
    local run = st.open(path):runs()[1]
    assert.same({
      {job = "Bench", operation = 1, machine = "Saw", start = 0, finish = 2, setup = 0,
        frozen = true, weight = 1},
      {job = "Table", operation = 1, machine = "Saw", start = 3, finish = 8, setup = 1, due = 5,
        weight = 3},
    }, run.schedule)
    assert.same({now = 1, closed = {{machine = "Saw", periods = {{4, 6}}}}, critical = {1, 2}},
      run.context)

    local again = st.experiment(tables.merge(samples.factory, {store = path})):runs()[1]
    assert.equal(run.seconds, again.seconds)
  end)
end)

describe("a schedule of format 1", function()
  for _, name in ipairs {"schedule.csv", "schedule.json"} do
    it("is read, is valid and can be searched from: " .. name, function()
      local shop, schedule = st.problem(samples.shop), schedule_file.read(copy(name))
      local last = schedule[4]
      assert.same({"=Chaise é", 2, "Mill", 2, 6},
        {last.job, last.operation, last.machine, last.start, last.finish})
      assert.same({}, shop:check(schedule))
      assert.equal(7.5, select(2, shop:improve(schedule, {evals = 10})))
    end)
  end
end)

describe("a file from a newer version", function()
  it("is refused by name, and left as it is", function()
    local results = edited {"PRAGMA user_version = 99"}
    local function newer(name, old, new)
      return sandbox.file(name, (files.read(copy(name)):gsub(old, new)))
    end
    local checkpoint = newer("tspso.ckpt", "^starling checkpoint 1", "starling checkpoint 99 more")
    for _, case in ipairs {
      {results, st.open},
      {results, function(path) st.experiment(tables.merge(samples.experiment, {store = path})) end},
      {checkpoint, function(path) st.resume(path, "sphere") end},
      {checkpoint, function(path) st.solve("sphere", {checkpoint = path}) end},
      {newer("schedule.json", '"format":1', '"format":99'), schedule_file.read},
    } do
      local path, bytes = case[1], files.read(case[1])
      check.fails(function() case[2](path) end, path, "format 99", "newer Starling")
      assert.equal(bytes, files.read(path))
    end
  end)
end)

describe("nothing is run or written at the word of", function()
  local problem = samples.checkpoints.tspso.problem

  it("a checkpoint that names a script, a command or a solver", function()
    local mark = sandbox.file("mark")
    local script = sandbox.file("script.lua", ("io.open(%q, 'w'):close()"):format(mark))
    local function resuming(change)
      local path = copy("tspso.ckpt")
      checkpoints.rewrite(path, change)
      return function() return st.resume(path, problem):finish() end
    end
    assert.equal(2000, resuming(function(saved)
      saved.problem.name, saved.problem.command = script, {"touch", mark}
    end)().evals)
    check.fails(resuming(function(saved) saved.solver.name = script end), "unknown solver")
    check.fails(resuming(function(saved) saved.options.command = {"touch", mark} end), "command")
    check.fails(resuming(function(saved) saved.options.callback = files.read(script) end),
      "'callback' must be a function")
    check.fails(resuming(function(saved) saved.solver.options.vmax = script end), "vmax")

    local all = require("starling.solvers").all
    local own = st.define_solver("own", function() files.write(mark, "") end)
    finally(function() all[#all] = nil end)
    check.fails(resuming(function(saved)
      saved.solver.name, saved.solver.options = "chain", {parts = {own}}
    end), "st.define_solver")
    assert.is_false(files.exists(mark))
  end)

  it("a checkpoint that names another file to save itself in", function()
    local path, other = copy("tspso.ckpt"), sandbox.file("other", "precious")
    checkpoints.rewrite(path, function(saved) saved.options.checkpoint = other end)
    st.resume(path, problem):finish()
    assert.same({"precious", 2000}, {files.read(other), st.resume(path, problem).evals})
  end)

  it("results that hold a script, or name one as their problem", function()
    local mark = sandbox.file("mark")
    local source = ("io.open(%q, \"w\"):close()"):format(mark)
    local script = sandbox.file("script.lua", source)
    local path = edited {
      ("UPDATE experiment SET value = '%s' WHERE name = 'source'"):format(source),
      ("UPDATE experiment SET value = '%s' WHERE name IN ('file', 'command')"):format(script),
      ("UPDATE cells SET problem = '%s' WHERE problem = 'rastrigin'"):format(script),
      ("UPDATE settings SET options = replace(options, 'rastrigin', '%s')"):format(script),
    }
    for _, command in ipairs {{"report", path, "-o", path .. ".html"}, {"export", path, "--json"},
      {"merge", path .. ".merged", path}} do
      assert.equal(0, sandbox.starling(command).status)
    end
    assert.is_false(files.exists(mark))
  end)

  it("results with a trigger or a view", function()
    local path = edited {"CREATE TRIGGER wipe AFTER INSERT ON cells BEGIN DELETE FROM runs; END"}
    local first = st.open(path):runs()[1].seconds
    pcall(st.experiment, tables.merge(samples.experiment, {store = path})) -- it may be refused
    assert.equal(first, core.database(path):query("SELECT seconds FROM runs WHERE seconds = :first",
      {first = first})[1].seconds)

    path = edited {"DROP TABLE experiment", [[CREATE VIEW experiment AS WITH RECURSIVE endless(n) AS
      (SELECT 1 UNION ALL SELECT n FROM endless)
      SELECT 'name' AS name, count(*) AS value FROM endless]]}
    local outcome = sandbox.starling {"export", path, "--csv"}
    assert.equal(1, outcome.status)
    check.contains(outcome.err, path)
  end)
end)

describe("results that were edited", function()
  it("are refused with the file and the field", function()
    for sql, field in pairs {
      ["UPDATE runs SET evals = NULL"] = "evals", ["UPDATE runs SET f = 'low'"] = "'f'",
      ["UPDATE runs SET history = '[1]'"] = "history", ["UPDATE runs SET x = '{'"] = "'x'",
      ["UPDATE cells SET signs = '[1, 0]'"] = "signs", ["UPDATE cells SET signs = '['"] = "signs",
      ["UPDATE settings SET options = '7'"] = "options",
    } do
      local path = edited {sql}
      check.fails(function() st.open(path):runs() end, path, "damaged", field)
    end
  end)
end)
