-- Solvers side by side, with equal evaluations. Now and then each passes its best to the next.
local parts = require "starling.solvers.parts"

local USUAL = {"pso", "lshade"}

local islands = {
  name = "islands",
  summary = 'solvers side by side that trade their best, as in {"islands", "pso", "lshade"}',
  kind = "hybrid",
  several_objectives = true,
  options = {
    parts.option(USUAL),
    {name = "every", kind = "count", low = 1, default = 20,
      help = "iterations per island, on average, between migrations"},
    {name = "migrants", kind = "count", low = 0, default = 1,
      help = "points that each island passes on"},
  },
}

---@param hybrid Hybrid
---@param state StrategyState
---@return integer key
function islands.begin(hybrid, state)
  state.turns, state.weights = 0, {}
  local total = 0
  for index, part in ipairs(parts.of(hybrid, USUAL)) do
    hybrid:launch(index, part.spec)
    state.weights[index] = part.weight
    total = total + part.weight
  end

  for index, weight in ipairs(state.weights) do
    hybrid:apportion(index, weight / total)
  end
  return 1
end

-- With several objectives no point is the best, so the migrants are drawn from the front.
local function migrate(hybrid, count)
  local leaving = {}
  for island = 1, count do
    local elite = hybrid:elite(island)
    leaving[island] = {}
    for rank = 1, math.min(hybrid.options.migrants, #elite) do
      local chosen = hybrid.objectives > 1 and math.random(#elite) or 1
      leaving[island][rank] = table.remove(elite, chosen)
    end
  end
  for island = 1, count do
    hybrid:give(island % count + 1, leaving[island])
  end
end

---@param hybrid Hybrid
---@param state StrategyState
---@return integer? key
function islands.next(hybrid, state)
  local count, neediest, least = #state.weights, nil, math.huge
  if count > 1 and state.turns >= hybrid.options.every * count then
    migrate(hybrid, count)
    state.turns = 0
  end
  state.turns = state.turns + 1
  for island, weight in ipairs(state.weights) do
    local spent = hybrid:progress(island) / weight
    if spent < least and not hybrid:has_returned(island) then neediest, least = island, spent end
  end
  return neediest
end

return islands
