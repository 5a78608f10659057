local st = require "starling"
local check = require "tests.support.check"
local dates = require "starling.support.dates"
local files = require "starling.support.files"
local json = require "starling.support.json"
local Rules = require "tests.support.shop_rules"
local sandbox = require "tests.support.sandbox"
local schedule_file = require "starling.shop.schedule_file"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"
local tiny_shops = require "tests.support.tiny_shops"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local DATED = "tests/fuzz/shops/dated.json"

local function problem(jobs, fields)
  return st.problem(tables.merge({start = "2027-02-05", unit = "hours", jobs = jobs}, fields))
end

local function schedule_of(shop)
  return shop:decode(tables.filled(0.5, shop.dim))
end

local function last_entry(jobs, fields)
  return table.remove(schedule_of(problem(jobs, fields)))
end

describe("a shop with a start", function()
  it("has times as numbers in its unit, and as dates", function()
    assert.same({job = 1, operation = 1, machine = "Saw", start = 24, finish = 25.5, due = 48,
      start_date = "2027-02-06 00:00", finish_date = "2027-02-06 01:30",
      due_date = "2027-02-07 00:00"},
      last_entry {{{"Saw", 1.5}, release = "6 Feb 2027", due = "06.02.2027"}})
  end)

  it("counts leap days and the ends of years", function()
    for start, finish in pairs {["2028-02-28"] = "2028-03-01", ["2100-02-28"] = "2100-03-02",
      ["2027-12-31"] = "2028-01-02", ["1969-12-31"] = "1970-01-02"} do
      assert.equal(finish .. " 00:00",
        last_entry({{{"Saw", 2}}}, {start = start, unit = "days"}).finish_date)
    end
  end)

  it("is closed to the end of a day that has no time", function()
    for to, start in pairs {["2027-02-05"] = 24, ["2027-02-05 00:00"] = 0, [7.5] = 7.5} do
      assert.equal(start, last_entry({{{"Saw", 1}}},
        {machines = {{name = "Saw", closed = {{"2027-02-05", to}}}}}).start)
    end
  end)

  it("rounds durations up to a second, but not for the noise of floating point", function()
    for hours, seconds in pairs {[0.1] = 360, [1.1] = 3960, [0.1 * 3] = 1080, [0.10001] = 361,
      [0.666666666666667] = 2400, [1e-12] = 1, [0] = 0, [70000.07] = 252000252} do
      assert.equal(seconds / 3600, last_entry {{{"Saw", hours}}}.finish)
    end
  end)

  it("tells the order of day and month from its other dates, or is told", function()
    local jobs = {{{"Saw", 1}, due = "03/04/2027 08:00"}}
    assert.equal("2027-04-03 08:00", last_entry(jobs, {start = "13/01/2027"}).due_date)
    assert.equal("2027-03-04 08:00", last_entry(jobs, {now = "01/13/2027"}).due_date)
    assert.equal("2027-03-04 08:00", last_entry(jobs, {dates = "mdy"}).due_date)
    check.fails(function() problem(jobs) end, "03/04/2027", "--dates")
  end)

  it("is refused with what to give", function()
    local jobs = {{{"Saw", 1}}}
    local function closed(from, to) return {machines = {{name = "Saw", closed = {{from, to}}}}} end
    for _, case in ipairs {
      {{unit = "weeks"}, "unit", "weeks"},
      {{start = "2027-02-30"}, "'start'", "not a day of the calendar"},
      {{now = "soon"}, "'now'", "is not a date"},
      {closed("2027-02-09", "2027-02-08"), "machine Saw", "ends before"},
      {{jobs = {{{"Saw", 1, frozen = {start = "2027-02-09", finish = 1}}}}}, "finish is earlier"},
    } do
      check.fails(function() problem(jobs, case[1]) end, table.unpack(case, 2))
    end
    check.fails(function() st.problem {start = "2027-02-05", jobs = jobs} end, "--unit")
    check.fails(function() st.problem {jobs = {{{"Saw", 1}, due = "2027-02-05"}}} end,
      "job 1", "is a date", "--start")
  end)

  it("is not one whose JSON has a number as its start, and no unit", function()
    local shop, warnings = shops.parse('{"start": 0, "jobs": [[["Saw", 1]]]}')
    assert.is_nil(shop.origin)
    check.contains(warnings, "start", "is not used")
  end)

  it("has a hash that covers its start, its unit and its shifts", function()
    local function shifts(to)
      return {machines = {{name = "Saw", shift = 1}},
        shifts = {{name = 1, days = "Mon", from = "6:00", to = to}}}
    end
    local hashes = tables.map({{}, {start = "2027-02-12"}, {unit = "minutes"}, shifts "8:00",
      shifts "9:00"}, function(fields) return problem({{{"Saw", 0}}}, fields)._shop:hash() end)
    assert.equal(#hashes, #tables.distinct(hashes))
  end)

  it("may be one sheet, with dates in its cells", function()
    local path = sandbox.file("a.csv", "job;machine;duration;release;due\n"
      .. "A;Saw;1,5;06/02/2027 08:00;13/02/2027\nB;Mill;1;;30\n")
    local shop = st.problem(path, {start = "2027-02-05", unit = "h"})
    local first, second = table.unpack(schedule_of(shop))
    assert.same({"2027-02-06 09:30", "2027-02-14 00:00", "2027-02-06 06:00"},
      {first.finish_date, first.due_date, second.due_date})
    check.fails(function() st.problem(path) end, "a.csv:2", "--start")
  end)

  it("may come from any file, with the options start and unit", function()
    for name, text in pairs {["a.fjs"] = "1 1\n1 1 1 1.5\n",
      ["a.csv"] = "job,machine,duration\nA,Saw,1.5\n",
      ["a.json"] = '{"start": "2020-01-01", "jobs": [[["Saw", 1.5]]]}'} do
      local shop = st.problem(sandbox.file(name, text), {start = "2027-02-05", unit = "minutes"})
      assert.equal("2027-02-05 00:01:30", schedule_of(shop)[1].finish_date)
      assert.equal(1.5, shop.lower_bound)
    end
  end)
end)

describe("before the start,", function()
  it("an overdue order counts its full lateness, and a release its flow time", function()
    local jobs = {{{"Saw", 2}, release = "2027-02-01", due = "2027-02-02"}}
    local fields = {machines = {{name = "Saw", closed = {{"2027-01-01", "2027-02-05 01:00"}}}}}
    for goal, value in pairs {total_tardiness = 51, flow_time = 99, makespan = 3} do
      local result = st.solve(problem(jobs, tables.merge(fields, {objectives = goal})), {evals = 9})
      assert.equal(value, result.f)
    end
  end)

  it("frozen work keeps its times, and ends by the shifts of its day", function()
    local entry = schedule_of(st.problem(DATED))[1]
    assert.same({"2028-02-24 09:00", "2028-02-24 12:00", -21},
      {entry.start_date, entry.finish_date, entry.start})
  end)

  it("no setup is planned, and the search keeps to the rules", function()
    check.property(100, function(draw, case)
      local given = tiny_shops.draw(draw, 6)
      for _, job in ipairs(given.jobs) do
        job.due = job.due - 5
        for _, frozen in ipairs(tables.pluck(job.operations, "frozen")) do
          frozen.start, frozen.finish = frozen.start - 5, frozen.finish and frozen.finish - 5
        end
      end

      local goal = draw.choice(Rules.GOALS)
      local shop = st.problem(given, {start = "2027-02-05", unit = "seconds", objectives = goal})
      local result = st.solve(shop, {evals = 200, seed = case, workers = 1})
      assert(result.f >= shop._shop:least(goal), goal)
      for _, entry in ipairs(result.schedule) do
        assert(entry.frozen or entry.start >= (entry.setup or 0), "a setup is before the start")
      end
    end)
  end)

  it("everything counts as it would from an earlier start", function()
    local LATER = 5
    local function moved(time) return time and time - LATER end
    check.property(150, function(draw)
      local given = tiny_shops.draw(draw, 6)
      given.now = LATER
      given.changeovers = nil
      for _, job in ipairs(given.jobs) do
        for _, operation in ipairs(job.operations) do
          operation.setup = nil
        end
      end
      local early = st.problem(given, {objectives = Rules.GOALS, decoder = "earliest"})

      given.now = nil
      for _, machine in ipairs(given.machines) do
        machine.closed = tables.map(machine.closed or {}, function(period)
          return tables.map(period, moved)
        end)
      end
      for _, job in ipairs(given.jobs) do
        job.release, job.due = moved(job.release or 0), moved(job.due)
        for _, frozen in ipairs(tables.pluck(job.operations, "frozen")) do
          frozen.start, frozen.finish = moved(frozen.start), moved(frozen.finish)
        end
      end
      local late = st.problem(given,
        {start = "2027-02-05", unit = "seconds", objectives = Rules.GOALS, decoder = "earliest"})

      local keys = draw.point(early.dim, 0, 1)
      local expected = early:decode(keys)
      for number, entry in ipairs(late:decode(keys)) do
        assert.same({moved(expected[number].start), moved(expected[number].due)},
          {entry.start, entry.due})
      end

      local values = {early:evaluate(keys)}
      values[1] = math.max(0, moved(values[1]))
      assert.same(values, {late:evaluate(keys)})
      for index, goal in ipairs(Rules.GOALS) do
        assert(late._shop:least(goal) <= values[index], goal)
      end
    end)
  end)
end)

describe("the plan of a dated shop", function()
  local shop = st.problem(DATED)
  local schedule = schedule_of(shop)
  local csv = schedule_file.csv(schedule)

  local function read(name, text, of)
    return schedule_file.read(sandbox.file(name, text), (of or shop)._shop)
  end

  it("is written with dates, and read by check and --from", function()
    local folder = sandbox.folder()
    for _, path in ipairs {folder .. "/plan.csv", folder .. "/plan.json"} do
      sandbox.starling {"schedule", DATED, "--evals", "50", "--out", path}
      check.contains(files.read(path), "2028-02-24 09:00", "2028-02-21 00:00")
      check.contains(sandbox.starling {"check", DATED, path}.out, "is valid")
      assert.equal(0, sandbox.starling {"schedule", DATED, "--evals", "5", "--from", path}.status)
      check.contains(sandbox.starling {"check", DATED, path, "--start", "2028-02-25 05:00"}.out,
        "is valid")
    end
  end)

  it("is read after a spreadsheet has saved it", function()
    local german = csv:gsub("(%d+)-(%d+)-(%d+)", "%3.%2.%1"):gsub(",", ";")
    local american = csv:gsub("(%d+)-0?(%d+)-0?(%d+) (%d+)([:%d]+)", function(y, m, d, hour, rest)
      hour = tonumber(hour)
      return ("%s/%s/%s %d%s %s"):format(m, d, y, (hour - 1) % 12 + 1, rest,
        hour < 12 and "AM" or "PM")
    end)
    for _, text in ipairs {german, american} do
      assert.same({}, shop:check(read("plan.csv", text)))
    end
  end)

  it("is read from the sheet Plan of a workbook", function()
    local path = sandbox.folder() .. "/plan.xlsx"
    local rows = tables.map(schedule, function(entry)
      return {entry.job, entry.operation, entry.machine, {moment = dates.parse(entry.start_date)},
        entry.finish_date}
    end)
    local columns = tables.map({"Order", "Operation", "Machine", "Start", "End"}, function(heading)
      return {heading = heading}
    end)
    local function read_as(name)
      xlsx_writer.write(path, {{name = "Orders", columns = columns, rows = {}},
        {name = name, columns = columns, rows = rows}})
      return schedule_file.read(path, shop._shop)
    end

    assert.same({}, shop:check(read_as("Plan")))
    check.fails(function() read_as("Week") end, "Orders or Week", "Call it Plan")
    rows[2][5] = "soon"
    check.fails(function() read_as("Plan") end, "Plan!E3", "is not a date")
  end)

  it("is refused where its dates are in doubt", function()
    local text = "job,operation,machine,start,duration\n1,1,Saw,3/4/2027 8:00,1\n"
    check.fails(function() read("plan.csv", text) end, "plan.csv", "--dates")
    assert.equal(27 * 24 + 9, read("plan.csv", text, problem({{{"Saw", 1}}}, {dates = "mdy"}))[1]
      .finish)
    check.fails(function() read("plan.csv", text, st.problem {jobs = {{{"Saw", 1}}}}) end,
      "plan.csv:2", "--start")
    check.fails(function() read("plan.csv", (text:gsub("3/4", "31/4"))) end, "plan.csv:2", "31/4")

    local edited = schedule_of(shop)
    edited[2].start = edited[2].start + 1
    check.fails(function() read("plan.json", json.encode(edited)) end, "entry 2", "'start_date'")
  end)

  it("gets a warning if its seconds have been dropped", function()
    local path = sandbox.file("plan.csv", "job,operation,machine,start,finish\n"
      .. "1,1,1,2027-02-05 00:00,2027-02-05 00:01\n")
    check.contains(sandbox.starling {"check", sandbox.file("a.fjs", "1 1\n1 1 1 1.5\n"), path,
      "--start", "2027-02-05", "--unit", "minutes"}.err, "dropped them")
  end)
end)
