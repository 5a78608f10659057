-- The papers' steps, for solvers written in Lua. src/bind/operators.c has the native ones.
local core = require "starling.core"
local errors = require "starling.support.errors"

local operators = core.operators(function(name, ...)
  errors.unknown("option", name, {...}, "the operator")
end)

local SETTLING_STEPS, STEPS_PER_DRAW = 1000, 10

---IPSO's chaos source, started from math.random.
---@return fun(): number, number two chaotic numbers in [0, 1] at each call
function operators.chaos()
  local x, y, z = core.lorenz(20 * math.random() - 10, 20 * math.random() - 10,
    10 + 30 * math.random(), SETTLING_STEPS)
  return function()
    local first, second
    x, y, z, first, second = core.lorenz(x, y, z, STEPS_PER_DRAW)
    return first, second
  end
end

return operators
