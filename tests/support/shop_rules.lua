-- The rules of a shop, written again for the specs. They read a definition from tiny_shops.lua,
-- count time unit by unit and try every order, so they share nothing with Starling.
local Rules = {}
Rules.__index = Rules

Rules.GOALS = {"makespan", "total_workload", "max_workload", "total_tardiness", "flow_time",
  "late_jobs", "weighted_tardiness", "max_tardiness", "total_setup"}

function Rules:is_open(machine, time)
  for _, period in ipairs(self.shop.machines[machine].closed or {}) do
    if period[1] <= time and time < period[2] then return false end
  end
  return true
end

-- When so much open time has passed.
function Rules:after_work(machine, time, work)
  while work > 0 do
    if self:is_open(machine, time) then work = work - 1 end
    time = time + 1
  end
  return time
end

function Rules:setup(machine, family, operation)
  local general
  for _, changeover in ipairs(self.shop.changeovers or {}) do
    if changeover.from == family and changeover.to == operation.family then
      if changeover.machine == machine then return changeover.duration end
      if not changeover.machine then general = changeover.duration end
    end
  end
  return general or family and family == operation.family and 0 or operation.setup or 0
end

local function duration_on(operation, machine)
  for _, mode in ipairs(operation.machines) do
    if mode[1] == machine then return mode[2] end
  end
end

-- The finish of an operation that starts at this time, if it may.
function Rules:finish(operation, machine, start)
  local duration = duration_on(operation, machine)
  local finish = self:after_work(machine, start, duration)
  if duration > 0 and not self:is_open(machine, start) then return nil end
  if operation.pause == false and finish > start + duration then return nil end
  return finish
end

function Rules:add_operation(job_number, position, given)
  local operation = setmetatable({job = job_number, before = {}}, {__index = given})
  table.insert(self.operations, operation)
  self.by_job[job_number][position] = operation

  local frozen = given.frozen
  if not frozen then return end
  local finish = frozen.finish
    or self:after_work(frozen.machine, frozen.start, duration_on(given, frozen.machine))
  self.frozen[operation] = {machine = frozen.machine, start = frozen.start, finish = finish,
    setup = 0}

  local last = self.openings[frozen.machine]
  if not last.start or finish > last.finish
    or finish == last.finish and frozen.start >= last.start then
    self.openings[frozen.machine] = {start = frozen.start, finish = finish, family = given.family}
  end
end

function Rules:outlasts(earlier, operation)
  local first, second = self.frozen[earlier], self.frozen[operation]
  return first and second and first.finish > second.finish
end

-- A job's `after` links the operations that may end their job to those that lead the later one.
function Rules:link()
  local is_followed = {}
  for _, operations in ipairs(self.by_job) do
    for position, operation in ipairs(operations) do
      for _, earlier in ipairs(operation.after or {position > 1 and position - 1 or nil}) do
        table.insert(operation.before, operations[earlier])
        if not self:outlasts(operations[earlier], operation) then
          is_followed[operations[earlier]] = true
        end
      end
    end
  end

  for _, operation in ipairs(self.operations) do
    local earlier_jobs = not operation.before[1] and self.shop.jobs[operation.job].after or {}
    for _, job in ipairs(earlier_jobs) do
      for _, earlier in ipairs(self.by_job[job]) do
        if not is_followed[earlier] then table.insert(operation.before, earlier) end
      end
    end
  end
end

function Rules.new(shop)
  local rules = setmetatable({shop = shop, operations = {}, by_job = {}, frozen = {},
    openings = {}}, Rules)
  for machine, given in ipairs(shop.machines) do
    rules.openings[machine] = {finish = shop.now or 0, family = given.family}
  end

  for number, job in ipairs(shop.jobs) do
    rules.by_job[number] = {}
    for position, operation in ipairs(job.operations) do
      rules:add_operation(number, position, operation)
    end
  end
  rules:link()
  return rules
end

-- Nil until its predecessors are placed.
function Rules:ready(operation, placed)
  local ready = math.max(self.shop.now or 0, self.shop.jobs[operation.job].release or 0)
  for _, earlier in ipairs(operation.before) do
    if not placed[earlier] then return nil end
    ready = math.max(ready, placed[earlier].finish + (earlier.wait or 0))
  end
  return ready
end

function Rules:values_of_placed(placed)
  local values, ends, loads = {}, {}, {}
  for _, goal in ipairs(Rules.GOALS) do
    values[goal] = 0
  end

  for _, operation in ipairs(self.operations) do
    local entry = placed[operation]
    local duration = duration_on(operation, entry.machine)
    ends[operation.job] = math.max(ends[operation.job] or 0, entry.finish)
    loads[entry.machine] = (loads[entry.machine] or 0) + duration
    values.total_workload = values.total_workload + duration
    values.max_workload = math.max(values.max_workload, loads[entry.machine])
    values.total_setup = values.total_setup + (entry.setup or 0)
  end

  for number, job in ipairs(self.shop.jobs) do
    local delay = math.max(0, ends[number] - job.due)
    values.makespan = math.max(values.makespan, ends[number])
    values.flow_time = values.flow_time + math.max(0, ends[number] - (job.release or 0))
    values.total_tardiness = values.total_tardiness + delay
    values.weighted_tardiness = values.weighted_tardiness + delay * (job.weight or 1)
    values.max_tardiness = math.max(values.max_tardiness, delay)
    values.late_jobs = values.late_jobs + math.min(delay, 1)
  end
  return values
end

function Rules:placed_of(schedule)
  local placed = {}
  for _, entry in ipairs(schedule) do
    placed[self.by_job[entry.job][entry.operation]] = entry
  end
  return placed
end

-- The value of each objective.
function Rules:values(schedule)
  return self:values_of_placed(self:placed_of(schedule))
end

-- Whether the operations that are left can follow `last` on the machine in some order.
function Rules:has_sequence(machine, last, left, placed)
  for index, operation in ipairs(left) do
    local entry, setup = placed[operation], self:setup(machine, last.family, operation)
    if entry.start >= self:after_work(machine, last.finish, setup)
      and (entry.setup or setup) == setup then
      local rest = table.move(left, 1, #left, 1, {})
      table.remove(rest, index)
      local own = {finish = entry.finish, family = operation.family}
      if self:has_sequence(machine, own, rest, placed) then return true end
    end
  end
  return #left == 0
end

function Rules:is_timed_rightly(operation, placed)
  local entry, frozen = placed[operation], self.frozen[operation]
  if frozen then
    return entry.machine == frozen.machine and entry.start == frozen.start
      and entry.finish == frozen.finish and (entry.setup or 0) == 0
  end
  return duration_on(operation, entry.machine) and entry.start >= self:ready(operation, placed)
    and entry.finish == self:finish(operation, entry.machine, entry.start)
end

-- For a schedule that has every operation once.
function Rules:allows(schedule)
  local placed, lanes = self:placed_of(schedule), {}
  for _, operation in ipairs(self.operations) do
    if not self:is_timed_rightly(operation, placed) then return false end
    local machine = placed[operation].machine
    lanes[machine] = lanes[machine] or {}
    if not self.frozen[operation] then table.insert(lanes[machine], operation) end
  end

  for machine, lane in pairs(lanes) do
    if not self:has_sequence(machine, self.openings[machine], lane, placed) then return false end
  end
  return true
end

function Rules:earliest_entry(operation, machine, last, ready)
  local setup = self:setup(machine, last.family, operation)
  local start = math.max(ready, self:after_work(machine, last.finish, setup))
  local finish = self:finish(operation, machine, start)
  while not finish do
    start = start + 1
    finish = self:finish(operation, machine, start)
  end
  return {machine = machine, start = start, finish = finish, setup = setup,
    family = operation.family}
end

-- Calls `visit` with each schedule in which no operation could start earlier in the same sequences.
-- Operations are added in order of their starts, which every such schedule allows.
function Rules:each_schedule(visit)
  local placed, last = {}, table.move(self.openings, 1, #self.openings, 1, {})
  for operation, entry in pairs(self.frozen) do
    placed[operation] = entry
  end

  local function extend(latest_start)
    local is_complete = true
    for _, operation in ipairs(self.operations) do
      is_complete = is_complete and placed[operation] ~= nil
      local ready = not placed[operation] and self:ready(operation, placed)
      for _, mode in ipairs(ready and operation.machines or {}) do
        local machine, earlier = mode[1], last[mode[1]]
        local entry = self:earliest_entry(operation, machine, earlier, ready)
        placed[operation], last[machine] = entry, entry
        if entry.start >= latest_start then extend(entry.start) end
        placed[operation], last[machine] = nil, earlier
      end
    end
    if is_complete then visit(placed) end
  end
  extend(0)
end

-- By objective: its least value, and the least makespan with that value.
function Rules:optima()
  local optima = {}
  self:each_schedule(function(placed)
    local values = self:values_of_placed(placed)
    for _, goal in ipairs(Rules.GOALS) do
      local best, value = optima[goal], values[goal]
      if not best or value < best.value
        or value == best.value and values.makespan < best.makespan then
        optima[goal] = {value = value, makespan = values.makespan}
      end
    end
  end)
  return optima
end

return Rules
