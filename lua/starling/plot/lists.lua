-- Sorts the runs that a plot is given one by one, rather than as an experiment, under labels.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local specs = require "starling.support.specs"
local tables = require "starling.support.tables"
local selection = require "starling.experiment.selection"

local lists = {}

local text_of = specs.value_text

local function dim_of(run)
  local x = run.x or run.front and run.front[1] and run.front[1].x
  return run.dim or x and #x
end

---The runs with the `problem`, `dim` and `solver` that are given.
---@param runs table[]
---@param given table
---@return table[]
function lists.select(runs, given)
  return tables.pluck(selection.apply(tables.map(runs, function(run)
    return {problem = run.problem, dim = dim_of(run), solver = run.solver, options = run.options,
      run = run}
  end), given), "run")
end

---A run's problem, with its dim if the run was chosen by that.
---@param run table
---@param given table
---@return string?
function lists.title(run, given)
  local chosen = given.dim or given.problem and given.problem ~= run.problem
  local dim = chosen and run.problem and dim_of(run)
  return dim and selection.with_dim {problem = run.problem, dim = dim} or run.problem
end

---Raises unless the runs are all on one problem.
---@param runs table[]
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

---The runs of each solver with each set of options.
---@param runs table[]
---@return {label: string, runs: table[]}[]
function lists.by_solver(runs)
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

return lists
