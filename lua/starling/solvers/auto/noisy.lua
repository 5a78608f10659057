-- auto's plan for a noisy objective. Methods that trust a single value would follow luck, so it is
-- one run of CMA-ES that measures the noise and averages it out. The driver then repeats the point
-- that this recommends.
local sizes = require "starling.solvers.auto.sizes"

local noisy = {}

---@param hybrid Hybrid
---@return PartKey
function noisy.begin(hybrid)
  local population = sizes.small_population(hybrid)
  return hybrid:launch("average", {"cmaes", noisy = true, population = population, sigma = 0.2})
end

---@return PartKey
function noisy.next()
  return "average"
end

return noisy
