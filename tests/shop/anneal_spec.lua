-- shop_anneal on shops whose optimum follows from a theorem, and on shops at the edges.
local core = require "starling.core"
local st = require "starling"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

local function solve(definition, objectives, options)
  local shop = st.problem(definition, {objectives = objectives})
  local result = st.solve(shop, tables.merge({solver = "shop_anneal", evals = 60000, seed = 1},
    options))
  for _, member in ipairs(result.front or {result}) do
    assert.same({}, shop:check(member.schedule))
    assert.same(result.front and member.f or {member.f}, {shop:evaluate(member.x)})
  end
  return result
end

local function jobs_on_one_machine(draw, count)
  return draw.list(count, function()
    return {weight = draw.integer(9), due = draw.integer(0, 8 * count), {{1, draw.integer(20)}}}
  end)
end

local function duration_of(job) return job[1][1][2] end

describe("shop_anneal", function()
  it("finds Smith's order, the best for weighted ends on one machine", function()
    check.property(3, function(draw)
      local jobs = jobs_on_one_machine(draw, 30)
      for _, job in ipairs(jobs) do job.due = 0 end
      local result = solve({jobs = jobs}, "weighted_tardiness")

      table.sort(jobs, function(a, b)
        return duration_of(a) * b.weight < duration_of(b) * a.weight
      end)
      local clock, optimum = 0, 0
      for _, job in ipairs(jobs) do
        clock = clock + duration_of(job)
        optimum = optimum + job.weight * clock
      end
      assert.equal(optimum, result.f)
    end)
  end)

  it("has as few late jobs as Moore and Hodgson's rule", function()
    check.property(3, function(draw)
      local jobs = jobs_on_one_machine(draw, 25)
      local result = solve({jobs = jobs}, "late_jobs")

      table.sort(jobs, function(a, b) return a.due < b.due end)
      local clock, kept = 0, {}
      for _, job in ipairs(jobs) do
        clock = clock + duration_of(job)
        table.insert(kept, duration_of(job))
        table.sort(kept)
        if clock > job.due then clock = clock - table.remove(kept) end
      end
      assert.equal(#jobs - #kept, result.f)
    end)
  end)

  it("finds the one cheap tour through the families", function()
    local families, jobs, changeovers = 8, {}, {}
    for family = 1, families do
      changeovers[family] = {from = family, to = (family + 2) % families + 1, duration = 1}
      for _ = 1, 4 do
        jobs[#jobs + 1] = {{machines = {{1, 5}}, family = family, setup = 20}}
      end
    end
    local result = solve({jobs = jobs, changeovers = changeovers}, "makespan")
    assert.equal(5 * #jobs + 20 + families - 1, result.f)
  end)

  it("improves on its dispatching rules, also past the size of dense sweeps", function()
    for _, shop in ipairs {{jobs = 20, factory = true}, {jobs = 110, lateness = 0.5}} do
      local definition = st.generate_shop(tables.merge({machines = 8}, shop))
      local by_rules = solve(definition, "flow_time", {evals = 10}).f
      assert.is_true(solve(definition, "flow_time").f < 0.98 * by_rules)
    end
  end)

  it("gives every point of a front, also one that no weights favour", function()
    local jobs = tables.filled({{{"quick", 2}, {"slow", 3}}}, 6)
    local front = tables.pluck(solve({jobs = jobs}, "makespan,total_workload").front, "f")
    assert.same({{8, 14}, {10, 13}, {12, 12}}, front)

    local bent = {{{{1, 1}, {2, 8}, {3, 10}}}, {{{1, 11}}}, {{{2, 3}}}}
    front = tables.pluck(solve({jobs = bent}, "max_workload,total_workload").front, "f")
    assert.same({{11, 22}, {12, 15}}, front)
  end)

  it("takes shops in which there is nothing to decide, or nothing counts", function()
    local frozen = {machines = {{1, 2}}, frozen = {machine = 1, start = 1}}
    for _, jobs in ipairs {
      {{due = 0, {{1, 0}}}},
      {{due = 1, frozen}},
      {{due = 1, weight = 0, {{1, 2}}}, {due = 1, weight = 0, {{1, 3}, {2, 3}}}},
      {{due = 1, weight = 1e9, {{1, 1e12}}}, {weight = 1e-9, {{1, 1}}}},
    } do
      for _, goal in ipairs(core.shop_goals) do
        solve({jobs = jobs}, goal, {evals = 300})
      end
      solve({jobs = jobs}, core.shop_goals, {evals = 300})
    end
  end)

  it("dispatches queues that are longer than a machine looks at", function()
    check.property(1, function(draw)
      local jobs = jobs_on_one_machine(draw, 1500)
      local result = solve({jobs = jobs}, "max_tardiness", {evals = 10})

      table.sort(jobs, function(a, b) return a.due < b.due end)
      local clock, optimum = 0, 0
      for _, job in ipairs(jobs) do
        clock = clock + duration_of(job)
        optimum = math.max(optimum, clock - job.due)
      end
      assert.equal(optimum, result.f)
    end)
  end)
end)
