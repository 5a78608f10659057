-- Adds a factory's features to a generated shop. Each has its own stream of random numbers, so that
-- one option leaves what the others drew.
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"
local limits = require "starling.shop.limits"

local DEFAULT_CHANGEOVERS = {2, 40}
local WITHOUT_FAMILY = 0.2 -- the share of operations, where they have setups of their own
local NEAREST_PARTS = 10 -- an assembly's parts are among so many jobs before it
local CALENDAR_LENGTH = 3 -- as a multiple of the estimated makespan

local function fraction(between)
  return between(0, 999999) / 1000000
end

local function mean_of(range)
  return range and (range[1] + range[2]) / 2 or 0
end

local function each_operation(shop, visit)
  for _, job in ipairs(shop.jobs) do
    for _, operation in ipairs(job.operations) do
      visit(operation)
    end
  end
end

local function shortest_duration(operation)
  local shortest = math.huge
  for _, mode in ipairs(operation.machines) do
    shortest = math.min(shortest, mode[2])
  end
  return shortest
end

-- Lists go under fields of their own, so that the shop can be written as JSON.
local function name_the_lists(shop, chosen)
  shop.jobs = tables.map(shop.jobs, function(job)
    return {release = job.release, due = job.due, operations = tables.map(job, function(modes)
      return {machines = modes}
    end)}
  end)

  shop.machines = {}
  for machine = 1, chosen.machines do
    shop.machines[machine] = {name = machine}
  end
end

local function draw_times(shop, field, range, between)
  each_operation(shop, function(operation) operation[field] = between(range[1], range[2]) end)
end

local function add_families(shop, chosen, between)
  local function draw_family() return "F" .. between(1, chosen.families) end
  local is_used = {}
  each_operation(shop, function(operation)
    if chosen.setups and fraction(between) < WITHOUT_FAMILY then return end
    operation.family = draw_family()
    is_used[operation.family] = true
  end)

  for _, machine in ipairs(shop.machines) do
    machine.family = draw_family()
    is_used[machine.family] = true
  end
  return tables.keys(is_used)
end

-- Every pair is drawn by itself, so a detour over a third family is often shorter.
local function add_changeovers(shop, chosen, families, between)
  local range = chosen.changeovers or DEFAULT_CHANGEOVERS
  local owners = math.ceil((chosen.own_changeovers or 0) * chosen.machines)
  limits.check("generate_shop", {changeovers = (owners + 1) * #families * (#families - 1)})

  shop.changeovers = {}
  for machine = 0, owners do
    for _, from in ipairs(families) do
      for _, to in ipairs(families) do
        if from ~= to then
          table.insert(shop.changeovers, {machine = machine > 0 and machine or nil, from = from,
            to = to, duration = between(range[1], range[2])})
        end
      end
    end
  end
end

-- An operation begins a branch, or forks from an earlier one. The last joins all loose ends.
local function add_branches(operations, share, between)
  local count, is_awaited = #operations, {}
  for position = 2, count - 1 do
    local earlier = position - 1
    if fraction(between) < share then
      earlier = between(0, 1) * between(0, position - 2)
      operations[position].after = {earlier > 0 and earlier or nil}
    end
    is_awaited[earlier] = true
  end

  local loose_ends = {}
  for position = 1, count - 1 do
    if not is_awaited[position] then table.insert(loose_ends, position) end
  end
  if loose_ends[2] then operations[count].after = loose_ends end
end

local function add_assemblies(shop, share, between)
  for index = 2, #shop.jobs do
    if fraction(between) < share then
      local first = math.max(1, index - NEAREST_PARTS)
      local parts = {between(first, index - 1), between(first, index - 1)}
      shop.jobs[index].after = tables.distinct(parts)
    end
  end
end

local function predecessors(operations, position)
  return operations[position].after or {position > 1 and position - 1 or nil}
end

-- Returns a rough time that an operation takes from the start of its setup, with the nights.
local function pace_of(chosen)
  local setup = mean_of(chosen.setups)
  if (chosen.families or 0) > 0 then
    -- A good plan saves about half of the changeovers.
    setup = mean_of(chosen.changeovers or DEFAULT_CHANGEOVERS) / 2
  end

  local stretch = chosen.has_nights and (chosen.day + chosen.night) / chosen.day or 1
  return function(operation) return stretch * (shortest_duration(operation) + setup) end
end

-- Estimates when each job would end if it had the machines to itself, and a machine's load.
local function estimate(shop, chosen)
  local pace, now = pace_of(chosen), chosen.now or 0
  local ends, work = {}, 0
  for index, job in ipairs(shop.jobs) do
    local begins, finishes = math.max(now, job.release), {}
    for _, earlier in ipairs(job.after or {}) do
      begins = math.max(begins, ends[earlier])
    end

    for position, operation in ipairs(job.operations) do
      local ready = begins
      for _, earlier in ipairs(predecessors(job.operations, position)) do
        ready = math.max(ready, finishes[earlier])
      end
      finishes[position] = ready + pace(operation) + (operation.wait or 0)
      work = work + pace(operation)
    end
    ends[index] = finishes[#finishes]
  end
  return ends, work / chosen.machines
end

-- Taken in order of their dates, the jobs fall behind them when the share `lateness` is left.
local function add_dues(shop, chosen, ends, load, between)
  for index, job in ipairs(shop.jobs) do
    local share = (1 - chosen.lateness + fraction(between)) / 2
    job.due = math.floor(math.max(ends[index], ends[index] - job.release + share * load))
  end
end

local function add_closed(shop, chosen, makespan, between)
  local cycle = chosen.has_nights and chosen.day + chosen.night
  local nights = cycle and math.ceil(CALENDAR_LENGTH * makespan / cycle) or 0
  local breakdowns = chosen.breakdowns or 0
  limits.check("generate_shop", {periods = (nights + breakdowns + 0.0) * chosen.machines})

  local longest = math.max(1, chosen.durations[2])
  for _, machine in ipairs(shop.machines) do
    machine.closed = {}
    for night = 1, nights do
      machine.closed[night] = {night * cycle - chosen.night, night * cycle}
    end
    for _ = 1, breakdowns do
      local from = math.floor(fraction(between) * makespan)
      table.insert(machine.closed, {from, from + between(1, 2 * longest)})
    end
  end
end

-- Work that is longer than a day would have to wait for the calendar's end.
local function add_unbroken(shop, chosen, between)
  each_operation(shop, function(operation)
    local fits = not chosen.has_nights or shortest_duration(operation) <= chosen.day
    if fraction(between) < chosen.unbroken and fits then operation.pause = false end
  end)
end

-- Freezes the operation on its first machine, if it can start there before now.
local function freeze(shop, operation, ready, free, closed)
  local machine, duration = table.unpack(operation.machines[1])
  local start = math.max(ready, free[machine] or 0)
  if start >= shop.now then return nil end

  free[machine] = calendar.advance(closed[machine], start, duration)
  operation.frozen = {machine = machine, start = start,
    finish = free[machine] <= shop.now and free[machine] or nil}
  return free[machine] + (operation.wait or 0)
end

-- What has started by now, had the jobs been taken in their order. Assemblies have not.
local function add_frozen(shop)
  local free = {}
  local closed = tables.map(shop.machines, function(machine)
    return calendar.merged(tables.extend({}, machine.closed or {}))
  end)

  for _, job in ipairs(shop.jobs) do
    local over = {}
    for position, operation in ipairs(job.operations) do
      local ready = job.after and math.huge or job.release
      for _, earlier in ipairs(predecessors(job.operations, position)) do
        ready = math.max(ready, over[earlier] or math.huge)
      end
      over[position] = freeze(shop, operation, ready, free, closed)
    end
  end
end

local function add_to_jobs(shop, chosen, stream)
  if chosen.setups then draw_times(shop, "setup", chosen.setups, stream "setups") end
  if chosen.waits then draw_times(shop, "wait", chosen.waits, stream "waits") end
  if chosen.unbroken then add_unbroken(shop, chosen, stream "unbroken") end
  if chosen.assemblies then add_assemblies(shop, chosen.assemblies, stream "assemblies") end

  local draw_branch, draw_weight = stream "branches", stream "weights"
  for _, job in ipairs(shop.jobs) do
    if chosen.branches then add_branches(job.operations, chosen.branches, draw_branch) end
    if chosen.weights then job.weight = draw_weight(chosen.weights[1], chosen.weights[2]) end
  end
end

---@param shop NestedShop a plain one, which is changed
---@param chosen OptionValues the generator's
---@param stream fun(label: string): fun(low: integer, high: integer): integer
return function(shop, chosen, stream)
  chosen.has_nights = (chosen.day or 0) > 0 and (chosen.night or 0) > 0
  name_the_lists(shop, chosen)
  add_to_jobs(shop, chosen, stream)
  if (chosen.families or 0) > 0 then
    local families = add_families(shop, chosen, stream "families")
    add_changeovers(shop, chosen, families, stream "changeovers")
  end

  local ends, load = estimate(shop, chosen)
  if chosen.lateness then add_dues(shop, chosen, ends, load, stream "dues") end
  if chosen.has_nights or (chosen.breakdowns or 0) > 0 then
    local makespan = load
    for _, job_end in ipairs(ends) do
      makespan = math.max(makespan, job_end, job_end / 2 + load)
    end
    add_closed(shop, chosen, makespan, stream "breakdowns")
  end

  shop.now = chosen.now
  if chosen.frozen and chosen.now then add_frozen(shop) end
end
