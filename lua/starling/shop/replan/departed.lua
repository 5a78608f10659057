-- Work that is no longer in the shop, but began before now, has had its machine all the same.
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"

local departed = {}

---@param state Replanning
---@return Booking[] bookings in the order of their starts
function departed.find(state)
  local bookings = tables.map(state.bookings, function(booking)
    local has_begun = booking.start and booking.start < state.now
    if booking.number or not has_begun or not booking.machine then return nil end

    if not (booking.finish or booking.row.is_faulty) then
      state.plan.faults:add(booking.row, "%s is no longer in the shop, but has begun; type when "
        .. "it leaves its machine, or remove the row", booking.label)
    end
    return booking.finish and booking
  end)
  tables.sort(bookings, function(a, b) return a.start < b.start end)
  return bookings
end

---Closes the machine for as long as such work still runs.
---@param state Replanning
---@param booking Booking
function departed.hold_machine(state, booking)
  local shop, machine = state.shop, booking.machine
  local periods = shop.closed[machine] or {}
  table.insert(periods, {math.max(0, state.now), booking.finish})
  shop.closed[machine] = calendar.merged(periods)
  shop.closed[machine].week = periods.week

  state.remarks:of("have left the shop, but hold their machines", booking, "is no longer in the "
    .. "shop, but holds machine %s until %s. The new plan has no row for it: to plan again before "
    .. "then, close the machine in the shop.", booking.machine_name,
    shop:describe_instant(booking.finish))
end

return departed
