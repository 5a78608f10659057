-- What a chart must know of a shop beyond its schedule. It is plain data, so results can store it.
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local critical_path = require "starling.shop.critical_path"
local ENTRY = require "starling.shop.entry"
local measures = require "starling.shop.measures"
local timeline = require "starling.shop.timeline"

---@class ScheduleContext in the units of the schedule
---@field origin integer? the moment at time 0, if the shop has dates
---@field unit Unit? with that
---@field now number?
---@field closed {machine: Name, periods: Period[]}[] as far as they lie within the schedule
---@field critical integer[] the positions of the entries on a critical path, from first to last

local context = {}

---@type Shape
context.shape = {
  origin = shape.optional(function(moment)
    return shape.finite(moment) and moment >= timeline.FIRST_MOMENT
      and moment <= timeline.LAST_MOMENT
  end),
  unit = shape.optional(function(unit) return timeline.SECONDS[unit] ~= nil end),
  now = shape.optional(shape.finite),
  closed = {{machine = ENTRY.machine, periods = {shape.list(shape.finite, 2)}}},
  critical = {shape.count},
}

-- A schedule is a bare list, with no place for where it came from.
local sources = setmetatable({}, {__mode = "k"})

local function periods_between(shop, machine, from, to)
  local scale = shop.ticks_per_unit + 0.0
  local periods = shop:closed_between(machine, from * scale // 1 - 1, to * scale // 1 + 1)
  return tables.map(periods, function(period)
    local first, last = math.max(from, shop:time(period[1])), math.min(to, shop:time(period[2]))
    return first < last and {first, last} or nil
  end)
end

local function closed_of(shop, from, to)
  return tables.map(shop.machine_names, function(name, machine)
    local periods = periods_between(shop, machine, from, to)
    return periods[1] and {machine = name, periods = periods}
  end)
end

---@param shop Shop
---@param schedule Schedule
---@return ScheduleContext? context none for a shop whose schedules tell all
function context.of(shop, schedule)
  if shop.native:is_plain() and not (next(shop.weights) or shop.origin) then return nil end

  local now = shop.now and shop.now > 0 and shop:time(shop.now) or nil
  return {
    origin = shop.origin,
    unit = shop.unit,
    now = now,
    closed = closed_of(shop, measures.beginning(schedule, now), measures.makespan(schedule)),
    critical = critical_path.in_shop(shop, schedule),
  }
end

---Notes where a schedule came from, so that it is drawn in full even apart from its result.
---@param schedule Schedule
---@param source Shop|ScheduleContext
---@return Schedule
function context.remember(schedule, source)
  sources[schedule] = source
  return schedule
end

---@param schedule Schedule
---@return ScheduleContext?
function context.recall(schedule)
  local source = sources[schedule]
  if source and source.native then return context.of(source, schedule) end
  return source
end

return context
