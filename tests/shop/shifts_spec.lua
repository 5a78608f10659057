local st = require "starling"
local check = require "tests.support.check"
local dates = require "starling.support.dates"
local Rules = require "tests.support.shop_rules"
local sandbox = require "tests.support.sandbox"
local shifts = require "starling.shop.shifts"
local tables = require "starling.support.tables"
local tiny_shops = require "tests.support.tiny_shops"

local WEEKDAYS = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"}
local MONDAY = dates.moment(2027, 12, 27)

-- A shift of whole units, and for each unit of the week from Monday whether it is open.
local function draw_shift(draw, name, per_day, rows)
  local is_open = {}
  for _ = 1, draw.integer(3) do
    local first, count = draw.integer(7), draw.integer(4)
    local from, length = draw.integer(0, per_day - 1), draw.integer(per_day)
    local function clock(unit) return ("%d:00"):format(unit % per_day * 24 // per_day) end
    table.insert(rows, {name = name, from = clock(from), to = clock(from + length),
      days = WEEKDAYS[first] .. "-" .. WEEKDAYS[(first + count - 2) % 7 + 1]})

    for day = first - 1, first + count - 2 do
      for unit = from, from + length - 1 do
        is_open[(day * per_day + unit) % (7 * per_day)] = true
      end
    end
  end
  return is_open
end

local function written_out(is_open, week, offset, last)
  local periods = {}
  for time = 0, last do
    local latest = periods[#periods]
    if not is_open[(time + offset) % week] then
      if latest and latest[2] == time then
        latest[2] = time + 1
      else
        table.insert(periods, {time, time + 1})
      end
    end
  end
  return periods
end

local function longest_stretch(periods)
  local longest = periods[1] and 0 or math.huge
  for position = 2, #periods do
    longest = math.max(longest, periods[position][1] - periods[position - 1][2])
  end
  return longest
end

-- A tiny shop with shifts, and the same without dates, closed by periods until `last`.
local function draw_twins(draw, unit, most_operations, last)
  local per_day = unit == "days" and 1 or 24
  local plain, offset = tiny_shops.draw(draw, most_operations), draw.integer(0, 7 * per_day)
  local dated = tables.merge(plain, {unit = unit, shifts = {}, machines = {},
    start = dates.format(MONDAY + offset * dates.DAY // per_day)})

  local stretches = {}
  for number, machine in ipairs(plain.machines) do
    local is_open = draw_shift(draw, number, per_day, dated.shifts)
    local periods = written_out(is_open, 7 * per_day, offset, last)
    stretches[number] = longest_stretch(periods)
    dated.machines[number] = tables.merge(machine, {shift = number})
    machine.closed = tables.extend(periods, machine.closed or {})
  end

  for _, job in ipairs(plain.jobs) do
    for _, operation in ipairs(job.operations) do
      for _, mode in ipairs(operation.machines) do
        if mode[2] > stretches[mode[1]] then operation.pause = nil end
      end
    end
  end
  return dated, plain
end

local function times_of(schedule)
  return tables.map(schedule, function(entry)
    return {entry.machine, entry.start, entry.finish, entry.setup}
  end)
end

local function one_operation(operation, fields)
  return st.problem(tables.merge({start = "2027-02-05", unit = "hours", jobs = {{operation}},
    machines = {{name = "Saw", shift = "Day"}, "Mill"},
    shifts = {{name = "Day", days = "Mon-Fri", from = "06:00", to = "14:00"}}}, fields))
end

local function span_of(shop)
  local entry = shop:decode({0.5, 0.5})[1]
  return entry.start_date .. " to " .. entry.finish_date
end

describe("a shop with shifts, beside one with its closed periods written out,", function()
  for _, case in ipairs {{"days", 500, 150}, {"hours", 12000, 25}} do
    local unit, last, cases = table.unpack(case)
    it("has the same times, verdicts and closed time, in " .. unit, function()
      check.property(cases, function(draw)
        local dated, plain = draw_twins(draw, unit, 6, last)
        local shop, twin = st.problem(dated), st.problem(plain)
        for _ = 1, 3 do
          local keys = draw.point(shop.dim, 0, 1)
          local schedule = shop:decode(keys)
          assert.same(times_of(twin:decode(keys)), times_of(schedule))

          local entry = draw.choice(schedule)
          local move = math.max(-entry.start, draw.integer(-2, 8))
          entry.start, entry.finish = entry.start + move, entry.finish + draw.choice {move, 1}
          assert.equal(#twin:check(schedule), #shop:check(schedule))
        end

        local scale, from = shop._shop.ticks_per_unit, draw.integer(0, 50)
        assert.same(twin._shop:closed_between(1, from, from + 400),
          tables.map(shop._shop:closed_between(1, from * scale, (from + 400) * scale),
            function(period) return {period[1] / scale, period[2] / scale} end))
      end)
    end)
  end

  it("has no bound above the optimum, and the same optimum", function()
    check.property(60, function(draw)
      local dated, plain = draw_twins(draw, "days", 4, 350)
      local rules, shop = Rules.new(plain), st.problem(dated)
      local optima = rules:optima()
      for _, goal in ipairs(Rules.GOALS) do
        assert(shop._shop:least(goal) <= optima[goal].value, goal)
      end

      local least = math.huge
      rules:each_schedule(function(placed)
        local schedule = tables.map(rules.operations, function(operation)
          return tables.merge(placed[operation], {job = operation.job,
            operation = tables.position(rules.by_job[operation.job], operation)})
        end)
        least = math.min(least, shop:evaluate(shop:encode(schedule)))
      end)
      assert.equal(optima.makespan.value, least)
    end)
  end)
end)

describe("shifts", function()
  it("have days in four languages", function()
    for text, days in pairs {["Mon-Fri"] = {1, 2, 3, 4, 5}, ["Sat, Sun"] = {6, 7},
      ["Fri-Mon"] = {1, 5, 6, 7}, ["Mo. bis Mi., Sa"] = {1, 2, 3, 6}, ["Di/Do"] = {2, 4},
      ["du lundi au mercredi"] = {1, 2, 3}, ["sábado y domingo"] = {6, 7},
      ["Tue \u{2013} Wednesday"] = {2, 3}, daily = {1, 2, 3, 4, 5, 6, 7}} do
      assert.same(days, shifts.parse_days(text), text)
    end
    for _, text in ipairs {"", "Mon-", "Mon-Wed-Fri", "1-5", "Funday", "- Mon"} do
      assert.is_nil(shifts.parse_days(text), text)
    end
  end)

  it("belong to the day on which they begin", function()
    assert.equal("2027-02-05 22:00 to 2027-02-12 23:00", span_of(one_operation({"Saw", 9},
      {shifts = {{name = "Day", days = "Fri", from = "22:00", to = "06:00"}}})))
  end)

  it("that go around the clock leave a machine always open", function()
    local shop = one_operation({"Saw", 400, pause = false}, {shifts = {
      {name = "Day", days = "Mon-Sun", from = "06:00", to = "19:00"},
      {name = "Day", days = "Mon-Sun", from = "18:00", to = "06:00"}}})
    assert.is_true(shop._shop.native:is_plain())
    assert.equal(400, shop.lower_bound)
  end)

  it("go on for decades, and past a closure without a likely end", function()
    local shop = one_operation {"Saw", 40 * 3000}
    assert.equal("2027-02-05 06:00 to 2084-08-03 14:00", span_of(shop))
    assert.equal(shop.lower_bound, shop:decode({0.5, 0.5})[1].finish)

    assert.equal("2027-02-05 06:00 to 2027-02-08 07:00", span_of(one_operation({"Saw", 9},
      {machines = {{name = "Saw", shift = "Day", closed = {{"2027-03-01", "9999-12-31"}}}}})))
  end)

  it("take from an operation that may not pause the machines on which it never fits", function()
    local shop = one_operation {machines = {{"Saw", 8.5}, {"Mill", 900}}, pause = false}
    assert.equal("Mill", st.solve(shop, {evals = 20}).schedule[1].machine)
    assert.equal("2027-02-05 06:00 to 2027-02-05 14:00",
      span_of(one_operation {"Saw", 8, pause = false}))
    check.fails(function() one_operation {"Saw", 8.5, pause = false} end,
      "operation 1 of job 1 may not pause", "at most 8 hours")
  end)

  it("go together with a machine that closes for good", function()
    local shop = one_operation({machines = {{"Saw", 9}, {"Mill", 900}}},
      {machines = {{name = "Saw", shift = "Day", closed = {{"2027-02-08", math.huge}}}, "Mill"}})
    assert.equal(900, shop.lower_bound)
    assert.same({{0, 6 * 3600}, {14 * 3600, 1e7}}, shop._shop:closed_between(2, 0, 1e7))
  end)

  it("are named with dates by the checker", function()
    local shop = one_operation {"Saw", 9}
    local function verdict(start, finish)
      return shop:check {{job = 1, operation = 1, machine = "Saw", start = start, finish = finish}}
    end
    check.contains(verdict(30, 39)[1], "starts at 2027-02-06 06:00",
      "closed from 2027-02-05 14:00 to 2027-02-08 06:00")
    check.contains(verdict(6, 15)[1], "takes 9 hours", "ends at 2027-02-08 07:00")
    check.contains(verdict(1e300, 1e300)[1], "too far off")
  end)

  it("are refused with the cause", function()
    local function row(fields)
      return {shifts = {tables.merge({name = "Day", days = "Mon", from = "6:00", to = "7:00"},
        fields)}}
    end
    for _, case in ipairs {
      {row {days = "Mon-Fry"}, "shift 1: 'days'", "Mon-Fri"},
      {row {to = 14}, "shift 1: 'to'", "14:30"},
      {row {from = false}, "shift 1: expected a shift like"},
      {row {name = "Days"}, "machine Saw: there is no shift 'Day'; did you mean 'Days'?"},
      {tables.merge(row {to = "6:00:01"}, {jobs = {{{"Saw", 1e9}}}}), "too large"},
      {{jobs = {{{"Saw", 1e6}}}}, "within 100 years", "in hours?"},
    } do
      check.fails(function() sandbox.quietly(one_operation, {"Saw", 1}, case[1]) end,
        table.unpack(case, 2))
    end
    check.fails(function() st.problem(tables.merge(row {}, {jobs = {{{"Saw", 1}}}})) end,
      "shifts need dates", "'start'")
  end)
end)
