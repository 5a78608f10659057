-- An experiment's runs as IOHanalyzer and iohinspector read them.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local flat = (require "starling.problems.point").flat
local measures = require "starling.experiment.measures"
local ioh_folder = require "starling.report.ioh_folder"

---@class IohExport
---@field results Results
---@field maximises boolean the one direction that IOHanalyzer allows a folder
---@field written table<string, boolean> by path
---@field failed integer runs that are left out

local ioh = {}

local LAYOUT_VERSION = "0.3.18"

-- As in IOH's own suites, the value is the error where the optimum is known, and that falls.
local function rises(cell)
  return cell.signs[1] < 0 and not measures.has_optimum(cell)
end

local function is_negated(export, cell)
  return rises(cell) and not export.maximises
end

local function value_of(export, cell, run, f)
  if run.optimum then return measures.error(run, f) end
  return is_negated(export, cell) and 0 - f or f
end

-- Readers begin a run where the evaluations are 1. Until a point is feasible, the value is the
-- worst that there is.
local function curve_of(export, cell, run)
  local worst = export.maximises and -math.huge or math.huge
  local curve = {}
  for _, entry in ipairs(run.history) do
    if run.feasible and entry.violation == 0 then
      table.insert(curve, {evals = entry.evals, y = value_of(export, cell, run, entry.f)})
    end
  end

  if not curve[1] or curve[1].evals > 1 then table.insert(curve, 1, {evals = 1, y = worst}) end
  local last = curve[#curve]
  if last.evals < run.evals then table.insert(curve, {evals = run.evals, y = last.y}) end
  return curve
end

local function write(export, path, text)
  files.make_folder(path:match("^(.*)/"))
  files.write(path, text .. "\n")
  export.written[path] = true
end

local function write_runs(export, cell, path)
  local lines, runs = {}, {}
  for run in export.results:_runs_of(cell, true) do
    if run.failure then
      export.failed = export.failed + 1
    else
      local best
      table.insert(lines, "evaluations raw_y")
      for _, point in ipairs(curve_of(export, cell, run)) do
        table.insert(lines, point.evals .. " " .. format.exact(point.y))
        if not best or best.y ~= point.y then best = point end
      end
      best.x = flat(run.x or {})
      table.insert(runs, {instance = run.instance or 1, evals = run.evals, best = best})
    end
  end

  if runs[1] then write(export, path, table.concat(lines, "\n")) end
  return runs
end

local function write_problem(export, cells, id, solver_path)
  local name = cells[1].problem
  for _, cell in ipairs(cells) do
    if is_negated(export, cell) then name = cell.problem .. " (negated)" end
  end
  local index = {
    version = LAYOUT_VERSION,
    suite = export.results.name,
    function_id = id,
    function_name = name,
    maximization = export.maximises,
    algorithm = {name = cells[1].solver, info = ioh_folder.SIGNATURE},
    attributes = {"evaluations", "raw_y"},
    scenarios = {},
  }
  local index_path = solver_path .. "/" .. ioh_folder.index_path(index)
  ioh_folder.check_free(index_path)

  for _, cell in ipairs(cells) do
    local path = ioh_folder.data_path(index, cell.dim)
    local runs = write_runs(export, cell, solver_path .. "/" .. path)
    if runs[1] then
      table.insert(index.scenarios, {dimension = cell.dim, path = path, runs = runs})
    end
  end
  if index.scenarios[1] then write(export, index_path, json.encode(index)) end
end

local function problems_where(cells, holds)
  return tables.distinct(tables.map(cells, function(cell)
    if holds(cell) then return cell.problem end
  end))
end

local function warn_of_changes(export)
  local cells = export.results._cells
  for _, problem in ipairs(problems_where(cells, function(cell) return cell.objectives end)) do
    errors.warn("%s is left out: IOHanalyzer's layout has one objective", problem)
  end

  local function negated(cell) return not cell.objectives and is_negated(export, cell) end
  for _, problem in ipairs(problems_where(cells, negated)) do
    errors.warn("%s is negated: IOHanalyzer cannot mix maximised problems with minimised ones",
      problem)
  end

  if export.failed > 0 then
    errors.warn("%s left out, for want of values", format.quantity(export.failed, "failed run"))
  end
end

---Replaces what an earlier export wrote into the folder, and leaves all else there.
---@param results Results
---@param folder string
function ioh.write(results, folder)
  local problems = tables.distinct(tables.pluck(results._cells, "problem"))
  local solvers = tables.distinct(tables.pluck(results._cells, "solver"))
  local cells = tables.map(results._cells, function(cell)
    if not cell.objectives then return cell end
  end)
  local falling = problems_where(cells, function(cell) return not rises(cell) end)
  local export = {results = results, maximises = #falling == 0, written = {}, failed = 0}

  files.make_folder(folder)
  local earlier = ioh_folder.own_files(folder)
  for _, own in ipairs(tables.group(cells, function(cell) return cell.solver end)) do
    local name = ioh_folder.solver_folder(tables.position(solvers, own[1].solver), own[1].solver)
    for _, alike in ipairs(tables.group(own, function(cell) return cell.problem end)) do
      local id = tables.position(problems, alike[1].problem)
      write_problem(export, alike, id, folder .. "/" .. name)
    end
  end

  for _, path in ipairs(tables.distinct(earlier)) do
    if not export.written[path] then ioh_folder.remove(folder, path) end
  end
  warn_of_changes(export)
end

return ioh
