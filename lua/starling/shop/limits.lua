-- The largest shop. src/shop/shop.h has the first three figures.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"

local limits = {}

local LIMITS = {
  {field = "operations", most = core.most_operations, noun = "operation"},
  {field = "modes", most = core.most_modes, noun = "duration"},
  {field = "machines", most = core.most_machines, noun = "machine"},
  {field = "arcs", most = 10000000, noun = "precedence"},
  {field = "changeovers", most = 10000000, noun = "changeover"},
  {field = "periods", most = 10000000, noun = "closed period"},
}

---@param origin string
---@param size table<"operations"|"modes"|"machines"|"arcs"|"changeovers"|"periods", number>
function limits.check(origin, size)
  for _, limit in ipairs(LIMITS) do
    if (size[limit.field] or 0) > limit.most then
      errors.fail("%s: the shop passes the limit of %s", origin,
        format.quantity(limit.most, limit.noun))
    end
  end
end

---For a reader, so that it stops as soon as a limit is passed.
---@param origin string
---@return fun(operations: integer, modes: integer) add
function limits.counter(origin)
  local size = {operations = 0, modes = 0}
  return function(operations, modes)
    size.operations, size.modes = size.operations + operations, size.modes + modes
    if size.operations > core.most_operations or size.modes > core.most_modes then
      limits.check(origin, size)
    end
  end
end

return limits
