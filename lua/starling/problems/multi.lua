-- The built-in problems with several objectives.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local true_fronts = require "starling.problems.true_fronts"
local Problem = require "starling.problems.problem"

-- `rest` is the usual number of variables that set the distance from the front, and `best_at` their
-- optimal value. The front is known for up to `known` objectives, as it is not a curve beyond, or
-- too large.
local catalogue = {
  {name = "sch1", summary = "Schaffer's first: one variable, a convex front", bounds = {-5, 7}},
  {name = "sch2", summary = "Schaffer's second: one variable, a front in two pieces",
    bounds = {-5, 10}},
  {name = "zdt1", summary = "a convex front", rest = 29, best_at = 0},
  {name = "zdt2", summary = "a concave front", rest = 29, best_at = 0},
  {name = "zdt3", summary = "a front in five pieces", rest = 29, best_at = 0},
  {name = "zdt4", summary = "a convex front behind many local ones", rest = 9, best_at = 0,
    bounds = {-5, 5}},
  {name = "zdt6", summary = "a concave front that is reached unevenly", rest = 9, best_at = 0},
  {name = "dtlz1", summary = "a plane behind many local fronts", rest = 5, best_at = 0.5},
  {name = "dtlz2", summary = "a sphere", rest = 10, best_at = 0.5},
  {name = "dtlz3", summary = "a sphere behind many local fronts", rest = 10, best_at = 0.5},
  {name = "dtlz4", summary = "a sphere that is reached unevenly", rest = 10, best_at = 0.5},
  {name = "dtlz5", summary = "a curve", rest = 10, best_at = 0.5, known = 3},
  {name = "dtlz6", summary = "a curve that is hard to approach", rest = 10, best_at = 0, known = 3},
  {name = "dtlz7", summary = "a front in separate patches", rest = 20, best_at = 0, known = 9},
}

local function declarations(info)
  if not info.rest then
    return {{
      name = "dim",
      kind = "count",
      low = 1,
      high = 1,
      default = 1,
      help = "number of variables",
    }}
  end
  return {
    {name = "dim", kind = "count", low = 2, high = core.most_variables,
      absent = ("objectives + %d"):format(info.rest - 1), help = "number of variables"},
    {name = "optimum_at", kind = "number", low = 0, high = 1, default = info.best_at,
      help = "where the variables that set the distance from the front are best"},
    {name = "objectives", kind = "count", low = 2, high = info.name:find("^dtlz")
      and core.most_objectives or 2, default = info.name:find("^dtlz") and 3
      or 2, help = "number of objectives"},
  }
end

local function entry(info)
  local function make(given)
    local count, bounds = given.objectives or 2, info.bounds or {0, 1}
    local dim = given.dim or count - 1 + info.rest
    if info.rest and dim < count then
      errors.fail("%s: 'dim' must be at least the %d objectives; got %d", info.name, count, dim)
    end
    local lower, upper = Problem.expand_bounds(bounds, dim, info.name)
    if info.rest then lower[1], upper[1] = 0.0, 1.0 end
    return Problem.new {
      name = info.name,
      lower = lower,
      upper = upper,
      objectives = tables.map(tables.filled(true, count), function(_, index)
        return "f" .. index
      end),
      _evaluator = core.multi(info.name, dim, count, given.optimum_at or 0),
      _true_front = count <= (info.known or count) and function(size)
        return true_fronts[info.name](size, count)
      end or nil,
      _identity = {info.name, (given.optimum_at or 0) + 0.0},
    }
  end
  return {name = info.name, summary = info.summary, options = declarations(info), make = make}
end

local entries = tables.map(catalogue, entry)

return {title = "Several objectives", entries = function() return entries end}
