-- Makes a copy of a shop that may be changed, and then completed as a shop of its own.
local tables = require "starling.support.tables"
local Shop = require "starling.shop"
local calendar = require "starling.shop.calendar"
local lookup = require "starling.shop.lookup"
local native = require "starling.shop.native"

local derive = {}

local FINEST_SCALE = 1000000
local DERIVED_FIELDS = {"native", "least_ticks", "machine_finder", "offsets", "openings",
  "baseline", "replanning"}

-- Typed times may have more decimals than any of the shop's own. Dates stay in whole seconds.
local function refinement(shop, times)
  local factor = 1
  for _, time in ipairs(shop.origin and {} or times) do
    while shop.ticks_per_unit * factor < FINEST_SCALE
      and lookup.ticks(shop, time * factor) % 1 ~= 0 do
      factor = factor * 10
    end
  end
  return factor
end

local function scaled(values, factor)
  local copy = {}
  for key, value in pairs(values) do
    copy[key] = type(value) == "table" and scaled(value, factor) or value * factor
  end
  return copy
end

local function scaled_jobs(jobs, factor)
  return tables.map(jobs, function(operations)
    return tables.map(operations, function(modes)
      return tables.map(modes, function(value, at)
        return at % 2 == 0 and value * factor or value
      end)
    end)
  end)
end

local function scaled_calendars(closed, factor)
  local copy = {}
  for machine, periods in pairs(closed) do
    copy[machine] = tables.map(periods, function(period) return scaled(period, factor) end)
    copy[machine].week = periods.week
  end
  return copy
end

local function scaled_frozen(frozen, factor)
  local copy = {}
  for number, own in pairs(frozen) do
    copy[number] = tables.merge(own, {start = own.start * factor, finish = own.finish * factor})
  end
  return copy
end

---The copy has no native model yet.
---@param shop Shop
---@param times number[] in the shop's unit; the copy's ticks are fine enough for them
---@return Shop
function derive.copy(shop, times)
  local factor = refinement(shop, times)
  local fields = tables.merge(shop, {
    operations = 0,
    ticks_per_unit = shop.ticks_per_unit * factor,
    now = shop.now and shop.now * factor,
    jobs = scaled_jobs(shop.jobs, factor),
    closed = scaled_calendars(shop.closed, factor),
    closed_from = shop.closed_from and scaled(shop.closed_from, factor),
    frozen = scaled_frozen(shop.frozen, factor),
  })

  for _, field in ipairs {"releases", "dues", "waits", "setups", "changeovers"} do
    fields[field] = scaled(shop[field], factor)
  end
  for _, field in ipairs {"machine_names", "families", "family_names"} do
    fields[field] = tables.merge(shop[field])
  end
  for _, field in ipairs(DERIVED_FIELDS) do
    fields[field] = nil
  end
  return Shop.new(fields)
end

---@param shop Shop
---@param time number? in its unit
---@return integer? ticks
function derive.ticks(shop, time)
  return time and math.floor(time * (shop.ticks_per_unit + 0.0) + 0.5)
end

local function add_machine(shop, name)
  table.insert(shop.machine_names, name)
  shop.machines = math.max(shop.machines, #shop.machine_names)
  shop.machine_finder = nil
  return #shop.machine_names
end

---Work that has happened may have had a machine that is not its own, or no longer in the shop.
---@param shop Shop a copy
---@param number integer
---@param name Name of the machine
---@param start integer
---@param finish integer
---@return integer machine
function derive.freeze(shop, number, name, start, finish)
  local machine = lookup.machine(shop, name) or add_machine(shop, name)
  local modes = shop:modes(number)
  if not lookup.mode(modes, machine) then
    tables.extend(modes, {machine, calendar.open_time(shop.closed[machine], start, finish)})
  end

  shop.frozen[number] = {mode = lookup.mode(modes, machine), machine = machine, start = start,
    finish = finish}
  return machine
end

---@param shop Shop a copy
---@param origin string for messages
---@return Shop
function derive.complete(shop, origin)
  native.complete(shop, {origin = origin})
  return shop
end

return derive
