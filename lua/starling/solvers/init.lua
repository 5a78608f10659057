-- The catalogue of solvers: the native ones, the strategies in this folder, and the user's own.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class SolverClass
---@field name string
---@field summary string
---@field source string?
---@field kind SolverKind
---@field options Option[]
---@field several_objectives boolean?
---@field asynchronous boolean? it can propose a point while others await their values
---@field moves_only boolean? it has no points to show
---@field needs string? what a problem must offer
---@field starts_near boolean? it begins near a start point, so a much wider box becomes a window
---@field remembers boolean? the driver keeps it from evaluating a discrete point twice
---@field defers boolean? it gives way to a problem's specialist
---@field begin (fun(hybrid: Hybrid, state: StrategyState): PartKey)? of a hybrid: its first part
---@field next (fun(hybrid: Hybrid, state: StrategyState): PartKey?)? the part to advance
---@field run (fun(evaluate: Evaluate, search: Search))? of a loop
---@field version (string|number)? of a loop

---@class SolverDefinition as declared in `solvers.definition_fields`
---@field name string?
---@field run fun(evaluate: Evaluate, search: Search)
---@field options OptionValues?
---@field summary string?
---@field several_objectives boolean?
---@field version (string|number)?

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
---@param spec Spec
---@return string name
---@return OptionValues given
function solvers.split(spec)
  local name, given = options.split_spec(spec, "solver")
  local class = tables.named(solvers.all, name)
  local takes_parts = class and tables.named(class.options, "parts")
  if takes_parts and type(spec) == "table" and spec[2] ~= nil then
    given.parts = table.move(spec, 2, #spec, 1, {})
    table.move({}, 2, #spec, 2, given)
  end
  return name, given
end

---@param spec Spec?
---@return SolverClass class
---@return OptionValues chosen every option's value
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
---@param part Spec
---@return Spec spec
---@return number weight
function solvers.split_part(part)
  if type(part) ~= "table" or part.weight == nil then return part, 1 end
  local spec = tables.merge(part)
  spec.weight = nil
  return spec, options.argument("a part", "weight", "number", part.weight, {above = 0, high = 1e9})
end

---Iterates over the class and the options of each part that a hybrid was given.
---@param chosen OptionValues
---@return fun(): SolverClass?, OptionValues?
function solvers.each_part(chosen)
  local index = 0
  return function()
    index = index + 1
    local part = chosen.parts and chosen.parts[index]
    if part then return solvers.resolve((solvers.split_part(part))) end
  end
end

---What tells a spec from others: its name, the options not at their defaults, and a user's code.
---@param spec Spec
---@param versioned boolean? with the versions of users' solvers, which seeds do not depend on
---@return any[]
function solvers.identity(spec, versioned)
  local class, chosen = solvers.resolve(spec)
  for _, option in ipairs(class.options) do
    local value = chosen[option.name]
    chosen[option.name] = type(value) == "number" and value + 0.0 or value
    if value == option.default and class.kind ~= "loop" then chosen[option.name] = nil end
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
---@param name string|SolverDefinition its name, or the definition with a `name`
---@param definition (SolverDefinition|function)? its fields, or just the function `run`
---@return string name
function solvers.define(name, definition)
  if type(definition) == "function" then definition = {run = definition} end
  if type(name) == "table" then name, definition = name.name, name end

  local class = options.resolve(solvers.definition_fields, definition, "define_solver")
  class.kind = "loop"
  class.name = options.argument("define_solver", "name", "text", name or class.name)
  if class.version ~= nil and type(class.version) ~= "number" then
    options.argument("define_solver", "version", "text", class.version)
  end
  options.argument("define_solver", "run", "function", class.run)

  local defaults = class.options
  class.options = tables.map(tables.keys(defaults), function(option)
    local default = defaults[option]
    local kind = kind_of_default[option == "population" and math.type(default) or type(default)]
    return {
      name = options.argument("define_solver", "an option's name", "text", option),
      kind = kind or "any",
      may_be_function = kind == "number",
      default = default,
      help = "an option of " .. class.name,
    }
  end)
  if defaults.weight ~= nil or defaults.parts ~= nil then
    errors.fail("define_solver: the options 'weight' and 'parts' are for hybrids; rename yours")
  end

  local existing = tables.named(solvers.all, class.name)
  if existing and existing.kind ~= "loop" then
    errors.fail("define_solver: '%s' is a built-in solver", class.name)
  end
  solvers.all[tables.position(solvers.all, existing) or #solvers.all + 1] = class
  return class.name
end

return solvers
