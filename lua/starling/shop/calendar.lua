-- Arithmetic on a machine's closed periods, in ticks. The solvers have their own, in C.

---@alias Period [number, number] from, and the time at which the machine is open again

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

---The first period that ends after the time; the time may be in it.
---@param periods Period[]
---@param time number
---@return Period?
function calendar.next_period(periods, time)
  return periods[next_position(periods, time)]
end

---How many periods begin before a time.
---@param periods Period[]
---@param time number
---@return integer
function calendar.count_before(periods, time)
  local position = next_position(periods, time)
  return periods[position] and periods[position][1] < time and position or position - 1
end

---The periods that have some time between two instants.
---@param periods Period[]
---@param from number
---@param to number
---@return Period[]
function calendar.overlapping(periods, from, to)
  local first, last = next_position(periods, from), calendar.count_before(periods, to)
  return table.move(periods, first, last, 1, {})
end

---When an amount of open time has passed.
---@param periods Period[]?
---@param time number
---@param work number
---@return number
function calendar.advance(periods, time, work)
  if not periods or work == 0 then return time + work end

  for position = next_position(periods, time), #periods do
    local period = periods[position]
    local open = period[1] - time
    if work <= open then break end
    if open > 0 then work = work - open end
    time = period[2]
  end
  return time + work
end

---The open time from one instant to a later one.
---@param periods Period[]?
---@param from number
---@param to number
---@return number
function calendar.open_time(periods, from, to)
  local open = to - from
  if not periods then return open end

  for position = next_position(periods, from), #periods do
    local period = periods[position]
    if period[1] >= to then break end
    open = open - (math.min(period[2], to) - math.max(period[1], from))
  end
  return open
end

---When work ends that may not pause, and starts as soon as it fits.
---@param periods Period[]
---@param time number
---@param work number
---@return number
function calendar.unbroken_finish(periods, time, work)
  for position = next_position(periods, time), #periods do
    if time + work <= periods[position][1] then break end
    time = periods[position][2]
  end
  return time + work
end

return calendar
