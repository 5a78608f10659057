-- The plots. Each returns a figure, which prints in the terminal and saves as SVG.
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local analysis = require "starling.experiment.analysis"
local Figure = require "starling.plot.figure"
local sources = require "starling.plot.sources"

local plot = {}

local declared = {
  {name = "title", kind = "text"},
  {name = "problem", kind = "text"},
  {name = "dim", kind = "count"},
  {name = "solver", kind = "text"},
  {name = "log", kind = "flag"},
  {name = "log_x", kind = "flag"},
  {name = "along", kind = "choice", choices = {"evals", "iterations"}, default = "evals"},
  {name = "axes", kind = "table"},
  {name = "reference", kind = "table"},
  {name = "objective", kind = "count", low = 1, default = 1},
  {name = "run", kind = "table"},
  {name = "points", kind = "table"},
  {name = "resolution", kind = "count", low = 2, high = 500, default = 90},
  {name = "x_label", kind = "text"},
  {name = "y_label", kind = "text"},
  tables.named(analysis.options, "measure"),
}

local function resolve(given, owner, names)
  local own = tables.map(declared, function(option)
    return (option.name == "title" or names:find("%f[%w_]" .. option.name .. "%f[^%w_]")) and option
      or nil
  end)
  return options.resolve(own, given, owner)
end

local function kind(name, names)
  return function(source, given)
    return require("starling.plot." .. name)(source, resolve(given, name, names))
  end
end

---@alias Plot fun(source: any, options: table?): Figure

---@type Plot
plot.convergence = kind("convergence", "problem dim solver log log_x along")
---@type Plot
plot.box = kind("box", "problem dim solver log measure")
---@type Plot
plot.front = kind("front", "problem dim solver axes reference")
---@type Plot
plot.gantt = kind("gantt", "problem dim solver")
---@type Plot
plot.landscape = kind("landscape", "run points axes resolution objective")

---Curves of your own: lists of {x, y}, by label.
---@param curves table
---@param given table?
---@return Figure
function plot.lines(curves, given)
  given = resolve(given, "lines", "log log_x x_label y_label")
  local found = sources.raw(curves, function(list)
    return type(list) == "table" and type(list[1]) == "table" and type(list[1][1]) == "number"
  end)
    or errors.fail("lines takes lists of {x, y}, by label")
  return Figure.new {
    title = given.title,
    x = {label = given.x_label, log = given.log_x, tight = true},
    y = {label = given.y_label, log = given.log},
    marks = tables.map(found, function(curve, series)
      options.vectors(curve.data, "lines", "points", 2)
      return {kind = "line", series = series, points = curve.data}
    end),
    legend = tables.map(found, function(curve, series)
      return curve.label ~= "" and {kind = "line", series = series, text = curve.label} or nil
    end),
  }
end

return plot
