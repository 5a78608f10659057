-- Solvers of moves as parts of hybrids.
local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local DEFINITION = st.generate_shop {jobs = 10, machines = 6, operations = 6, releases = 50,
  slack = 1, flexibility = 2}

local SWARM, GENETIC = {"pso", population = 5}, {"hga", population = 4}

local CASES = {
  {"a chain", {"chain", SWARM, "tabu"}},
  {"a chain that ends in points", {"chain", "memetic", GENETIC, SWARM}},
  {"islands", {"islands", "memetic", {"tabu", moves = 100}, GENETIC, every = 2}},
  {"nested hybrids", {"chain", {"islands", SWARM, "auto", every = 1}, {"chain", "tabu"}}},
  {"hybrids for the tardiness", {"chain", SWARM, {"islands", "auto", SWARM, every = 2}},
    {objectives = "total_tardiness"}},
  {"hybrids for a front", {"chain", {"nsga2", population = 8}, {"islands", "auto", "shop_anneal"}},
    {objectives = "makespan,total_workload"}},
}

local function best_of(result)
  return tables.pluck(result.front or {result}, "x")
end

for _, case in ipairs(CASES) do
  local name, solver, shop = case[1], case[2], st.problem(DEFINITION, case[3])

  describe("solvers of moves in " .. name, function()
    local function start(options)
      return st.start(shop, tables.merge({solver = solver, evals = 6000, seed = 2}, options))
    end

    it("spend the budget exactly, and report true values", function()
      for _, evals in ipairs {1, 2, 7, 1234} do
        local result = start {evals = evals}:finish()
        assert.equal(evals, result.evals)
        for _, member in ipairs(result.front or {result}) do
          assert.same(result.front and member.f or {member.f}, {shop:evaluate(member.x)})
        end
      end
    end)

    it("give one result with any number of workers, and across saves", function()
      local whole, path = start {workers = 1}:finish(), sandbox.file("run.save", "")
      assert.same(best_of(whole), best_of(start {workers = 3}:finish()))

      for _, steps in ipairs {1, whole.iterations // 2, whole.iterations - 1} do
        start():step(steps):save(path)
        assert.same(best_of(whole), best_of(st.resume(path, shop):finish()))
      end
    end)
  end)
end

describe("a solver of moves as a part", function()
  local shop = st.problem(DEFINITION)

  -- How many evaluations had been spent at the end of each iteration.
  local function iteration_ends(solver, evals)
    local ends = {}
    st.solve(shop, {solver = solver, evals = evals, seed = 1, callback = function(run)
      ends[#ends + 1] = run.evals
    end})
    return ends
  end

  it("stops at the end of its stretch, although its iteration could be longer", function()
    local ends = iteration_ends({"chain", {"tabu", weight = 3}, SWARM}, 400)
    assert.is_true(ends[1] == 300 and ends[2] <= 310)

    ends = iteration_ends({"chain", {"chain", "tabu", "tabu"}, SWARM}, 400)
    assert.is_true(ends[1] == 100 and ends[2] == 200 and ends[3] <= 210)
  end)

  it("leaves another island its share", function()
    local calls = 0
    st.define_solver("counted", function(evaluate, search)
      while true do
        evaluate {search:random_point()}
        calls = calls + 1
      end
    end)
    finally(function() table.remove(require("starling.solvers").all) end)

    local islands = {"islands", {"memetic", weight = 3}, "counted"}
    st.solve(shop, {solver = islands, evals = 400, seed = 1})
    assert.is_true(calls >= 97 and calls <= 101)
  end)

  it("is named as the finder", function()
    for solver, finder in pairs {tabu = "tabu", auto = "memetic"} do
      local result = st.solve(shop, {solver = {"chain", SWARM, {"islands", solver}}, evals = 3000,
        seed = 1})
      assert.equal(finder, result.found_by)
    end
  end)

  it("hands its schedules to the next stage, and to other islands", function()
    local tabu = {"tabu", moves = 200}
    for _, hybrid in ipairs {{"chain", tabu, SWARM}, {"islands", tabu, SWARM, every = 1}} do
      local swarms_best = math.huge
      local function watch(run)
        local members = run:population()
        for _, member in ipairs(#members == 5 and members or {}) do
          swarms_best = math.min(swarms_best, member.best.f)
        end
      end

      local result = st.solve(shop, {solver = hybrid, evals = 2000, seed = 1, callback = watch})
      local alone = st.solve(shop, {solver = SWARM, evals = 2000, seed = 1})
      assert.is_true(result.f <= swarms_best and swarms_best < alone.f)
    end
  end)

  it("starts from the last stage's best", function()
    local good = st.solve(shop, {evals = 30000, seed = 1})
    local run = st.start(shop, {solver = {"chain", SWARM, "memetic"}, evals = 24, seed = 1,
      start = {good.x}})
    run:finish()
    assert.equal(1, #run:population())
    assert.is_true(run:population()[1].f <= good.f)
  end)

  it("cannot show its points, unless auto chose it", function()
    local log = sandbox.file("log.csv")
    local hybrid = {"chain", SWARM, {"islands", "tabu"}}
    check.fails(function() st.solve(shop, {solver = hybrid, log = log}) end, "'log'", "tabu")
    check.fails(function() st.start(shop, {solver = hybrid}):ask() end, "tabu", "no points")

    local options = {solver = {"chain", SWARM, {"islands", "auto"}}, evals = 300, seed = 1}
    local logged = st.solve(shop, tables.merge(options, {log = log}))
    assert.equal(301, select(2, files.read(log):gsub("\n", "")))

    local run = st.start(shop, options)
    while not run:done() do
      run:tell(tables.map(run:ask(), function(x) return (shop:evaluate(x)) end))
    end
    assert.same(logged.x, run.x)
  end)

  it("gives the hybrid its whole front", function()
    local several = st.problem(DEFINITION, {objectives = "makespan,total_workload"})
    local run = st.start(several, {solver = {"chain", "shop_anneal"}, evals = 3000, seed = 1})
    local front = run:finish().front
    assert.is_true(#front > 1)
    assert.equal(#run:population(), #front)
  end)

  it("is refused where it would be refused alone", function()
    local late = st.problem(DEFINITION, {objectives = "total_tardiness"})
    check.fails(function() st.solve(late, {solver = {"chain", "pso", "tabu"}}) end,
      "tabu needs a shop's makespan", "auto")
  end)
end)
