-- Planning again: from a shop and an old plan, the shop that is left to plan.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"
local derive = require "starling.shop.replan.derive"
local freezing = require "starling.shop.replan.freezing"
local matching = require "starling.shop.replan.matching"
local old_plan = require "starling.shop.replan.old_plan"
local openings = require "starling.shop.replan.openings"
local Remarks = require "starling.shop.replan.remarks"
local repair = require "starling.shop.replan.repair"
local request = require "starling.shop.replan.request"
local sequence = require "starling.shop.replan.sequence"

---Times are ticks.
---@class Replanning
---@field shop Shop the new one
---@field plan OldPlan
---@field now integer
---@field freeze_end integer
---@field bookings Booking[]
---@field by_number table<integer, Booking>
---@field rows_by_machine table<any, integer> by the key of its name
---@field order integer[] of all operations, as the old plan has them
---@field last_on table<integer, Booking> by machine, the last work that stays there
---@field remarks Remarks

local replan = {}

---@type Option[]
replan.options = {
  {name = "plan", kind = "any", absent = "none",
    help = "an old plan to go on from: a path, a schedule or a result"},
  {name = "now", kind = "any", absent = "the shop's own",
    help = "no work starts earlier; what the old plan starts earlier is frozen"},
  {name = "freeze", kind = "any", absent = "0",
    help = 'how long after now the old plan is frozen too, as in 4 or "2 days"'},
}

local function set_now(shop, ticks)
  shop.now = ticks > 0 and ticks or nil
end

local function starting_later(shop, given, name)
  local now = request.now(given, shop, shop.date_order or shop.shown_date_order)
  if now == shop:time(shop.now or 0) then return shop end

  local later = derive.copy(shop, {now})
  set_now(later, derive.ticks(later, now))
  return derive.complete(later, name)
end

local function count_rows_by_machine(bookings)
  local counts = {}
  for _, booking in ipairs(bookings) do
    local key = names.key(booking.machine_name)
    if key then counts[key] = (counts[key] or 0) + 1 end
  end
  return counts
end

local function count_bookings(state, is_counted)
  return #tables.map(state.bookings, function(booking)
    return booking.number and is_counted(booking, state.shop.frozen[booking.number]) or nil
  end)
end

local function tell_of_reading(state)
  local plan, remarks = state.plan, state.remarks
  if plan.unused[1] then
    remarks:add("columns", "Not read in the old plan: %s. What happened goes over the planned "
      .. "times, or under 'actual start' and 'actual finish'.",
      format.series(tables.map(plan.unused, errors.describe), "and"))
  end

  local untyped = count_bookings(state, function(booking, frozen)
    return frozen and frozen.start < state.now and not (booking.is_actual or booking.row.frozen)
  end)
  if untyped > 0 and (plan.has.actual_start or plan.has.actual_finish) then
    remarks:add("actual times", "Work before now without actual times is taken to have run as "
      .. "planned (%s); empty the start of any that has not begun.",
      format.quantity(untyped, "operation"))
  end

  local thawed = count_bookings(state, function(booking, frozen)
    return booking.row.frozen and not frozen and (booking.start or 0) >= state.freeze_end
  end)
  if thawed > 0 then
    remarks:add("marks", "Work that is marked frozen but starts at %s or later may move (%s); a "
      .. "longer freeze keeps it.", state.shop:describe_instant(state.freeze_end),
      format.quantity(thawed, "operation"))
  end
end

local function begin(shop, given)
  if given.now == nil and not shop.now then
    errors.fail("with an old plan, say what time it is with 'now' (--now); 0 if nothing has begun")
  end

  local plan = old_plan.read(given.plan, shop)
  local now = given.now == nil and shop:time(shop.now)
    or request.now(given.now, shop, plan.date_order)
  local freeze = request.freeze(given.freeze or 0, shop)
  local copy = derive.copy(shop, tables.extend({now}, old_plan.times(plan)))

  -- Starts are whole ticks, so a freeze that ends between two covers the earlier.
  local state = {shop = copy, plan = plan, now = derive.ticks(copy, now), last_on = {},
    remarks = Remarks.new()}
  state.freeze_end = state.now + math.ceil(freeze * copy.ticks_per_unit - 1e-6)
  set_now(copy, state.now)
  return state
end

local function plan_again(shop, given, name)
  local state = begin(shop, given)
  local is_doubtful
  state.bookings, state.by_number, is_doubtful = matching.bookings(state.shop, state.plan)
  if is_doubtful then
    state.remarks:add("doubts", "Hardly any duration in the old plan is as in the shop; is it the "
      .. "right file, in the same unit?")
  end
  state.rows_by_machine = count_rows_by_machine(state.bookings)
  state.order = sequence.of(state.shop, state.by_number)

  freezing.decide(state)
  state.plan.faults:raise()

  openings.add(state)
  tell_of_reading(state)
  state.shop.baseline = repair.baseline(state)
  state.shop.replanning = state
  return derive.complete(state.shop, name)
end

---@param shop Shop which is left as it is
---@param given {plan: any, now: any, freeze: any}
---@param name string the shop's, for messages
---@return Shop
function replan.apply(shop, given, name)
  if given.plan ~= nil then return plan_again(shop, given, name) end

  if given.freeze ~= nil then errors.fail("'freeze' (--freeze) needs an old 'plan' (--plan)") end
  return given.now ~= nil and starting_later(shop, given.now, name) or shop
end

return replan
