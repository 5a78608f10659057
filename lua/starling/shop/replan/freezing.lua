-- Decides which operations of the old plan are frozen. One that starts before now has begun, and
-- one that starts within the freeze is promised. Either is planned again if it cannot be true.
local calendar = require "starling.shop.calendar"
local setups = require "starling.shop.setups"
local departed = require "starling.shop.replan.departed"
local derive = require "starling.shop.replan.derive"
local started = require "starling.shop.replan.started"

local freezing = {}

local function has_begun(state, booking)
  return booking.is_actual or booking.start < state.now
end

local function ends_at(shop, booking)
  return ("%s ends only at %s"):format(booking.label, shop:describe_instant(booking.finish))
end

-- Work that has ended may have overlapped, but work that still runs holds up what follows it.
local function predecessor_obstacle(state, booking)
  local shop = state.shop
  for _, earlier in ipairs(shop:awaited(booking.number)) do
    local frozen, label = shop.frozen[earlier], shop:label(shop:locate(earlier))
    if not frozen then
      return ("%s must come first, and %s"):format(label, state.by_number[earlier]
        and "is planned again" or "is not in the old plan"), not state.by_number[earlier]
    end

    local ready = frozen.finish + (shop.waits[earlier] or 0)
    if booking.start < ready and (frozen.finish > state.now or not has_begun(state, booking)) then
      return ("it must wait for %s until %s"):format(label, shop:describe_instant(ready))
    end
  end
end

local function overlaps(booking, other)
  return other and booking.start < other.finish and (booking.finish or math.huge) > other.start
end

local function machine_obstacle(state, booking)
  local last = state.last_on[booking.machine]
  if overlaps(booking, last) and last.finish > state.now then
    return ("%s on its machine"):format(ends_at(state.shop, last))
  end
end

-- What an earlier plan held as frozen, and has ended since, was accepted as it stands.
local function closed_obstacle(state, booking)
  local is_history = booking.row.frozen and (booking.finish or math.huge) <= state.now
  if booking.is_actual or is_history or booking.finish == booking.start then return nil end

  local period = started.stoppage(state.shop, booking.machine, booking.start, booking.start + 1)
  return period and started.describe_stoppage(state.shop, booking, period)
end

local function setup_of(state, booking)
  local shop, machine = state.shop, booking.machine
  local last = state.last_on[machine]
  -- The order of operations of length 0 cannot be seen, nor the family of work that has left.
  if not shop.has_setups or booking.duration == 0 then return 0 end
  if last and not (last.number and last.finish > last.start) then return 0 end

  local family = shop.machine_families[machine]
  if last then family = shop.families[last.number] end
  return setups.needed(shop, machine, family, booking.number)
end

local function lacks_setup_time(state, booking)
  local last = state.last_on[booking.machine]
  return not setups.fits(state.shop, booking.machine, setup_of(state, booking),
    last and last.finish or 0, booking.start)
end

-- A promise is kept only if it obeys every rule of today's shop.
local function promise_obstacle(state, booking)
  local shop, start = state.shop, booking.start
  if not booking.mode then
    return booking.machine_name and ("it cannot run on machine %s"):format(booking.machine_name)
      or "it has no machine"
  end

  local release = shop.releases[booking.job] or 0
  if start < release then
    return ("its job is released only at %s"):format(shop:describe_instant(release))
  end

  local finish = calendar.advance(shop.closed[booking.machine], start, booking.duration)
  local period = booking.duration > 0 and shop:closed_between(booking.machine, start, finish)[1]
  local is_changed = finish ~= (booking.finish or finish)
  if period and (is_changed or period[1] == start or shop.unbroken[booking.number]) then
    period = started.stoppage(shop, booking.machine, start, finish) or period
    return started.describe_stoppage(shop, booking, period)
  elseif is_changed then
    return ("it takes %s in the shop"):format(shop:describe_duration(booking.duration))
  elseif lacks_setup_time(state, booking) then
    return "its setup does not fit"
  end
  booking.finish = finish
end

local function tell_of_overlaps(state, booking)
  local shop, other = state.shop, state.last_on[booking.machine]
  other = overlaps(booking, other) and other
  for _, earlier in ipairs(shop:awaited(booking.number)) do
    local finish = shop.frozen[earlier].finish
    if finish > booking.start then
      other = {label = shop:label(shop:locate(earlier)), finish = finish}
    end
  end

  if other then
    state.remarks:of("overlap", booking, "starts at %s, but %s. Both are taken as they stand; if "
      .. "it began later, type its real times.", shop:describe_instant(booking.start),
      ends_at(shop, other))
  end
end

-- Notes that a machine is taken by work that stays.
local function occupy(state, booking)
  local last = state.last_on[booking.machine]
  if not last or booking.finish > last.finish
    or booking.finish == last.finish and booking.start >= last.start then
    state.last_on[booking.machine] = booking
  end
end

local function freeze(state, booking)
  booking.machine = derive.freeze(state.shop, booking.number, booking.machine_name, booking.start,
    booking.finish)
  occupy(state, booking)
end

local function judge_begun(state, booking)
  local shop, row = state.shop, booking.row
  local start = shop:describe_instant(booking.start)
  local obstacle, is_missing = predecessor_obstacle(state, booking)
  obstacle = obstacle or machine_obstacle(state, booking) or closed_obstacle(state, booking)

  if is_missing then
    state.plan.faults:add(row, "%s began at %s, but %s. Add a row with the times of that one, or "
      .. "empty this start", booking.label, start, obstacle)
  elseif obstacle and booking.is_actual then
    state.plan.faults:add(row, "%s really began at %s, but %s. Type the real times of that one",
      booking.label, start, obstacle)
  elseif obstacle then
    return state.remarks:of("cannot have begun, and are planned again", booking,
      "cannot have begun at %s, as %s; it is planned again.", start, obstacle)
  else
    started.settle(state, booking)
  end
  if row.is_faulty then return end

  tell_of_overlaps(state, booking)
  freeze(state, booking)
end

-- A plan shows no setup for frozen work, but the floor has yet to do this one.
local function tell_of_setup(state, booking)
  local setup = setup_of(state, booking)
  if setup == 0 or booking.start <= state.now then return end

  state.remarks:of("need a setup that the plan does not show", booking,
    "needs a setup of %s on machine %s before %s; the plan shows none for frozen work.",
    state.shop:describe_duration(setup), booking.machine_name,
    state.shop:describe_instant(booking.start))
end

local function judge_promised(state, booking)
  local obstacle = predecessor_obstacle(state, booking) or machine_obstacle(state, booking)
    or promise_obstacle(state, booking)
  if not obstacle then
    tell_of_setup(state, booking)
    return freeze(state, booking)
  end

  state.remarks:of("cannot stay within the freeze, and are planned again", booking,
    "cannot stay at %s within the freeze, as %s; it is planned again.",
    state.shop:describe_instant(booking.start), obstacle)
end

local function keep_shops_own(state, number, booking)
  local shop, frozen = state.shop, state.shop.frozen[number]
  if booking and (booking.machine ~= frozen.machine or booking.start ~= frozen.start
    or (booking.finish or frozen.finish) ~= frozen.finish) then
    state.plan.faults:add(booking.row, "the shop itself has %s frozen on machine %s from %s to %s; "
      .. "make the two agree", booking.label, shop.machine_names[frozen.machine],
      shop:describe_instant(frozen.start), shop:describe_instant(frozen.finish))
  end
  occupy(state, {number = number, label = shop:label(shop:locate(number)),
    machine = frozen.machine, start = frozen.start, finish = frozen.finish})
end

local function check_actual_start(state, booking)
  if booking.is_actual and not booking.start then
    state.plan.faults:add(booking.row, "%s has an actual finish, but no start", booking.label)
  elseif booking.is_actual and booking.start > state.now then
    state.plan.faults:add(booking.row, "%s has an actual time, but starts at %s, which is after "
      .. "now; type when it really began", booking.label,
      state.shop:describe_instant(booking.start))
  end
end

-- One fault should not be told again by all that follows from it.
local function follows_fault(state, number)
  for _, earlier in ipairs(state.shop:awaited(number)) do
    local booking = state.by_number[earlier]
    if booking and booking.row.is_faulty then return true end
  end
  return false
end

local function judge(state, booking)
  check_actual_start(state, booking)
  booking.row.is_faulty = booking.row.is_faulty or follows_fault(state, booking.number) or nil
  if booking.row.is_faulty or not booking.start then return end

  if has_begun(state, booking) then
    judge_begun(state, booking)
  elseif booking.start < state.freeze_end then
    judge_promised(state, booking)
  end
end

local function judge_departed(state, booking)
  if not booking.is_actual and machine_obstacle(state, booking) then return end

  occupy(state, booking)
  if booking.finish > math.max(0, state.now) then departed.hold_machine(state, booking) end
end

---Freezes operations in the state's shop, and notes the last on each machine.
---@param state Replanning
function freezing.decide(state)
  local others, judged = departed.find(state), 0
  local function judge_departed_until(time)
    while others[judged + 1] and others[judged + 1].start < time do
      judged = judged + 1
      judge_departed(state, others[judged])
    end
  end

  for _, number in ipairs(state.order) do
    local booking = state.by_number[number]
    if booking and booking.start then judge_departed_until(booking.start) end
    if state.shop.frozen[number] then
      keep_shops_own(state, number, booking)
    elseif booking then
      judge(state, booking)
    end
  end
  judge_departed_until(math.huge)
end

return freezing
