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

---The share of a machine's open time that work and setups take.
---@param load Load
---@return number
function measures.share(load)
  return load.open > 0 and (load.busy + load.setup) / load.open or 0
end

---@param schedule Schedule
---@return Schedule[] lanes for each machine in order of name, its entries in order of time
function measures.lanes(schedule)
  local lanes = tables.cache(function() return {} end)
  for _, entry in ipairs(schedule) do
    table.insert(lanes[entry.machine], entry)
  end
  return tables.map(names.sort(tables.keys(lanes)), function(machine)
    table.sort(lanes[machine], function(a, b) return a.start + a.finish < b.start + b.finish end)
    return lanes[machine]
  end)
end

---@param schedule Schedule
---@return {job: Name, start: number, finish: number, due: number?}[] orders as they first occur
function measures.orders(schedule)
  return tables.map(tables.group(schedule, function(entry) return entry.job end), function(entries)
    local order = {job = entries[1].job, start = math.huge, finish = -math.huge}
    for _, entry in ipairs(entries) do
      order.start = math.min(order.start, entry.start)
      order.finish = math.max(order.finish, entry.finish)
      order.due = order.due or entry.due
    end
    return order
  end)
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
