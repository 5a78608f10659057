-- How a dated shop counts: in ticks of a second since its start.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"

---@alias Instant number|string a time since the start, or a date
---@alias Unit "seconds"|"minutes"|"hours"|"days"

---@class Timeline
---@field origin integer the moment of the start
---@field unit Unit
---@field order DateOrder? of day and month
local timeline = {
  UNITS = {"seconds", "minutes", "hours", "days"},
  SECONDS = {seconds = 1, minutes = 60, hours = 3600, days = dates.DAY},
  ORDERS = {"dmy", "mdy"},
  FIRST_MOMENT = dates.moment(1, 1, 1),
  LAST_MOMENT = dates.moment(9999, 12, 31) + dates.DAY - 1,
}

local SHORT_UNITS = {s = "seconds", sec = "seconds", min = "minutes", h = "hours", hr = "hours",
  hrs = "hours", d = "days"}

local UNIT = "'unit' (--unit), that of the durations: seconds, minutes, hours or days"

---@param value any
---@return Unit?
function timeline.unit_named(value)
  local word = type(value) == "string" and value:lower() or ""
  return timeline.SECONDS[word] and word or timeline.SECONDS[word .. "s"] and word .. "s"
    or SHORT_UNITS[word]
end

---A duration in whole seconds, rounded up. What floating point adds to it does not count.
---@param seconds number
---@return integer
function timeline.rounded_up(seconds)
  local noise = 1e-6 + 1e-15 * seconds
  return math.max(seconds > 0 and 1 or 0, math.ceil(seconds - noise))
end

local function find_order(plant, texts, source)
  if plant.dates and not tables.position(timeline.ORDERS, plant.dates) then
    errors.fail("%s: 'dates' must be dmy or mdy; got %s", source, errors.describe(plant.dates))
  end
  if plant.dates then return plant.dates end

  local order, cause = dates.order_of(texts)
  if cause then errors.fail("%s: %s", source, cause) end
  return order
end

---@param plant DraftPlant with a start
---@param texts string[] the shop's other dates
---@param source string the file's name, for messages
---@return Timeline
function timeline.new(plant, texts, source)
  if plant.unit == nil then errors.fail("%s: with a 'start', give %s", source, UNIT) end
  local unit = timeline.unit_named(plant.unit)
    or errors.fail("%s: expected %s; got %s", source, UNIT, errors.describe(plant.unit))

  local order = find_order(plant, tables.extend({plant.start}, texts), source)
  local origin, cause = dates.parse(plant.start, order)
  if not origin then
    errors.fail("%s: 'start': %s %s", source, errors.describe(plant.start), cause)
  end
  return {origin = origin, unit = unit, order = order}
end

return timeline
