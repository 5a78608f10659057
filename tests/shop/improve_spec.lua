-- Going on from a given schedule: problem:improve, and a run's `start`.
local st = require "starling"
local check = require "tests.support.check"
local measures = require "starling.shop.measures"
local tables = require "starling.support.tables"

local DEFINITION = st.generate_shop {jobs = 6, machines = 4, operations = 4, releases = 50,
  slack = 1.2, flexibility = 2}

local function sum_of_starts(schedule)
  local sum = 0
  for _, entry in ipairs(schedule) do
    sum = sum + entry.start
  end
  return sum
end

local PROBLEMS = {
  {},
  {objectives = "total_tardiness"},
  {objectives = "late_jobs", decoder = "semi-active"},
  {objectives = "flow_time,max_workload"},
  {objective = sum_of_starts},
  {objectives = 2, objective = function(schedule)
    return {sum_of_starts(schedule), schedule[1].finish}
  end},
}

local function as_list(value)
  return type(value) == "table" and value or {value}
end

describe("improve", function()
  it("makes no objective worse, and reports the makespan and the value", function()
    check.property(60, function(draw, case)
      local shop = st.problem(DEFINITION, draw.choice(PROBLEMS))
      local keys = draw.point(shop.dim, 0, 1)
      local options = {evals = draw.choice {1, 5, 200}, seed = case}
      local before = {shop:evaluate(keys)}

      local improved, makespan, value = shop:improve(keys, options)
      assert.same({shop:evaluate(improved)}, as_list(value))
      assert.equal(measures.makespan(shop:decode(improved)), makespan)

      local schedule, its_makespan, its_value = shop:improve(shop:decode(keys), options)
      assert.same({{}, measures.makespan(schedule)}, {shop:check(schedule), its_makespan})
      for index, limit in ipairs(before) do
        assert.is_true(as_list(value)[index] <= limit and as_list(its_value)[index] <= limit)
      end
    end)
  end)

  it("makes a poor schedule better", function()
    for _, given in ipairs(PROBLEMS) do
      local shop = st.problem(DEFINITION, given)
      local keys = tables.filled(0.5, shop.dim)
      local _, _, value = shop:improve(keys, {evals = 2000, seed = 1})
      assert.is_true(as_list(value)[1] < shop:evaluate(keys))
    end
  end)

  it("keeps a schedule whose idle time the objective likes", function()
    local shop = st.problem {jobs = {{{1, 2}}}, objective = function(schedule)
      local entry = table.remove(schedule)
      return math.abs(entry.finish - 9)
    end}
    local waiting = {{job = 1, operation = 1, machine = 1, start = 6, finish = 8}}
    assert.same({waiting, 8, 1}, {shop:improve(waiting, {evals = 20})})
  end)

  it("shortens the makespan with a solver or a limit that suits nothing else", function()
    local plain = st.problem(DEFINITION)
    local schedule = plain:decode(tables.filled(0.5, plain.dim))

    for objectives, options in pairs {
      total_tardiness = {solver = "tabu", evals = 500, seed = 1},
      ["flow_time,max_workload"] = {stall = 2, evals = 500, seed = 1},
      ["flow_time,makespan"] = {solver = "pso", evals = 500, seed = 1},
    } do
      local shop = st.problem(DEFINITION, {objectives = objectives})
      local improved, makespan, value = shop:improve(schedule, options)
      assert.equal(select(2, plain:improve(schedule, options)), makespan)
      assert.same({shop:evaluate(shop:encode(improved))}, as_list(value))
    end
  end)

  it("names a mistake in its options", function()
    local shop = st.problem(DEFINITION, {objectives = "total_tardiness"})
    local keys = tables.filled(0.5, shop.dim)
    check.fails(function() shop:improve(keys, {solver = "taboo"}) end, "taboo", "tabu")
    check.fails(function() shop:improve(keys, {evals = 0}) end, "evals")
  end)
end)

describe("a run on a shop", function()
  local shop = st.problem(DEFINITION, {objectives = "flow_time"})
  local good = st.solve(shop, {evals = 3000, seed = 1})

  it("starts from schedules, or from one", function()
    local poor = tables.filled(0.5, shop.dim)
    for _, start in ipairs {good.schedule, {good.schedule}, {poor, good.schedule}} do
      assert.is_true(st.solve(shop, {solver = "pso", evals = 2, start = start}).f <= good.f)
    end
  end)

  it("takes an injected schedule", function()
    local run = st.start(shop, {solver = "pso", evals = 500, seed = 1}):step(1)
    assert.is_true(run.f > good.f and run:inject {good.schedule}.f <= good.f)
  end)

  it("says which schedule is not valid", function()
    check.fails(function() st.solve(shop, {start = {good.schedule, {good.schedule[1]}}}) end,
      "not valid", "start schedule 2")
  end)
end)
