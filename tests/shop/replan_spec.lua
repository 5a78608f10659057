local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local json = require "starling.support.json"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local HEADINGS = "job,operation,machine,start,finish"
local ROWS = {"A,1,Saw,0,4", "A,2,Mill,4,7", "B,1,Saw,4,6", "B,2,Mill,7,9"}

local function floor(more)
  return tables.merge({jobs = {
    {name = "A", due = 8, {{"Saw", 4}}, {{"Mill", 3}}},
    {name = "B", due = 10, {{"Saw", 2}}, {{"Mill", 2}, {"Drill", 5}}},
  }}, more)
end

local function plan_file(edits, headings)
  local rows = tables.map(tables.merge(ROWS, edits), function(row) return row or nil end)
  return sandbox.file("old.csv", (headings or HEADINGS) .. "\n" .. table.concat(rows, "\n") .. "\n")
end

-- The result, with each entry as text under `at`, and the notes as one text.
local function replanned(shop, given, evals)
  local result = st.solve(st.problem(shop, given), {evals = evals or 300, seed = 1})
  local at = {}
  for _, entry in ipairs(result.schedule) do
    at[entry.job .. entry.operation] = ("%s %s-%s%s"):format(entry.machine, entry.start,
      entry.finish, entry.frozen and "!" or "")
  end
  return at, table.concat(result.changes.notes, "\n"), result.changes
end

local function refuses(shop, given, ...)
  check.fails(function() st.problem(shop, given) end, ...)
end

describe("planning again", function()
  it("freezes what has begun, and what begins within the freeze", function()
    assert.same({A1 = "Saw 0-4!", A2 = "Mill 4-7", B1 = "Saw 4-6", B2 = "Mill 7-9"},
      (replanned(floor(), {plan = plan_file(), now = 4})))
    local at, _, changes = replanned(floor(), {plan = plan_file(), now = 2, freeze = 5})
    assert.same({A1 = "Saw 0-4!", A2 = "Mill 4-7!", B1 = "Saw 4-6!", B2 = "Mill 7-9"}, at)
    assert.same({done = 0, running = 1, promised = 2}, changes.frozen)
  end)

  it("plans again what cannot have begun behind an operation that is late", function()
    local at, notes, changes = replanned(floor(), {plan = plan_file {"A,1,Saw,0,6.5"}, now = 5})
    assert.same({A1 = "Saw 0.0-6.5!", A2 = "Mill 6.5-9.5", B1 = "Saw 6.5-8.5",
      B2 = "Mill 9.5-11.5"}, at)
    check.contains(notes, "Operation 2 of job A (row 3) cannot have begun at 4", "job B (row 4)")
    assert.same({"A", "B"}, changes.now_late)
    assert.equal(3, #changes.moved)
  end)

  it("keeps work that overlapped in the past, and says so", function()
    local at, notes = replanned(floor(), {plan = plan_file {"A,1,Saw,0,5"}, now = 6})
    assert.equal("Mill 4-7!", at.A2)
    check.contains(notes, "starts at 4, but operation 1 of job A ends only at 5")
  end)

  it("reads columns of actual times and machines", function()
    local plan = plan_file({"A,1,Saw,0,4,0,3", "A,2,Mill,4,7,3,,Drill"},
      HEADINGS .. ",Actual start,Finish (actual),actual machine")
    refuses(floor(), {plan = plan, now = 4}, "row 3", "needs a finish")

    plan = plan_file({"A,1,Saw,0,4,0,3", "A,2,Mill,4,7,3,"}, HEADINGS .. ",Actual start,actual end")
    assert.equal("Mill 3-6!", replanned(floor(), {plan = plan, now = 4}).A2)
    refuses(floor(), {plan = plan, now = 7}, "row 3", "has not finished, but should have at 6")
    refuses(floor(), {plan = plan_file({}, HEADINGS .. ",actual hours"), now = 1}, "actual hours")
  end)

  it("never lets frozen work run through a breakdown in silence", function()
    local broken = floor {machines = {"Saw", "Drill", {name = "Mill", closed = {{5, 20}}}}}
    refuses(broken, {plan = plan_file(), now = 5}, "row 3", "closed from 5 to 20", "ends it at 22")

    local at = replanned(broken, {plan = plan_file {[2] = "A,2,Mill,4,"}, now = 5})
    assert.same({"Mill 4-22!", "Drill 6-11"}, {at.A2, at.B2})
    at = replanned(broken, {plan = plan_file {[2] = "A,2,Mill,,"}, now = 5})
    assert.equal("Mill 20-23", at.A2)

    check.contains(select(2, replanned(broken, {plan = plan_file(), now = 2, freeze = 9})),
      "cannot stay at 4 within the freeze, as machine Mill is closed from 5 to 20")
    check.contains(select(2, replanned(broken, {plan = plan_file(), now = 8})),
      "is taken to end at 7, although machine Mill is closed", "job B (row 5) cannot have begun")
  end)

  it("takes in new orders, and lets a cancelled one finish on its machine", function()
    local shop = floor()
    shop.jobs[1] = {name = "C", {{"Saw", 1}}}
    local at, notes, changes = replanned(shop, {plan = plan_file(), now = 2})
    assert.same({B1 = "Saw 4-6", B2 = "Mill 6-8", C1 = "Saw 6-7"}, at)
    assert.same({{"C"}, {"A"}}, {changes.new_jobs, changes.cancelled_jobs})
    check.contains(notes, "holds machine Saw until 4")
  end)

  it("leaves work at its old start if an earlier one gains nothing", function()
    local shop = floor {objectives = "total_tardiness"}
    table.remove(shop.jobs, 1)
    assert.same({B1 = "Saw 4-6", B2 = "Mill 7-9"}, (replanned(shop, {plan = plan_file(), now = 0})))
  end)

  it("follows changed routings", function()
    local shop = floor()
    shop.jobs[1][1], shop.jobs[2][1] = {{"Laser", 4}}, {{"Saw", 3}}
    local at, notes = replanned(shop, {plan = plan_file(), now = 2, freeze = 3})
    assert.same({"Saw 0-4!", "Saw 4-7"}, {at.A1, at.B1})
    check.contains(notes, "not one of its own", "as it takes 3 in the shop")
  end)

  it("finishes a setup that is under way, and plans none for the past", function()
    local function oven(...)
      local jobs = {{name = "R", {{"Oven", 2}, family = "rye"}}, ...}
      return {jobs = jobs, changeovers = {{from = "rye", to = "wheat", duration = 4}}}
    end
    local shop = oven {name = "W", {{"Oven", 1}, family = "wheat"}}
    local baked = {job = "R", operation = 1, machine = "Oven", start = 0, finish = 2}
    local planned = {job = "W", operation = 1, machine = "Oven", start = 6, finish = 7}

    local at, notes = replanned(shop, {plan = {baked, planned}, now = 5})
    assert.equal("Oven 6-7", at.W1)
    check.contains(notes, "setup under way on machine Oven, with 1 left")
    notes = select(2, replanned(shop, {plan = {baked, planned}, now = 6}))
    check.contains(notes, "set up already on machine Oven")
    assert.equal("Oven 9-10", replanned(shop, {plan = {baked}, now = 5}).W1)
  end)

  it("lists all faults of a plan at once", function()
    local plan = plan_file {false, [3] = "B,1,Saw,4,3", [4] = "B,2,Mill,soon,9", [5] = ROWS[2]}
    refuses(floor(), {plan = plan, now = 5}, "4 faults", "row 2: operation 2 of job A began",
      "not in the old plan", "before its start", "row 4: the start", "is in row 2 too")
    refuses(floor(), {plan = plan_file {"A,1,Sav,0,4"}, now = 2}, "did you mean 'Saw'")
  end)

  it("refuses another shop's plan, and options that make no sense", function()
    refuses("shops/joinery", {plan = plan_file(), now = 1}, "another shop")
    refuses(floor(), {plan = plan_file()}, "--now")
    refuses(floor(), {freeze = 2}, "--plan")
    refuses(floor(), {plan = plan_file(), now = 1, freeze = "4h"}, "no unit")
    refuses(floor(), {plan = plan_file(), now = 1, freeze = "long"}, "such as 4, 4h")
    refuses("shops/joinery", {now = "2027-02-05"}, "--start")
  end)

  it("starts any shop later without a plan", function()
    local later = st.problem("shops/joinery", {now = 2.5})
    for _, entry in ipairs(st.solve(later, {evals = 5}).schedule) do
      assert.is_true(entry.start >= 2.5)
    end
  end)

  it("reads a workbook, and dates in the order of the shop's own", function()
    local shop = sandbox.file("shop.json", json.encode {start = "25/01/2027", unit = "days",
      jobs = {{name = "A",
        operations = {{machines = {{"Saw", 10}}}, {machines = {{"Mill", 2}}}}}}})
    local origin = st.problem(shop)._shop.origin
    local function day(count) return {moment = origin + count * 86400} end

    local path = sandbox.folder() .. "/old.xlsx"
    xlsx_writer.write(path, {{name = "Plan",
      columns = tables.map(tables.collect(HEADINGS:gmatch("%a+")), function(heading)
        return {heading = heading}
      end),
      rows = {{"A", 1, "Saw", day(0), day(10)}, {"A", 2, "Mill", day(10), day(12)}}}})
    for freeze, promised in pairs {["48h"] = 0, ["3 days"] = 1, [2.5] = 1} do
      local _, _, changes = replanned(shop, {plan = path, now = "02/02/2027", freeze = freeze})
      assert.same({8, promised}, {changes.now, changes.frozen.promised})
    end
  end)

  it("is done twice from the command, and checked with or without the old plan", function()
    local shop = sandbox.file("shop.csv", "job,machine,duration,due\nA,Saw,4,8\nA,Mill,3,\n"
      .. "B,Saw,2,10\nB,Mill,2,\n")
    local old, folder = plan_file {"A,1,Saw,0,6"}, sandbox.folder()
    local second, third = folder .. "/second.csv", folder .. "/third.json"
    check.contains(sandbox.starling {"schedule", shop, "--plan", old, "--now", "5", "--evals", "9",
      "--out", second}.out, "Planned again at 5", "1 running", "3 operations that could move",
      "late now: A and B")
    check.contains(sandbox.starling {"check", shop, second, "--plan", old, "--now", "5"}.out,
      "is valid")
    check.contains(sandbox.starling {"check", shop, second}.out, "is valid", "marked frozen")
    check.contains(sandbox.starling {"check", shop, old, "--plan", second, "--now", "5"}.out,
      "violation")

    sandbox.starling {"schedule", shop, "--plan", second, "--now", "7", "--evals", "1", "-o", third}
    assert.same({1, {}}, {json.decode(files.read(third)).changes.kept,
      json.decode(files.read(third)).changes.moved})
    check.contains(sandbox.starling {"check", shop, third}.out, "is valid")
  end)
end)

describe("planning again, on any shop", function()
  local GOALS = {"makespan", "total_workload", "max_workload", "total_tardiness", "flow_time",
    "late_jobs", "weighted_tardiness", "max_tardiness", "total_setup"}

  local function random_shop(draw)
    local shop = st.generate_shop {seed = draw.choice {1, 2, 3} * 1000 + draw.number(0, 999) // 1,
      jobs = 5, operations = 3, machines = 3, slack = 1.5,
      factory = draw.choice {true, true, false}, durations = draw.choice {{1, 99}, {0, 9}}}
    return tables.merge(shop, {objectives = draw.choice(GOALS)})
  end

  local function assert_frozen_stays(old, new, limit)
    for index, entry in ipairs(old) do
      local own = new[index]
      assert.equal(entry.start < limit or entry.frozen or false, own.frozen or false)
      if own.frozen then
        assert.same({entry.machine, entry.start, entry.finish},
          {own.machine, own.start, own.finish})
      end
    end
  end

  it("keeps frozen work, and without a change gives the same plan or a better one", function()
    check.property(60, function(draw)
      local shop = random_shop(draw)
      local old = st.solve(st.problem(shop), {evals = draw.choice {1, 300}, seed = 1})
      local now = shop.now or 0

      for _ = 1, 2 do
        local freeze = draw.choice {0, 0, 40}
        now = now + draw.number(0, old.makespan * 0.6) // 0.5 * 0.5
        local problem = st.problem(shop, {plan = old, now = now, freeze = freeze})
        local new = st.solve(problem, {evals = draw.choice {1, 500}, seed = 2,
          solver = draw.choice {"auto", "auto", "pso", "mbo"}})

        assert.same({}, problem:check(new.schedule))
        assert.is_true(new.f <= old.f and new.f >= problem._least)
        if new.f == old.f then
          assert.same({}, new.changes.moved)
        end
        assert_frozen_stays(old.schedule, new.schedule, now + freeze)
        old, now = new, now + freeze
      end
    end)
  end)

  it("is no worse by a function of the schedule, nor by several objectives", function()
    local shop = st.generate_shop {jobs = 6, factory = true, seed = 5}
    local function total_ends(schedule)
      local total = 0
      for _, entry in ipairs(schedule) do
        total = total + (entry.due and entry.finish or 0)
      end
      return total
    end

    local old = st.solve(st.problem(shop, {objective = total_ends}), {evals = 300, seed = 1})
    for _, evals in ipairs {1, 300} do
      local given = {plan = old, now = 200, objective = total_ends}
      assert.is_true(st.solve(st.problem(shop, given), {evals = evals, seed = 1}).f <= old.f)

      given = {plan = old, now = 200, objectives = {"makespan", "flow_time"}}
      local front = st.solve(st.problem(shop, given), {evals = evals, seed = 1}).front
      assert.is_true(front[1].makespan <= old.makespan)
    end
  end)

  it("brings most operations back after a breakdown, if the due dates leave room", function()
    local shop = st.generate_shop {jobs = 15, operations = 5, machines = 5, slack = 3, seed = 1}
    shop.objectives = "total_tardiness"
    local old = st.solve(st.problem(shop), {evals = 5000, seed = 1})
    shop.machines = {{name = 1, closed = {{0, 200}}}, 2, 3, 4, 5}

    local problem = st.problem(shop, {plan = old, now = 0})
    local repaired = st.solve(problem, {evals = 1})
    local new = st.solve(problem, {evals = 30000, seed = 1})
    assert.is_true(new.f < repaired.f)
    assert.is_true(#new.changes.moved < math.min(new.changes.kept, #repaired.changes.moved))
  end)

  it("gives a valid plan after any delay, cancellation and new order", function()
    check.property(40, function(draw)
      local shop = random_shop(draw)
      local old = st.solve(st.problem(shop), {evals = 100, seed = 1})
      local now = (shop.now or 0) + draw.number(0, old.makespan * 0.8) // 1
      for _, entry in ipairs(old.schedule) do
        if entry.start < now and not entry.frozen and draw.choice {true, false, false} then
          entry.finish = entry.finish + draw.number(0, 60) // 1
        end
      end
      shop.jobs[#shop.jobs] = tables.merge(shop.jobs[#shop.jobs], {name = "rush"})
      for _, operation in ipairs(shop.jobs[#shop.jobs].operations or {}) do
        operation.frozen = nil
      end

      local given = {plan = old, now = now, freeze = draw.choice {0, 50}}
      local is_made, problem = pcall(st.problem, shop, given)
      if not is_made then return check.contains(problem, "runs until", "is closed from") end

      local new = st.solve(problem, {evals = 400, seed = 1})
      assert.same({}, problem:check(new.schedule))
      assert.same({"rush"}, new.changes.new_jobs)
      for index, entry in ipairs(new.schedule) do
        assert.equal(entry.frozen and old.schedule[index].start or math.max(now, entry.start),
          entry.start)
      end
    end)
  end)
end)
