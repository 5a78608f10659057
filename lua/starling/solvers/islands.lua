-- Solvers side by side, with equal evaluations. Now and then each passes its best to the next.
local islands = {
  name = "islands",
  summary = 'solvers side by side that trade their best, as in {"islands", "pso", "lshade"}',
  several_objectives = true,
  options = {
    {name = "parts", kind = "table", fixed = true,
      absent = "pso and lshade; with several objectives, ipso and nsga2", help =
      "the solvers, usually written after the name; each may have a weight, its part of the "
      .. "budget"},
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
  local parts = search.options.parts
  state.turns, state.weights = 0, {}
  for index, part in ipairs(parts or search.objectives > 1 and {"ipso", "nsga2"}
    or {"pso", "lshade"}) do
    search:launch(index, parts and index or part)
    state.weights[index] = type(part) == "table" and part.weight or 1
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
      leaving[island][rank] = table.remove(elite, search.objectives > 1 and math.random(#elite)
        or 1)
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
