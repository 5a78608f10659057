-- Finds labelled groups of runs, or of raw data, in whatever a plot is given.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local measures = require "starling.experiment.measures"
local Results = require "starling.experiment.results"

---@class Group
---@field label string
---@field runs table[]
---@field cell Cell? if they come from an experiment

local sources = {}

sources.MOST_RUNS = 200

---A live run's result so far; anything else as it is.
---@param source any
---@return any
function sources.settled(source)
  local metatable = getmetatable(source)
  return type(metatable) == "table" and metatable.__name == "starling.run" and source:result()
    or source
end

---Narrows an experiment's results to the one problem that a plot shows.
---@param results Results
---@param given {problem: string?, dim: integer?, solver: string?}
---@param owner string
---@return Results
function sources.one_problem(results, given, owner)
  results = results:select {problem = given.problem, dim = given.dim, solver = given.solver}
  local choices = tables.distinct(tables.map(results._cells, function(cell)
    return ("{problem = %q, dim = %d}"):format(cell.problem, cell.dim)
  end))
  if #choices ~= 1 then
    errors.fail("%s shows one problem; choose %s", owner, format.clip(format.series(choices), 400))
  end
  return results
end

local function of_experiment(results)
  return tables.map(results._cells, function(cell)
    local runs = {}
    for run in results:_runs_of(cell, true) do
      runs[#runs + 1] = not run.failure and run or nil
      if #runs == sources.MOST_RUNS then break end
    end
    return {label = cell.solver, runs = runs, cell = cell}
  end)
end

local function is_result(value)
  return type(value) == "table" and type(value.history) == "table"
end

local function result_list(value, owner)
  local list = tables.is_list(value) and value[1] and value or {value}
  return tables.map(list, function(item)
    item = sources.settled(item)
    return is_result(item) and item
      or errors.fail(
      "%s takes a result, a live run, a list or a table of them, or an experiment's results; got "
      .. "%s", owner, errors.describe(item))
  end)
end

---@param source any
---@param given table
---@param owner string
---@return Group[]
function sources.groups(source, given, owner)
  source = sources.settled(source)
  if Results.is(source) then return of_experiment(sources.one_problem(source, given, owner)) end
  if type(source) == "table" and not is_result(source) and source[1] == nil and next(source) then
    return tables.map(tables.keys(source), function(label)
      return {label = tostring(label), runs = result_list(source[label], owner)}
    end)
  end
  return tables.map(tables.group(result_list(source, owner), function(run)
    return tostring(run.solver)
  end), function(runs)
    return {label = tostring(runs[1].solver), runs = runs}
  end)
end

---Labelled raw data: one list that `fits`, a list of such lists, or a table of them by label.
---@param source any
---@param fits fun(list: any): boolean
---@return {label: string, data: table}[]? nil if the source is something else
function sources.raw(source, fits)
  if fits(source) then return {{label = "", data = source}} end
  if type(source) ~= "table" or getmetatable(source) or not next(source) then return nil end
  local keys = tables.keys(source)
  local found = tables.map(keys, function(key)
    local data = source[key]
    return fits(data) and {label = tostring(data.label or key), data = data} or nil
  end)
  return #found == #keys and found or nil
end

---How to show a run's values: as errors where the optimum is known.
---@param group Group
---@param run table
---@return fun(f: number): number
---@return string name
function sources.shown_value(group, run)
  local known = group.cell or run
  if not known.optimum then return function(f) return f end, run.schedule and "makespan" or "f" end
  return function(f) return measures.error(known, f) end, "error"
end

return sources
