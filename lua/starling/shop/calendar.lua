-- Arithmetic on a machine's closed periods, in ticks. The solvers have their own, in C.

---@alias Period [number, number] from, and the time at which the machine is open again

---A machine's periods are in order and apart. With a `week`, it is closed between its shifts too.
---@class Calendar: Period[]
---@field week Week?

local calendar = {}

---The same closed time as periods that are in order, not empty, and neither overlap nor touch.
---@param periods Period[] sorted in place
---@return Period[]
function calendar.merged(periods)
  table.sort(periods, function(a, b) return a[1] < b[1] end)

  local merged = {}
  for _, period in ipairs(periods) do
    local last = merged[#merged]
    if last and period[1] <= last[2] then
      last[2] = math.max(last[2], period[2])
    elseif period[1] < period[2] then
      merged[#merged + 1] = {period[1], period[2]}
    end
  end
  return merged
end

-- The position of the first period that ends after the time, or one past the last.
local function next_position(periods, time)
  local low, high = 1, #periods + 1
  while low < high do
    local middle = (low + high) // 2
    if periods[middle][2] > time then
      high = middle
    else
      low = middle + 1
    end
  end
  return low
end

-- The first instant from this one on at which a machine with shifts is open.
local function next_opening(periods, time)
  while time < math.huge do
    local weekly = periods.week:next_period(time)
    if weekly[1] <= time then time = weekly[2] end

    local single = periods[next_position(periods, time)]
    if not single or single[1] > time then break end
    time = single[2]
  end
  return time
end

-- Since when such a machine has been closed without a break, at a tick at which it is closed.
local function last_closing(periods, time)
  while true do
    time = math.min(time, periods.week:next_period(time - 1)[1])
    local single = periods[next_position(periods, time - 1)]
    if not single or single[1] >= time then return time end
    time = single[1]
  end
end

---The first period that ends after the time; the time may be in it.
---@param periods Calendar
---@param time number
---@return Period?
function calendar.next_period(periods, time)
  local single = periods[next_position(periods, time)]
  if not periods.week then return single end

  local from = math.min(periods.week:next_period(time)[1], single and single[1] or math.huge)
  return {last_closing(periods, from), next_opening(periods, from)}
end

---How many of the listed periods begin before a time.
---@param periods Period[]
---@param time number
---@return integer
function calendar.count_before(periods, time)
  local position = next_position(periods, time)
  return periods[position] and periods[position][1] < time and position or position - 1
end

---The periods that have some time between two instants.
---@param periods Calendar
---@param from number
---@param to number
---@return Period[]
function calendar.overlapping(periods, from, to)
  local found, period = {}, calendar.next_period(periods, from)
  while period and period[1] < to do
    found[#found + 1] = period
    period = period[2] < to and calendar.next_period(periods, period[2]) or nil
  end
  return found
end

local function clock(periods, time)
  return periods.week and periods.week:clock(time) or time
end

---When an amount of open time has passed.
---@param periods Calendar?
---@param time number
---@param work number
---@return number
function calendar.advance(periods, time, work)
  if not periods or work == 0 then return time + work end

  for position = next_position(periods, time), #periods do
    local period = periods[position]
    local open = clock(periods, period[1]) - clock(periods, time)
    if work <= open then break end
    if open > 0 then work = work - open end
    time = period[2]
  end
  return periods.week and periods.week:time_of(clock(periods, time) + work) or time + work
end

---The open time from one instant to a later one.
---@param periods Calendar?
---@param from number
---@param to number
---@return number
function calendar.open_time(periods, from, to)
  if not periods then return to - from end

  local open = clock(periods, to) - clock(periods, from)
  for position = next_position(periods, from), #periods do
    local period = periods[position]
    if period[1] >= to then break end
    local first, last = math.max(period[1], from), math.min(period[2], to)
    open = open - (clock(periods, last) - clock(periods, first))
  end
  return open
end

---When work ends that may not pause, and starts as soon as it fits; math.huge if never.
---@param periods Calendar
---@param time number
---@param work number
---@return number
function calendar.unbroken_finish(periods, time, work)
  if periods.week and work > periods.week.longest_stretch then return math.huge end

  local period = calendar.next_period(periods, time)
  while period and time + work > period[1] do
    time = period[2]
    period = time < math.huge and calendar.next_period(periods, time) or nil
  end
  return time + work
end

return calendar
