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
    help = "function(x) that returns a number"},
  {name = "dim", kind = "count", low = 1, high = core.most_variables,
    absent = "the number of pairs in bounds", help = "number of variables"},
  {name = "bounds", kind = "table",
    help = "{low, high} for all variables, or a list of such pairs"},
  {name = "name", kind = "text", help = "shown in results"},
  {name = "optimum", kind = "number",
    help = "the best value, if known; results then have an error"},
  {name = "maximize", kind = "flag", help = "seek the largest value"},
  {name = "batch", kind = "flag",
    help = "the objective takes a list of points and returns a list of values"},
  {name = "version", kind = "any",
    help = "change it when something that the objective reads has changed"},
}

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
  return Problem.new {
    name = fields.name or "objective",
    lower = lower,
    upper = upper,
    optimum = fields.optimum,
    maximize = fields.maximize,
    _evaluator = fields.objective and core.lua_evaluator(fields.objective, #lower, fields.batch),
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
