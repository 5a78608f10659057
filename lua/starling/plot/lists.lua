-- Sorts the runs that a plot is given one by one, rather than as an experiment, under labels.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local specs = require "starling.support.specs"
local tables = require "starling.support.tables"
local point = require "starling.problems.point"
local selection = require "starling.experiment.selection"
local Results = require "starling.experiment.results"

---@class RunList
---@field label string
---@field series integer
---@field runs Result[]

local lists = {}

local text_of = specs.value_text

---@param run Result
---@return integer?
function lists.dim_of(run)
  local x = run.x or run.front and run.front[1] and run.front[1].x
  return run.dim or x and #point.flat(x)
end

local dim_of = lists.dim_of

local function chosen_runs(runs, given)
  return tables.pluck(selection.apply(tables.map(runs, function(run)
    return {problem = run.problem, dim = dim_of(run), solver = run.solver, options = run.options,
      run = run}
  end), given), "run")
end

---A run's problem, with its dim if the run was chosen by that.
---@param run Result
---@param given Filter
---@return string?
function lists.title(run, given)
  local chosen = given.dim or given.problem and given.problem ~= run.problem
  local dim = chosen and run.problem and dim_of(run)
  return dim and selection.with_dim {problem = run.problem, dim = dim} or run.problem
end

---Raises unless the runs are all on one problem.
---@param runs Result[]
---@param owner string
function lists.check_one_problem(runs, owner)
  if #runs == 0 then errors.fail("%s: no run has that problem, dim and solver", owner) end
  local found = tables.distinct(tables.map(runs, function(run)
    return dim_of(run) and ("%s (dim %d%s)"):format(run.problem, dim_of(run),
      run.instance and ", instance " .. run.instance or "")
  end))
  if #found > 1 then
    errors.fail("%s shows one problem; these runs are on %s", owner,
      format.clip(format.series(found, "and"), 400))
  end
end

local function solver_options(run)
  local spec = run.options and run.options.solver
  return type(spec) == "table" and spec or {}
end

-- The options of a run's solver in which any of the others differs.
local function peculiar_options(run, others)
  local peculiar = {}
  for name, value in pairs(solver_options(run)) do
    for _, other in ipairs(others) do
      if text_of(solver_options(other)[name]) ~= text_of(value) then peculiar[name] = value end
    end
  end
  return peculiar
end

local function variants_of(runs)
  local found = {}
  for _, named in ipairs(tables.group(runs, function(run) return tostring(run.solver) end)) do
    local variants = tables.group(named, function(run) return text_of(solver_options(run)) end)
    for _, own in ipairs(variants) do
      local detail = specs.label(peculiar_options(own[1], tables.pluck(variants, 1)))
      found[#found + 1] = {
        label = tostring(own[1].solver) .. (detail ~= "" and " " .. detail or ""),
        runs = own,
      }
    end
  end
  return found
end

-- Stored runs keep the style that they have in their experiment, unless two would then look alike.
local function with_stored_series(found)
  local stored = tables.map(found, function(list) return Results._series_of(list.runs[1]) end)
  if #tables.distinct(stored) < #found then return found end
  for index, list in ipairs(found) do
    list.series = stored[index]
  end
  return found
end

---The chosen runs of each solver with each set of options. Choosing changes no series.
---@param runs Result[]
---@param given Filter
---@return RunList[]
function lists.by_solver(runs, given)
  local series_of = {}
  for series, list in ipairs(variants_of(runs)) do
    for _, run in ipairs(list.runs) do
      series_of[run] = series
    end
  end

  local found = variants_of(chosen_runs(runs, given))
  for _, list in ipairs(found) do
    list.series = series_of[list.runs[1]]
  end
  return with_stored_series(found)
end

---The chosen runs under each of the user's labels. Choosing changes no series.
---@param labelled table<any, Result[]>
---@param given Filter
---@return RunList[]
function lists.by_label(labelled, given)
  return with_stored_series(tables.map(tables.keys(labelled), function(label, series)
    local runs = chosen_runs(labelled[label], given)
    return runs[1] and {label = tostring(label), series = series, runs = runs}
  end))
end

return lists
