-- The quality of a front. Every objective is minimised.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

local indicators = {}

---@alias Vectors number[][]|{f: number[]}[] lists of objectives, or a result's front

local function vectors_of(list, owner, name, length)
  local vectors = tables.map(options.argument(owner, name, "table", list), function(item)
    return type(item) == "table" and item.f or item
  end)
  length = options.vectors(vectors, owner, name, length)
  for index, vector in ipairs(vectors) do
    for _, value in ipairs(vector) do
      if not options.is_finite(value) then
        errors.fail("%s: %s[%d] must be finite", owner, name, index)
      end
    end
  end
  return vectors, length
end

local function distance(name)
  return function(points, front)
    local found, length = vectors_of(points, name, "points")
    front = vectors_of(front, name, "front", length)
    if #found == 0 or #front == 0 then
      errors.fail("%s needs at least one point in each set", name)
    end
    return core.indicator(name, length, found, front)
  end
end

---Generational distance: the root of the summed squared distances to the front, over the count.
---@type fun(points: Vectors, front: Vectors): number
indicators.gd = distance("gd")

---The mean distance from each point of the front to the nearest point.
---@type fun(points: Vectors, front: Vectors): number
indicators.igd = distance("igd")

---As `igd`, counting only the objectives in which a point is worse.
---@type fun(points: Vectors, front: Vectors): number
indicators.igd_plus = distance("igd_plus")

---Schott's spacing: the standard deviation of the L1 distances between nearest neighbours.
---@param points Vectors
---@return number
function indicators.spacing(points)
  local found, length = vectors_of(points, "spacing", "points")
  return core.indicator("spacing", length or 1, found, {})
end

---The exact volume that the points dominate, up to the reference.
---@param points Vectors
---@param reference number[]
---@return number
function indicators.hypervolume(points, reference)
  local corner, length = vectors_of({reference or false}, "hypervolume", "reference")
  return core.indicator("hypervolume", length, vectors_of(points, "hypervolume", "points", length),
    corner)
end

return indicators
