-- Solvers side by side, with equal evaluations. Now and then each passes its best to the next.
local parts = require "starling.solvers.parts"

local USUAL = {"pso", "lshade"}

local islands = {
  name = "islands",
  summary = 'solvers side by side that trade their best, as in {"islands", "pso", "lshade"}',
  several_objectives = true,
  options = {
    parts.option(USUAL),
    {name = "every", kind = "count", low = 1, default = 20,
      help = "iterations per island, on average, between migrations"},
    {name = "migrants", kind = "count", low = 0, default = 1,
      help = "points that each island passes on"},
  },
}

---@param search Search
---@param state table
---@return integer key
function islands.begin(search, state)
  state.turns, state.weights = 0, {}
  for index, part in ipairs(parts.of(search, USUAL)) do
    search:launch(index, part.spec)
    state.weights[index] = part.weight
  end
  return 1
end

-- With several objectives no point is the best, so the migrants are drawn from the front.
local function migrate(search, count)
  local leaving = {}
  for island = 1, count do
    local elite = search:elite(island)
    leaving[island] = {}
    for rank = 1, math.min(search.options.migrants, #elite) do
      local chosen = search.objectives > 1 and math.random(#elite) or 1
      leaving[island][rank] = table.remove(elite, chosen)
    end
  end
  for island = 1, count do
    search:give(island % count + 1, leaving[island])
  end
end

---@param search Search
---@param state table
---@return integer? key
function islands.next(search, state)
  local count, neediest, least = #state.weights, nil, math.huge
  if count > 1 and state.turns >= search.options.every * count then
    migrate(search, count)
    state.turns = 0
  end
  state.turns = state.turns + 1
  for island, weight in ipairs(state.weights) do
    local spent = search:pulse(island) / weight
    if spent < least and not search:has_returned(island) then neediest, least = island, spent end
  end
  return neediest
end

return islands
