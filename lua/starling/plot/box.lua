-- Box plots, lying down so that long labels stay legible.
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local analysis = require "starling.experiment.analysis"
local Results = require "starling.experiment.results"
local stats = require "starling.stats"
local Figure = require "starling.plot.figure"
local sources = require "starling.plot.sources"

local MOST_OUTLIERS = 200

local function samples_of(source, given)
  if Results.is(source) then
    local group = analysis.samples(sources.one_problem(source, given, "box"), given)[1]
    return tables.map(group, function(sample) return {label = sample.cell.solver,
      data = sample.values} end), group[1].measure.name, group[1].cell.problem
  end
  local raw = sources.raw(source, function(list)
    return type(list) == "table" and type(list[1]) == "number"
  end)
  if raw then return raw, "value" end
  local groups = sources.groups(source, given, "box")
  return tables.map(groups, function(group)
    return {label = group.label, data = tables.map(group.runs, function(run)
      return run.f and sources.shown_value(group, run)(run.f)
    end)}
  end), select(2, sources.shown_value(groups[1], groups[1].runs[1])), groups[1].runs[1].problem
end

local function box_marks(values, row)
  local low, median, high = stats.quantile(options.numbers(values, "box", "values", 1), 0.25, 0.5,
    0.75)
  local reach, least, most, outliers = 1.5 * (high - low), low, high, {}
  for _, value in ipairs(values) do
    if value < low - reach or value > high + reach then
      outliers[value] = true
    else
      least, most = math.min(least, value), math.max(most, value)
    end
  end
  outliers = tables.keys(outliers)
  local every = math.ceil(#outliers / MOST_OUTLIERS)
  return {
    {kind = "line", plain = true, series = row, points = {{least, row}, {low, row}}},
    {kind = "line", plain = true, series = row, points = {{high, row}, {most, row}}},
    {kind = "bar", plain = true, series = row, points = {{low, row - 0.3}, {high, row + 0.3}}},
    {kind = "line", plain = true, series = row,
      points = {{median, row - 0.3}, {median, row + 0.3}}},
    {kind = "dots", series = row, points = tables.map(outliers, function(value, index)
      return ((index - 1) % every == 0 or index == #outliers) and {value, row} or nil
    end)},
  }
end

---@param source any
---@param given table
---@return Figure
return function(source, given)
  local samples, name, problem = samples_of(source, given)
  local marks = {}
  for row, sample in ipairs(samples) do
    tables.extend(marks, sample.data[1] and box_marks(sample.data, row) or {})
  end
  if #marks == 0 then errors.fail("box: there are no values to show") end
  return Figure.new {
    title = given.title or problem,
    caption = "Median and quartiles; whiskers reach up to 1.5 times the box's length.",
    x = {label = name, log = given.log == nil and "auto" or given.log},
    y = {names = tables.pluck(samples, "label")},
    marks = marks,
  }
end
