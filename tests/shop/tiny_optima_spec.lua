local st = require "starling"
local check = require "tests.support.check"
local Rules = require "tests.support.shop_rules"
local tiny_shops = require "tests.support.tiny_shops"

local EVALS = 10000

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

  for index, goal in ipairs(Rules.GOALS) do
    it("auto finds the least " .. goal .. ", and with it the least makespan", function()
      local misses = {}
      check.property(300, function(draw, case)
        local seed = 1000 * index + case
        math.randomseed(seed)
        local given = tiny_shops.draw(draw, 6)
        local rules = Rules.new(given)
        local optimum = rules:optima()[goal]

        local result = st.solve(st.problem(given, {objectives = goal}),
          {evals = EVALS, seed = seed, workers = 1})
        assert(rules:allows(result.schedule), "the schedule breaks a rule")
        if result.f ~= optimum.value or result.makespan ~= optimum.makespan then
          table.insert(misses, seed)
        end
      end)
      assert(not misses[1], "it misses at the seeds " .. table.concat(misses, ", "))
    end)
  end
end)
