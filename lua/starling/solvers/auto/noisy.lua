-- auto's plan for a noisy objective. Methods that trust single values can only tell basins apart.
--
--   explore   One of those looks for the best basin, if the budget allows.
--   average   CMA-ES goes on from there. It measures the noise and averages it out.
--
-- The driver then repeats the point that CMA-ES recommends.
local sizes = require "starling.solvers.auto.sizes"

local noisy = {}

local EXPLORING_SHARE = 0.2
local LEAST_TO_EXPLORE, USUAL_BUDGET = 250, 10000 -- evaluations per variable
local GENERATIONS = 8
local FIRST_SIGMA, SIGMA_IN_BASIN = 0.2, 0.05

local function average(hybrid, sigma)
  local population = sizes.small_population(hybrid)
  return hybrid:launch("average", {"cmaes", noisy = true, population = population, sigma = sigma})
end

local function explorer(hybrid, evals)
  if hybrid.counts.real == 0 then return {"anneal", batch_size = sizes.batch(hybrid)} end

  local wanted = math.max(20, math.min(evals / GENERATIONS, 30 * hybrid.dim, 1000))
  return {"lshade", population = sizes.population(hybrid, wanted)}
end

---@param hybrid Hybrid
---@return PartKey
function noisy.begin(hybrid)
  local budget = hybrid:budget() or USUAL_BUDGET * hybrid.dim
  if budget < LEAST_TO_EXPLORE * hybrid.dim then return average(hybrid, FIRST_SIGMA) end
  return hybrid:launch("explore", explorer(hybrid, EXPLORING_SHARE * budget), EXPLORING_SHARE)
end

---@param hybrid Hybrid
---@return PartKey
function noisy.next(hybrid)
  if hybrid.parts.average then return "average" end
  if not hybrid:is_over("explore") then return "explore" end

  average(hybrid, SIGMA_IN_BASIN)
  hybrid:give("average", hybrid:leaders())
  return "average"
end

return noisy
