-- Points as users have them: a value for each variable, which is a list if the variable has a size.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"

local point = {}

local MOST_SHOWN = 100

---A point as it could be typed.
---@param x Point
---@param names string[]?
---@return string
function point.text(x, names)
  local pieces = {}
  for index = 1, math.min(#x, MOST_SHOWN) do
    local value = x[index]
    pieces[index] = (names and names[index] .. " = " or "")
      .. (type(value) == "table" and point.text(value) or errors.describe(value))
  end
  return "{" .. table.concat(pieces, ", ") .. (#x > MOST_SHOWN and ", ...}" or "}")
end

---A metatable with which a point answers to its variables' names.
---@param names string[]
---@return metatable
function point.by_name(names)
  local positions = {}
  for index, name in ipairs(names) do
    positions[name] = index
  end
  return {
    __name = "starling.point",
    __fields = names,
    __tostring = function(x) return point.text(x, names) end,
    __index = function(x, name) return rawget(x, positions[name]) end,
    __newindex = function(x, name, value) rawset(x, positions[name] or name, value) end,
  }
end

---Its values in one list, with each list's in its place.
---@param x Point
---@return (number|string|boolean)[]
function point.flat(x)
  local values = {}
  for _, value in ipairs(x) do
    if type(value) == "table" then
      tables.extend(values, value)
    else
      values[#values + 1] = value
    end
  end
  return values
end

return point
