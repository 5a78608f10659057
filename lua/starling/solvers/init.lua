-- The catalogue of solvers: the native ones, the strategies in this folder, and the user's own.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class SolverClass
---@field name string
---@field summary string
---@field source string?
---@field several_objectives boolean
---@field options Option[]
---@field needs_shop boolean?
---@field steps boolean? it evaluates its own moves on a schedule, and asks for no points
---@field stand_in (fun(frame: Frame): string?)?
---@field next (fun(search: Search, state: table): any)? of a strategy: the part to advance
---@field run (fun(evaluate: function, search: table))? of a user's solver
---@field version (string|number)? of a user's solver

local solvers = {default = "auto"}

---@type SolverClass[]
solvers.all = tables.extend({
  (require "starling.solvers.auto"),
  (require "starling.solvers.chain"),
  (require "starling.solvers.islands"),
}, core.solvers)

---@return string[]
function solvers.names()
  return tables.pluck(solvers.all, "name")
end

---The specs that follow a hybrid's name go under `parts`.
---@param spec string|table
---@return string name
---@return table given
function solvers.split(spec)
  local name, given = options.split_spec(spec, "solver")
  if type(spec) == "table" and spec[2] ~= nil
    and tables.named((tables.named(solvers.all, name) or {}).options or {}, "parts") then
    given.parts = table.move(spec, 2, #spec, 1, {})
    table.move({}, 2, #spec, 2, given)
  end
  return name, given
end

---@param spec string|table|nil
---@return SolverClass class
---@return table settings every option's value
function solvers.resolve(spec)
  local name, given = solvers.split(spec == nil and solvers.default or spec)
  local class = tables.named(solvers.all, name) or errors.unknown("solver", name, solvers.names())
  local chosen = options.resolve(class.options, given, name)
  if chosen.parts and not (tables.is_list(chosen.parts) and #chosen.parts > 0) then
    errors.fail("%s: 'parts' must be a list of solvers", name)
  end
  return class, chosen
end

---A part's spec without what is for the hybrid to read, and its weight.
---@param part string|table
---@return string|table spec
---@return number weight
function solvers.split_part(part)
  if type(part) ~= "table" or part.weight == nil then return part, 1 end
  local spec = tables.merge(part)
  spec.weight = nil
  return spec, options.argument("a part", "weight", "number", part.weight, {above = 0, high = 1e9})
end

---@param class SolverClass
---@param chosen table
---@param problem Problem
function solvers.check_fit(class, chosen, problem)
  for _, part in ipairs(chosen.parts or {}) do
    local inner, inner_chosen = solvers.resolve((solvers.split_part(part)))
    if inner.steps then
      errors.fail("%s works on schedules, and cannot be a part of %s; use problem:improve in a "
        .. "callback", inner.name, class.name)
    end
    solvers.check_fit(inner, inner_chosen, problem)
  end
  if class.needs_shop and not problem._shop then
    errors.fail("%s is for shops, and %s is not one", class.name, problem.name)
  end
  if class.steps and problem.goal ~= "makespan" then
    errors.fail("%s minimises the makespan alone; choose auto for other objectives", class.name)
  end
  if not problem.objectives or class.several_objectives then return end
  local able = tables.map(solvers.all, function(other)
    return other.several_objectives and other.name or nil
  end)
  errors.fail("%s takes one objective, and %s has %d; choose %s", class.name, problem.name,
    #problem.objectives, format.series(able))
end

---@param class SolverClass
---@param chosen table
function solvers.check_savable(class, chosen)
  if class.run then
    errors.fail(
      "a run of %s cannot be saved: a solver from st.define_solver is a running Lua function",
      class.name)
  end
  for _, part in ipairs(chosen.parts or {}) do
    solvers.check_savable(solvers.resolve((solvers.split_part(part))))
  end
end

---What tells a spec from others: its name, the options not at their defaults, and a user's code.
---@param spec string|table
---@param versioned boolean? with the versions of users' solvers, which seeds do not depend on
---@return table
function solvers.identity(spec, versioned)
  local class, chosen = solvers.resolve(spec)
  for _, option in ipairs(class.options) do
    local value = chosen[option.name]
    chosen[option.name] = type(value) == "number" and value + 0.0 or value
    if value == option.default and not class.run then chosen[option.name] = nil end
  end
  chosen.parts = chosen.parts and tables.map(chosen.parts, function(part)
    local inner, weight = solvers.split_part(part)
    return {solvers.identity(inner, versioned), weight + 0.0}
  end)
  return {class.name, chosen, class.run, versioned and class.version or nil}
end

---@type Option[]
solvers.definition_fields = {
  {name = "name", kind = "text", help = "instead of the first argument"},
  {name = "run", kind = "function", help = "function(evaluate, search), the loop"},
  {name = "options", kind = "table", default = {},
    help = "its options' defaults, by name; a user may give a schedule for a number"},
  {name = "summary", kind = "text", default = "a solver defined in Lua",
    help = "its line in help and in the list of solvers"},
  {name = "several_objectives", kind = "flag", default = false, help = "whether it takes those"},
  {name = "version", kind = "any", help = "change it to make an experiment's stored runs stale"},
}

local kind_of_default = {
  integer = "count",
  float = "number",
  number = "number",
  boolean = "flag",
  string = "text",
  table = "table",
  ["function"] = "function",
}

---Adds a solver that is a plain loop. Defining a name again replaces it.
---@param name string|table its name, or the definition with a `name`
---@param definition table|function|nil its fields, or just the function `run`
---@return string name
function solvers.define(name, definition)
  if type(definition) == "function" then definition = {run = definition} end
  if type(name) == "table" then name, definition = name.name, name end
  local class = options.resolve(solvers.definition_fields, definition, "define_solver")
  class.name = options.argument("define_solver", "name", "text", name or class.name)
  if class.version ~= nil and type(class.version) ~= "number" then
    options.argument("define_solver", "version", "text", class.version)
  end
  options.argument("define_solver", "run", "function", class.run)
  local defaults, existing = class.options, tables.named(solvers.all, class.name)
  class.options = tables.map(tables.keys(defaults), function(option)
    local default = defaults[option]
    local kind = kind_of_default[option == "population" and math.type(default) or type(default)]
    return {
      name = options.argument("define_solver", "an option's name", "text", option),
      kind = kind or "any",
      scheduled = kind == "number",
      default = default,
      help = "an option of " .. class.name,
    }
  end)
  if defaults.weight ~= nil or defaults.parts ~= nil then
    errors.fail("define_solver: the options 'weight' and 'parts' are for hybrids; rename yours")
  end
  if existing and not existing.run then
    errors.fail("define_solver: '%s' is a built-in solver", class.name)
  end
  solvers.all[tables.position(solvers.all, existing) or #solvers.all + 1] = class
  return class.name
end

return solvers
