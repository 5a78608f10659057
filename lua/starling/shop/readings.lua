-- The options that choose between two readings of a sheet.
local tables = require "starling.support.tables"

---@class Readings
---@field rows "alternatives"|"in-turn"|"side-by-side"|nil
---@field across "alternatives"|"in-turn"|nil
---@field cells "lists"|"names"|nil

local readings = {}

---@type Option[]
readings.options = {
  {name = "rows", kind = "choice", choices = {"alternatives", "in-turn", "side-by-side"},
    absent = "told from the sheet",
    help = "what the rows of one step are, or of one job in a sheet without steps"},
  {name = "across", kind = "choice", choices = {"alternatives", "in-turn"},
    absent = "alternatives", help = "what the machines are, where each has a column"},
  {name = "cells", kind = "choice", choices = {"lists", "names"}, absent = "told from the sheet",
    help = "what the machine column has, in a cell such as Saw/Mill"},
}

---@param given table a shop's options, or more
---@return Readings? nil if it has none of these
function readings.of(given)
  local chosen = {}
  for _, name in ipairs(tables.pluck(readings.options, "name")) do
    chosen[name] = given[name]
  end
  return next(chosen) and chosen or nil
end

return readings
