local st = require "starling"
local check = require "tests.support.check"
local delays = require "starling.shop.delays"
local files = require "starling.support.files"
local findings = require "starling.shop.findings"
local json = require "starling.support.json"
local measures = require "starling.shop.measures"
local sandbox = require "tests.support.sandbox"
local summary = require "starling.report.schedule_summary"

local function delay_of(definition, job)
  local problem = st.problem(definition, {objectives = "total_tardiness"})
  local result = st.solve(problem, {evals = 200, seed = 1, workers = 1})
  local delay = delays(problem._shop, result.schedule)(job)
  return delay, summary.causes(findings.of(problem._shop, result).delays[1], result.context)
end

describe("what holds a job up", function()
  it("is a queue, a changeover and closed time", function()
    local delay, text = delay_of({
      machines = {{name = "Saw", closed = {{4, 10}}, family = "oak"}},
      changeovers = {{from = "oak", to = "pine", duration = 2}},
      jobs = {{name = "A", due = 3, {"Saw", 3, family = "oak"}},
        {name = "B", due = 13, release = 1, {"Saw", 4, family = "pine"}}},
    }, "B")
    assert.same({begins = {cause = "release", time = 1}, earliest = 11,
      spent = {work = 4, queue = 2, setup = 2, closed = 6},
      queue = {machine = "Saw", time = 2, behind = {"A"}, operations = 1}}, delay)
    check.contains(text, "released at 1", "2 waiting for machine Saw, behind job A")
    assert.is_nil(text:find("alone"))
  end)

  it("is an earlier job, and an opening that is too short", function()
    local delay, text = delay_of({
      machines = {"Saw", {name = "Oven", closed = {{5, 8}}}},
      jobs = {{name = "A", {"Saw", 2, wait = 1}},
        {name = "B", due = 9, after = {"A"}, {"Oven", 3, pause = false}}},
    }, "B")
    assert.same({work = 3, closed = 3, unbroken = 2}, delay.spent)
    check.contains(text, "Even alone", "before 11", "waits for job A until 3")
  end)

  it("is frozen work", function()
    local delay = delay_of({now = 1, jobs = {{name = "A", {"Saw", 5, frozen = {start = 0}}},
      {name = "B", due = 3, {"Saw", 2}}}}, "B")
    assert.same({begins = {cause = "now", time = 1}, earliest = 3, spent = {work = 2, frozen = 4}},
      delay)
  end)

  it("accounts for all of its time, and it never ends before its earliest", function()
    for seed = 1, 30 do
      local problem = st.problem(st.generate_shop {jobs = 8, factory = seed % 5 > 0, seed = seed})
      local schedule = st.solve(problem, {solver = "pso", evals = 3, seed = seed}).schedule
      local explain = delays(problem._shop, schedule)
      for _, order in ipairs(measures.orders(schedule)) do
        local delay = explain(order.job)
        local time = delay.begins.time
        for _, spent in pairs(delay.spent) do
          time = time + spent
        end
        assert.equal(order.finish, time)
        assert.is_true(delay.earliest <= order.finish)
        assert.is_true(seed % 5 > 0 or not (delay.spent.closed or delay.spent.setup))
      end
    end
  end)
end)

describe("the bottleneck", function()
  local function sentence(saw, mill)
    local problem = st.problem {jobs = {{{"Saw", saw}}, {{"Mill", mill}}}}
    local found = findings.of(problem._shop, st.solve(problem, {evals = 5}))
    return summary.bottleneck(found.bottleneck)
  end

  it("is named only if it stands out", function()
    check.contains(sentence(100, 50), "bottleneck is machine Saw", "100%", "50% on Mill")
    check.contains(sentence(100, 98), "No machine stands out", "100% on Saw and 98% on Mill")
  end)
end)

describe("a dated plan", function()
  local function shop_file(machines)
    local jobs = {{name = "=1+1", due = "2027-02-05 07:00",
      operations = {{machine = "Plan", duration = 26.5}}}}
    for machine = 2, machines do
      jobs[machine] = {name = "00" .. machine,
        operations = {{machine = "a/b: " .. machine, duration = 1}}}
    end
    return sandbox.file("shop.json",
      json.encode {start = "2027-02-05 06:00", unit = "hours", jobs = jobs})
  end

  local function starling(...)
    local outcome = sandbox.starling {...}
    assert.equal(0, outcome.status, outcome.out .. outcome.err)
    return outcome.out
  end

  it("leads with its late jobs, in every form", function()
    local shop, stem = shop_file(2), sandbox.folder() .. "/plan"
    local out = starling("schedule", shop, "--evals", "9", "-o", stem .. ".xlsx", "--gantt",
      stem .. ".html")
    check.contains(out:match("^.-\n\n(.-)\n\n"), "=1+1 by 1 d 1 h 30 min",
      "ends at 2027-02-06 08:30", "Even alone", "bottleneck is machine Plan")
    check.contains(files.read(stem .. ".html"), "Even alone", "to 2027-02-06 08:30")

    local verdict = json.decode(starling("check", shop, stem .. ".xlsx", "--json", "--gantt",
      stem .. ".svg"))
    assert.same({25.5, "2027-02-06 08:30", "Plan"},
      {verdict.delays[1].late_by, verdict.delays[1].finish_date, verdict.bottleneck.machine})
    check.contains(files.read(stem .. ".svg"), ">6 Feb 00:00<")

    local orders = st.read_table(stem .. ".xlsx", {sheet = "Orders"})
    assert.same({"=1+1", "late", 25.5, "002"},
      {orders[1].job, orders[1].status, orders[1]["late by (hours)"], orders[2].job})
    assert.equal(6, #st.sheets(stem .. ".xlsx"))
  end)

  it("has one sheet of work lists for many machines", function()
    local path = sandbox.folder() .. "/plan.xlsx"
    starling("schedule", shop_file(41), "--evals", "9", "-o", path)
    assert.same({"Plan", "Summary", "Orders", "Machines", "Work lists"}, st.sheets(path))
    assert.equal(41, #st.read_table(path, {sheet = "Work lists"}))
  end)

  it("never replaces a table of its shop", function()
    local folder = sandbox.folder()
    files.write(folder .. "/Routings.csv", "product,operation,machine,duration\nA,1,Saw,1\n")
    check.contains(sandbox.starling {"schedule", folder, "-o", folder .. "/Routings.csv"}.err,
      "a table of the shop itself")
  end)
end)
