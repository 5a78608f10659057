-- How `auto` and the driver run the solvers of shops.
local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local PLAIN = st.generate_shop {jobs = 6, machines = 4, operations = 4, slack = 0.9}
local FACTORY = st.generate_shop {jobs = 6, machines = 4, operations = 4, factory = true}

local function sum_of_starts(schedule)
  local sum = 0
  for _, entry in ipairs(schedule) do
    sum = sum + entry.start
  end
  return sum
end

local CASES = {
  ["the tardiness"] = st.problem(PLAIN, {objectives = "total_tardiness"}),
  ["a factory's flow time"] = st.problem(FACTORY, {objectives = "flow_time"}),
  ["several objectives"] = st.problem(PLAIN, {objectives = "makespan,total_workload"}),
  ["a Lua objective"] = st.problem(PLAIN, {objective = sum_of_starts}),
}

local function points_of(result)
  return tables.pluck(result.front or {result}, "x")
end

local function tell_batch(run)
  run:tell(tables.map(run:ask(), function(x)
    local values = {run.problem:evaluate(x)}
    return run.problem.objectives and values or values[1]
  end))
end

local function assert_true_values(shop, result)
  for _, member in ipairs(result.front or {result}) do
    assert.same(result.front and member.f or {member.f}, {shop:evaluate(member.x)})
  end
end

for _, name in ipairs(tables.keys(CASES)) do
  local shop = CASES[name]

  describe("auto on " .. name, function()
    local function start(options)
      return st.start(shop, tables.merge({evals = 600, seed = 1}, options))
    end

    it("is shop_anneal, with any number of workers and across a save", function()
      local whole, path = start {workers = 1}:finish(), sandbox.file("run.ckpt")
      start():step(3):save(path)
      assert.same({"auto", 600}, {whole.solver, whole.evals})
      assert.same(points_of(whole), points_of(start {solver = "shop_anneal"}:finish()))
      assert.same(points_of(whole), points_of(start {workers = 2}:finish()))
      assert.same(points_of(whole), points_of(st.resume(path, shop):finish()))
    end)

    it("logs every point, and asks for the same", function()
      local log = sandbox.file("log.csv")
      local logged, run = start {log = log}:finish(), start()
      assert.equal(601, select(2, files.read(log):gsub("\n", "")))

      while not run:done() do
        tell_batch(run)
      end
      assert.same(points_of(logged), points_of(run:result()))
    end)

    it("may be asked, stepped, fed and changed by turns", function()
      check.property(10, function(draw, case)
        local run = start {seed = case, evals = 300}
        while not run:done() do
          draw.choice {
            tell_batch,
            run.ask,
            run.step,
            function() run:inject {draw.point(shop.dim, 0, 1)} end,
            function() run:set {log = draw.choice {false, sandbox.file("log.csv")}} end,
          }(run)
        end
        assert.equal(300, run.evals)
        assert_true_values(shop, run:result())
      end)
    end)

    it("can be asynchronous", function()
      local result = start {asynchronous = true, workers = 2, evals = 200}:finish()
      assert.equal(200, result.evals)
      assert_true_values(shop, result)
    end)

    it("takes a budget of iterations or of time, and a larger one later", function()
      local run = st.start(shop, {iterations = 5, seed = 1})
      assert.equal("iterations", run:finish().stop)
      assert.equal(8, run:set {iterations = 8}:finish().iterations)

      local path = sandbox.file("run.ckpt")
      st.start(shop, {time = 60, workers = 3}):step(2):save(path)
      assert.equal("time", st.resume(path, shop, {workers = 1, time = 0.01}):finish().stop)
    end)
  end)
end

describe("auto on a shop", function()
  local late = CASES["the tardiness"]

  it("keeps exact checkpoints, and stops at a stall or a target", function()
    local log = sandbox.file("log.csv")
    local result = st.solve(late, {evals = 400, seed = 1, checkpoints = {0.1, 1}, log = log})
    local values = tables.pluck(st.read_table(log), "f")
    assert.same({math.min(table.unpack(values, 1, 40)), result.f},
      tables.pluck(result.checkpoints, "f"))

    assert.equal("stall", st.solve(late, {stall = 3, seed = 1}).stop)
    assert.equal("target", st.solve(late, {target = 1e9, seed = 1}).stop)
  end)

  it("passes on its options", function()
    local several = CASES["several objectives"]
    assert.equal(2, #st.solve(several, {solver = {"auto", archive = 2}, evals = 2000}).front)

    local run = st.start(late, {solver = {"auto", batch_size = 7}, evals = 2000, seed = 1})
    for _ = 1, 30 do
      tell_batch(run)
    end
    assert.equal(7, #run:ask())
  end)

  it("is what the solvers of plain shops point to", function()
    for _, solver in ipairs {"memetic", "tabu", "hga"} do
      check.fails(function() st.solve(FACTORY, {solver = solver}) end, solver, "setups", "auto")
      check.fails(function() st.solve(CASES["a Lua objective"], {solver = solver}) end,
        "makespan as the only objective", "auto")
    end
  end)

  it("runs in an experiment, with its curves", function()
    local results = st.experiment {solvers = {"auto"}, problems = {late}, runs = 2, evals = 500,
      seed = 1, workers = 1, store = sandbox.file("results.db")}
    for _, run in ipairs(results:runs()) do
      assert.same({500, run.f}, {run.history[#run.history].evals, run.history[#run.history].f})
    end
  end)
end)

describe("ties", function()
  local easy = st.problem(st.generate_shop {jobs = 8, machines = 4, operations = 4, slack = 20},
    {objectives = "total_tardiness"})

  it("go to the shorter makespan under any solver", function()
    local makespans = {}
    local flat = st.problem(PLAIN, {objective = function(schedule)
      table.insert(makespans, math.max(table.unpack(tables.pluck(schedule, "finish"))))
      return 1
    end})
    local result = st.solve(flat, {solver = "pso", evals = 200, seed = 1})
    assert.equal(math.min(table.unpack(makespans)), result.makespan)
    assert.is_true(result.makespan < makespans[1])
  end)

  it("are broken with the budget that a proven optimum leaves, unless it was the target", function()
    for _, solver in ipairs {"auto", {"chain", "auto"}} do
      local first = st.solve(easy, {solver = solver, evals = 5000, seed = 1, target = 0})
      local result = st.solve(easy, {solver = solver, evals = 5000, seed = 1})
      assert.same({"target", 0, "optimal", 0}, {first.stop, first.f, result.stop, result.f})
      assert.is_true(result.makespan < first.makespan and result.evals <= 5000)
    end
  end)

  it("can be left to a callback", function()
    local result = st.solve(easy, {evals = 1e9, seed = 1, callback = function() return true end})
    assert.same({"callback", 1}, {result.stop, result.iterations})
  end)
end)

describe("mbo's variant vns", function()
  it("takes any shop and objective, and can be a part", function()
    local vns = {"mbo", variant = "vns", population = 5, tours = 1, lifespan = 2}
    for _, shop in ipairs {CASES["a factory's flow time"], CASES["a Lua objective"]} do
      local result = st.solve(shop, {solver = {"chain", vns}, evals = 600, seed = 1})
      assert.same({600, "mbo"}, {result.evals, result.found_by})
      assert_true_values(shop, result)
    end
  end)
end)
