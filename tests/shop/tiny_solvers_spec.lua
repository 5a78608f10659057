local st = require "starling"
local check = require "tests.support.check"
local Rules = require "tests.support.shop_rules"
local tables = require "starling.support.tables"
local tiny_shops = require "tests.support.tiny_shops"

local DECODERS = {"earliest", "active", "semi-active"}
local ANY_OBJECTIVE = tables.extend({"mbo", "shop_anneal"},
  tables.pluck(check.general_solvers(), "name"))

local function ensure_round_trip(shop, schedule)
  local again = shop:decode(shop:encode(schedule))
  for index, entry in ipairs(schedule) do
    assert(again[index].machine == entry.machine and again[index].start <= entry.start,
      "encode delays an operation")
  end
end

describe("on tiny shops with every mix of features", function()
  it("any keys give a feasible schedule, with its values, which encode keeps", function()
    check.property(2500, function(draw)
      local given = tiny_shops.draw(draw, 8)
      local rules = Rules.new(given)
      local shop = st.problem(given, {objectives = Rules.GOALS, decoder = draw.choice(DECODERS)})
      local keys = draw.point(shop.dim, 0, 1)
      local schedule = shop:decode(keys)
      assert(rules:allows(schedule), "the schedule breaks a rule")

      local values, evaluated = rules:values(schedule), {shop:evaluate(keys)}
      for index, goal in ipairs(Rules.GOALS) do
        assert(values[goal] == evaluated[index], goal)
      end
      ensure_round_trip(shop, schedule)
    end)
  end)

  it("every solver gives a feasible schedule, and its true value", function()
    check.property(2000, function(draw, case)
      local given, goal = tiny_shops.draw(draw, 7), draw.choice(Rules.GOALS)
      local rules = Rules.new(given)
      local shop = st.problem(given, {objectives = goal, decoder = draw.choice(DECODERS)})
      local solver = ANY_OBJECTIVE[case % #ANY_OBJECTIVE + 1]
      local result = st.solve(shop, {solver = solver, evals = 40, seed = case})

      assert(rules:allows(result.schedule), solver .. " breaks a rule")
      assert(result.f == rules:values(result.schedule)[goal], solver .. " gives another value")
      assert(result.f == shop:evaluate(result.x), solver .. " gives another point")
      ensure_round_trip(shop, result.schedule)
    end)
  end)
end)
