-- Gives a shop what keeps its machines from other work: closed time and frozen operations.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"
local precedence = require "starling.shop.precedence"
local shifts = require "starling.shop.shifts"
local Week = require "starling.shop.week"

local availability = {}

local function period_in_ticks(shop, draft, period, place)
  local from = draft:instant(period[1], place)
  local to = period[2] == math.huge and math.huge or draft:instant(period[2], place, true)
  -- A date alone for the day before would give an empty period, and hide the slip.
  if to < from or to == from and type(period[2]) == "string"
    and draft:instant(period[2], place) < from then
    errors.fail("%s: a closed period from %s ends before that, at %s", draft:locate(place),
      shop:describe_instant(from), period[2])
  end
  return {from, to}
end

-- The solvers get each week written out, until the last of the other periods.
local function periods_to_write(periods)
  local weeks, opening = 0, 0
  for _, period in ipairs(periods) do
    if period[2] < math.huge then weeks = weeks + math.max(0, period[1] - opening) / Week.LENGTH end
    opening = math.max(0, period[2])
  end
  return #periods + (periods.week and weeks * #periods.week.closed or 0)
end

local function add_closed(shop, draft)
  local weeks, written = shifts.weeks(draft), 0
  for _, machine in ipairs(draft.plant.machines) do
    local number = draft:machine_number(machine.name)
    local periods = number and calendar.merged(tables.map(machine.closed or {}, function(period)
      return period_in_ticks(shop, draft, period, machine.place)
    end))
    if periods and (periods[1] or weeks[machine]) then
      periods.week = weeks[machine]
      shop.closed[number] = periods
      written = written + periods_to_write(periods)
    end
  end
  limits.check(draft.origin, {periods = written})
  if not next(shop.closed) then return end

  for number, operation in ipairs(draft.operations) do
    shop.unbroken[number] = operation.unbroken
  end
end

local function fail(shop, draft, number, message, ...)
  errors.fail("%s: %s " .. message, draft.origin, shop:label(shop:locate(number)), ...)
end

-- The position of the machine among the operation's own. It may go unsaid if there is only one.
local function frozen_mode(shop, draft, number, name)
  local modes = shop:modes(number)
  if not name and #modes == 2 then return 1 end
  if not name then fail(shop, draft, number, "is frozen, and needs a 'machine' for that") end

  local machine = draft:machine_number(name)
  for mode = 1, #modes // 2 do
    if modes[2 * mode - 1] == machine then return mode end
  end

  local own = {}
  for mode = 1, #modes // 2 do
    own[mode] = shop.machine_names[modes[2 * mode - 1]]
  end
  local meant = not machine and names.nearest(name, own)
  fail(shop, draft, number, "is frozen on machine %s, which is not one of its own%s", name,
    meant and ("; did you mean '%s'?"):format(meant) or "")
end

local function freeze(shop, draft, number, operation)
  local given, modes = operation.frozen, shop:modes(number)
  local mode = frozen_mode(shop, draft, number, given.machine)
  local machine = modes[2 * mode - 1]
  local start = draft:instant(given.start, operation.place)
  local finish = given.finish and draft:instant(given.finish, operation.place)
    or calendar.advance(shop.closed[machine], start, modes[2 * mode])

  if finish == math.huge then
    fail(shop, draft, number, "is frozen on machine %s, which closes for good before it can finish",
      shop.machine_names[machine])
  elseif finish < start then
    fail(shop, draft, number, "is frozen from %s, but its finish is earlier, %s",
      shop:describe_instant(start), shop:describe_instant(finish))
  end
  draft:check_range(finish, operation.place)
  shop.frozen[number] = {mode = mode, machine = machine, start = start, finish = finish}
end

local function add_frozen(shop, draft)
  for number, operation in ipairs(draft.operations) do
    if operation.frozen then freeze(shop, draft, number, operation) end
  end

  for _, number in ipairs(tables.keys(shop.frozen)) do
    for _, earlier in ipairs(shop:awaited(number)) do
      if not shop.frozen[earlier] then
        fail(shop, draft, number, "is frozen, but it comes after %s, which is not",
          shop:label(shop:locate(earlier)))
      end
    end
  end
end

local function keep_modes_that_fit(shop, draft, number)
  local modes, kept, longest = shop:modes(number), {}, 0
  for at = 1, #modes, 2 do
    local periods = shop.closed[modes[at]]
    local stretch = periods and periods.week and periods.week.longest_stretch or math.huge
    if modes[at + 1] <= stretch then table.move(modes, at, at + 1, #kept + 1, kept) end
    longest = math.max(longest, stretch)
  end
  if not kept[1] then
    fail(shop, draft, number, "may not pause, but it fits no shift of its machines; they are open "
      .. "for at most %s at a stretch", shop:describe_duration(longest))
  end

  local job, position = shop:locate(number)
  shop.jobs[job][position] = kept
end

-- An operation that may not pause loses the machines whose shifts are all too short for it.
local function settle_short_shifts(shop, draft)
  for number = 1, shop.origin and shop.operations or 0 do
    if shop.unbroken[number] and not shop.frozen[number] then
      keep_modes_that_fit(shop, draft, number)
    end
  end
end

-- By machine, the time from which it never opens again.
local function final_closings(shop)
  local closings = {}
  for machine, periods in pairs(shop.closed) do
    local last = periods[#periods]
    if last and last[2] == math.huge then closings[machine] = last[1] end
  end
  return closings
end

-- Whether the operation can never run on a machine that closes for good. Where it might, a search
-- could not promise that all work fits, so the shop is refused.
local function is_shut_out(shop, draft, number, machine, duration, ready)
  if duration == 0 and not shop.has_setups then return false end

  local periods = shop.closed[machine]
  local finish_of = shop.unbroken[number] and calendar.unbroken_finish or calendar.advance
  if duration > 0 and finish_of(periods, ready, duration) == math.huge then return true end

  errors.fail("%s: machine %s is closed from %s without end, but %s could still run on it; give "
    .. "that period an end", draft.origin, shop.machine_names[machine],
    shop:describe_instant(periods[#periods][1]), shop:label(shop:locate(number)))
end

-- Returns a time before which the operation cannot finish.
local function keep_usable_modes(shop, draft, number, ready, closings, free)
  local modes, kept, shortest = shop:modes(number), {}, math.huge
  for at = 1, #modes, 2 do
    local machine, duration = modes[at], modes[at + 1]
    local start = math.max(ready, free[machine] or 0)
    if not (closings[machine] and is_shut_out(shop, draft, number, machine, duration, start)) then
      table.move(modes, at, at + 1, #kept + 1, kept)
      shortest = math.min(shortest, duration)
    end
  end
  if not kept[1] then
    fail(shop, draft, number, "fits on none of its machines before they close for good")
  end

  local job, position = shop:locate(number)
  shop.jobs[job][position] = kept
  return ready + shortest
end

-- Takes the machines that close for good from the operations, and sets those periods apart.
local function settle_final_closings(shop, draft)
  local closings = final_closings(shop)
  if not next(closings) then return end

  local free, finishes = {}, {}
  for number, frozen in pairs(shop.frozen) do
    free[frozen.machine] = math.max(free[frozen.machine] or 0, frozen.finish)
    finishes[number] = frozen.finish
  end

  for rank = 1, shop.operations do
    local number = shop.order and shop.order[rank] or rank
    local ready = math.max(shop.now or 0, shop.releases[shop:locate(number)] or 0)
    for _, earlier in ipairs(shop:awaited(number)) do
      ready = math.max(ready, finishes[earlier] + (shop.waits[earlier] or 0))
    end
    finishes[number] = finishes[number]
      or keep_usable_modes(shop, draft, number, ready, closings, free)
  end

  shop.closed_from = closings
  for machine in pairs(closings) do
    local periods = shop.closed[machine]
    table.remove(periods)
    if not (periods[1] or periods.week) then shop.closed[machine] = nil end
  end
end

---The shop must have its other features already.
---@param shop Shop
---@param draft Draft
function availability.add(shop, draft)
  add_closed(shop, draft)
  add_frozen(shop, draft)
  precedence.await_overruns(shop)
  settle_short_shifts(shop, draft)
  settle_final_closings(shop, draft)
end

return availability
