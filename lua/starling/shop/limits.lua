-- The largest shop. src/shop/shop.h has the figures.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"

local limits = {}

---@param origin string
---@param size {operations: number?, modes: number?, machines: number?}
function limits.check(origin, size)
  local passed = (size.operations or 0) > core.most_operations
    and format.quantity(core.most_operations, "operation")
    or (size.modes or 0) > core.most_modes and format.quantity(core.most_modes, "duration")
    or (size.machines or 0) > core.most_machines and format.quantity(core.most_machines, "machine")
  if passed then errors.fail("%s: the shop passes the limit of %s", origin, passed) end
end

---For a reader, so that it stops as soon as a limit is passed.
---@param origin string
---@return fun(operations: integer, modes: integer) add
function limits.counter(origin)
  local size = {operations = 0, modes = 0}
  return function(operations, modes)
    size.operations, size.modes = size.operations + operations, size.modes + modes
    limits.check(origin, size)
  end
end

return limits
