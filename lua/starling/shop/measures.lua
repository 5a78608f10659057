-- What can be read off a schedule without its shop.
local tables = require "starling.support.tables"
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

---@param schedule Schedule
---@return {machine: Name, operations: integer, busy: number}[] loads in order of name
function measures.loads(schedule)
  local loads = {}
  for _, entry in ipairs(schedule) do
    local load = loads[entry.machine] or {machine = entry.machine, operations = 0, busy = 0}
    load.operations, load.busy = load.operations + 1, load.busy + (entry.finish - entry.start)
    loads[entry.machine] = load
  end
  return tables.map(names.sort(tables.keys(loads)), function(machine) return loads[machine] end)
end

---One chain without a pause that ends the schedule: delaying any of it delays the end.
---@param schedule Schedule
---@return table<table, boolean> entries
function measures.critical_path(schedule)
  local ending_at, last, path = {}, schedule[1], {}
  for _, entry in ipairs(schedule) do
    ending_at[entry.finish] = ending_at[entry.finish] or {}
    table.insert(ending_at[entry.finish], entry)
    if entry.finish > last.finish then last = entry end
  end
  while last do
    path[last] = true
    local earlier
    for _, entry in ipairs(ending_at[last.start] or {}) do
      if not path[entry] and (entry.job == last.job or entry.machine == last.machine) then
        earlier = earlier and earlier.start <= entry.start and earlier or entry
      end
    end
    last = earlier
  end
  return path
end

return measures
