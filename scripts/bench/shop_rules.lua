-- Dispatching rules, as a planner or a simple planning system would use them. They share no code
-- with Starling's search. An operation whose predecessors are placed queues at the machine where it
-- would finish first. The machine that comes next then takes from its queue by the rule: either
-- only what can begin at once (non-delay), or also what can begin before any could finish (active).
local tables = require "starling.support.tables"
local shop_model = require "shop_model"

local shop_rules = {}

---@class Candidate an operation on the machine where it would finish first
---@field number integer the operation's
---@field machine integer
---@field ready integer when its job, its predecessors and now allow it
---@field begin integer when its machine is free as well, and open
---@field start integer after its setup
---@field finish integer
---@field duration integer
---@field setup integer
---@field due number
---@field weight number
---@field remaining number its job's work that is not placed yet, its own included

local function slack(candidate) return candidate.due - candidate.begin - candidate.remaining end

-- Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo), as minus its logarithm.
local function apparent_cost(slack_scale, setup_scale)
  return function(candidate, means)
    return math.log(candidate.duration / candidate.weight)
      + math.max(0, slack(candidate)) / (slack_scale * means.duration)
      + candidate.setup / (setup_scale * means.setup)
  end
end

-- The candidate with the least value goes first.
local rules = {
  fifo = function(candidate) return candidate.ready end,
  edd = function(candidate) return candidate.due end,
  least_slack = slack,
  modified_due_date = function(candidate)
    return math.max(candidate.due - candidate.begin, candidate.remaining) / candidate.weight
  end,
  weighted_spt = function(candidate)
    return (candidate.setup + candidate.duration) / candidate.weight
  end,
  least_work = function(candidate) return candidate.remaining + candidate.setup end,
  weighted_least_work = function(candidate)
    return (candidate.remaining + candidate.setup) / candidate.weight
  end,
  most_work = function(candidate) return -candidate.remaining end,
  least_setup = function(candidate) return candidate.setup end,
  atcs_short = apparent_cost(2, 0.5),
  atcs_middle = apparent_cost(6, 1),
  atcs_long = apparent_cost(20, 1),
}

local function mean_duration(operation)
  local total = 0
  for _, mode in ipairs(operation.modes) do
    total = total + mode[2]
  end
  return total / #operation.modes
end

local function means_of(model)
  local duration, setup, count = 0, 0, #model.operations
  for number, operation in ipairs(model.operations) do
    local other = model.operations[(number + count // 2) % count + 1]
    duration = duration + mean_duration(operation)
    setup = setup + shop_model.setup(model, operation.modes[1][1], other.family, operation)
  end
  return {duration = duration / count, setup = math.max(1, setup / count)}
end

local Dispatch = {}
Dispatch.__index = Dispatch

function Dispatch.new(model)
  local self = setmetatable({model = model, places = {}, queue = {}, missing = {}}, Dispatch)
  self.machines = tables.map(model.machines, function(machine) return tables.merge(machine) end)
  self.remaining = tables.filled(0, #model.jobs)
  self.followers = tables.cache(function() return {} end)
  for number, operation in ipairs(model.operations) do
    self.places[number] = operation.frozen
  end

  for number, operation in ipairs(model.operations) do
    if not operation.frozen then
      self.remaining[operation.job] = self.remaining[operation.job] + mean_duration(operation)
      self.missing[number] = 0
      for _, earlier in ipairs(operation.before) do
        table.insert(self.followers[earlier], number)
        if not self.places[earlier] then self.missing[number] = self.missing[number] + 1 end
      end
      if self.missing[number] == 0 then table.insert(self.queue, self:candidate(number)) end
    end
  end
  return self
end

function Dispatch:timed(operation, mode, ready)
  local machine, duration = self.machines[mode[1]], mode[2]
  local setup = shop_model.setup(self.model, mode[1], machine.family, operation)
  local free, arrival = shop_model.open_before(machine, machine.free),
    shop_model.open_before(machine, ready)

  local start = shop_model.instant(machine, math.max(free + setup, arrival))
  for _, period in ipairs(operation.pause and {} or machine.closed) do
    if start < period[2] and start + duration > period[1] then start = period[2] end
  end
  return {
    machine = mode[1], duration = duration, setup = setup, ready = ready,
    begin = shop_model.instant(machine, math.max(free, arrival)),
    start = start, finish = shop_model.finish(machine, start, duration),
  }
end

---@return Candidate
function Dispatch:candidate(number)
  local operations = self.model.operations
  local operation = operations[number]
  local job = self.model.jobs[operation.job]
  local ready = math.max(self.model.now, job.release)
  for _, earlier in ipairs(operation.before) do
    ready = math.max(ready, self.places[earlier].finish + operations[earlier].wait)
  end

  local best
  for _, mode in ipairs(operation.modes) do
    local timed = self:timed(operation, mode, ready)
    if not best or timed.finish < best.finish then best = timed end
  end
  best.number = number
  best.due = job.due or math.maxinteger // 2
  best.weight = job.weight
  return best
end

-- The position in the queue of what goes next.
function Dispatch:choose(rule, means, is_active)
  local field, first = is_active and "finish" or "begin", self.queue[1]
  for _, candidate in ipairs(self.queue) do
    if candidate[field] < first[field] then first = candidate end
  end

  local latest = is_active and first.finish - 1 or first.begin
  local chosen, least
  for position, candidate in ipairs(self.queue) do
    if candidate.machine == first.machine and candidate.begin <= latest then
      candidate.remaining = self.remaining[self.model.operations[candidate.number].job]
      local value = rule(candidate, means)
      if not chosen or value < least then chosen, least = position, value end
    end
  end
  return chosen
end

function Dispatch:place(position)
  local placed, operations = table.remove(self.queue, position), self.model.operations
  local operation = operations[placed.number]
  self.places[placed.number] = {machine = placed.machine, start = placed.start,
    finish = placed.finish}
  self.machines[placed.machine].free = placed.finish
  self.machines[placed.machine].family = operation.family
  self.remaining[operation.job] = self.remaining[operation.job] - mean_duration(operation)

  for index, waiting in ipairs(self.queue) do
    for _, mode in ipairs(operations[waiting.number].modes) do
      if mode[1] == placed.machine then self.queue[index] = self:candidate(waiting.number) end
    end
  end
  for _, follower in ipairs(self.followers[placed.number]) do
    self.missing[follower] = self.missing[follower] - 1
    if self.missing[follower] == 0 then table.insert(self.queue, self:candidate(follower)) end
  end
end

---The best of all rules, both non-delay and active.
---@param model ShopModel
---@param judge fun(schedule: Schedule): number checks a schedule, and gives its value
---@return {rule: string, value: number, places: table[]}
function shop_rules.best(model, judge)
  local means, best = means_of(model), nil
  for _, name in ipairs(tables.keys(rules)) do
    for _, is_active in ipairs {false, true} do
      local dispatch = Dispatch.new(model)
      while dispatch.queue[1] do
        dispatch:place(dispatch:choose(rules[name], means, is_active))
      end

      local value = judge(shop_model.schedule(model, dispatch.places))
      if not best or value < best.value then
        best = {rule = name .. (is_active and " active" or ""), value = value,
          places = dispatch.places}
      end
    end
  end
  return best
end

return shop_rules
