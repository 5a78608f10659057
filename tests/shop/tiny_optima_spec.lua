local st = require "starling"
local check = require "tests.support.check"
local Rules = require "tests.support.shop_rules"
local tiny_shops = require "tests.support.tiny_shops"

describe("on tiny shops with every mix of features", function()
  it("no bound exceeds the optimum", function()
    check.property(2000, function(draw)
      local given = tiny_shops.draw(draw, 6)
      local optima, shop = Rules.new(given):optima(), st.problem(given)
      assert(shop.lower_bound <= optima.makespan.value, "lower_bound")
      for _, goal in ipairs(Rules.GOALS) do
        assert(shop._shop:least(goal) <= optima[goal].value, goal)
      end
    end)
  end)
end)
