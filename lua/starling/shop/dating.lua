-- Dates for a shop whose file has none, from the options `start` and `unit`.
local errors = require "starling.support.errors"
local Draft = require "starling.shop.draft"
local native = require "starling.shop.native"
local timeline = require "starling.shop.timeline"

---@alias Dating {start: string?, unit: string?, dates: DateOrder?, shifts: any[]?}

local dating = {}

---@type Option[]
dating.options = {
  {name = "start", kind = "text", absent = "no dates", help = "the date at which the plan begins"},
  {name = "unit", kind = "text", absent = "none",
    help = "of the durations, with a start: " .. table.concat(timeline.UNITS, ", ")},
  {name = "dates", kind = "choice", choices = timeline.ORDERS, absent = "told from the other dates",
    help = "whether 05/02/2027 has the day or the month first"},
  {name = "shifts", kind = "table", absent = "the definition's own",
    help = "a list of {name, days, from, to}, by those field names"},
}

---@param given table a shop's options, or more
---@return Dating
function dating.of(given)
  if given.unit and not timeline.unit_named(given.unit) then
    errors.unknown("unit", given.unit, timeline.UNITS)
  end
  return {start = given.start, unit = given.unit, dates = given.dates, shifts = given.shifts}
end

local function convert_values(values, convert)
  for key, ticks in pairs(values) do
    values[key] = convert(ticks)
  end
end

local function count_in_seconds(shop, draft)
  local function duration(ticks) return draft:ticks(shop:time(ticks), "a duration") end
  local function instant(ticks) return draft:instant(shop:time(ticks), "a date") end

  for number = 1, shop.operations do
    local modes = shop:modes(number)
    for at = 2, #modes, 2 do
      modes[at] = duration(modes[at])
    end
  end
  for _, rows in pairs(shop.changeovers) do
    for _, row in pairs(rows) do
      convert_values(row, duration)
    end
  end

  convert_values(shop.setups, duration)
  convert_values(shop.waits, duration)
  convert_values(shop.releases, instant)
  convert_values(shop.dues, instant)
end

---A shop that has its start already, or gets none, stays as it is.
---@param shop Shop without closed or frozen time, unless its reader takes the options itself
---@param given Dating
---@param origin string the file's name, for messages
---@return Shop
function dating.apply(shop, given, origin)
  if shop.origin or not given.start then return shop end

  local draft = Draft.new({}, origin, given)
  count_in_seconds(shop, draft)
  draft:set_units(shop)
  native.complete(shop, draft)
  return shop
end

return dating
