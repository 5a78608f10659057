-- What `solve` and `schedule` share: their flags, and how those become a problem and a run.
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"
local settings = require "starling.run.settings"

local solving = {}

local limits = {
  "evals", "iterations", "time", "target", "target_error", "stall", "seed", "workers",
}

-- The run's options that a flag or --set can give.
local settable =
  tables.extend({"checkpoint_every", "verify", "log", "max_failures", "asynchronous"}, limits)

local function parse_value(text)
  if text == "true" or text == "false" then return text == "true" end
  local low, high = text:match("^{?([^,]+),([^,}]+)}?$")
  if low and tonumber(low) and tonumber(high) then return {tonumber(low), tonumber(high)} end
  return tonumber(text) or text
end

local function parse_setting(text)
  local name, value = text:match("^([%w_]+)=(.*)$")
  if not name then return nil, ("--set takes KEY=VALUE; got '%s'"):format(text) end
  return {
    name = name,
    value = name == "parts" and tables.collect(value:gmatch("[^,]+")) or parse_value(value),
  }
end

---Declares an option that takes a number.
---@param parser Parser
---@param flag string
---@param description string
---@return Parser option
function solving.number_option(parser, flag, description)
  return parser:option(flag, description):argname("N"):convert(function(text)
    return tonumber(text), ("%s takes a number; got '%s'"):format(flag, text)
  end)
end

---@param parser Parser
function solving.declare(parser)
  parser:option("--solver", "the solver; " .. solvers.default .. " by default"):argname("NAME")
  parser:option("--set", "an option of the solver or the problem; may be repeated")
    :argname("KEY=VALUE"):count("*"):convert(parse_setting)
  local function run_option(name)
    solving.number_option(parser, "--" .. name:gsub("_", "-"),
      tables.named(settings.declared, name).help)
  end
  for _, name in ipairs(limits) do
    run_option(name)
  end
  parser:option("--checkpoint", "save the run here as it goes, and continue from it")
    :argname("FILE")
  run_option("checkpoint_every")
  parser:flag("--json", "print the result as one JSON object")
end

---@param args Arguments
---@param entry ProblemEntry
---@param problem_options OptionValues
---@return Problem problem
---@return RunOptions run_options
function solving.prepare(args, entry, problem_options)
  local name, run_options, rest = entry.name, {checkpoint = args.checkpoint}, {}
  for _, option in ipairs(settable) do
    run_options[option] = args[option]
  end
  for _, setting in ipairs(args.set) do
    local owner = tables.named(entry.options, setting.name) and problem_options
      or tables.position(settable, setting.name) and run_options or rest
    owner[setting.name] = setting.value
  end
  local problem = entry.make(options.resolve(entry.options, problem_options, name))
  local class = solvers.resolve(args.solver)
  for _, option in ipairs(tables.keys(rest)) do
    if not tables.named(class.options, option) then
      local owner = tables.map(solvers.all, function(other)
        return tables.named(other.options, option) and other.name
      end)[1]
      if owner and not args.solver then
        errors.fail("%s has no option '%s'; choose a solver that does, such as --solver %s",
          class.name, option, owner)
      end
      local names = tables.extend(tables.pluck(class.options, "name"),
        tables.pluck(entry.options, "name"))
      errors.unknown("option", option, names, class.name .. " on " .. name)
    end
  end
  return problem, tables.merge(run_options, {solver = tables.merge({class.name}, rest)})
end

return solving
