-- A schedule's times for people: as dates and hours if its shop has those, and else as numbers.
local dates = require "starling.support.dates"
local format = require "starling.support.format"
local timeline = require "starling.shop.timeline"

local time_words = {}

local IN_HOURS = {{3600, "h"}, {60, "min"}, {1, "s"}}
local IN_DAYS = {{dates.DAY, "d"}, table.unpack(IN_HOURS)}

---@param context ScheduleContext?
---@return integer? seconds in a unit of its times; none without dates
function time_words.scale(context)
  return context and context.origin and timeline.SECONDS[context.unit] or nil
end

---@param time number
---@param context ScheduleContext?
---@return integer? moment none without dates, or beyond the calendar
function time_words.moment(time, context)
  local scale = time_words.scale(context)
  local moment = scale and context.origin + (time * (scale + 0.0) + 0.5) // 1
  local is_dated = moment and moment >= timeline.FIRST_MOMENT and moment <= timeline.LAST_MOMENT
  return is_dated and math.tointeger(moment) or nil
end

---@param time number
---@param context ScheduleContext?
---@return string
function time_words.instant(time, context)
  local moment = time_words.moment(time, context)
  return moment and dates.format(moment) or format.exact(time)
end

-- A length was worked out from times, and so has their rounding.
local function length(time, context, parts)
  local scale = time_words.scale(context)
  if not scale then return format.short(time, 10) end

  local words, seconds = {}, (time * (scale + 0.0) + 0.5) // 1
  for _, part in ipairs(parts) do
    local count = seconds // part[1]
    seconds = seconds % part[1]
    if count > 0 then table.insert(words, ("%.0f %s"):format(count, part[2])) end
  end
  return words[1] and table.concat(words, " ") or "0"
end

---Time by the calendar, such as "2 d 30 min".
---@param time number
---@param context ScheduleContext?
---@return string
function time_words.elapsed(time, context)
  return length(time, context, IN_DAYS)
end

---Such as "48 h 30 min", since a day of work could be taken for a shift.
---@param time number
---@param context ScheduleContext?
---@return string
function time_words.span(time, context)
  return length(time, context, context and context.unit == "days" and IN_DAYS or IN_HOURS)
end

return time_words
