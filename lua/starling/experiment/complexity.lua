-- The CEC competitions' measure of a solver's own time: (T2 - T1) / T0.
local core = require "starling.core"
local errors = require "starling.support.errors"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local problems = require "starling.problems"
local window = require "starling.problems.window"
local protocols = require "starling.problems.cec_protocols"
local solvers = require "starling.solvers"
local Run = require "starling.run"
local stats = require "starling.stats"

---@alias Timings {t0: number, t1: number, t2: number, ratio: number} the times in seconds

local complexity = {}

-- T1 is timed in batches, as a population is evaluated.
local BATCH = 100

local function is_built_in(spec)
  local known, class, chosen = pcall(solvers.resolve, spec)
  if not known or class.kind == "loop" then return false end

  for _, part in ipairs(chosen.parts or {}) do
    if not is_built_in((solvers.split_part(part))) then return false end
  end
  return true
end

---The spec of a cell's solver; nil if it is stored and had code of the user's, which no file keeps.
---@param cell Cell
---@return Spec?
function complexity.solver_of(cell)
  if cell.run_options then return cell.run_options.solver end

  local spec = json.decode(cell.options).solver
  local had_function = json.encode(spec):find('"<function>"', 1, true)
  return not had_function and is_built_in(spec) and spec or nil
end

-- A generated instance costs the same, and serves where the official data is not installed.
local function timed_problem(suite, dim)
  local name = ("%s/f%d"):format(suite, protocols[suite].complexity.number)
  local installed, problem = pcall(problems.make, {name, dim = dim})
  return installed and problem or problems.make {name, dim = dim, instance = 1}
end

local function mean_of(repeats, seconds_of)
  return stats.mean(tables.map(tables.filled(true, repeats), function(_, number)
    return seconds_of(number)
  end))
end

-- They are spread over the box by the golden ratio, which leaves the script's generator alone.
local function spread_points(problem)
  local box = window.first(problem)
  return tables.map(tables.filled(true, BATCH), function(_, row)
    return tables.map(box.lower, function(low, column)
      local share = (row * problem.dim + column) * 0.6180339887498949 % 1
      return low + share * (box.upper[column] - low)
    end)
  end)
end

local function run_seconds(problem, solver, evals, seed)
  local began = core.clock()
  local given = {solver = solver, evals = evals, seed = seed, workers = 1, progress = false}
  local result = Run.start(problem, given, {unsaved = true}):finish()
  if result.stop == "interrupted" then errors.raise("interrupted", "interrupted") end
  return result.evals == evals and core.clock() - began or nil
end

---Times a suite's yardstick and function once, for all solvers.
---@param suite string
---@param dim integer
---@return fun(solver: Spec): Timings? measure nil if the solver ends before its budget
function complexity.prepare(suite, dim)
  local rules, problem = protocols[suite].complexity, timed_problem(suite, dim)
  local points = spread_points(problem)
  local t0 = mean_of(rules.repeats, function()
    return core.yardstick(rules.loops, suite == "cec2013")
  end)
  local t1 = mean_of(rules.repeats, function()
    return (problem._evaluator:time(points, rules.evals // BATCH))
  end)

  return function(solver)
    local seconds = {}
    for seed = 1, rules.repeats do
      seconds[seed] = run_seconds(problem, solver, rules.evals, seed)
      if not seconds[seed] then return nil end
    end
    local t2 = stats.mean(seconds)
    return {t0 = t0, t1 = t1, t2 = t2, ratio = (t2 - t1) / t0}
  end
end

return complexity
