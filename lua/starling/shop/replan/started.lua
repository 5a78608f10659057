-- Judges the times of one operation that the old plan starts before now.
local calendar = require "starling.shop.calendar"
local names = require "starling.shop.names"

local started = {}

---The first closed period that is no gap between shifts, and has time between two instants.
---@param shop Shop
---@param machine integer?
---@param from integer
---@param to integer
---@return Period?
function started.stoppage(shop, machine, from, to)
  local periods = shop.closed[machine] or {}
  local count = calendar.count_before(periods, to)
  local period
  while count > 0 and periods[count][2] > from do
    period, count = periods[count], count - 1
  end

  local closing = shop.closed_from and shop.closed_from[machine]
  return period or closing and closing < to and {closing, math.huge} or nil
end

---@param shop Shop
---@param booking Booking
---@param period Period
---@return string clause
function started.describe_stoppage(shop, booking, period)
  return ("machine %s is closed from %s %s"):format(booking.machine_name,
    shop:describe_instant(period[1]),
    period[2] == math.huge and "for good" or "to " .. shop:describe_instant(period[2]))
end

local function resumed_finish(shop, booking)
  return calendar.advance(shop.closed[booking.machine], booking.start, booking.duration)
end

local function settle_finish(state, booking)
  local shop, row, faults = state.shop, booking.row, state.plan.faults
  local is_worked_out = not booking.finish
  if is_worked_out and not booking.duration then
    return faults:add(row, "%s needs a finish, as the shop has no duration for it on machine %s",
      booking.label, booking.machine_name)
  end

  booking.finish = booking.finish or resumed_finish(shop, booking)
  local finish = shop:describe_instant(booking.finish)
  local is_unfinished = not (row.finish or row.actual_finish) and state.plan.has.finish
    or row.actual_start and not row.actual_finish and state.plan.has.actual_finish
  if booking.finish < booking.start then
    faults:add(row, "%s finishes at %s, before its start at %s; correct or empty the finish",
      booking.label, finish, shop:describe_instant(booking.start))
  elseif is_unfinished and booking.finish < state.now then
    faults:add(row, "%s has not finished, but should have at %s; type when it did, or under "
      .. "'finish' when it will", booking.label, finish)
  elseif is_worked_out and not booking.is_actual then
    state.remarks:of("finishes are worked out", booking,
      "has no finish; by its duration and its machine's open time, it ends at %s.", finish)
  end
end

-- Whether its times are plainly those from before the machine stopped.
local function ignores_stoppage(shop, booking)
  local finish = booking.finish
  if started.stoppage(shop, booking.machine, finish - 1, finish) then return true end

  local periods = shop.closed[booking.machine]
  local shifts_alone = {week = periods and periods.week}
  return calendar.open_time(shifts_alone, booking.start, booking.finish) == booking.duration
end

local function judge_duration(state, booking)
  local shop, is_running = state.shop, booking.finish > state.now
  local open = calendar.open_time(shop.closed[booking.machine], booking.start, booking.finish)
  local stoppage = booking.finish > booking.start
    and started.stoppage(shop, booking.machine, booking.start, booking.finish)
  local is_cut_short = stoppage and (open < (booking.duration or 0) or stoppage[2] == math.huge)
  local finish = shop:describe_instant(booking.finish)

  if stoppage and is_running and ignores_stoppage(shop, booking) then
    local resuming = booking.duration and stoppage[2] < math.huge
      and ("Empty its finish if it goes on afterwards, which ends it at %s. ")
        :format(shop:describe_instant(resumed_finish(shop, booking)))
    state.plan.faults:add(booking.row, "%s runs until %s, but %s. %sEmpty its start if it must be "
      .. "done again, or type the finish that you expect", booking.label, finish,
      started.describe_stoppage(shop, booking, stoppage), resuming or "")
  elseif is_cut_short and (is_running or not booking.row.actual_finish) then
    state.remarks:of("run through closed time", booking, "is taken to end at %s, although %s. If "
      .. "that is wrong, type its real finish, or empty its start to have it done again.", finish,
      started.describe_stoppage(shop, booking, stoppage))
  elseif is_running and booking.duration and open ~= booking.duration then
    state.remarks:of("are running with another duration than the shop's", booking,
      "is running and keeps its finish, %s; by the shop's duration it would end at %s.", finish,
      shop:describe_instant(resumed_finish(shop, booking)))
  end
end

-- A machine that left the shop has other rows too. One that stands alone may be a slip, which
-- would leave the real machine free.
local function judge_machine(state, booking)
  local name = booking.machine_name
  local is_lone = state.rows_by_machine[names.key(name)] == 1
  if not booking.machine and is_lone and booking.finish > state.now then
    local meant = names.nearest(name, state.shop.machine_names)
    state.plan.faults:add(booking.row, "%s is running on machine %s, which the shop does not "
      .. "have%s", booking.label, name, meant and ("; did you mean '%s'?"):format(meant) or "")
  elseif not booking.mode then
    state.remarks:of("began on a machine that is not their own", booking,
      "began on machine %s, which is not one of its own in the shop; it stays there.", name)
  end
end

---Gives the booking its finish, and tells of anything doubtful.
---@param state Replanning
---@param booking Booking
function started.settle(state, booking)
  local row, faults = booking.row, state.plan.faults
  if not booking.machine_name then
    return faults:add(row, "%s has begun, but has no machine", booking.label)
  end

  settle_finish(state, booking)
  if row.is_faulty then return end

  judge_machine(state, booking)
  judge_duration(state, booking)
end

return started
