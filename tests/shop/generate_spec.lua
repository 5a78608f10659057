local st = require "starling"
local check = require "tests.support.check"
local json = require "starling.support.json"
local measures = require "starling.shop.measures"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"

-- The options of a feature, and the field of the shop in which it shows.
local FEATURES = {
  {{families = 3, changeovers = {1, 9}}, "changeovers"},
  {{setups = {1, 5}}, "setups"},
  {{day = 100, night = 50}, "closed"},
  {{breakdowns = 1}, "closed"},
  {{breakdowns = 1, unbroken = 0.5}, "unbroken"},
  {{branches = 0.5}, "before"},
  {{assemblies = 0.5}, "before"},
  {{waits = {0, 9}}, "waits"},
  {{weights = {1, 4}}, "weights"},
  {{now = 50, frozen = true}, "frozen"},
  {{lateness = 0.3}, "dues"},
}

local function model_of(options)
  return st.problem(st.generate_shop(options))._shop
end

describe("a generated shop", function()
  it("is as released for the released options", function()
    local given = st.generate_shop {seed = 1, releases = 20, slack = 1.3}
    given.jobs[2][1][1][2] = 2.25
    assert.equal(5647379739629014026, st.problem(given)._shop:hash())
  end)

  it("has each feature by its option, and all as a factory, on the same operations", function()
    local plain, factory = model_of {}, model_of {factory = true}
    for _, feature in ipairs(FEATURES) do
      local shop, field = model_of(feature[1]), feature[2]
      assert.is_nil(next(plain[field] or {}), field)
      assert.truthy(next(shop[field]) and next(factory[field]), field)
      assert.same(plain.jobs, shop.jobs)
    end
    assert.same({}, model_of {factory = true, families = 0, frozen = false}.changeovers)
  end)

  it("has changeovers that break the triangle inequality", function()
    local matrix, shortcuts = model_of {families = 6}.changeovers[0], 0
    for _, row in ipairs(matrix) do
      for via, first in pairs(row) do
        for to, second in pairs(matrix[via]) do
          if row[to] and first + second < row[to] then shortcuts = shortcuts + 1 end
        end
      end
    end
    assert.is_true(shortcuts > 0)
  end)

  it("is valid at any size, and the same shop as JSON", function()
    check.property(100, function(draw, seed)
      local given = st.generate_shop {factory = true, seed = seed, jobs = draw.integer(8),
        operations = draw.integer(6), machines = draw.integer(4),
        durations = {0, draw.integer(900)}, releases = draw.choice {0, 500}}
      local shop = st.problem(given)
      assert.same({}, shop:check(shop:decode(draw.point(shop.dim, 0, 1))))
      assert.equal(shop._shop:hash(), shops.read(json.encode(given))._shop:hash())
    end)
  end)

  it("has some jobs late, but not all, in the order of their due dates", function()
    for _, size in ipairs {{20, 5, 5}, {100, 10, 10}, {1000, 5, 20}} do
      local given = st.generate_shop {factory = true, jobs = size[1], operations = size[2],
        machines = size[3]}
      local keys = {}
      for _, job in ipairs(given.jobs) do
        tables.extend(keys, tables.filled(job.due / 1e6, size[2]))
      end

      local schedule = st.problem(given):decode(tables.extend(keys, tables.filled(0.5, #keys)))
      local share = #measures.late(schedule) / size[1]
      assert.is_true(share > 0.1 and share < 0.8, share)
    end
  end)

  it("refuses options that contradict or lack each other", function()
    for cause, options in pairs {
      ["give one"] = {slack = 1, lateness = 0.5},
      ["'night' needs 'day'"] = {night = 10},
      ["'frozen' needs 'now'"] = {frozen = true},
      ["'changeovers' needs 'families'"] = {changeovers = {1, 2}},
      ["'waits' must hold a whole number"] = {waits = {-1, 2}},
      ["10,000,000 closed periods"] = {breakdowns = 1e9},
    } do
      check.fails(function() st.generate_shop(options) end, "generate_shop", cause)
    end
  end)
end)
