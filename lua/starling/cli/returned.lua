-- Tells from what a Lua file returns which command it is meant for.
local program = require "starling.support.program"

local returned = {}

local function has(value, first, second)
  return type(value) == "table" and (rawget(value, first) or rawget(value, second))
end

local function hint(path, what, command)
  return ("%s returns %s; try: %s"):format(path, what, program.quote {"starling", command, path})
end

---@param value any
---@param path string
---@return string? hint if the value defines a problem
function returned.problem(value, path)
  return has(value, "objective", "command") and has(value, "bounds", "variables")
    and hint(path, "a problem", "solve") or nil
end

---@param value any
---@param path string
---@return string? hint if the value is an experiment's spec
function returned.experiment(value, path)
  return type(has(value, "problems")) == "table" and hint(path, "an experiment", "run") or nil
end

return returned
