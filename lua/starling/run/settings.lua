-- The options of a run, and how they and the solver's reach the driver.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"

local settings = {}

local EVALS_PER_VARIABLE = 10000

---@class RunOptions as declared below
---@field solver Spec?
---@field evals integer?
---@field iterations integer?
---@field time number?
---@field target number?
---@field target_error number?
---@field stall integer?
---@field seed integer?
---@field start Point[]?
---@field workers integer?
---@field asynchronous boolean?
---@field checkpoint string?
---@field checkpoint_every number?
---@field verify boolean?
---@field log string?
---@field max_failures integer?
---@field record table<string, true|fun(run: Run): number?>?
---@field checkpoints number[]?
---@field progress boolean?
---@field callback (fun(run: Run): boolean?)?

---@class Limits: RunOptions
---@field optimum number?
---@field proven_bound number?

---@type Option[]
settings.declared = {
  {name = "solver", kind = "any", absent = solvers.default, fixed = true,
    help = "a name, or {name, option = value, ...}"},
  {name = "evals", kind = "count", low = 1,
    absent = "10,000 per variable, unless iterations or time is given",
    help = "stop after this many evaluations"},
  {name = "iterations", kind = "count", low = 1, help = "stop after this many iterations"},
  {name = "time", kind = "number", above = 0, help = "stop after this many seconds"},
  {name = "target", kind = "number", help = "stop at a value this good"},
  {name = "target_error", kind = "number", low = 0, help = "stop this near the known optimum"},
  {name = "stall", kind = "count", low = 1,
    help = "stop after this many iterations without improvement"},
  {name = "seed", kind = "count", absent = "drawn, and reported", fixed = true,
    help = "makes the run repeatable"},
  {name = "start", kind = "table", fixed = true,
    help = "a list of points to evaluate first, or of a shop's schedules"},
  {name = "workers", kind = "count", low = 1, high = core.most_workers,
    absent = "1; for a shop's built-in objective, every core",
    help = "processes that evaluate a Lua objective or a command, or threads that search a shop"},
  {name = "asynchronous", kind = "flag", absent = "false", fixed = true,
    help = "a free worker gets its next point at once; the result then depends on timing"},
  {name = "checkpoint", kind = "text",
    help = "a file to save the run in as it goes; if it exists, the run continues from it"},
  {name = "checkpoint_every", kind = "number", low = 0, default = 60,
    help = "seconds between checkpoints"},
  {name = "verify", kind = "flag", absent = "true",
    help = "false continues from a checkpoint even if the objective has changed"},
  {name = "log", kind = "text", help = "a CSV file that gets a row for each evaluation"},
  {name = "max_failures", kind = "count", low = 1,
    help = "an error ends the run after this many failed evaluations in a row"},
  {name = "record", kind = "table",
    help = "series to record, as in {diversity = true, NAME = function(run) ... end}"},
  {name = "checkpoints", kind = "table",
    help = "shares of evals at which the best value is kept exactly"},
  {name = "progress", kind = "flag", default = true, help = "show a progress line on a terminal"},
  {name = "callback", kind = "function",
    help = "function(run), called after each iteration; true stops"},
}

---A new run's options, checked and with their defaults.
---@param given RunOptions?
---@param problem Problem
---@return RunOptions
function settings.resolve(given, problem)
  if type(given) == "table" and given.timeout then
    errors.fail("'timeout' limits one call of a command, and belongs in the problem; 'time' limits "
      .. "the run")
  elseif type(given) == "table" and given.persistent then
    errors.fail("'persistent' describes a command, and belongs in the problem")
  end

  if type(given) == "table" and core.array.is(given.start) then
    given = tables.merge(given, {start = given.start:totable("rows")})
  end

  local chosen = options.resolve(settings.declared, given, "the run")
  if chosen.asynchronous and problem._batch then
    errors.fail("'asynchronous' hands out single points, and %s has 'batch'; leave out one of them",
      problem.name)
  end
  return chosen
end

---The limits as the driver takes them.
---@param chosen RunOptions
---@param problem Problem
---@return Limits
function settings.limits(chosen, problem)
  for _, name in ipairs {"target", "target_error", "stall"} do
    if chosen[name] and problem.objectives then
      errors.fail("'%s' is for one objective, and %s has %d", name, problem.name,
        #problem.objectives)
    end
  end
  for _, name in ipairs {"target", "target_error"} do
    if chosen[name] and problem.noisy then
      errors.fail("'%s' would end the run on a lucky value, as %s is noisy; give a budget instead",
        name, problem.name)
    end
  end
  if chosen.target_error and not problem.optimum then
    errors.fail("'target_error' needs a known optimum, and %s has none; use 'target'", problem.name)
  end

  local limits = tables.merge(chosen, {optimum = problem.optimum, proven_bound = problem._least})
  if not (chosen.evals or chosen.iterations or chosen.time) then
    limits.evals = EVALS_PER_VARIABLE * problem.dim
  end
  return limits
end

local function as_data(value)
  return serial.encode((tables.without_functions(value or nil)))
end

local function take(declared, changes, current, owner)
  local changed = tables.merge(current)
  for _, option in ipairs(declared) do
    local value = changes[option.name]
    if value == false and option.kind ~= "flag" then
      value = option.default
    elseif value ~= nil then
      value = options.check_one(option, value, owner)
    end
    if changes[option.name] ~= nil then
      if option.fixed and as_data(value) ~= as_data(current[option.name]) then
        errors.fail("%s: '%s' cannot change once the run has started", owner, option.name)
      end
      changed[option.name] = value
    end
  end
  return changed
end

---Applies changes to a run's options and its solver's, which may be given side by side.
---`false` takes an option back to its default.
---@param class SolverClass
---@param run_options RunOptions
---@param solver_options OptionValues
---@param changes RunOptions|OptionValues
---@return RunOptions run_options
---@return OptionValues solver_options
function settings.change(class, run_options, solver_options, changes)
  changes = tables.merge(options.argument("set", "options", "table", changes))
  if changes.solver then
    local name, given = solvers.split(changes.solver)
    if name ~= class.name then
      errors.fail("the solver cannot change from %s to %s", class.name, name)
    end
    changes = tables.merge(changes, given)
    changes.solver = nil
  end

  local names = tables.extend(tables.pluck(settings.declared, "name"),
    tables.pluck(class.options, "name"))
  for _, name in ipairs(tables.keys(changes)) do
    if not tables.position(names, name) then
      errors.unknown("option", name, names, "a run of " .. class.name)
    end
  end
  return take(settings.declared, changes, run_options, "the run"),
    take(class.options, changes, solver_options, class.name)
end

return settings
