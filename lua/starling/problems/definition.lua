-- Problems that users define in Lua.
local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Problem = require "starling.problems.problem"

local definition = {}

---@type Option[]
definition.fields = {
  {name = "objective", kind = "function", absent = "values come from run:tell",
    help = "function(x) that returns a number, or one per objective"},
  {name = "objectives", kind = "any", absent = "one", help = "their names, or their count"},
  {name = "dim", kind = "count", low = 1, high = core.most_variables,
    absent = "the number of pairs in bounds", help = "number of variables"},
  {name = "bounds", kind = "table",
    help = "{low, high} for all variables, or a list of such pairs"},
  {name = "name", kind = "text", help = "shown in results"},
  {name = "optimum", kind = "number",
    help = "the best value, if known; results then have an error"},
  {name = "maximize", kind = "any",
    help = "true to seek the largest value; or a list with a flag per objective"},
  {name = "batch", kind = "flag",
    help = "the objective takes a list of points and returns a list of values"},
  {name = "version", kind = "any",
    help = "change it when something that the objective reads has changed"},
}

-- Nil for one objective.
local function objective_names(given, owner)
  local limits = {low = 1, high = core.most_objectives}
  local count = options.argument(owner, "objectives", "count", type(given) == "table" and #given
    or given or 1, limits)
  local names = tables.map(tables.filled(true, count), function(_, index)
    return options.argument(owner, ("objectives[%d]"):format(index), "text", type(given) == "table"
      and given[index] or "f" .. index)
  end)
  return count > 1 and names or nil
end

local function check_directions(maximize, names, owner)
  if names and tables.is_list(maximize) and #maximize == #names then
    return tables.map(maximize, function(flag)
      return options.argument(owner, "maximize", "flag", flag)
    end)
  end
  return options.argument(owner, "maximize", "flag", maximize or false)
end

---@param given table
---@return Problem
function definition.make(given)
  local owner = type(given.name) == "string" and given.name or "the problem"
  local fields = options.check(definition.fields, given, owner)
  if not fields.bounds then errors.fail("%s needs 'bounds', such as {-5, 5}", owner) end
  if fields.version ~= nil and type(fields.version) ~= "number" then
    options.argument(owner, "version", "text", fields.version)
  end
  local lower, upper = Problem.expand_bounds(fields.bounds, fields.dim, owner)
  local names = objective_names(fields.objectives, owner)
  if names and fields.optimum then errors.fail("%s: 'optimum' is for one objective", owner) end
  return Problem.new {
    name = fields.name or "objective",
    lower = lower,
    upper = upper,
    optimum = fields.optimum,
    objectives = names,
    maximize = check_directions(fields.maximize, names, owner),
    _evaluator = fields.objective and core.lua_evaluator(fields.objective, #lower, names and #names
      or 1, fields.batch),
    _objective = fields.objective,
    _batch = fields.batch,
    _identity = {name = fields.name, version = fields.version},
  }
end

---A file that returns a definition. Its options override the definition's fields.
---@param path string
---@return ProblemEntry
function definition.file_entry(path)
  local function make(overrides)
    local fields = files.run_lua(path, "a problem's definition")
    if Problem.is(fields) or fields[1] then
      return require("starling.problems").make(fields, overrides)
    end
    return definition.make(tables.merge({name = files.stem(path)}, fields, overrides))
  end
  return {
    name = path,
    summary = "a problem defined in Lua",
    options = definition.fields,
    make = make,
  }
end

return definition
