-- The values of a variable with a `step`. They are computed as in src/core/space.c: from whole
-- numbers where that can be done, so that three steps of 0.1 are exactly what one writes as 0.3.
local errors = require "starling.support.errors"
local format = require "starling.support.format"

---@class Steps
---@field step number
---@field origin number this and the next two are as in src/core/domain.h
---@field stride number
---@field divisor number
---@field low number the first value, or a finite stand-in if there is no bound
---@field high number likewise, the last
---@field last number how many steps that lies from the origin
---@field is_whole boolean every value is an integer
local Steps = {}
Steps.__index = Steps

-- With more steps from 0 than this, rounding would blur them.
local MOST_STEPS, LARGEST_WHOLE = 2^47, 2^51

local MOST_DECIMALS, LARGEST_DENOMINATOR = 22, 1000

-- A value is on a step if it misses by less than these shares of the step and of itself.
local NEAR_STEP, NEAR_VALUE = 1e-9, 2^-50

local function rounded(number) return (number + 0.5) // 1 end

local function is_fraction(number, divisor)
  local numerator = rounded(number * divisor)
  return math.abs(numerator) <= LARGEST_WHOLE and numerator / divisor == number
end

local function common_divisor(origin, step)
  for decimals = 0, MOST_DECIMALS do
    local divisor = 10^decimals
    if is_fraction(origin, divisor) and is_fraction(step, divisor) then return divisor end
  end
  for divisor = 3.0, LARGEST_DENOMINATOR do
    if is_fraction(origin, divisor) and is_fraction(step, divisor) then return divisor end
  end
end

local function value_at(steps, count)
  return (steps.origin + count * steps.stride) / steps.divisor
end

local function count_at(steps, value)
  return (value * steps.divisor - steps.origin) / steps.stride
end

local function is_near(steps, value, other)
  return math.abs(value - other) <= NEAR_STEP * steps.step + NEAR_VALUE * math.abs(value)
end

local function size_of(bound)
  return math.abs(bound) < math.huge and math.abs(bound) or 0
end

local function set_ends(steps, low, high)
  local far = math.min(MOST_STEPS, steps.is_whole and LARGEST_WHOLE // steps.step or math.huge)
  steps.low = low > -math.huge and low or value_at(steps, -far)
  steps.last = high < math.huge and rounded(count_at(steps, high)) or far
  steps.high = value_at(steps, steps.last)

  if high < math.huge and is_near(steps, high, steps.high) then
    steps.high = high
  elseif steps.high > high then
    steps.last = steps.last - 1
    steps.high = value_at(steps, steps.last)
  end
end

---They count from the lower bound; without one, from the upper bound, or else from 0.
---@param low number
---@param high number
---@param step number
---@param owner string
---@return Steps
function Steps.new(low, high, step, owner)
  low, high, step = low + 0.0, high + 0.0, step + 0.0
  local size = math.max(size_of(low), size_of(high))
  if size / step > MOST_STEPS then
    errors.fail("%s: a step of %s is too fine for values as large as %s; leave it out", owner,
      format.exact(step), format.exact(size))
  end

  local origin = low > -math.huge and low or high < math.huge and high or 0.0
  local divisor = common_divisor(origin, step)
  local steps = setmetatable({
    step = step,
    origin = divisor and rounded(origin * divisor) or origin,
    stride = divisor and rounded(step * divisor) or step,
    divisor = divisor or 1.0,
    is_whole = divisor == 1 and size <= LARGEST_WHOLE,
  }, Steps)

  set_ends(steps, low, high)
  if low < high and steps.low == steps.high then
    errors.fail("%s: a step of %s is wider than the bounds %s", owner, format.exact(step),
      errors.describe({low, high}))
  end
  return steps
end

local function nth(steps, count)
  return count == steps.last and steps.high or value_at(steps, count)
end

---The nearest value, which may lie beyond the bounds.
---@param value number
---@return number
function Steps:nearest(value)
  return nth(self, rounded(count_at(self, value)))
end

---The same, but nil unless the two differ only by rounding.
---@param value number
---@return number?
function Steps:exactly(value)
  local nearest = self:nearest(value)
  return is_near(self, value, nearest) and nearest or nil
end

---The values on either side; the same one twice, if this is one.
---@param value number
---@return number below
---@return number above
function Steps:around(value)
  local exact = self:exactly(value)
  if exact then return exact, exact end

  local count = count_at(self, value) // 1
  return nth(self, count), nth(self, count + 1)
end

return Steps
