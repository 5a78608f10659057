-- The form of one operation in a schedule that comes from a user or from a file.
local shape = require "starling.support.shape"

local function is_name(value) return type(value) == "string" or shape.finite(value) end

---@type Shape
return {job = is_name, operation = is_name, machine = is_name, start = shape.finite,
  finish = shape.finite}
