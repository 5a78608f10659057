-- The catalogue of solvers.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class SolverClass
---@field name string
---@field summary string
---@field source string
---@field several_objectives boolean
---@field options Option[]

local solvers = {default = "tspso"}

---@type SolverClass[]
solvers.all = core.solvers

---@return string[]
function solvers.names()
  return tables.pluck(solvers.all, "name")
end

---The solver for a problem when none is chosen.
---@param problem Problem
---@return string
function solvers.default_for(problem)
  return problem.objectives and "nsga2" or solvers.default
end

---@param class SolverClass
---@param problem Problem
function solvers.check_fit(class, problem)
  if not problem.objectives or class.several_objectives then return end
  local able = tables.map(solvers.all, function(other)
    return other.several_objectives and other.name or nil
  end)
  errors.fail("%s takes one objective, and %s has %d; choose %s", class.name, problem.name,
    #problem.objectives, format.series(able))
end

---@param spec string|table|nil
---@return SolverClass class
---@return table settings every option's value
function solvers.resolve(spec)
  local name, given = options.split_spec(spec == nil and solvers.default or spec, "solver")
  local class = tables.named(solvers.all, name) or errors.unknown("solver", name, solvers.names())
  return class, options.resolve(class.options, given, name)
end

---What tells this spec from others: its name, and the options that are not at their defaults.
---@param spec string|table
---@return table
function solvers.identity(spec)
  local class, chosen = solvers.resolve(spec)
  for _, option in ipairs(class.options) do
    local value = chosen[option.name]
    chosen[option.name] = type(value) == "number" and value + 0.0 or value
    if value == option.default then chosen[option.name] = nil end
  end
  return {class.name, chosen}
end

return solvers
