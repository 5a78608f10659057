-- auto's plan for several objectives. NSGA-II spreads points along the front, but is slow to push
-- them onto it. So, part of the way in, L-SHADE minimises the sum of the objectives, and NSGA-II
-- then breeds what that found into its population.
-- For binaries, choices and permutations alone, `anneal` takes L-SHADE's place.
-- The result is the best spread of all points evaluated.
--
-- Beyond three objectives, dominance no longer pushes a population towards the front. NSGA-II is
-- then thinned by shifted distances, which do. They also shed a far piece of the front before it
-- has converged, so mutations are wider, to find it again.
local tables = require "starling.support.tables"

local several = {}

local DIVE_FROM, DIVE_TO = 0.2, 0.5
local LEAST_DIVE = 20 -- evaluations per variable
local USUAL_POPULATION, MOST_POPULATION = 100, 1000

local BY_OBJECTIVES = {
  [2] = {thinning = "stepwise", mutation_index = 10},
  [3] = {thinning = "nearest", mutation_index = 10},
  many = {thinning = "shifted", mutation_index = 5},
}

local function budget(hybrid)
  return hybrid:budget() or 10000 * hybrid.dim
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

local function dive(hybrid)
  local front, evals = hybrid:leaders(), (DIVE_TO - DIVE_FROM) * budget(hybrid)
  local population = math.floor(math.max(10, math.min(evals / 150, 18 * hybrid.dim, 1000)))
  local spec = {"lshade", population = population}
  if hybrid.counts.real + hybrid.counts.whole == 0 then
    spec = {"anneal", batch_size = hybrid.options.batch_size}
  end
  hybrid:launch("dive", spec, DIVE_TO, weights_of(front, hybrid.objectives))
  local every = math.ceil(2 * #front / population)
  for index = 1, #front, math.max(every, 1) do
    hybrid:give("dive", {front[index]})
  end
  return "dive"
end

---@param hybrid Hybrid
---@param state StrategyState
---@return string key
function several.begin(hybrid, state)
  local wanted = math.min(hybrid.options.archive or USUAL_POPULATION, MOST_POPULATION)
  local population = math.floor(math.max(12, math.min(budget(hybrid) / 20, wanted)))
  local settings = BY_OBJECTIVES[hybrid.objectives] or BY_OBJECTIVES.many

  state.dives = not hybrid.has_keys
  state.part = hybrid:launch("spread", tables.merge(settings, {"nsga2", population = population}))
  return state.part
end

---@param hybrid Hybrid
---@param state StrategyState
---@return string key
function several.next(hybrid, state)
  if state.dives and hybrid:share() >= DIVE_FROM then
    state.dives = false
    if hybrid:share() < DIVE_TO
      and (DIVE_TO - DIVE_FROM) * budget(hybrid) >= LEAST_DIVE * hybrid.dim then
      state.part = dive(hybrid)
    end
  elseif state.part == "dive" and hybrid:share() >= DIVE_TO then
    state.part = "spread"
    hybrid:give("spread", hybrid:leaders())
  end
  return state.part
end

return several
