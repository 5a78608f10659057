-- The checker, on shops with setups, calendars, graphs and frozen work.
local st = require "starling"
local check = require "tests.support.check"
local checker = require "starling.shop.check"
local Rules = require "tests.support.shop_rules"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"
local tiny_shops = require "tests.support.tiny_shops"

local SHOP = st.problem {
  now = 2,
  machines = {{name = "Saw", closed = {{8, 10}, {30, 32}}, family = "oak"}, "Mill", "Kiln", "Vat",
    {name = "Press", closed = {{8, 10}}}},
  changeovers = {
    {machine = "Saw", from = "oak", to = "pine", duration = 2},
    {from = "oak", to = "pine", duration = 1},
    {from = "pine", to = "oak", duration = 3},
  },
  jobs = {
    {name = "Table", due = 20, weight = 3,
      {name = "top", {"Saw", 4}, family = "pine", wait = 1},
      {name = "legs", {"Mill", 3}, {"Saw", 2}, setup = 0.5, after = {}},
      {name = "join", {"Mill", 2}, after = {"top", "legs"}}},
    {name = "Crate", after = {"Table"}, {{"Vat", 1}}},
    {name = "Shelf", {{"Saw", 1}, family = "oak"}},
    {name = "Stool", release = 4, {{"Press", 3}, pause = false}},
    {name = "Beam",
      {{"Kiln", 3}, family = "oak", frozen = {machine = "Kiln", start = 1, finish = 6}},
      {{"Vat", 1}}},
    {name = "Peg", {{"Kiln", 1}, family = "pine"}},
    {name = "Glue", {{"Vat", 1}}},
  },
}

local VALID = {
  top = {"Table", "top", "Saw", 5, 11},
  legs = {"Table", "legs", "Mill", 2.5, 5.5},
  join = {"Table", "join", "Mill", 12, 14},
  crate = {"Crate", 1, "Vat", 14, 15},
  shelf = {"Shelf", 1, "Saw", 14, 15},
  stool = {"Stool", 1, "Press", 4, 7},
  beam = {"Beam", 1, "Kiln", 1, 6},
  varnish = {"Beam", 2, "Vat", 6, 7},
  peg = {"Peg", 1, "Kiln", 7, 8},
  glue = {"Glue", 1, "Vat", 2, 3},
}

local function schedule_with(changes)
  return tables.map(tables.keys(VALID), function(key)
    local job, operation, machine, start, finish = table.unpack(VALID[key])
    return tables.merge({job = job, operation = operation, machine = machine, start = start,
      finish = finish}, changes[key])
  end)
end

local function at(start, finish)
  return {start = start, finish = finish}
end

local BREACHES = {
  {"a start in closed time", {stool = at(9, 13)}, "starts at 9, while machine Press is closed"},
  {"work that does not pause", {top = at(5, 9)}, "closed from 8 to 10, so it ends at 11"},
  {"a finish after idle closed time", {top = at(4, 10)}, "so it ends at 8"},
  {"a pause that is not allowed", {stool = at(6, 11)}, "may not pause"},
  {"a wrong duration", {join = at(12, 13)}, "takes 2 on machine Mill"},
  {"a time that overflows", {glue = at(1e308, 1e308)}, "too far off to count"},
  {"a foreign machine", {glue = {machine = "Press"}}, "cannot run on machine Press"},
  {"an overlap", {glue = at(6.5, 7.5)}, "overlaps operation 2 of job Beam"},
  {"a machine's own changeover, from its family and from now", {top = at(3, 7)},
    "needs a setup of 2 on machine Saw as the first operation"},
  {"a general changeover", {shelf = at(13, 14)},
    "needs a setup of 3 on machine Saw after operation top of job Table"},
  {"a setup in closed time", {top = at(4, 8), shelf = at(12, 13)}, "only 2 of open time from 8"},
  {"an operation's own setup", {legs = at(2, 5)}, "needs a setup of 0.5"},
  {"a setup after frozen work", {peg = at(6, 7)}, "setup of 1 on machine Kiln after operation 1"},
  {"a wrong setup field", {shelf = {setup = 1}}, "has a setup of 3", "but 1 here"},
  {"a setup field as text", {shelf = {setup = "3"}}, 'but "3" here'},
  {"a setup of frozen work", {beam = {setup = 1}}, "has a setup of 0", "frozen"},
  {"a release", {stool = at(3, 6)}, "before its job is released at 4"},
  {"now", {glue = at(1, 2)}, "before now, which is 2"},
  {"a predecessor", {legs = {machine = "Saw", start = 20, finish = 22}},
    "before operation legs of job Table ends at 22"},
  {"a wait", {join = at(11.5, 13.5)}, "before the wait after operation top of job Table is over"},
  {"an earlier job", {crate = at(13, 14)}, "before operation join of job Table ends at 14"},
  {"a frozen predecessor", {varnish = at(5, 6)}, "before operation 1 of job Beam ends at 6"},
  {"a frozen start", {beam = at(2, 6)}, "is frozen on machine Kiln from 1 to 6"},
  {"a frozen finish", {beam = at(1, 4)}, "here it is on machine Kiln from 1 to 4"},
  {"a frozen machine", {beam = {machine = "Mill"}}, "here it is on machine Mill"},
  {"work before frozen work", {peg = at(3, 4)}, "before the frozen operation 1 of job Beam"},
}

describe("the checker", function()
  it("passes a valid schedule, with or without its setups", function()
    assert.same({}, SHOP:check(schedule_with {}))
    assert.same({}, SHOP:check(schedule_with {top = {setup = 2}, legs = {setup = 0.5},
      shelf = {setup = 3}, beam = {setup = 0}}))
  end)

  for _, breach in ipairs(BREACHES) do
    it("catches just " .. breach[1], function()
      local violations = SHOP:check(schedule_with(breach[2]))
      assert.equal(1, #violations, table.concat(violations, "\n"))
      check.contains(violations[1], table.unpack(breach, 3))
    end)
  end

  it("agrees with rules that were written apart from it, on disturbed schedules", function()
    local verdicts = {[true] = 0, [false] = 0}
    check.property(1200, function(draw)
      local given = tiny_shops.draw(draw, 7)
      local rules, shop = Rules.new(given), st.problem(given, {decoder = "semi-active"})
      for _ = 1, 4 do
        local schedule = shop:decode(draw.point(shop.dim, 0, 1))
        for _, entry in ipairs(draw.choice {{}, schedule}) do
          entry.setup = nil
        end

        local entry, shift = draw.choice(schedule), draw.integer(-3, 3)
        entry.start = math.max(0, entry.start + shift)
        entry.finish = math.max(entry.start, entry.finish + draw.choice {shift, shift, shift, 0})
        if draw.integer(8) == 1 then entry.machine = draw.integer(#given.machines) end

        local is_valid = rules:allows(schedule)
        assert.equal(is_valid, #shop:check(schedule) == 0)
        verdicts[is_valid] = verdicts[is_valid] + 1
      end
    end)
    assert.is_true(verdicts[true] > 1000 and verdicts[false] > 1000)
  end)

  it("reviews a bare schedule into the entries that decode gives", function()
    local schedule = st.solve(SHOP, {solver = "pso", evals = 50, seed = 1}).schedule
    local bare = {}
    for _, entry in ipairs(schedule) do
      table.insert(bare, 1, {job = entry.job, operation = entry.operation,
        machine = entry.machine:lower(), start = entry.start + 1e-9, finish = entry.finish})
    end
    assert.same({{}, schedule}, {SHOP._shop:review(bare, tostring)})
  end)
end)

describe("operations of length 0 at one instant", function()
  -- Only the given changeovers take no time.
  local function tied(families, free_changeovers)
    local jobs = tables.map(families, function(family)
      return {{{1, 0}, family = family, setup = 1}}
    end)
    local changeovers = tables.map(free_changeovers, function(pair)
      return {from = pair[1], to = pair[2], duration = 0}
    end)
    local schedule = tables.map(jobs, function(_, job)
      return {job = job, operation = 1, machine = 1, start = 1, finish = 1}
    end)
    return st.problem {jobs = jobs, changeovers = changeovers}, schedule
  end

  it("are valid if some order has its setups, and encode finds that order", function()
    local shop, schedule = tied({"a", "b", "c", "d"},
      {{"c", "a"}, {"a", "d"}, {"d", "b"}, {"a", "b"}})
    assert.same({}, shop:check(schedule))
    assert.same({0, 0, 1, 0}, tables.pluck(shop:decode(shop:encode(schedule)), "setup"))
    assert.equal(1, shop:evaluate(shop:encode(schedule)))
  end)

  it("are not valid if no order has", function()
    local shop, schedule = tied({"a", "b", "c"}, {{"a", "b"}, {"a", "c"}})
    check.contains(shop:check(schedule)[1], "needs a setup of 1")
  end)

  it("must have the setups of one order", function()
    local shop, schedule = tied({"a", "b"}, {{"b", "a"}})
    schedule[1].setup, schedule[2].setup = 1, 0
    check.contains(shop:check(schedule)[1], "has a setup of")
  end)

  it("may be thousands, in a few families", function()
    local families = tables.map(tables.filled(0, 3000), function(_, job) return job % 3 end)
    local shop, schedule = tied(families, {{2, 1}, {1, 0}})
    local violations, audit = checker.violations(shop._shop, schedule)
    assert.same({{}, 0}, {violations, audit.undecided})
  end)

  it("have an order just if trying all finds one", function()
    check.property(400, function(draw)
      local families = draw.list(draw.integer(2, 7), function()
        return draw.choice {1, 1, 1, 2, 3}
      end)
      local operations = tables.map(families, function(family)
        return {machines = {{1, 0}}, family = family, setup = 1, after = {}}
      end)
      local given = {machines = {{name = 1}}, jobs = {{operations = operations}}, changeovers = {}}
      for _, from in ipairs(tables.distinct(families)) do
        for _, to in ipairs(tables.distinct(families)) do
          table.insert(given.changeovers, {from = from, to = to, duration = draw.choice {0, 0, 1}})
        end
      end

      local schedule = tables.map(families, function(_, position)
        return {job = 1, operation = position, machine = 1, start = 1, finish = 1}
      end)
      assert.equal(Rules.new(given):allows(schedule), #st.problem(given):check(schedule) == 0)
    end)
  end)

  it("get a warning if their orders are too many to try", function()
    local outcome = sandbox.lua [[
      local jobs, changeovers, schedule = {}, {}, {}
      for job = 1, 40 do
        jobs[job] = {{{1, 0}, family = job, setup = 1}}
        schedule[job] = {job = job, operation = 1, machine = 1, start = 1, finish = 1}
        for other = 1, job < 40 and 39 or 0 do
          table.insert(changeovers, {from = job, to = other, duration = 0})
        end
      end
      print(#st.problem {jobs = jobs, changeovers = changeovers}:check(schedule))]]
    assert.equal("0\n", outcome.out)
    check.contains(outcome.err, "40 operations of length 0 are not checked")
  end)
end)

describe("a job that comes after frozen work out of order", function()
  local function shop_with(...)
    return st.problem {jobs = {
      {name = "Table", {{"Oven", 2}, frozen = {start = 0, finish = 12}},
        {{"Mill", 2}, frozen = {start = 2}}, ...},
      {name = "Crate", after = {"Table"}, {{"Vat", 1}}},
    }}
  end

  it("waits until all of the earlier job has ended", function()
    for _, shop in ipairs {shop_with(), shop_with {{"Mill", 1}}} do
      local result = st.solve(shop, {evals = 100, seed = 1})
      local crate = result.schedule[#result.schedule]
      assert.same({12, 13, 13}, {crate.start, result.makespan, shop.lower_bound})

      crate.start, crate.finish = 11, 12
      check.contains(shop:check(result.schedule)[1], "before operation 1 of job Table ends at 12")
    end
  end)
end)
