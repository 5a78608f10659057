-- The CEC2013 suite, on the official data or on a generated instance.
local core = require "starling.core"
local cec2013_data = require "starling.data.cec2013"
local data = require "starling.data"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local Problem = require "starling.problems.problem"

local declared = {
  {name = "dim", kind = "count", low = 2, high = core.cec2013_functions.most_variables,
    default = 10, help = "number of variables"},
  {name = "instance", kind = "count", low = 0, absent = "the official data",
    help = "generate the shifts and rotations from this number"},
}

local function official(name, number, dim)
  if not tables.position(cec2013_data.dims, dim) then
    errors.fail("%s: the official data has 'dim' %s; got %d. With 'instance', any is generated",
      name, format.series(tables.map(cec2013_data.dims, format.exact)), dim)
  end
  local numbers = cec2013_data.load(data.path() .. "/cec2013", dim)
  return core.cec2013(number, dim, numbers.shifts, numbers.matrices)
end

local function entry(info, number)
  local name = "cec2013/f" .. number
  local function make(given)
    local evaluator, solution
    if given.instance then
      evaluator, solution = core.cec2013(number, given.dim, given.instance)
    else
      evaluator, solution = official(name, number, given.dim)
    end
    return Problem.new {
      name = given.instance and ("%s (instance %d)"):format(name, given.instance) or name,
      lower = tables.filled(-100.0, given.dim),
      upper = tables.filled(100.0, given.dim),
      optimum = info.optimum,
      instance = given.instance,
      solution = solution,
      _evaluator = evaluator,
      _error_floor = 1e-8,
      _identity = {name, solution},
    }
  end
  return {name = name, summary = info.summary, options = declared, make = make}
end

local entries = tables.map(core.cec2013_functions, entry)

return {title = "CEC2013", entries = function() return entries end}
