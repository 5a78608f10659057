-- Finds the operations of an old plan's rows in today's shop.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local Audit = require "starling.shop.audit"
local calendar = require "starling.shop.calendar"
local lookup = require "starling.shop.lookup"
local derive = require "starling.shop.replan.derive"

---Where the old plan has an operation, with what was typed into it. Times are ticks.
---@class Booking
---@field row OldRow
---@field label string
---@field number integer? unless the shop no longer has the operation
---@field job integer? unless it no longer has the job
---@field machine_name Name?
---@field machine integer? if the shop has it
---@field mode integer? if that is one of the operation's own
---@field duration integer? in that mode
---@field start integer? none for work that is to be placed anew
---@field finish integer? none if it follows from the duration
---@field is_actual boolean a column of actual times says that it has begun

local matching = {}

-- Below this share of matches, a plan is taken for another shop's.
local LEAST_SHARE, ENOUGH_TO_JUDGE = 0.2, 10

local function duration_on(shop, number, machine)
  local mode = number and lookup.mode(shop:modes(number), machine)
  return mode and shop:modes(number)[2 * mode], mode
end

-- Whether the planned columns are just as a plan for this shop would have them.
local function is_as_planned(shop, row, number)
  local machine = row.machine and lookup.machine(shop, row.machine)
  local duration = duration_on(shop, number, machine)
  return duration and row.start and derive.ticks(shop, row.finish)
    == calendar.advance(shop.closed[machine], derive.ticks(shop, row.start), duration)
end

-- A planned finish says nothing of work that began at another time, or on another machine.
local function finish_of(shop, row, number)
  if row.actual_finish then return row.actual_finish end

  local has_moved = (row.actual_start or row.start) ~= row.start
    or (row.actual_machine or row.machine) ~= row.machine
  if has_moved and is_as_planned(shop, row, number) then return nil end
  return row.finish
end

local function booking_of(shop, row, job, position)
  local booking = {row = row, label = Audit.label(row), job = job}
  booking.number = position and shop.offsets[job] + position
  booking.machine_name = row.actual_machine or row.machine
  booking.machine = booking.machine_name and lookup.machine(shop, booking.machine_name)
  booking.duration, booking.mode = duration_on(shop, booking.number, booking.machine)

  booking.start = derive.ticks(shop, row.actual_start or row.start)
  booking.finish = derive.ticks(shop, finish_of(shop, row, booking.number))
  booking.is_actual = (row.actual_start or row.actual_finish) ~= nil
  return booking
end

local function refuse_if_foreign(shop, plan, bookings)
  local known, eligible, fitting = 0, 0, 0
  for _, booking in ipairs(bookings) do
    known = known + (booking.number and 1 or 0)
    eligible = eligible + ((booking.mode or booking.number and not booking.machine_name) and 1 or 0)
    fitting = fitting + (is_as_planned(shop, booking.row, booking.number) and 1 or 0)
  end

  local doubt = "; is it the plan of another shop?"
  if known < LEAST_SHARE * math.min(#bookings, shop.operations) then
    errors.fail("%s: the shop has %d of its %s%s", plan.origin, known,
      format.quantity(#bookings, "operation"), doubt)
  elseif known >= ENOUGH_TO_JUDGE and fitting < LEAST_SHARE * known
    and eligible < (1 - LEAST_SHARE) * known then
    errors.fail("%s: only %d of its %d operations have a machine and a duration as in the shop%s",
      plan.origin, fitting, #bookings, doubt)
  end
  return known >= ENOUGH_TO_JUDGE and fitting < LEAST_SHARE * known
end

---@param shop Shop
---@param plan OldPlan
---@return Booking[] bookings in the order of the rows
---@return table<integer, Booking> by_number
---@return boolean is_doubtful hardly any duration is as in the shop
function matching.bookings(shop, plan)
  local find_operation = lookup.operations(shop)
  local bookings, by_number = {}, {}
  for _, row in ipairs(plan.rows) do
    local booking = row.job and row.operation and booking_of(shop, row, find_operation(row))
    local earlier = booking and by_number[booking.number]
    if earlier then
      plan.faults:add(row, "%s is in %s too", booking.label, earlier.row.place)
    elseif booking then
      table.insert(bookings, booking)
      if booking.number then by_number[booking.number] = booking end
    end
  end
  return bookings, by_number, refuse_if_foreign(shop, plan, bookings)
end

return matching
