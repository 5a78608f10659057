-- What each machine is set up for at now. A setup may be under way.
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"
local setups = require "starling.shop.setups"

local openings = {}

local ALL_MACHINES = 0

local function new_family(shop, name)
  table.insert(shop.family_names, name)
  return #shop.family_names
end

local function rows_of(shop, machine)
  return shop.changeovers[machine] or {}
end

local function changeovers_from(shop, machine, family)
  if not family then return {} end
  return tables.merge({[family] = 0}, rows_of(shop, ALL_MACHINES)[family],
    rows_of(shop, machine)[family])
end

-- The family of work that has left is unknown, so each changeover from it is the longest there is.
local function longest_changeovers(shop, machine)
  local longest = {}
  for family = 1, #shop.family_names do
    for to, ticks in pairs(changeovers_from(shop, machine, family)) do
      if ticks > (longest[to] or 0) then longest[to] = ticks end
    end
  end
  return longest
end

-- By machine, the first work that the old plan has there and that is not frozen.
local function upcoming_work(state)
  local upcoming = {}
  for _, number in ipairs(state.order) do
    local booking = state.by_number[number]
    if booking and booking.mode and booking.start and not state.shop.frozen[number] then
      upcoming[booking.machine] = upcoming[booking.machine] or booking
    end
  end
  return upcoming
end

-- A setup is the last open time before its operation, so some of it may be done by now.
local function remaining_setup(state, booking, setup, free)
  local periods, last = state.shop.closed[booking.machine], state.last_on[booking.machine]
  if booking.start < free then return setup end

  local left = calendar.open_time(periods, free, booking.start)
  local is_unknown = last and not last.number
  local idle = calendar.open_time(periods, math.max(0, last and last.finish or 0), free)
  return math.min(setup, is_unknown and left or math.max(left, setup - idle))
end

-- A machine that is between two families gets one of its own, with the changeovers that are left.
local function opening_of(state, machine, upcoming)
  local shop, last = state.shop, state.last_on[machine]
  local opening = {free = math.max(shop.now or 0, last and last.finish or 0),
    family = shop.machine_families[machine]}
  if last then opening.family = shop.families[last.number] end

  local is_unknown = last and not last.number
  local row = is_unknown and longest_changeovers(shop, machine)
    or changeovers_from(shop, machine, opening.family)
  local is_own = is_unknown and next(row)
  if is_own then
    state.remarks:add("machines have an unknown family", "machine %s last did %s, whose family is "
      .. "no longer known; other work than was planned next gets the longest changeover there.",
      shop.machine_names[machine], last.label)
  end

  local number = upcoming and upcoming.number
  local setup = number and (row[shop.families[number]]
    or setups.needed(shop, machine, opening.family, number))
  local remaining = setup and remaining_setup(state, upcoming, setup, opening.free)
  if remaining ~= setup then
    shop.families[number] = shop.families[number] or new_family(shop, upcoming.label)
    row[shop.families[number]], is_own = remaining, true
    if not is_unknown and remaining == 0 then
      state.remarks:of("are taken to be set up", upcoming, "is taken to be set up already on "
        .. "machine %s.", upcoming.machine_name)
    elseif not is_unknown then
      state.remarks:of("have a setup under way", upcoming, "has its setup under way on machine %s, "
        .. "with %s left.", upcoming.machine_name, shop:describe_duration(remaining))
    end
  end

  if is_own then
    opening.family = new_family(shop, ("machine %s now"):format(shop.machine_names[machine]))
    shop.changeovers[machine] = rows_of(shop, machine)
    shop.changeovers[machine][opening.family] = row
  end
  return opening
end

---No setup is planned for the past, but one that is under way need not be begun again.
---@param state Replanning
function openings.add(state)
  local shop = state.shop
  if not shop.has_setups then return end

  local upcoming = upcoming_work(state)
  shop.openings = tables.map(shop.machine_names, function(_, machine)
    return opening_of(state, machine, upcoming[machine])
  end)
end

return openings
