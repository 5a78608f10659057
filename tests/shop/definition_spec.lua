-- Definitions with setups, calendars, graphs and frozen work, in Lua and JSON.
local st = require "starling"
local check = require "tests.support.check"
local json = require "starling.support.json"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"
local tiny_shops = require "tests.support.tiny_shops"

local function operation(fields)
  return tables.merge({{"Saw", 2}}, fields)
end

-- One job of the given operations.
local function job_of(...)
  return {jobs = {tables.map({...}, operation)}}
end

local function with_saw(saw, jobs, more)
  return tables.merge({machines = {tables.merge({name = "Saw"}, saw), "Mill"},
    jobs = jobs or {{operation()}}}, more)
end

local function in_order(given)
  local shop = st.problem(given)
  return shop:decode(tables.filled(0.5, shop.dim))
end

local function starts(given)
  return tables.pluck(in_order(given), "start")
end

local function warnings(text)
  return sandbox.lua(("st.problem(%q)"):format(sandbox.file("shop.json", text))).err
end

local TWO_FAMILIES = {{operation {family = "oak"}, operation {family = "pine"}}}

local function with_changeovers(...)
  return {jobs = TWO_FAMILIES, changeovers = tables.map({...}, function(fields)
    return tables.merge({from = "oak", to = "pine", duration = 1}, fields)
  end)}
end

local FOR_GOOD = {closed = {{5, math.huge}}}

local REFUSED = {
  {job_of({name = "a", after = {"c"}}, {name = "b"}, {name = "c"}),
    "job 1 form a cycle: 'a' after 'c' after 'b' after 'a'"},
  {job_of {after = {1}}, "cycle: '1' after '1'"},
  {{jobs = {{name = "A", after = {"B"}, operation()}, {name = "B", after = {"A"}, operation()}}},
    "the jobs form a cycle: 'A' after 'B' after 'A'"},
  {job_of({name = "legs"}, {after = {"lgs"}}), "operation 2 of job 1", "did you mean 'legs'"},
  {{jobs = {{name = "Table", operation()}, {after = {"Tabel"}, operation()}}}, "no such job",
    "did you mean 'Table'"},
  {job_of({}, {after = {3}}), "no such operation"},
  {job_of({name = 2}, {name = 1}, {after = {1}}), "could be the operation called 1"},
  {job_of {after = false}, "for 'after'; got false"},
  {job_of {after = {job = 1}}, "a list for 'after'"},
  {job_of({}, {frozen = {machine = "Saw", start = 0}}), "operation 2 of job 1 is frozen",
    "after operation 1 of job 1, which is not"},
  {job_of {frozen = {machine = "Swa", start = 0}}, "not one of its own; did you mean 'Saw'"},
  {job_of {[2] = {"Mill", 1}, frozen = {start = 0}}, "needs a 'machine'"},
  {job_of {frozen = {machine = "Saw", start = 4, finish = 3}}, "no earlier than its start, 4"},
  {job_of {frozen = {machine = "Saw"}}, "a frozen start"},
  {job_of {frozen = true}, "'frozen' to be a table"},
  {job_of {pause = "no"}, "true or false for 'pause'; got \"no\""},
  {job_of {setup = "2"}, "job 1, operation 1: expected a setup of 0 or more, without quotes"},
  {job_of {wait = -1}, "a wait of 0 or more"},
  {job_of {family = {}}, "for 'family'"},
  {job_of {setup = 1e300}, "too large"},
  {{jobs = {{weight = 0 / 0, operation()}}}, "a weight of 0 or more"},
  {{now = "8:00", jobs = {{operation()}}}, "'now': expected a time"},
  {with_saw {closed = {{10, 8}}}, "machine Saw, closed period 1", "ends after it begins"},
  {with_saw {closed = {8, 10}}, "each item a closed period {from, to}"},
  {with_saw {closed = {{8}}}, "a closed period {from, to}"},
  {with_saw {name = "mill"}, "two machines are called 'Mill'"},
  {with_saw {name = false}, "item 1", "for 'name'"},
  {with_saw {name = "Saws"}, "from the list 'machines'", "did you mean 'Saws'"},
  {with_changeovers({}, {duration = 2}), "changeover 2", "takes 2 here, but 1 earlier"},
  {with_changeovers {machine = "Sav"}, "changeover 1", "did you mean 'Saw'"},
  {with_changeovers {to = false}, "from, to and duration"},
  {with_changeovers {duration = false}, "a duration of 0 or more"},
  {{changeover = {}, jobs = TWO_FAMILIES}, "did you mean 'changeovers'"},
  {with_saw(FOR_GOOD), "closed from 5 without end", "give that period an end"},
  {with_saw(FOR_GOOD, {{release = 4, operation()}}), "operation 1 of job 1 fits on none"},
  {with_saw({closed = {{1, 2}, {3, math.huge}}}, {{operation {pause = false}}}), "fits on none"},
  {with_saw(FOR_GOOD, {{operation {frozen = {start = 4}}}}), "closes for good before"},
  {tables.merge(job_of {}, {objectives = "max_tardiness"}), "needs due dates"},
  {tables.merge(job_of {}, {objectives = "weighted_tardiness"}), "needs due dates"},
}

local TIMES = {release = true, due = true, setup = true, wait = true, now = true, start = true,
  finish = true, duration = true}

-- A copy of a definition or a schedule, with every time divided.
local function divided(value, divisor, owner_key)
  local copy = {}
  for key, item in pairs(value) do
    if type(item) == "table" then
      copy[key] = divided(item, divisor, type(key) == "string" and key or owner_key)
    else
      local is_time = TIMES[key] or owner_key == "closed" or owner_key == "machines" and key == 2
      copy[key] = is_time and item / divisor or item
    end
  end
  return copy
end

describe("a shop's definition", function()
  it("is refused with the place and the cause", function()
    for _, case in ipairs(REFUSED) do
      check.fails(function() st.problem(case[1]) end, "shop", table.unpack(case, 2))
    end
  end)

  it("means the same as JSON, and with its times in decimals", function()
    check.property(300, function(draw)
      local given = tiny_shops.draw(draw, 8)
      local shop, divisor = st.problem(given), draw.choice {10, 1000}
      local keys = draw.point(shop.dim, 0, 1)
      assert.same(shop:decode(keys), shops.read(json.encode(given)):decode(keys))
      assert.same(divided(shop:decode(keys), divisor),
        st.problem(divided(given, divisor)):decode(keys))
    end)
  end)

  it("may be a Lua file, or go straight to solve", function()
    local source = [[return {now = 3, changeovers = {{from = "a", to = "b", duration = 2}},
      jobs = {{{{1, 1}, family = "a"}, {{1, 1}, family = "b"}}}}]]
    assert.equal(7, st.solve(sandbox.file("shop.lua", source), {evals = 10}).f)
    assert.equal(7, st.solve(load(source)(), {evals = 10}).f)
  end)

  it("takes [] for no predecessor, and null for the default", function()
    local text = '{"jobs": [[[[1, 2]], {"machines": [[2, 2]], "after": %s, "pause": null}]]}'
    assert.same({0, 0}, starts(shops.read(text:format "[]")))
    assert.same({0, 2}, starts(shops.read(text:format "null")))
  end)

  it("takes text in `after` for a name, and a number for whichever it can be", function()
    local function predecessors(after, first_name, second_name)
      local given = job_of({name = first_name}, {name = second_name}, {after = after})
      return st.problem(given)._shop:predecessors(1, 3)
    end
    assert.same({{1, 2}}, predecessors({"1"}, 2, 1))
    assert.same({{1, 1}, {1, 2}}, predecessors({20, 1, 10}, 10, 20))
    assert.same({{1, 1}}, predecessors("CUT", "cut"))
  end)

  it("lets an operation in the short form have features", function()
    assert.same({1, 0, 7}, starts {jobs = {{
      {machine = "Saw", duration = 2, name = "cut", setup = 1, wait = 4},
      {"Mill", 1, after = {}},
      {"Mill", 1, after = {"cut"}},
    }}})
  end)

  it("has the due date and the weight on the entry that ends the job", function()
    local schedule = in_order {jobs = {{due = 4, weight = 2, {{1, 5}}, {{2, 1}, after = {}}}}}
    assert.same({{job = 1, operation = 1, machine = 1, start = 0, finish = 5, due = 4, weight = 2},
      {job = 1, operation = 2, machine = 2, start = 0, finish = 1}}, schedule)
  end)

  it("merges closed periods, and passes over machines that nothing uses", function()
    local shop = st.problem {jobs = {{operation()}},
      machines = {{name = "Drill", closed = {{0, 50}}, family = "oak"},
        {name = "saw", closed = {{4, 6}, {from = 1, to = 3}, {3, 5}, {9, 9}}}},
      changeovers = {{machine = "Drill", from = "oak", to = "oak", duration = 1}}}
    assert.same({{{1, 6}}}, shop._shop.closed)
    assert.same({2, 7}, {shop.machines, in_order(shop)[1].finish})
    assert.is_nil(in_order(shop)[1].setup)
  end)

  it("takes a machine that closes for good from the work that cannot fit on it", function()
    local schedule = in_order(with_saw(FOR_GOOD, {{
      operation {frozen = {start = 0}}, {{"Mill", 2}}, {{"Saw", 2}, {"Mill", 9}}, {{"Saw", 0}},
    }}))
    assert.same({"Saw", "Mill", "Mill", "Saw"}, tables.pluck(schedule, "machine"))
    assert.same({true}, tables.pluck(schedule, "frozen"))
  end)

  it("may have a machine that is closed throughout", function()
    local either = {{{"Saw", 1}, {"Mill", 3}}}
    local given = with_saw({closed = {{0, math.huge}}}, {either, either})
    for _, solver in ipairs {"auto", "tabu", "shop_anneal", "tspso"} do
      assert.equal(6, st.solve(given, {solver = solver, evals = 100, workers = 1}).f)
    end
  end)

  it("gets a warning for what has no effect", function()
    check.contains(warnings [[{"jobs": [[{"machines": [[1, 2] ], "family": "pine"}] ],
      "changeovers": [{"from": "pnie", "to": "pine", "duration": 1}]}]],
      "changeover 1: no operation or machine has the family 'pnie'; did you mean 'pine'")
    check.contains(warnings '{"jobs": [{"wieght": 2, "operations": [[[1, 2]]]}]}',
      "\"wieght\" is not used; did you mean 'weight'")
  end)

  it("may be a long path against the order of its list", function()
    local job = tables.map(tables.filled(0, 20000), function(_, position)
      return {{1, 1}, after = {position < 20000 and position + 1 or nil}}
    end)
    assert.equal(19999, starts(st.problem({jobs = {job}}, {decoder = "semi-active"}))[1])

    job[#job].after = {1}
    check.fails(function() st.problem {jobs = {job}} end, "cycle", "19980 more")
  end)

  it("has a limit on its precedences", function()
    local loose = tables.filled({{1, 1}, after = {}}, 3200)
    check.fails(function() st.problem {jobs = {loose, {after = {1}, operations = loose}}} end,
      "10,000,000 precedences")
  end)

  it("groups the keys by chains", function()
    local given = job_of({}, {}, {after = {}}, {after = {2, 3}}, {after = {1}})
    table.insert(given.jobs, {after = {1}, operation(), operation()})
    assert.same({1, 1, 2, 2, 3, 4, 4}, st.problem(given)._item_groups)
  end)
end)

describe("a shop's hash", function()
  local function hash(given)
    return st.problem(given)._shop:hash()
  end

  it("stays as released where no feature has an effect", function()
    assert.equal(-7127439643316959348, hash "shops/bakery")
    assert.equal(hash(job_of({}, {})), hash {now = 0, jobs = {{weight = 1, after = {},
      operation {family = "oak", pause = false, wait = 0}, operation {after = {1}, setup = 0}}}})
  end)

  it("tells every feature and value apart", function()
    local seen = {}
    for _, given in ipairs {
      job_of({}, {}),
      job_of({}, {after = {}}),
      job_of({after = {2}}, {after = {}}),
      job_of({wait = 1}, {}),
      job_of({setup = 1}, {}),
      job_of({setup = 1, family = "a"}, {family = "a"}),
      job_of({frozen = {start = 0}}, {}),
      job_of({frozen = {start = 0, finish = 1}}, {}),
      tables.merge(job_of({}, {}), {now = 1}),
      {jobs = {{weight = 2, operation(), operation()}}},
      with_changeovers {},
      with_changeovers {duration = 2},
      with_changeovers {machine = "Saw"},
      with_saw({family = "oak"}, TWO_FAMILIES, with_changeovers {}),
      with_saw {closed = {{1, 2}}},
      with_saw {closed = {{1, 3}}},
      with_saw({closed = {{1, 3}}}, {{operation {pause = false}}}),
    } do
      assert.is_nil(seen[hash(given)])
      seen[hash(given)] = true
    end
  end)
end)
