-- Axes: a range that holds the data, round ticks, and the place of a value.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local date_ticks = require "starling.plot.date_ticks"

---@class Tick
---@field place number
---@field text string
---@field factor integer? on a logarithmic axis, the value is factor × 10^power
---@field power integer?

---@class Axis
---@field label string?
---@field log boolean?
---@field low number
---@field high number
---@field names string[]? of the categories 1 to n, from the top down unless `rising`
---@field dates {origin: integer, scale: integer}? the moment at 0, and the seconds in a unit
---@field blank boolean? with nothing to show, it has no ticks
local Axis = {}
Axis.__index = Axis

local LARGEST = 1e300

local function round_step(span, count)
  local rough = span / math.max(count, 1)
  local unit = 10^math.floor(math.log(rough, 10))
  for _, factor in ipairs {1, 2, 5, 10} do
    if factor * unit >= rough then return factor * unit end
  end
end

local function clamped(value)
  return math.max(-LARGEST, math.min(value + 0.0, LARGEST))
end

local function extent(values, positive)
  local low, high, any_zero = math.huge, -math.huge, false
  for _, value in ipairs(values) do
    any_zero = any_zero or value == 0
    if options.is_finite(value) and (value > 0 or not positive) then
      low, high = math.min(low, value), math.max(high, value)
    end
  end
  if low > high then low, high = 1, 1 end
  return clamped(low), clamped(high), any_zero
end

---`log = "auto"` is logarithmic where no value is negative and they span a factor of 30.
---`holds` has values that the range must hold besides, and `at` the only ones to put ticks at.
---@param spec {label: string?, log: any, names: string[]?, tight: boolean?, rising: boolean?,
---  holds: number[]?, at: number[]?, dates: table?}
---@param values number[]
---@return Axis
function Axis.fit(spec, values)
  local axis = setmetatable({label = spec.label, names = spec.names, at = spec.at,
    dates = spec.dates}, Axis)
  if spec.names then
    axis.low, axis.high = #spec.names + 0.5, 0.5
    if spec.rising then axis.low, axis.high = axis.high, axis.low end
    return axis
  end
  values = tables.extend(tables.extend({}, spec.holds or {}), values)
  local low, high = extent(values)
  if spec.log == true and low < 0 then
    errors.fail("a logarithmic axis cannot show negative values, such as %s", format.short(low))
  end
  axis.blank = #values == 0
  local least, most, any_zero = extent(values, true)
  axis.log = spec.log == true or spec.log == "auto" and low >= 0 and most > 30 * least
  if axis.log then
    -- Zero has no logarithm, so it gets a place of its own below the rest.
    low, high, axis.has_zero = math.log(least, 10), math.log(most, 10), any_zero
    low = any_zero and low - math.max(1, (high - low) / 8) or low
  end
  local span = high - low
  local margin = spec.tight and 0 or span / 25
  if span <= 1e-12 * math.abs(high) + 1e-300 then
    margin = math.max(math.abs(high) / 20, high == 0 and 1 or 1e-300)
  end
  if axis.log and span < 1e-9 then margin = 0.05 end
  axis.zero, axis.low, axis.high = low, low - margin, high + margin
  return axis
end

---From 0 at the left or the bottom to 1. Values beyond the range go to its edge.
---@param value number
---@return number
function Axis:place(value)
  if self.log then value = value > 0 and math.log(value, 10) or self.zero end
  local share = (value - self.low) / (self.high - self.low)
  return share > 0 and math.min(share, 1) or 0
end

local function exponent(value) return math.floor(math.log(math.abs(value), 10) + 1e-9) end

local function tick_text(value, step)
  if math.abs(value) < step / 1e6 then return "0" end
  local digits = exponent(value) - exponent(step) + 1
  local whole = step >= 1 and math.abs(value) < 1e6
  return whole and format.count(value) or format.compact(value, math.min(math.max(digits, 1), 15))
end

local function log_ticks(axis, count, add)
  local step = math.ceil((axis.high - axis.low) / count)
  if step > 5 then step = math.ceil(round_step(axis.high - axis.low, count)) end
  local sparse = axis.high - axis.low < count / 3
  if axis.has_zero then add(0, "0") end
  for power = math.floor(axis.low / step) * step, axis.high, step do
    for _, factor in ipairs(sparse and {1, 2, 5} or {1}) do
      local at, value = power + math.log(factor, 10), factor * 10.0^power
      local clear = not axis.has_zero or at - axis.zero > (axis.high - axis.low) / count / 1.5
      if at >= axis.low and at <= axis.high and clear then
        add(value, step == 1 and math.abs(power) < 4 and tick_text(value, 10.0^power)
          or ("%de%d"):format(factor, power), factor, power)
      end
    end
  end
end

local function linear_ticks(low, high, count, add)
  local step = round_step(high - low, count)
  for multiple = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) do
    add(multiple * step, tick_text(multiple * step, step))
  end
end

---@param count integer about how many fit
---@return Tick[]
function Axis:ticks(count)
  local ticks = {}
  local function add(value, text, factor, power)
    ticks[#ticks + 1] = {place = self:place(value), text = text, factor = factor, power = power}
  end
  if self.blank then return ticks end
  if self.names then
    for index, name in ipairs(self.names) do
      add(index, name)
    end
  elseif self.at then
    for _, value in ipairs(self.at) do
      add(value, format.compact(value, 6))
    end
  elseif self.dates then
    local origin, scale = self.dates.origin, self.dates.scale
    date_ticks(math.ceil(origin + self.low * scale), math.floor(origin + self.high * scale), count,
      function(moment, text) add((moment - origin) / scale, text) end)
  elseif self.log then
    log_ticks(self, count, add)
    -- A narrow range holds too few round powers.
    if #ticks < 3 and self.high - self.low < 1 or #ticks < 2 and not self.has_zero then
      ticks = {}
      linear_ticks(10^self.low, 10^self.high, math.max(count, 5), add)
    end
  else
    linear_ticks(self.low, self.high, count, add)
  end
  return ticks
end

return Axis
