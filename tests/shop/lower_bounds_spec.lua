-- What Starling's own bounds see. That none passes an optimum is in tiny_optima_spec.lua.
local st = require "starling"
local check = require "tests.support.check"
local shop_bounds = require "scripts.bench.shop_bounds"
local tables = require "starling.support.tables"

local with_data = check.given(check.data, "STARLING_DATA", it, pending)

local function operation(machines, fields)
  return tables.merge({machines = machines}, fields)
end

-- A job of one operation.
local function job(machines, fields, job_fields)
  return tables.merge({operations = {operation(machines, fields)}}, job_fields)
end

local function least(shop, goal)
  return st.problem(shop, {objectives = {goal}})._least
end

local function changeover(from, to, duration)
  return {from = from, to = to, duration = duration}
end

local EITHER = {{"Saw", 4}, {"Mill", 4}}

local FAMILIES = {
  changeovers = {changeover("oak", "pine", 5), changeover("pine", "oak", 7)},
  jobs = {job({{"Saw", 1}}, {family = "oak"}), job({{"Saw", 1}}, {family = "pine"}),
    job({{"Saw", 1}}, {family = "oak"}), job({{"Saw", 1}}, {family = "pine"})},
}

local UNEQUAL = {jobs = tables.filled(job {{"Saw", 1}, {"Mill", 3}}, 8)}

describe("the makespan's bound is the optimum with", function()
  for _, case in ipairs {
    {"a pause", 7, {machines = {{name = "Saw", closed = {{2, 5}}}}, jobs = {job {{"Saw", 4}}}}},
    {"an operation that may not pause", 9, {machines = {{name = "Saw", closed = {{2, 5}}}},
      jobs = {job({{"Saw", 4}}, {pause = false})}}},
    {"one machine's open time", 18, {machines = {{name = "Saw", closed = {{5, 15}}}},
      jobs = tables.filled(job {{"Saw", 4}}, 2)}},
    {"two machines' open time", 12, {machines = {{name = "Saw", closed = {{4, 20}}}, "Mill"},
      jobs = tables.filled(job(EITHER), 4)}},
    {"waits, but for the last", 8, {jobs = {{operations = {
      operation({{"Saw", 2}}, {wait = 3}), operation({{"Mill", 3}}, {wait = 50})}}}}},
    {"branches that share a machine", 6, {jobs = {{operations = {
      operation {{"Saw", 2}}, operation({{"Saw", 3}}, {after = {}}),
      operation({{"Mill", 1}}, {after = {1, 2}})}}}}},
    {"an assembly", 7, {jobs = {job {{"Saw", 3}}, job({{"Mill", 4}}, {}, {after = {1}})}}},
    {"frozen work that holds a machine", 13, {now = 1, jobs = {
      job({{"Saw", 1}}, {frozen = {machine = "Saw", start = 0, finish = 9}}),
      job(EITHER), job(EITHER), job(EITHER), job(EITHER)}}},
    {"a setup before the release", 6, {jobs = {job({{"Saw", 2}}, {setup = 3}, {release = 4})}}},
    {"a setup before now", 8, {now = 5, jobs = {
      job({{"Saw", 1}}, {frozen = {machine = "Saw", start = 1}}), job({{"Saw", 2}}, {setup = 4})}}},
    {"a setup for each operation", 15, {jobs = tables.filled(job({{"Saw", 2}}, {setup = 3}), 3)}},
    {"one changeover that no order avoids", 9, FAMILIES},
    {"a quick machine that cannot do it all", 6, UNEQUAL},
  } do
    it(case[1], function()
      assert.equal(case[2], st.problem(case[3]).lower_bound)
    end)
  end
end)

describe("another objective's bound", function()
  it("counts workloads and setups", function()
    assert.same({8, 6, 5}, {least(UNEQUAL, "total_workload"), least(UNEQUAL, "max_workload"),
      least(FAMILIES, "total_setup")})
  end)

  it("counts each job's earliest end", function()
    local shop = {jobs = {job({{"Saw", 4}}, {}, {release = 1, due = 2, weight = 0.5}),
      job({{"Mill", 3}}, {}, {due = 1, weight = 2}), job {{"Lathe", 9}}}}
    for goal, value in pairs {total_tardiness = 5, weighted_tardiness = 5.5, max_tardiness = 3,
      late_jobs = 2, flow_time = 16} do
      assert.equal(value, least(shop, goal), goal)
    end
  end)

  it("sees that jobs on one machine cannot all be on time", function()
    local shop = {jobs = {job({{"Saw", 4}}, {}, {due = 5, weight = 3}),
      job({{"Saw", 4}}, {}, {due = 5, weight = 2}), job {{"Saw", 9}}}}
    for goal, value in pairs {total_tardiness = 3, weighted_tardiness = 6, max_tardiness = 3,
      late_jobs = 1} do
      assert.equal(value, least(shop, goal), goal)
    end
  end)

  it("is met to the last bit, whatever the weights and the units", function()
    check.property(50, function(draw)
      local jobs = draw.list(6, function(machine)
        return job({{machine, draw.integer(100, 999) / 100}}, {},
          {due = draw.integer(9) / 10, weight = draw.number(0, 3)})
      end)
      local shop = st.problem({jobs = jobs}, {objectives = {"weighted_tardiness"}})
      local result = st.solve(shop, {solver = "pso", evals = 200, seed = 1})
      assert.same({"optimal", shop._least}, {result.stop, result.f})
    end)
  end)
end)

describe("the bound of an official shop", function()
  with_data("never passes the best known makespan, and often meets it", function()
    local met = 0
    for _, row in ipairs(shop_bounds.read("scripts/bench/shop_bounds.csv")) do
      if row.shop:find("^brandimarte/") then
        local bound = st.problem(("%s/fjsp/%s.txt"):format(check.data, row.shop)).lower_bound
        assert.is_true(bound <= row.best_known, row.shop)
        met = met + (bound == row.best_known and 1 or 0)
      end
    end
    assert.is_true(met >= 9)
  end)
end)
