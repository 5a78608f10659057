-- A definition's residuals, whose sum of squares is its objective.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"

local residuals = {}

local is_array = core.array.is

local function flattened(array)
  local list = {}
  for _, row in ipairs(array:totable("rows")) do
    tables.extend(list, type(row) == "table" and row or {row})
  end
  return list
end

local function as_list(returned, ...)
  if is_array(returned) then return flattened(returned) end

  local is_list = type(returned) == "table" and #returned > 0 and tables.is_list(returned)
  if is_list and select("#", ...) == 0 then return returned end
  if type(returned) == "number" and returned ~= returned then return {returned} end
  error(("'residuals' must return one list or array of numbers, or NaN for a failure; got %s%s")
    :format(errors.describe(returned), select("#", ...) > 0 and ", and more" or ""), 0)
end

---Takes what the function returned.
---@param ... any
---@return number sum of the squares
---@return number[] residuals
function residuals.squares(...)
  local list, sum = as_list(...), 0.0
  for index = 1, #list do
    local value = list[index]
    if type(value) ~= "number" then
      error(("'residuals' must return numbers; entry %d is %s"):format(index,
        errors.describe(value)), 0)
    end
    sum = sum + 1.0 * value * value -- an integer's square would wrap around
  end
  return sum, list
end

return residuals
