local st = require "starling"
local check = require "tests.support.check"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"

-- The decoders as the manual words them, with no thought for speed.
local function first_start(busy, ready, duration, rule)
  local start, moved = ready, true
  while moved do
    moved = false
    for _, other in ipairs(busy) do
      local clashes = rule == "semi-active" or other.start < start + duration
      if clashes and start < other.finish then start, moved = other.finish, true end
    end
  end
  return start
end

local function plain_decode(jobs, keys, rule)
  local slots, first_of, schedule, busy, done = {}, {}, {}, {}, {}
  for job, operations in ipairs(jobs) do
    first_of[job] = #slots
    for _ in ipairs(operations) do
      slots[#slots + 1] = {job = job, key = keys[#slots + 1], place = #slots}
    end
  end
  table.sort(slots, function(a, b) return a.key < b.key or a.key == b.key and a.place < b.place end)
  for _, slot in ipairs(slots) do
    local job, step = slot.job, (done[slot.job] or 0) + 1
    local index, modes, best = first_of[job] + step, jobs[job][step], nil
    local keyed = math.max(1, math.ceil(keys[#slots + index] * #modes))
    for offset = 0, rule == "earliest" and #modes - 1 or 0 do
      local machine, duration = table.unpack(modes[(keyed + offset - 1) % #modes + 1])
      local start = first_start(busy[machine] or {}, step > 1 and schedule[index - 1].finish or 0,
        duration, rule)
      if not best or start + duration < best.finish then
        best = {
          job = job,
          operation = step,
          machine = machine,
          start = start,
          finish = start + duration,
        }
      end
    end
    schedule[index], done[job], busy[best.machine] = best, step,
      tables.extend(busy[best.machine] or {}, {best})
  end
  return schedule
end

describe("a decoder", function()
  it("orders operations as in the TSPSO paper's example", function()
    local shop = shops.read("3 1\n" .. ("3 1 1 1 1 1 1 1 1 1\n"):rep(3), {decoder = "semi-active"})
    local order = {}
    for _, entry in ipairs(shop:decode(tables.extend({.52, .23, .41, .50, .31, .40, .45, .16, .27},
      tables.filled(0, 9)))) do
      order[entry.finish] = entry.job
    end
    assert.same({3, 1, 3, 2, 2, 1, 3, 2, 1}, order)
  end)

  for _, rule in ipairs {"earliest", "active", "semi-active"} do
    it(rule .. " gives the schedule of its plain description, never below the lower bound",
      function()
      check.property(120, function(draw, case)
        local machines = draw.integer(4)
        local jobs = shops.random(draw, machines, case % 20 == 0 and 60 or 6)
        local shop, spread = shops.read(shops.text(jobs, machines), {decoder = rule}),
          draw.choice {1, 1e-9}
        local keys = draw.list(shop.dim, function()
          return draw.choice {0, 1, 0.5, spread * math.random(), spread * math.random(),
            spread * math.random()}
        end)
        local expected = plain_decode(jobs, keys, rule)
        assert.same(expected, shop:decode(keys))
        assert.equal(math.max(table.unpack(tables.pluck(expected, "finish"))), shop:evaluate(keys))
        assert.is_true(shop.lower_bound <= shop:evaluate(keys))
      end)
    end)
  end

  it("keeps decimal times exact", function()
    local result = st.solve(shops.read("1 1\n3 1 1 0.1 1 1 0.2 1 1 0.05"))
    assert.same({0.35, 0.3, "optimal"}, {result.f, result.schedule[3].start, result.stop})
  end)

  check.given(check.data, "STARLING_DATA", it, pending)("lets TSPSO reach the optimum of Mk01",
    function()
    assert.equal(40, st.solve("fjsp/brandimarte/mk01",
      {solver = {"tspso", population = 100}, iterations = 200, target = 40, seed = 1}).f)
  end)
end)

describe("the checker", function()
  local shop = shops.read("2 2\n2 1 1 3 1 2 2\n1 2 1 4 2 4")._shop
  local function violations(index, change)
    local schedule = {
      {job = 1, operation = 1, machine = 1, start = 0, finish = 3},
      {job = 1, operation = 2, machine = 2, start = 3, finish = 5},
      {job = 2, operation = 1, machine = 1, start = 3, finish = 7},
    }
    schedule[index] = change and tables.merge(schedule[index], change)
    return table.concat(require("starling.shop.check").violations(shop, schedule), "; ")
  end

  it("names each kind of violation", function()
    assert.equal("", violations(1, {}))
    assert.equal("operation 1 of job 2 is missing", violations(3, nil))
    check.contains(violations(3, {start = 2, finish = 6}),
      "overlaps operation 1 of job 1 on machine 1")
    check.contains(violations(2, {start = 2, finish = 4}), "before its job is ready at 3")
    check.contains(violations(1, {start = -1, finish = 2}), "starts at -1")
    check.contains(violations(3, {finish = 8}), "takes 4 on machine 1 in the shop, but 5 here")
    check.contains(violations(1, {machine = 2}), "cannot run on machine 2")
    check.contains(violations(3, {job = 1}), "scheduled twice")
    check.contains(violations(3, {job = 3}), "the shop has no operation 1 of job 3")
  end)
end)
