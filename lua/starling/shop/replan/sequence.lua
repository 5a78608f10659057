-- The order in which the old plan does the operations of today's shop.
local tables = require "starling.support.tables"
local check = require "starling.shop.check"
local ties = require "starling.shop.ties"

local sequence = {}

local function has_instant_work(bookings)
  for _, booking in pairs(bookings) do
    if booking.duration == 0 then return true end
  end
  return false
end

-- Operations of length 0 at one instant show no order, but their setups depend on it. The checker
-- finds one, if the old plan is still valid.
local function checked_order(shop, bookings)
  if not (shop.has_setups and has_instant_work(bookings)) then return nil end

  local entries = {}
  for number = 1, shop.operations do
    local booking = bookings[number]
    if not (booking and booking.mode and booking.start and booking.finish) then return nil end

    entries[number] = {job = booking.row.job, operation = booking.row.operation,
      machine = booking.machine_name, start = shop:time(booking.start),
      finish = shop:time(booking.finish)}
  end
  local violations, audit = check.violations(shop, entries)
  return not violations[1] and ties.order(audit) or nil
end

-- Work without a start comes just before the first that waits for it, or else last.
local function wanted_times(shop, bookings, order)
  local times = tables.filled(math.huge, shop.operations)
  for rank = #order, 1, -1 do
    local number = order[rank]
    local booking = bookings[number]
    if booking and booking.start then
      local is_instant = booking.finish == booking.start
      times[number] = booking.start + (is_instant and 0 or 0.5)
    end
    for _, earlier in ipairs(shop:awaited(number)) do
      times[earlier] = math.min(times[earlier], times[number])
    end
  end
  return times
end

---@param shop Shop
---@param bookings table<integer, Booking> by number
---@return integer[] numbers all of them, each after its predecessors
function sequence.of(shop, bookings)
  local checked = checked_order(shop, bookings)
  if checked then return checked end

  local ranks, order = shop:ranks(), {}
  for number, rank in ipairs(ranks) do
    order[rank] = number
  end

  local times = wanted_times(shop, bookings, order)
  for _, number in ipairs(order) do
    for _, earlier in ipairs(shop:awaited(number)) do
      times[number] = math.max(times[number], times[earlier])
    end
  end

  table.sort(order, function(a, b)
    if times[a] ~= times[b] then return times[a] < times[b] end
    return ranks[a] < ranks[b]
  end)
  return order
end

return sequence
