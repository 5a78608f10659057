-- Problems that users define in Lua.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local command = require "starling.problems.command"
local variables = require "starling.problems.variables"
local window = require "starling.problems.window"
local wrapper = require "starling.problems.wrapper"
local Compiled = require "starling.problems.compiled"
local Constraints = require "starling.problems.constraints"
local Problem = require "starling.problems.problem"

---@class Definition as declared below
---@field objective function?
---@field residuals function?
---@field objectives (string[]|integer)?
---@field dim integer?
---@field bounds (number[]|number[][])?
---@field variables VariableDefinition[]?
---@field guess (number|Point)?
---@field spread (number|Point)?
---@field constraints (function|integer|string[])?
---@field equalities (function|integer|string[])?
---@field feasible_only boolean?
---@field noisy boolean?
---@field tolerance number?
---@field command (string|number)[]?
---@field persistent boolean?
---@field timeout number?
---@field name string?
---@field optimum number?
---@field maximize (boolean|boolean[])?
---@field batch (boolean|"array")?
---@field compile boolean?
---@field version (string|number)?

local definition = {}

---@type Option[]
definition.fields = {
  {name = "objective", kind = "function", absent = "values come from run:tell",
    help = "function(x) that returns a number, or one per objective"},
  {name = "residuals", kind = "function",
    help = "instead of objective: function(x) that returns a list or an array, whose sum of "
      .. "squares is minimised"},
  {name = "objectives", kind = "any", absent = "one", help = "their names, or their count"},
  {name = "dim", kind = "count", low = 1, high = core.most_variables,
    absent = "the length of bounds or guess", help = "number of variables"},
  {name = "bounds", kind = "table", absent = "none",
    help = "{low, high} for all variables, or a list of such pairs; math.huge is no bound"},
  {name = "guess", kind = "any", absent = "0, where a bound is missing",
    help = "a point to search from"},
  {name = "spread", kind = "any", absent = "the guess's size, or 1",
    help = "how far off the guess may be: a number, or one for each variable"},
  {name = "variables", kind = "table",
    help = 'instead of dim and bounds: a list of {name = "d", low, high}, perhaps with '
      .. 'type = "integer", step = 0.25 or scale = "log"; of {name = "on", type = "binary"}; of '
      .. '{name = "alloy", choices = {...}}; or of {name = "order", type = "permutation", '
      .. "size = n}. Any other with size = n is a list of n such values"},
  {name = "constraints", kind = "any",
    help = "function(x) that returns a list, or values by name, feasible where all are at most 0; "
      .. "or the count or the names of such values that the objective or command gives after its "
      .. "own"},
  {name = "equalities", kind = "any",
    help = "the same, feasible where all are 0 within the tolerance"},
  {name = "tolerance", kind = "number", low = 0, absent = "0.0001", help = "of the equalities"},
  {name = "feasible_only", kind = "flag",
    help = "the constraints are cheap: the objective is called, and counted, only where they hold"},
  {name = "noisy", kind = "flag",
    help = "the value at a point varies; f is then a mean of repeats, with a standard error"},
  {name = "command", kind = "any",
    help = "instead of objective: a program and its arguments; it reads a point and prints the "
    .. "value"},
  {name = "persistent", kind = "flag",
    help = "the command stays loaded, and answers each line that it reads"},
  {name = "timeout", kind = "number", above = 0, absent = "none",
    help = "seconds after which the command has failed"},
  {name = "name", kind = "text", help = "shown in results"},
  {name = "optimum", kind = "number",
    help = "the best value, if known; results then have an error"},
  {name = "maximize", kind = "any",
    help = "true to seek the largest value; or a list with a flag per objective"},
  {name = "batch", kind = "flag", choices = {"array"},
    help = "the objective takes a list of points, or an array, and returns their values"},
  {name = "compile", kind = "flag", help = "run the Lua functions as native vector code"},
  {name = "version", kind = "any",
    help = "change it when something that the objective reads has changed"},
}

---@param given any
---@param owner string
---@return string[]? names nil for one objective
function definition.objective_names(given, owner)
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

local function refuse_together(fields, owner, first, ...)
  for _, second in ipairs {...} do
    if fields[first] and fields[second] then
      errors.fail("%s: give '%s' or '%s', not both", owner, first, second)
    end
  end
end

local function check_fields(given, owner)
  local fields = options.check(definition.fields, given, owner)
  refuse_together(fields, owner, "variables", "bounds")
  refuse_together(fields, owner, "command", "objective", "batch", "compile")
  refuse_together(fields, owner, "residuals", "objective", "command", "batch", "maximize")
  refuse_together(fields, owner, "feasible_only", "compile")
  if not (fields.bounds or fields.variables or fields.dim or fields.guess) then
    errors.fail("%s needs 'bounds', such as {-5, 5}, a 'guess', or 'variables'", owner)
  end
  if fields.batch == "array" and fields.compile then
    errors.fail("%s: arrays are native already, so leave out 'compile' or 'batch'", owner)
  end
  if fields.compile and not (fields.objective or fields.residuals) then
    errors.fail("%s: 'compile' needs an 'objective'", owner)
  end
  for _, name in ipairs {"timeout", "persistent"} do
    if fields[name] and not fields.command then
      errors.fail("%s: '%s' is for a 'command'", owner, name)
    end
  end
  if fields.version ~= nil and type(fields.version) ~= "number" then
    options.argument(owner, "version", "text", fields.version)
  end
  return fields
end

local function constraints_of(fields, objectives, owner)
  if fields.constraints == nil and fields.equalities == nil then
    if fields.feasible_only then errors.fail("%s: 'feasible_only' needs 'constraints'", owner) end
    return nil
  end

  local constraints = Constraints.new(fields, objectives, owner)
  if constraints.returned > 0 and fields.batch then
    errors.fail("%s: a count of constraints needs a 'command', or an 'objective' without 'batch'",
      owner)
  end
  for _, name in ipairs {"feasible_only", "residuals"} do
    if constraints.returned > 0 and fields[name] then
      errors.fail("%s: with '%s', the constraints must be functions of their own", owner, name)
    end
  end
  return constraints
end

local function bounds_of(fields, named, owner)
  if named and #named.bounds ~= (fields.dim or #named.bounds) then
    errors.fail("%s: 'dim' is %d, but there are %d 'variables'%s", owner, fields.dim,
      #named.bounds, named.has_lists and ", counting each by its size" or "")
  end
  if named then return Problem.expand_bounds(named.bounds, fields.dim, owner, true) end

  local bounds, dim = fields.bounds or {-math.huge, math.huge}, fields.dim
  local guess = core.array.is(fields.guess) and fields.guess:totable() or fields.guess
  if not dim and type(bounds[1]) ~= "table" and type(guess) == "table" then
    if #guess == 0 then
      errors.fail("%s: 'guess' must be a list; to name its values, use 'variables'", owner)
    end
    dim = options.argument(owner, "dim", "count", #guess, {low = 1, high = core.most_variables})
  end
  if not (dim or fields.bounds) then errors.fail("%s: give 'dim', or a list as 'guess'", owner) end
  return Problem.expand_bounds(bounds, dim, owner, true)
end

local function names_of_objectives(fields, owner)
  local names = definition.objective_names(fields.objectives, owner)
  for _, name in ipairs {"optimum", "residuals", "noisy"} do
    if names and fields[name] then errors.fail("%s: '%s' is for one objective", owner, name) end
  end
  return names
end

local function evaluator_of(functions, named, dim, objectives)
  local wraps = named or functions.constraints or functions.has_residuals
  local called = wraps and wrapper.around(functions, named) or functions.objective
  return core.lua_evaluator(called, dim, objectives, functions.batch, wraps)
end

local function no_objective() return 0 end

-- Fields that are not given stay out, so that stored results of earlier releases keep their keys.
local function identity_of(fields, named)
  return {
    name = fields.name,
    version = fields.version,
    command = fields.command,
    tolerance = fields.tolerance,
    variables = named and named:identity(),
    noisy = fields.noisy or nil,
    feasible_only = fields.feasible_only or nil,
    residuals = fields.residuals and true,
  }
end

---@param given Definition
---@return Problem
function definition.make(given)
  local owner = type(given.name) == "string" and given.name or "the problem"
  local fields = check_fields(given, owner)
  local named = fields.variables and variables.parse(fields.variables, owner)
  local lower, upper = bounds_of(fields, named, owner)

  if fields.batch == "array" and named and next(named.choices) then
    errors.fail("%s: an array cannot hold choices; use batch = true", owner)
  end

  local names = names_of_objectives(fields, owner)
  local count = names and #names or 1
  local constraints = constraints_of(fields, count, owner)

  local objective, release = fields.objective or fields.residuals, nil
  if fields.command then
    command.check_choices(named, owner)
    local printed = count + (constraints and constraints.returned or 0)
    objective, release = command.objective(fields, printed, owner)
  end
  local functions = {
    objective = objective,
    has_residuals = fields.residuals ~= nil,
    batch = fields.batch,
    constraints = constraints,
  }

  local problem = Problem.new {
    name = fields.name or (fields.residuals and "residuals" or "objective"),
    lower = lower,
    upper = upper,
    variables = named and named.names,
    optimum = fields.optimum,
    objectives = names,
    maximize = check_directions(fields.maximize, names, owner),
    noisy = fields.noisy or nil,
    _evaluator = objective and evaluator_of(functions, named, #lower, count),
    _screen = fields.feasible_only
      and evaluator_of({objective = no_objective, constraints = constraints}, named, #lower, 1)
      or nil,
    _functions = (objective or constraints) and {
      fields.objective or fields.residuals or false,
      fields.constraints or false,
      fields.equalities or false,
      fields.timeout or false,
      fields.compile or false,
    },
    _variables = named,
    _objective = objective,
    _constraints = constraints,
    _tolerance = fields.tolerance,
    _release = release,
    _has_equalities = fields.equalities ~= nil,
    _has_residuals = functions.has_residuals,
    _offers = {residuals = functions.has_residuals},
    _batch = fields.batch,
    _identity = identity_of(fields, named),
  }
  problem._hints = window.hints(problem, fields, owner)
  if fields.compile then Compiled.attach(problem, functions) end
  return problem
end

return definition
