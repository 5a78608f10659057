-- The classic test functions, from their declarations in C.
local core = require "starling.core"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local options = require "starling.support.options"
local Problem = require "starling.problems.problem"

local USUAL_DIM = 30

-- In other bounds the usual optimum may be out of reach, or beaten.
local function optimum_within(info, lower, upper)
  for index, low in ipairs(lower) do
    local high = upper[index]
    if low > info.best_at or high < info.best_at then return nil end
    if info.better_outside and (low < -info.bound or high > info.bound) then return nil end
  end
  return info.optimum + #lower * info.optimum_per_dim
end

local function entry(info, index)
  local dim = {
    name = "dim",
    kind = "count",
    low = info.only_dim or info.least_dim,
    high = info.only_dim or core.most_variables,
    absent = format.exact(info.only_dim or USUAL_DIM),
    help = "number of variables",
  }
  local bounds = {
    name = "bounds",
    kind = "table",
    default = {-info.bound, info.bound},
    help = "{low, high}, or a list of such pairs",
  }
  local function make(given)
    local count = given.dim or type(given.bounds[1]) == "table" and #given.bounds or info.only_dim
      or USUAL_DIM
    local lower, upper = Problem.expand_bounds(given.bounds,
      options.check_one(dim, count, info.name), info.name)
    return Problem.new {
      name = info.name,
      lower = lower,
      upper = upper,
      optimum = optimum_within(info, lower, upper),
      maximize = info.maximize,
      _evaluator = core.classic(index, count),
      _identity = info.name,
    }
  end
  return {name = info.name, summary = info.summary, options = {dim, bounds}, make = make}
end

local entries = tables.map(core.classic_functions, entry)

return {title = "Classic functions", entries = function() return entries end}
