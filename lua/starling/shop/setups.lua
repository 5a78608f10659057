-- The checker's rule for one setup. Operations go by their numbers, and times are ticks.
local options = require "starling.support.options"
local calendar = require "starling.shop.calendar"
local lookup = require "starling.shop.lookup"

local setups = {}

local ALL_MACHINES = 0

local function changeover(shop, machine, from, to)
  local rows = shop.changeovers[machine]
  return rows and rows[from] and rows[from][to]
end

---The setup of an operation on a machine whose last work was of a family.
---@param shop Shop
---@param machine integer
---@param family integer?
---@param number integer
---@return integer
function setups.needed(shop, machine, family, number)
  local own = shop.families[number]
  if family and own then
    local listed = changeover(shop, machine, family, own)
      or changeover(shop, ALL_MACHINES, family, own)
    if listed then return listed end
    if family == own then return 0 end
  end
  return shop.setups[number] or 0
end

---@param shop Shop
---@param machine integer
---@param setup integer
---@param free number when the machine can begin it
---@param start number
---@return boolean
function setups.fits(shop, machine, setup, free, start)
  return setup == 0
    or not lookup.is_before(start, calendar.advance(shop.closed[machine], free, setup))
end

---Whether an operation's entry has this setup, or leaves it out.
---@param audit Audit
---@param number integer
---@param setup integer
---@return boolean
function setups.is_stated_rightly(audit, number, setup)
  local stated = audit.entries[number].setup
  return stated == nil
    or options.is_finite(stated) and not lookup.differ(lookup.ticks(audit.shop, stated), setup)
end

return setups
