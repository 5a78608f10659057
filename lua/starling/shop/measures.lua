-- What can be read off a schedule without its shop.
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"
local names = require "starling.shop.names"

local measures = {}

---@param schedule Schedule
---@return number
function measures.makespan(schedule)
  local makespan = 0
  for _, entry in ipairs(schedule) do
    makespan = math.max(makespan, entry.finish)
  end
  return makespan
end

---Where the time that a schedule covers begins: at `now` or 0, unless frozen work began earlier.
---@param schedule Schedule
---@param now number?
---@return number
function measures.beginning(schedule, now)
  local beginning = now or 0
  for _, entry in ipairs(schedule) do
    beginning = math.min(beginning, entry.start)
  end
  return beginning
end

---@param context ScheduleContext?
---@return table<Name, Period[]> closed by machine
function measures.closed(context)
  local closed = {}
  for _, listed in ipairs(context and context.closed or {}) do
    closed[listed.machine] = listed.periods
  end
  return closed
end

---@class Load
---@field machine Name
---@field operations integer
---@field busy number the open time in its operations
---@field setup number
---@field open number from the schedule's beginning to its end

---@param schedule Schedule
---@param context ScheduleContext?
---@return Load[] loads in order of name
function measures.loads(schedule, context)
  local closed = measures.closed(context)
  local from = measures.beginning(schedule, context and context.now)
  local to = measures.makespan(schedule)
  local loads = tables.cache(function(machine)
    return {machine = machine, operations = 0, busy = 0, setup = 0,
      open = calendar.open_time(closed[machine], from, to)}
  end)

  for _, entry in ipairs(schedule) do
    local load = loads[entry.machine]
    load.operations = load.operations + 1
    load.busy = load.busy + calendar.open_time(closed[entry.machine], entry.start, entry.finish)
    load.setup = load.setup + (entry.setup or 0)
  end
  return tables.map(names.sort(tables.keys(loads)), function(machine) return loads[machine] end)
end

---@param schedule Schedule in which a job's last entry to finish has its due date
---@return {job: Name, finish: number, due: number, weight: number?}[] late the latest first
function measures.late(schedule)
  local late, positions = {}, {}
  for index, entry in ipairs(schedule) do
    if type(entry.due) == "number" and entry.finish > entry.due then
      late[#late + 1] = {job = entry.job, finish = entry.finish, due = entry.due,
        weight = entry.weight}
      positions[late[#late]] = index
    end
  end
  table.sort(late, function(a, b)
    local more = (a.finish - a.due) - (b.finish - b.due)
    return more > 0 or more == 0 and positions[a] < positions[b]
  end)
  return late
end

return measures
