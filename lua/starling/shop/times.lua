-- The methods of a Shop that turn its times into dates and words, and tell when it is closed.
local dates = require "starling.support.dates"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"
local timeline = require "starling.shop.timeline"

---@class Shop
local Shop = {}

local DATED_FIELDS = {start = "start_date", finish = "finish_date", due = "due_date"}

---@param time number in the shop's unit, since its start
---@return integer? moment none without a start, or beyond the year 9999
function Shop:moment(time)
  local moment = self.origin and self.origin + (time * (self.ticks_per_unit + 0.0) + 0.5) // 1
  local is_dated = moment and moment >= timeline.FIRST_MOMENT and moment <= timeline.LAST_MOMENT
  return is_dated and math.tointeger(moment) or nil
end

---The reverse of `moment`.
---@param moment integer
---@return number time
function Shop:time_at(moment)
  return self:time(moment - self.origin)
end

---@param time number in the shop's unit, since its start
---@return string? date where there is a `moment`
function Shop:date(time)
  local moment = self:moment(time)
  return moment and dates.format(moment)
end

---For messages: a date, or else a time in the shop's unit.
---@param ticks number
---@return string
function Shop:describe_instant(ticks)
  local time = self:time(math.tointeger(ticks) or ticks)
  return self:date(time) or format.exact(time)
end

---For messages.
---@param ticks number
---@return string
function Shop:describe_duration(ticks)
  local time = self:time(math.tointeger(ticks) or ticks)
  if not self.origin then return format.exact(time) end
  return format.short(time, 8) .. " " .. (time == 1 and self.unit:sub(1, -2) or self.unit)
end

---Gives the entries of a dated shop their times as dates too.
---@param schedule Schedule
---@return Schedule
function Shop:with_dates(schedule)
  for _, entry in ipairs(self.origin and schedule or {}) do
    for field, dated_field in pairs(DATED_FIELDS) do
      entry[dated_field] = entry[field] and self:date(entry[field])
    end
  end
  return schedule
end

---When a machine is closed, for whatever cause, as far as that lies between two instants.
---@param machine integer
---@param from number in ticks
---@param to number
---@return Period[] periods in ticks, in order and apart
function Shop:closed_between(machine, from, to)
  if self.origin then
    from = math.max(from, timeline.FIRST_MOMENT - self.origin)
    to = math.min(to, timeline.LAST_MOMENT - self.origin)
  end

  local closing = self.closed_from and self.closed_from[machine] or math.huge
  local periods = calendar.overlapping(self.closed[machine] or {}, from, math.min(to, closing))
  table.insert(periods, {closing, math.huge})
  return calendar.merged(tables.map(periods, function(period)
    local first, last = math.max(from, period[1]), math.min(to, period[2])
    return first < last and {first, last} or nil
  end))
end

return Shop
