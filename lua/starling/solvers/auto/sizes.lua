-- The sizes of auto's batches and populations.
local sizes = {}

local LARGEST_BATCH = 1024

---The points that are evaluated at once.
---@param hybrid Hybrid
---@return integer
function sizes.batch(hybrid)
  return math.min(math.max(hybrid.options.batch_size, hybrid.outline.at_once or 1), LARGEST_BATCH)
end

---Whole batches keep every worker busy. Without batches, a population should still be large enough
---that few of its points come from generations long past.
---@param hybrid Hybrid
---@param wanted number
---@return integer
function sizes.population(hybrid, wanted)
  local population, batch = math.floor(wanted), sizes.batch(hybrid)
  if hybrid.outline.at_once then return math.max(population, batch) end
  return (population + batch - 1) // batch * batch
end

---CMA-ES's usual population.
---@param hybrid Hybrid
---@return integer
function sizes.small_population(hybrid)
  return sizes.population(hybrid, 4 + 3 * math.log(hybrid.dim))
end

return sizes
