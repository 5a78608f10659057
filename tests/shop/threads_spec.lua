-- Every path that has threads. `make threads` runs this under ThreadSanitizer.
local st = require "starling"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local SHOP = "shops/machining"

local function options(more)
  return tables.merge({solver = {"memetic", population = 4, moves = 50}, evals = 3000, seed = 1,
    workers = 3}, more)
end

describe("a search on threads", function()
  it("gives the result of one thread, also across a checkpoint and an injection", function()
    local function search(workers)
      local path = sandbox.file("run.ckpt")
      local run = st.start(SHOP, options {workers = workers}):step(5)
      run:inject({run.x}):save(path)
      return objectives.timeless(st.resume(path, SHOP):finish())
    end
    local alone = search(1)
    assert.same({"evals", alone}, {alone.stop, search(3)})
  end)

  it("gives that result as a part of a hybrid too", function()
    local function search(workers)
      local solver = {"islands", options().solver, "shop_anneal", every = 1}
      return objectives.timeless(st.solve(SHOP, options {solver = solver, workers = workers}))
    end
    assert.same(search(1), search(3))
  end)

  it("anneals a factory as one thread does, for one objective and for a front", function()
    local factory = st.generate_shop {jobs = 30, factory = true}
    for _, goals in ipairs {"weighted_tardiness", "makespan,total_setup"} do
      local function search(more)
        local shop = st.problem(factory, {objectives = goals})
        return objectives.timeless(st.solve(shop, tables.merge({seed = 1}, more)))
      end
      assert.same(search {evals = 3000, workers = 1}, search {evals = 3000, workers = 3})
      assert.equal("time", search {time = 0.15, workers = 3}.stop)
    end
  end)

  it("stops at its time", function()
    assert.equal("time", st.solve(SHOP, {solver = {"memetic", moves = 1e9}, time = 0.1,
      workers = 3}).stop)
  end)

  it("is over before a fork, and works in a forked worker", function()
    local function makespan() return st.solve(SHOP, options {evals = 500}).f end
    assert.equal(makespan(),
      st.solve({objective = makespan, bounds = {{0, 1}}}, {evals = 2, workers = 2}).f)
  end)

  it("ends at Ctrl-C with a valid schedule", function()
    local child <close> = sandbox.dialogue {"-e", ([[
      local shop = st.problem(%q)
      local run = st.start(shop, {solver = {"memetic", moves = 1e9}, evals = 1e15, workers = 3})
      print("started") io.stdout:flush()
      local result = run:finish()
      print(result.stop, #shop:check(result.schedule))]]):format(SHOP)}
    child:expect("started\n")
    assert.is_true(sandbox.await(function()
      return #require("starling.support.files").list(("/proc/%d/task"):format(child.pid)) >= 3
    end))
    child:signal("INT")
    assert.same({"interrupted\t0\n", "exit status 130"}, {child:finish()})
  end)
end)
