-- IOHanalyzer's layout: a folder per solver, and in it a JSON file and .dat files per problem.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local measures = require "starling.experiment.measures"

local ioh = {}

local LAYOUT_VERSION = "0.3.18"

local function file_name(label)
  return (label:gsub("[^%w-]+", "_"):sub(1, 60))
end

-- As in IOH's own suites, the value is the distance from the optimum where that is known.
local function write_runs(results, cell, path)
  local lines, runs = {}, {}
  for run in results:_runs_of(cell, true) do
    local best
    for _, entry in ipairs(run.feasible and run.history or {}) do
      if entry.violation == 0 then
        local y = cell.optimum and measures.error(cell, entry.f) or entry.f
        lines[#lines + 1] = not best and "evaluations raw_y" or nil
        lines[#lines + 1] = entry.evals .. " " .. format.exact(y)
        best = best and best.y == y and best or {evals = entry.evals, y = y, x = run.x}
      end
    end
    runs[#runs + 1] = best and {instance = 1, evals = run.evals, best = best}
  end
  if #runs > 0 then
    files.make_folder(path:match("^(.*)/"))
    files.write(path, table.concat(lines, "\n") .. "\n")
  end
  return runs
end

local function write_problem(results, cells, id, folder)
  local first = cells[1]
  local stem = ("f%d_%s"):format(id, file_name(first.problem))
  local scenarios = tables.map(cells, function(cell)
    local path = ("data_%s/IOHprofiler_f%d_DIM%d.dat"):format(stem, id, cell.dim)
    local runs = write_runs(results, cell, folder .. "/" .. path)
    return runs[1] and {dimension = cell.dim, path = path, runs = runs}
  end)
  if #scenarios == 0 then return end
  files.write(("%s/IOHprofiler_%s.json"):format(folder, stem), json.encode {
    version = LAYOUT_VERSION,
    suite = results.name,
    function_id = id,
    function_name = first.problem,
    maximization = first.signs[1] < 0 and not first.optimum,
    algorithm = {name = first.solver, info = "Starling"},
    attributes = {"evaluations", "raw_y"},
    scenarios = scenarios,
  } .. "\n")
end

---@param results Results
---@param folder string
function ioh.write(results, folder)
  local problems = tables.distinct(tables.pluck(results._cells, "problem"))
  for _, cell in ipairs(results._cells) do
    if cell.objectives and cell.solver == results._cells[1].solver then
      errors.warn("%s is left out: IOHanalyzer's layout has one objective", cell.problem)
    end
  end
  files.make_folder(folder)
  local by_solver = tables.group(results._cells, function(cell) return cell.solver end)
  for position, own in ipairs(by_solver) do
    for _, cells in ipairs(tables.group(own, function(cell) return cell.problem end)) do
      write_problem(results, cells, tables.position(problems, cells[1].problem),
        ("%s/%d_%s"):format(folder, position, file_name(cells[1].solver)))
    end
  end
end

return ioh
