-- auto's plan for several objectives. NSGA-II spreads points along the front, but is slow to push
-- them onto it. So, part of the way in, L-SHADE minimises the sum of the objectives, and NSGA-II
-- then breeds what that found into its population.
-- The result is the best spread of all points evaluated.
local several = {}

local DIVE_FROM, DIVE_TO = 0.2, 0.5
local LEAST_DIVE = 20 -- evaluations per variable

local function budget(search)
  return search:budget() or 10000 * search.dim
end

-- Each objective counts by its range on the front so far.
local function weights_of(front, count)
  local weights = {}
  for index = 1, count do
    local low, high = math.huge, -math.huge
    for _, member in ipairs(front) do
      low, high = math.min(low, member.f[index]), math.max(high, member.f[index])
    end
    weights[index] = high > low and high - low < math.huge and 1 / (high - low) or 1
  end
  return weights
end

local function dive(search)
  local front, evals = search:leaders(), (DIVE_TO - DIVE_FROM) * budget(search)
  local population = math.floor(math.max(10, math.min(evals / 150, 18 * search.dim, 1000)))
  search:launch("dive", {"lshade", population = population}, DIVE_TO,
    weights_of(front, search.objectives))
  local every = math.ceil(2 * #front / population)
  for index = 1, #front, math.max(every, 1) do
    search:give("dive", {front[index]})
  end
  return "dive"
end

---@param search Search
---@param state table
---@return string key
function several.begin(search, state)
  local affordable = math.min(budget(search) / 20, search.options.archive, 1000)
  local population = math.floor(math.max(12, affordable))
  state.dives = not search.is_shop
  state.part = search:launch("spread", {
    "nsga2",
    population = population,
    mutation_index = 10,
    thinning = search.objectives > 2 and "nearest" or "stepwise",
  })
  return state.part
end

---@param search Search
---@param state table
---@return string key
function several.next(search, state)
  if state.dives and search:share() >= DIVE_FROM then
    state.dives = false
    if search:share() < DIVE_TO
      and (DIVE_TO - DIVE_FROM) * budget(search) >= LEAST_DIVE * search.dim then
      state.part = dive(search)
    end
  elseif state.part == "dive" and search:share() >= DIVE_TO then
    state.part = "spread"
    search:give("spread", search:leaders())
  end
  return state.part
end

return several
