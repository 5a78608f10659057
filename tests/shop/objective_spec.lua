-- What a Lua objective over the schedule is given.
local st = require "starling"
local check = require "tests.support.check"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"

local NAMED = {jobs = {
  {name = "Table", due = 4.5, weight = 2,
    {name = "cut", {"Saw", 2.5}}, {{"Router", 3}, {"Mill", 2}}},
  {release = 1, {{"Saw", 1}}, {name = "turn", {"Mill", 4}}},
}}

local PLAIN = st.generate_shop {jobs = 5, machines = 3, operations = 3, slack = 1}

local function any_shop(draw, case)
  return draw.choice {NAMED, PLAIN, "tests/formats/shop.csv",
    st.generate_shop {jobs = 4, machines = 3, operations = 3, factory = true, seed = case}}
end

-- A walk of small steps, which often goes back, as a search's does.
local function walk(draw, dim, steps)
  local points = {draw.point(dim, 0, 1)}
  for step = 2, steps do
    points[step] = tables.extend({}, points[math.max(1, step - draw.integer(2))])
    points[step][draw.integer(dim)] = draw.point(1, 0, 1)[1]
  end
  return points
end

local VANDALS = {
  function(schedule) table.sort(schedule, function(a, b) return a.start > b.start end) end,
  function(schedule) table.remove(schedule, 1) end,
  function(schedule) schedule[1].finish = schedule[1].finish + 1 end,
  function(schedule) schedule[1].start = schedule[1].start + 0.0 end,
  function(schedule)
    local entry = schedule[2]
    entry.start, entry.finish = entry.finish, entry.start
  end,
  function(schedule) schedule[2].job = "another" end,
  function(schedule) schedule[3].machine = nil end,
  function(schedule) schedule[3].late = false end,
  function(schedule) schedule[4][1] = 0 end,
  function(schedule) setmetatable(schedule[4], {__index = {late = true}}) end,
}

-- It tells 1 from 1.0, and sees a metatable.
local function as_text(schedule)
  return serial.encode(tables.map(schedule, function(entry)
    return {tables.merge(entry), getmetatable(entry) ~= nil}
  end))
end

describe("an objective of the schedule", function()
  it("gets the entries of decode, whatever it did to earlier ones", function()
    check.property(60, function(draw, case)
      local vandal, from, seen = draw.choice(VANDALS), draw.integer(20), {}
      local shop = st.problem(any_shop(draw, case), {objective = function(schedule)
        seen[#seen + 1] = as_text(schedule)
        if #seen >= from then vandal(schedule) end
        return 0
      end})

      for step, keys in ipairs(walk(draw, shop.dim, 16)) do
        shop:evaluate(keys)
        assert(seen[step] == as_text(shop:decode(keys)))
      end
    end)
  end)

  it("gets what the checker makes of the same times", function()
    check.property(40, function(draw, case)
      local shop = st.problem(any_shop(draw, case))
      local schedule = shop:decode(draw.point(shop.dim, 0, 1))
      assert.same({{}, schedule}, {shop._shop:review(schedule, tostring)})
    end)
  end)

  it("may keep its schedules from any call on", function()
    check.property(10, function(draw, case)
      local kept, calls, from = {}, 0, draw.integer(5)
      local shop = st.problem(any_shop(draw, case), {objective = function(schedule)
        calls = calls + 1
        kept[calls] = calls >= from and schedule or nil
        return 0
      end})

      local points = walk(draw, shop.dim, 16)
      for _, keys in ipairs(points) do
        shop:evaluate(keys)
      end
      for call = from, calls do
        assert.same(shop:decode(points[call]), kept[call])
      end
    end)
  end)

  it("may change the schedules that it has kept, each by itself", function()
    local kept = {}
    local shop = st.problem(PLAIN, {objective = function(schedule)
      kept[#kept + 1] = schedule[1]
      return 0
    end})
    local keys = tables.filled(0.5, shop.dim)
    for _ = 1, 5 do
      shop:evaluate(keys)
    end

    for _, entry in ipairs(kept) do
      entry.start = entry.start + 100
    end
    assert.same(tables.filled(shop:decode(keys)[1].start + 100, 5), tables.pluck(kept, "start"))
  end)

  it("gets no new table for an operation that has not moved", function()
    local addresses = {}
    local shop = st.problem(PLAIN, {objective = function(schedule)
      addresses[#addresses + 1] = table.concat(tables.map(schedule, tostring))
      return 0
    end})
    for _, key in ipairs {0.1, 0.1, 0.9, 0.1, 0.9} do
      shop:evaluate(tables.filled(key, shop.dim))
    end
    assert.same({addresses[2], addresses[3]}, {addresses[4], addresses[5]})
  end)

  it("is named where it goes wrong", function()
    check.fails(function() st.solve(st.problem(PLAIN, {objective = function() end})) end,
      "objective_spec.lua", "returned nothing instead of a number")
  end)
end)
