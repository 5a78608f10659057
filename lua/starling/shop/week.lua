-- The open time of a machine that works in shifts. Times are ticks, which are seconds here, and
-- may be before 0. The solvers have their own arithmetic, in C.
local LENGTH = 7 * 24 * 60 * 60

---@class Week
---@field closed Period[] that begin in the first week, in order; the last may reach into the next
---@field open integer in each week
---@field longest_stretch integer
local Week = {LENGTH = LENGTH}
Week.__index = Week

-- Beyond so many weeks, a whole number of seconds could overflow.
local MOST_WEEKS = 1 << 40

---@param stretches Period[] the open ones from 0 to a week's length, in order and apart
---@return Week? week none if it never closes
function Week.new(stretches)
  local week = setmetatable({closed = {}, open = 0, longest_stretch = 0}, Week)
  for position, stretch in ipairs(stretches) do
    local following = stretches[position + 1]
    local from, to = stretch[2], following and following[1] or stretches[1][1] + LENGTH
    if from == LENGTH and from < to then
      table.insert(week.closed, 1, {0, to - LENGTH})
    elseif from < to then
      table.insert(week.closed, {from, to})
    end
  end
  if not week.closed[1] then return nil end

  local opening = week.closed[#week.closed][2] - LENGTH
  for _, period in ipairs(week.closed) do
    week.open = week.open + period[1] - opening
    week.longest_stretch = math.max(week.longest_stretch, period[1] - opening)
    opening = period[2]
  end
  return week
end

-- A cycle lasts a week, and ends with the last closed period. Returns when the first one begins.
local function first_opening(week)
  return week.closed[#week.closed][2] - LENGTH
end

---The first closed period that ends after the time.
---@param time number
---@return Period
function Week:next_period(time)
  local offset = (time - first_opening(self)) // LENGTH * LENGTH
  local position = 1
  while position < #self.closed and self.closed[position][2] + offset <= time do
    position = position + 1
  end
  return {self.closed[position][1] + offset, self.closed[position][2] + offset}
end

---The reading of a clock that runs only in the shifts.
---@param time number
---@return number
function Week:clock(time)
  if time == math.huge then return time end

  local opening = first_opening(self)
  local cycles = (time - opening) // LENGTH
  local reading, within = cycles * self.open, time - cycles * LENGTH
  for _, period in ipairs(self.closed) do
    reading = reading + math.max(0, math.min(within, period[1]) - opening)
    opening = period[2]
  end
  return reading
end

---The earliest time at which that clock has a reading.
---@param reading number
---@return number
function Week:time_of(reading)
  if reading == math.huge then return reading end

  local cycles = -(-reading // self.open) - 1
  local opening, rest = first_opening(self), reading - cycles * self.open
  if math.abs(cycles) > MOST_WEEKS then return cycles * (LENGTH + 0.0) end

  for _, period in ipairs(self.closed) do
    if opening + rest <= period[1] then break end
    rest = rest - (period[1] - opening)
    opening = period[2]
  end
  return cycles * LENGTH + opening + rest
end

return Week
