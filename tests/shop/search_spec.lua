local st = require "starling"
local check = require "tests.support.check"
local checkpoints = require "tests.support.checkpoints"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"

local SOLVERS = {"auto", "memetic", "tabu", {"hga", population = 6}, "mbo",
  {"mbo", variant = "vns", tours = 1, lifespan = 3}}

local function small_jobs(draw)
  local jobs, left = shops.random(draw, draw.integer(3), 4), 7
  return tables.map(jobs, function(job)
    local kept = table.move(job, 1, math.min(#job, left, 3), 1,
      {release = draw.choice {0, 0, 1, 4}})
    left = left - #kept
    return kept[1] and kept
  end)
end

-- Every order of the operations on every machine, but for those that cannot beat the best.
local function brute_force(jobs)
  local best, done, ready, free = math.huge, tables.filled(0, #jobs), tables.pluck(jobs, "release"),
    tables.filled(0, 3)
  local function extend(makespan, last_start)
    local complete = true
    for job, operations in ipairs(jobs) do
      for _, mode in ipairs(operations[done[job] + 1] or {}) do
        local machine, was_ready, was_free = mode[1], ready[job], free[mode[1]]
        local start = math.max(was_ready, was_free)
        local finish = start + mode[2]
        complete = false
        if finish < best and start >= last_start then
          done[job], ready[job], free[machine] = done[job] + 1, finish, finish
          extend(math.max(makespan, finish), start)
          done[job], ready[job], free[machine] = done[job] - 1, was_ready, was_free
        end
      end
    end
    if complete then best = math.min(best, makespan) end
  end
  extend(0, 0)
  return best
end

local function medium(options)
  return st.problem(st.generate_shop {jobs = 10, machines = 6, operations = 6, releases = 50,
    slack = 1.2, flexibility = 2}, options)
end

describe("on small random shops", function()
  it("no bound passes the optimum, memetic finds it, and every schedule is valid", function()
    check.property(2000, function(draw, case)
      local jobs = small_jobs(draw)
      local shop, optimum = st.problem {jobs = jobs}, brute_force(jobs)
      assert.is_true(shop.lower_bound <= optimum)
      assert.equal(optimum, st.solve(shop, {evals = 50000, target = optimum, seed = case,
        workers = 1}).f)
      for _, solver in ipairs {"tabu", {"hga", population = 4}, {"mbo", population = 5}, "tspso"} do
        local result = st.solve(shop, {solver = solver, evals = 60, seed = case})
        assert(#shop:check(result.schedule) == 0 and result.f >= optimum)
        assert(result.f == result.makespan and result.f == shop:evaluate(result.x))
      end
    end)
  end)

  it("a schedule comes back from its keys no later, whatever the decoder", function()
    check.property(300, function(draw)
      local jobs = shops.random(draw, 4)
      local late = st.problem {jobs = jobs, decoder = "semi-active"}
      local schedule, shop = late:decode(draw.point(late.dim, 0, 1)), st.problem {jobs = jobs}
      for index, entry in ipairs(shop:decode(shop:encode(schedule))) do
        assert(entry.machine == schedule[index].machine and entry.start <= schedule[index].start)
      end
    end)
  end)
end)

for _, solver in ipairs(SOLVERS) do
  describe((solver[1] or solver) .. " on a shop", function()
    local function solve(options)
      return st.solve(medium(), tables.merge({solver = solver, evals = 20000, seed = 2}, options))
    end

    it("spends its budget exactly", function()
      for _, evals in ipairs {1, 2, 7, 1234} do
        assert.equal(evals, solve {evals = evals}.evals)
      end
    end)

    it("gives one result with any number of workers, and across a save", function()
      local whole, path = solve {workers = 1}, sandbox.file("run.save", "")
      st.start(medium(), {solver = solver, evals = 20000, seed = 2}):step(1):save(path)
      assert.same(whole.x, solve {workers = 3}.x)
      assert.same(whole.x, st.resume(path, medium()):finish().x)
    end)

    it("never ends behind its start", function()
      local good = st.solve(medium(), {evals = 30000, seed = 1})
      assert.is_true(solve {evals = 20, start = {good.x}}.f <= good.f)
    end)
  end)
end

for _, solver in ipairs {{"memetic", population = 4, moves = 20}, {"tabu", moves = 20},
  {"hga", population = 4, moves = 20}} do
  describe("the state of " .. solver[1], function()
    local shop = medium()
    local function started()
      return st.start(shop, {solver = solver, evals = 400, seed = 1, workers = 1}):step(3)
    end

    it("is refused or harmless, wherever it is damaged", function()
      local run, path, refused = started(), sandbox.file("run.save", ""), 0
      check.property(40, function(draw)
        run:save(path)
        checkpoints.rewrite(path, function(contents)
          local state = contents.private.state
          local at = draw.integer(#state)
          local byte = string.char(state:byte(at) ~ 1 << draw.integer(0, 7))
          contents.private.state = state:sub(1, at - 1) .. byte .. state:sub(at + 1)
        end)

        local opened, resumed = pcall(st.resume, path, shop)
        if opened then return assert.same({}, shop:check(resumed:finish().schedule)) end
        check.contains(tostring(resumed), path, "damaged")
        refused = refused + 1
      end)
      assert.is_true(refused > 0)
    end)

    it("lists members that are as good as it says", function()
      for _, member in ipairs(started():population()) do
        assert.is_true(shop:evaluate(member.x) <= member.f)
      end
    end)
  end)
end

describe("the shop solvers", function()
  it("stop at a proven optimum", function()
    assert.equal("optimal", st.solve({jobs = {{{{1, 2}, {2, 2}}}, {{1, 2}}}}, {time = 60}).stop)
  end)

  it("say what they cannot do", function()
    check.fails(function() st.solve("sphere", {solver = "tabu"}) end,
      "tabu needs a shop's makespan", "sphere")
    check.fails(function() st.solve(medium {objectives = {"flow_time"}}, {solver = "memetic"}) end,
      "makespan as the only objective")
    check.fails(function() st.start(medium()):ask() end, "asks for no points")
  end)

  it("improve a schedule or its keys", function()
    local shop = medium()
    local keys = tables.filled(0.5, shop.dim)
    local improved, makespan = shop:improve(keys, {evals = 2000, seed = 1})
    assert.is_true(makespan < shop:evaluate(keys))
    assert.same(shop:decode(improved), (shop:improve(shop:decode(keys), {evals = 2000, seed = 1})))
    check.fails(function() shop:improve({}) end, "not valid", "is missing")
  end)
end)

describe("a shop's objectives", function()
  local jobs = {{release = 1, due = 4, {1, 2}, {2, 3}}, {due = 9, {1, 4}}}

  it("have the values worked out by hand", function()
    local shop = st.problem {
      jobs = jobs,
      objectives = {"makespan", "total_workload", "max_workload", "total_tardiness", "flow_time"},
    }
    assert.equal("active", shop.decoder)
    assert.same({7, 9, 6, 2, 12}, {shop:evaluate {0.1, 0.2, 0.3, 0, 0, 0}})
  end)

  it("give a front with a schedule for each member", function()
    local shop = medium {objectives = {"makespan", "total_workload"}}
    local front = st.solve(shop, {evals = 3000, seed = 1}).front
    assert.is_true(#front > 1)
    for _, member in ipairs(front) do
      assert.same({{}, member.f[1]}, {shop:check(member.schedule), member.makespan})
    end
  end)

  it("may be a function of the schedule", function()
    local result = st.solve({jobs = jobs, objective = function(schedule)
      return schedule[2].finish
    end}, {evals = 500, seed = 1})
    assert.same({6, 7}, {result.f, result.makespan})
  end)

  it("are refused if unknown or without their dates", function()
    check.fails(function() medium {objectives = {"makespam"}} end, "makespan")
    check.fails(function() st.problem("shops/bakery", {objectives = "total_tardiness"}) end,
      "needs due dates")
  end)
end)
