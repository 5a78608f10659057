-- The stretches of open time in which an entry of a schedule works, and sets up.
local calendar = require "starling.shop.calendar"

local stretches = {}

-- Times in the file's units are rounded, and what a subtraction leaves of them is no stretch.
local ROUNDING = 1e-14

---An entry that starts or ends in closed time, as frozen work may, is one stretch as it stands.
---@param entry ScheduleEntry
---@param periods Period[]? when its machine is closed
---@return Period[]
function stretches.of_work(entry, periods)
  local worked, from = {}, entry.start
  for _, period in ipairs(periods and calendar.overlapping(periods, from, entry.finish) or {}) do
    if period[1] <= entry.start or period[2] >= entry.finish then
      return {{entry.start, entry.finish}}
    end
    worked[#worked + 1] = {from, period[1]}
    from = period[2]
  end
  worked[#worked + 1] = {from, entry.finish}
  return worked
end

---The last open time before the start.
---@param entry ScheduleEntry
---@param periods Period[]? when its machine is closed
---@return Period[] stretches the latest first
function stretches.of_setup(entry, periods)
  local found, to, remaining = {}, entry.start, entry.setup or 0
  local position = periods and calendar.count_before(periods, to) or 0
  while remaining > ROUNDING * math.abs(entry.start) do
    local period = periods and periods[position]
    local from = math.max(to - remaining, period and period[2] or -math.huge)
    if from < to then
      found[#found + 1] = {from, to}
      remaining = remaining - (to - from)
    end
    if not period or from > period[2] then break end

    to = period[1]
    position = position - 1
  end
  return found
end

return stretches
