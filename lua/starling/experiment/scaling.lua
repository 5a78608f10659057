-- The range over which each objective is scaled for the hypervolume.
local tables = require "starling.support.tables"

local scaling = {}

local function dominates(a, b)
  local better = false
  for index = 1, #a do
    if a[index] > b[index] then return false end
    better = better or a[index] < b[index]
  end
  return better
end

-- What dominates one vector is likely to dominate the next, so it moves to the head of `rivals`.
local function is_dominated(vector, rivals)
  for position, rival in ipairs(rivals) do
    if dominates(rival, vector) then
      table.move(rivals, 1, position - 1, 2)[1] = rival
      return true
    end
  end
  return false
end

---The extent of the non-dominated vectors in each objective. Where they have none, that of all the
---vectors, so that worse ones still measure worse.
---@param vectors number[][] to be minimised
---@return {low: number, high: number}[] empty without vectors
function scaling.ranges(vectors)
  local ordered, rivals = tables.extend({}, vectors), tables.extend({}, vectors)
  return tables.map(vectors[1] or {}, function(_, index)
    table.sort(ordered, function(a, b) return a[index] > b[index] end)
    local worst = 1
    while is_dominated(ordered[worst], rivals) do
      worst = worst + 1
    end
    local low, high = ordered[#ordered][index], ordered[worst][index]
    return {low = low, high = high > low and high or ordered[1][index]}
  end)
end

return scaling
