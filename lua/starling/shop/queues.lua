-- What a machine does while an operation waits for it. Times are ticks. Each machine has running
-- totals, so a long queue takes no longer to account for than a short one.
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"
local lookup = require "starling.shop.lookup"

---@class Place an operation of a valid schedule
---@field number integer
---@field start integer
---@field finish integer
---@field setup integer
---@field position integer? in its lane, unless it is frozen
---@field work integer? the open time in it
---@field idle integer? the open time just before it that is not its setup
---@field work_sum integer? of the lane's earlier operations
---@field setup_sum integer? of those and this one
---@field idle_sum integer? likewise

---@class Lane: Place[] a machine's operations that are not frozen, in order
---@field periods Calendar?
---@field frozen_until number

---@class Queues
---@field shop Shop
---@field schedule Schedule
---@field places table<integer, Place> by number
---@field lanes table<Name, Lane>
local Queues = {}
Queues.__index = Queues

local MOST_LOOKED_AT = 20

local function runs_before(a, b)
  if a.finish ~= b.finish then return a.finish < b.finish end
  if a.start ~= b.start then return a.start < b.start end
  return a.number < b.number
end

local function add_totals(lane)
  local free, work, setup, idle = lane[1] and lane[1].start, 0, 0, 0
  for position, place in ipairs(lane) do
    local gap = calendar.open_time(lane.periods, free, place.start)
    place.position = position
    place.work = calendar.open_time(lane.periods, place.start, place.finish)
    place.idle = math.max(0, gap - place.setup)

    setup = setup + gap - place.idle
    idle = idle + place.idle
    place.work_sum, place.setup_sum, place.idle_sum = work, setup, idle
    work = work + place.work
    free = place.finish
  end
end

local function lane_of(queues, machine, numbers)
  local shop = queues.shop
  local lane = {periods = shop.closed[lookup.machine(shop, machine)], frozen_until = -math.huge}
  for _, number in ipairs(numbers) do
    local place = queues.places[number]
    if shop.frozen[number] then
      lane.frozen_until = math.max(lane.frozen_until, place.finish)
    else
      lane[#lane + 1] = place
    end
  end

  table.sort(lane, runs_before)
  add_totals(lane)
  return lane
end

---@param shop Shop
---@param schedule Schedule a valid one, in the shop's order
---@return Queues
function Queues.new(shop, schedule)
  local queues = setmetatable({shop = shop, schedule = schedule}, Queues)
  local scale = shop.ticks_per_unit + 0.0
  local function ticks(time) return math.floor(time * scale + 0.5) end
  queues.places = tables.cache(function(number)
    local entry = schedule[number]
    return {number = number, start = ticks(entry.start), finish = ticks(entry.finish),
      setup = ticks(entry.setup or 0)}
  end)

  local numbers = tables.cache(function() return {} end)
  for number, entry in ipairs(schedule) do
    table.insert(numbers[entry.machine], number)
  end
  queues.lanes = tables.cache(function(machine)
    return lane_of(queues, machine, numbers[machine])
  end)
  return queues
end

local function first_unfinished(lane, time, last)
  local low, high = 1, last
  while low < high do
    local middle = (low + high) // 2
    if lane[middle].finish > time then
      high = middle
    else
      low = middle + 1
    end
  end
  return lane[low]
end

---Divides the time from when an operation that is not frozen is ready until it finishes.
---@param number integer
---@param ready integer
---@return table<DelayKind, integer> parts
---@return Place first the machine's first operation in that time
function Queues:account(number, ready)
  local lane, place = self.lanes[self.schedule[number].machine], self.places[number]
  local from = math.min(math.max(ready, lane.frozen_until), place.start)
  local first = first_unfinished(lane, from, place.position)

  local gap = calendar.open_time(lane.periods, math.min(from, first.start), first.start)
  local done = calendar.open_time(lane.periods, first.start, math.max(from, first.start))
  local first_idle = math.max(0, gap - first.setup)
  local parts = {
    work = place.work,
    frozen = from - ready,
    queue = place.work_sum - first.work_sum - done,
    setup = place.setup_sum - first.setup_sum + gap - first_idle,
    idle = place.idle_sum - first.idle_sum + first_idle,
  }
  parts.closed = place.finish - from - parts.work - parts.queue - parts.setup - parts.idle

  -- Open time that is too short for an operation that may not pause is as good as closed.
  local own_idle = first == place and first_idle or place.idle
  local free = first == place and from or lane[place.position - 1].finish
  if own_idle > 0 and lane.periods and self.shop.unbroken[number]
    and calendar.unbroken_finish(lane.periods, free, place.work) == place.finish then
    parts.idle, parts.unbroken = parts.idle - own_idle, own_idle
  end
  return parts, first
end

---The jobs that are just ahead of an operation on its machine, the nearest first.
---@param number integer
---@param first Place as far back as to look
---@return Name[] jobs
---@return integer operations how many are ahead in all
function Queues:ahead(number, first)
  local lane, own = self.lanes[self.schedule[number].machine], self.places[number].position
  local jobs = {}
  for position = own - 1, math.max(first.position, own - MOST_LOOKED_AT), -1 do
    local job = self.schedule[lane[position].number].job
    if not tables.position(jobs, job) then table.insert(jobs, job) end
  end
  return jobs, own - first.position
end

return Queues
