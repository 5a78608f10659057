-- Why a job ends when it does. From its last operation, the chain leads back through whichever
-- predecessor was ready last, and every moment along it is put down to one cause.
local tables = require "starling.support.tables"
local earliest = require "starling.shop.earliest"
local Queues = require "starling.shop.queues"

---@alias DelayKind "work"|"wait"|"queue"|"setup"|"closed"|"unbroken"|"frozen"|"idle"

---@class Beginning what the job's chain begins with
---@field cause "start"|"now"|"release"|"job"|"frozen"
---@field time number
---@field job Name? the one that it comes after

---@class Delay in the schedule's units
---@field begins Beginning
---@field spent table<DelayKind, number> from then to its end; kinds that take no time are absent
---@field queue {machine: Name, time: number, behind: Name[], operations: integer}? its longest
---@field earliest number no plan ends the job before this

local MOST_AHEAD = 3

local function last_operation(queues, job)
  local shop, last = queues.shop, nil
  for number = shop.offsets[job] + 1, shop.offsets[job] + #shop.jobs[job] do
    if not last or queues.places[number].finish >= queues.places[last].finish then last = number end
  end
  return last
end

local function own_beginning(shop, job)
  local now, release = math.max(0, shop.now or 0), shop.releases[job] or 0
  if release > now then return {cause = "release", time = release} end
  return {cause = now > 0 and "now" or "start", time = now}
end

-- The predecessor that frees an operation last, unless all do so before the job may begin.
local function last_awaited(queues, number, beginning)
  local found, latest = nil, beginning
  for _, earlier in ipairs(queues.shop:awaited(number)) do
    local ready = queues.places[earlier].finish + (queues.shop.waits[earlier] or 0)
    if ready > latest or ready == latest and not found then found, latest = earlier, ready end
  end
  return found, latest
end

local function follow_chain(queues, job)
  local shop, spent, longest = queues.shop, {}, nil
  local number, begins = last_operation(queues, job), own_beginning(shop, job)
  while not shop.frozen[number] do
    local earlier, ready = last_awaited(queues, number, begins.time)
    local parts, first = queues:account(number, ready)
    for kind, ticks in pairs(parts) do
      spent[kind] = (spent[kind] or 0) + ticks
    end
    if parts.queue > (longest and longest.ticks or 0) then
      longest = {ticks = parts.queue, number = number, first = first}
    end

    if not earlier then return begins, spent, longest end
    if shop:locate(earlier) ~= job then
      return {cause = "job", time = ready, job = queues.schedule[earlier].job}, spent, longest
    end
    spent.wait = (spent.wait or 0) + (shop.waits[earlier] or 0)
    number = earlier
  end
  return {cause = "frozen", time = queues.places[number].finish}, spent, longest
end

local function queue_of(queues, longest)
  local jobs, operations = queues:ahead(longest.number, longest.first)
  return {machine = queues.schedule[longest.number].machine, time = queues.shop:time(longest.ticks),
    behind = table.move(jobs, 1, MOST_AHEAD, 1, {}), operations = operations}
end

---@param shop Shop
---@param schedule Schedule a valid one, in the shop's order
---@return fun(name: Name): Delay delay_of a job
return function(shop, schedule)
  local queues, earliest_end, jobs = Queues.new(shop, schedule), earliest(shop), {}
  for job = 1, #shop.jobs do
    jobs[shop:names(job)] = job
  end

  return function(name)
    local begins, spent, longest = follow_chain(queues, jobs[name])
    begins.time = shop:time(begins.time)
    for _, kind in ipairs(tables.keys(spent)) do
      spent[kind] = spent[kind] > 0 and shop:time(spent[kind]) or nil
    end
    return {begins = begins, spent = spent, queue = longest and queue_of(queues, longest),
      earliest = shop:time(earliest_end(jobs[name]))}
  end
end
