-- A shop's definition as flat lists, for the rivals: the dispatching rules and CP-SAT. It shares no
-- code with Starling's reader, and takes only valid definitions with whole, positive durations.
local tables = require "starling.support.tables"

local shop_model = {}

---@class ModelOperation
---@field job integer
---@field name Name
---@field modes integer[][] pairs of a machine's number and a duration
---@field before integer[] its predecessors
---@field wait integer
---@field setup integer
---@field family Name?
---@field pause boolean
---@field frozen {machine: integer, start: integer, finish: integer}?

---@class ModelMachine
---@field name Name
---@field closed integer[][] sorted and merged
---@field free integer when its last frozen operation finishes, or else now
---@field family Name? that it is set up for then

---@alias ModelJob {name: Name, release: integer, due: integer?, weight: number,
---  operations: integer[]}

---@class ShopModel
---@field now integer
---@field machines ModelMachine[]
---@field jobs ModelJob[]
---@field operations ModelOperation[]
---@field changeovers table<string, integer> by "machine from to", where machine 0 is any

---How long a machine is open before a time.
---@param machine ModelMachine
---@param time integer
---@return integer
function shop_model.open_before(machine, time)
  local open = time
  for _, period in ipairs(machine.closed) do
    if period[1] >= time then break end
    open = open - (math.min(period[2], time) - period[1])
  end
  return open
end

---The open instant that has so much open time before it.
---@param machine ModelMachine
---@param open integer
---@return integer
function shop_model.instant(machine, open)
  local time = open
  for _, period in ipairs(machine.closed) do
    if period[1] > time then break end
    time = time + period[2] - period[1]
  end
  return time
end

---@param machine ModelMachine
---@param start integer
---@param duration integer
---@return integer
function shop_model.finish(machine, start, duration)
  return shop_model.instant(machine, shop_model.open_before(machine, start) + duration - 1) + 1
end

---@param model ShopModel
---@param machine integer
---@param family Name? that the machine is set up for
---@param operation ModelOperation
---@return integer
function shop_model.setup(model, machine, family, operation)
  if not (family and operation.family) then return operation.setup end

  local pair = " " .. family .. " " .. operation.family
  return model.changeovers[machine .. pair] or model.changeovers[0 .. pair]
    or family == operation.family and 0 or operation.setup
end

local function merged(periods)
  local sorted, kept = tables.extend({}, periods), {}
  table.sort(sorted, function(a, b) return a[1] < b[1] end)
  for _, period in ipairs(sorted) do
    local last = kept[#kept]
    if last and period[1] <= last[2] then
      last[2] = math.max(last[2], period[2])
    else
      table.insert(kept, {period[1], period[2]})
    end
  end
  return kept
end

-- Gives each machine's number by its name, and adds a machine when it is first named.
local function add_machines(model, listed)
  local function add(given)
    table.insert(model.machines, {name = given.name or #model.machines + 1, free = model.now,
      closed = merged(given.closed or {}), family = given.family})
    return #model.machines
  end

  local numbers = tables.cache(function(name) return add {name = name} end)
  for _, given in ipairs(type(listed) == "table" and listed or {}) do
    local number = add(type(given) == "table" and given or {name = given})
    numbers[model.machines[number].name] = number
  end
  return numbers
end

local function frozen_place(model, frozen, modes, machine)
  local duration = modes[tables.position(tables.pluck(modes, 1), machine)][2]
  return {machine = machine, start = frozen.start,
    finish = frozen.finish or shop_model.finish(model.machines[machine], frozen.start, duration)}
end

local function add_job(model, given, machine_numbers)
  local job = {name = given.name or #model.jobs + 1, release = given.release or 0, due = given.due,
    weight = given.weight or 1, operations = {}}
  table.insert(model.jobs, job)

  local listed, numbers = given.operations or given, {}
  for position, operation in ipairs(listed) do
    job.operations[position] = #model.operations + position
    numbers[operation.name or position] = job.operations[position]
  end

  for position, operation in ipairs(listed) do
    local modes = tables.map(operation.machines or operation, function(mode)
      assert(math.type(mode[2]) == "integer" and mode[2] > 0, "a duration is not a whole count")
      return {machine_numbers[mode[1]], mode[2]}
    end)
    local before = tables.map(operation.after or {position > 1 and position - 1 or nil},
      function(earlier) return numbers[earlier] or job.operations[earlier] end)
    local frozen = operation.frozen
    table.insert(model.operations, {
      job = #model.jobs, name = operation.name or position, modes = modes, before = before,
      wait = operation.wait or 0, setup = operation.setup or 0, family = operation.family,
      pause = operation.pause ~= false,
      frozen = frozen and frozen_place(model, frozen, modes, machine_numbers[frozen.machine]),
    })
  end
end

-- A job's first operations follow the last ones of each job that it comes after.
local function link_jobs(model, listed)
  local is_followed, named = {}, {}
  for _, operation in ipairs(model.operations) do
    for _, earlier in ipairs(operation.before) do
      is_followed[earlier] = true
    end
  end
  for _, job in ipairs(model.jobs) do
    named[job.name] = job
  end

  for number, given in ipairs(listed) do
    local lasts = {}
    for _, name in ipairs(given.after or {}) do
      for _, earlier in ipairs((named[name] or model.jobs[name]).operations) do
        if not is_followed[earlier] then table.insert(lasts, earlier) end
      end
    end
    for _, own in ipairs(model.jobs[number].operations) do
      local before = model.operations[own].before
      if not before[1] then tables.extend(before, lasts) end
    end
  end
end

local function follow_frozen_work(model)
  local latest = {}
  for _, operation in ipairs(model.operations) do
    local frozen = operation.frozen
    local last = frozen and latest[frozen.machine]
    if frozen and (not last or frozen.finish > last.finish
      or frozen.finish == last.finish and frozen.start >= last.start) then
      latest[frozen.machine] = frozen
      model.machines[frozen.machine].free = frozen.finish
      model.machines[frozen.machine].family = operation.family
    end
  end
end

---@param definition NestedShop
---@return ShopModel
function shop_model.of(definition)
  local model = {now = definition.now or 0, machines = {}, jobs = {}, operations = {},
    changeovers = {}}
  local machine_numbers = add_machines(model, definition.machines)
  for _, job in ipairs(definition.jobs) do
    add_job(model, job, machine_numbers)
  end
  link_jobs(model, definition.jobs)
  follow_frozen_work(model)

  for _, change in ipairs(definition.changeovers or {}) do
    local machine = change.machine and machine_numbers[change.machine] or 0
    model.changeovers[("%d %s %s"):format(machine, change.from, change.to)] = change.duration
  end
  return model
end

---@param model ShopModel
---@param places {machine: integer, start: integer, finish: integer}[] of each operation
---@return Schedule
function shop_model.schedule(model, places)
  return tables.map(model.operations, function(operation, number)
    local place = places[number]
    return {job = model.jobs[operation.job].name, operation = operation.name,
      machine = model.machines[place.machine].name, start = place.start, finish = place.finish}
  end)
end

local function total_setup(model, schedule)
  local order, families, total = {}, {}, 0
  for number, operation in ipairs(model.operations) do
    if not operation.frozen then table.insert(order, number) end
  end
  table.sort(order, function(a, b) return schedule[a].start < schedule[b].start end)
  for number, machine in ipairs(model.machines) do
    families[number] = machine.family
  end

  local machine_names = tables.pluck(model.machines, "name")
  for _, number in ipairs(order) do
    local machine = tables.position(machine_names, schedule[number].machine)
    total = total + shop_model.setup(model, machine, families[machine], model.operations[number])
    families[machine] = model.operations[number].family
  end
  return total
end

---@param model ShopModel
---@param schedule Schedule with the operations in the model's order
---@param objective string
---@return number
function shop_model.value(model, schedule, objective)
  if objective == "total_setup" then return total_setup(model, schedule) end

  local values = {makespan = 0, flow_time = 0, total_tardiness = 0, weighted_tardiness = 0,
    max_tardiness = 0, late_jobs = 0}
  for _, job in ipairs(model.jobs) do
    local finish = 0
    for _, number in ipairs(job.operations) do
      finish = math.max(finish, schedule[number].finish)
    end

    local tardiness = math.max(0, finish - (job.due or finish))
    values.makespan = math.max(values.makespan, finish)
    values.flow_time = values.flow_time + finish - job.release
    values.total_tardiness = values.total_tardiness + tardiness
    values.weighted_tardiness = values.weighted_tardiness + job.weight * tardiness
    values.max_tardiness = math.max(values.max_tardiness, tardiness)
    values.late_jobs = values.late_jobs + (tardiness > 0 and 1 or 0)
  end
  return values[objective]
end

return shop_model
