-- The checker's rules for a machine: one thing at a time, after its frozen work, and set up.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local Audit = require "starling.shop.audit"
local calendar = require "starling.shop.calendar"
local lookup = require "starling.shop.lookup"
local names = require "starling.shop.names"
local setups = require "starling.shop.setups"
local ties = require "starling.shop.ties"

local is_before = lookup.is_before

-- For each machine that the schedule names, its entries that are not frozen, in order of time.
local function lanes_of(audit, schedule)
  local shop, is_frozen = audit.shop, {}
  for number in pairs(shop.frozen) do
    is_frozen[audit.entries[number] or false] = true
  end

  local lanes = {}
  local by_key = tables.cache(function()
    table.insert(lanes, {})
    return lanes[#lanes]
  end)
  local by_name = tables.cache(function(name)
    return by_key[names.key(shop.machine_names[lookup.machine(shop, name)] or name)]
  end)
  for _, entry in ipairs(schedule) do
    local lane = by_name[entry.machine]
    if not is_frozen[entry] then lane[#lane + 1] = entry end
  end

  for _, lane in ipairs(lanes) do
    table.sort(lane, function(a, b) return a.start + a.finish < b.start + b.finish end)
  end
  return lanes
end

local function check_overlaps(audit, lane)
  local shop, other = audit.shop, nil
  for _, entry in ipairs(lane) do
    if other and entry.start < other.finish
      and is_before(lookup.ticks(shop, entry.start), lookup.ticks(shop, other.finish)) then
      audit:report(entry, "%s, %s, overlaps %s on machine %s, %s%s", Audit.label(entry),
        audit:span(entry), Audit.label(other), entry.machine, audit:span(other),
        audit:place_of(other, " (%s)"))
    end
    if not other or entry.finish > other.finish then other = entry end
  end
end

-- By machine: the frozen operation that finishes last, then starts last, then is listed last.
local function last_frozen_of(shop)
  local last = {}
  for _, number in ipairs(tables.keys(shop.frozen)) do
    local own = shop.frozen[number]
    local rival = shop.frozen[last[own.machine]]
    if not rival or own.finish > rival.finish
      or own.finish == rival.finish and own.start >= rival.start then
      last[own.machine] = number
    end
  end
  return last
end

local function check_frozen_comes_first(audit, last_frozen)
  local shop = audit.shop
  for number = 1, shop.operations do
    local last = not shop.frozen[number] and last_frozen[audit.machines[number]]
    if last and is_before(audit.starts[number], shop.frozen[last].finish) then
      local entry = audit.entries[number]
      audit:blame(entry, "starts at %s on machine %s, before the frozen %s ends there at %s",
        audit:time(audit.starts[number]), entry.machine, shop:label(shop:locate(last)),
        audit:time(shop.frozen[last].finish))
    end
  end
end

local function opening_of(shop, machine, last_frozen)
  local last = last_frozen[machine]
  if shop.openings then return tables.merge(shop.openings[machine], {number = last}) end
  if not last then return {free = shop.now or 0, family = shop.machine_families[machine]} end

  -- No setup is planned for before the start.
  return {number = last, free = math.max(0, shop.frozen[last].finish), family = shop.families[last]}
end

local function describe_predecessor(shop, earlier)
  return earlier and "after " .. shop:label(shop:locate(earlier)) or "as the first operation"
end

local function check_stated_setup(audit, number, setup, reason)
  local entry = audit.entries[number]
  if not setups.is_stated_rightly(audit, number, setup) then
    audit:blame(entry, "has a setup of %s on machine %s %s, but %s here", audit:duration(setup),
      entry.machine, reason(), errors.describe(entry.setup))
  end
end

local function check_setups(audit, machine, sequence, opening, is_undecided)
  local shop = audit.shop
  local earlier, free, family = opening.number, opening.free, opening.family
  local function reason() return describe_predecessor(shop, earlier) end

  for _, number in ipairs(sequence) do
    local entry, start = audit.entries[number], audit.starts[number]
    local setup = setups.needed(shop, machine, family, number)
    audit.setups[number] = setup

    -- A start before the machine is free has been reported already.
    if not is_undecided[number] and not is_before(start, free) then
      if not setups.fits(shop, machine, setup, free, start) then
        audit:blame(entry, "needs a setup of %s on machine %s %s, but there is only %s of open "
          .. "time from %s to its start at %s", audit:duration(setup), entry.machine, reason(),
          audit:duration(calendar.open_time(shop.closed[machine], free, start)), audit:time(free),
          audit:time(start))
      else
        check_stated_setup(audit, number, setup, reason)
      end
    end
    earlier, free, family = number, audit.finishes[number], shop.families[number]
  end
end

local function check_all_setups(audit, lanes, last_frozen)
  local shop, numbers = audit.shop, {}
  for number, entry in pairs(audit.entries) do
    numbers[entry] = number
  end

  for _, lane in ipairs(lanes) do
    local machine = lane[1] and lookup.machine(shop, lane[1].machine)
    if machine then
      local sequence = tables.map(lane, function(entry) return numbers[entry] end)
      local opening = opening_of(shop, machine, last_frozen)
      local is_undecided = ties.settle(audit, machine, sequence, opening)
      check_setups(audit, machine, sequence, opening, is_undecided)
    end
  end

  for _, number in ipairs(tables.keys(shop.frozen)) do
    audit.setups[number] = 0
    if audit.entries[number] then
      check_stated_setup(audit, number, 0, function() return "as it is frozen" end)
    end
  end
end

---@param audit Audit
---@param schedule Schedule
return function(audit, schedule)
  local lanes = lanes_of(audit, schedule)
  for _, lane in ipairs(lanes) do
    check_overlaps(audit, lane)
  end

  local last_frozen = last_frozen_of(audit.shop)
  if next(last_frozen) then check_frozen_comes_first(audit, last_frozen) end
  if audit.shop.has_setups then check_all_setups(audit, lanes, last_frozen) end
end
