-- The catalogue of solvers.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class SolverClass
---@field name string
---@field summary string
---@field source string
---@field options Option[]

local solvers = {default = "tspso"}

---@type SolverClass[]
solvers.all = core.solvers

---@return string[]
function solvers.names()
  return tables.pluck(solvers.all, "name")
end

---@param spec string|table|nil
---@return SolverClass class
---@return table settings every option's value
function solvers.resolve(spec)
  local name, given = options.split_spec(spec == nil and solvers.default or spec, "solver")
  local class = tables.named(solvers.all, name) or errors.unknown("solver", name, solvers.names())
  return class, options.resolve(class.options, given, name)
end

return solvers
