-- What a run found.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local measures = require "starling.shop.measures"

---@class Result
---@field x number[]?
---@field f number?
---@field optimum number?
---@field error number?
---@field feasible boolean
---@field violation number?
---@field failed integer
---@field failures {reason: string, count: integer}[]? of an external program
---@field variables string[]?
---@field evals integer
---@field iterations integer
---@field seconds number
---@field seed integer
---@field history {evals: integer, iterations: integer, f: number, violation: number}[]
---@field stop string?
---@field solver string
---@field problem string
---@field instance integer?
---@field front {x: number[], f: number[], violation: number}[]?
---@field objectives string[]?
---@field schedule Schedule? of a shop; with several objectives, each member of the front has one
---@field makespan number?
---@field goal string? the name of a shop's objective
local Result = {__name = "starling.result"}

local methods = {}
Result.__index = methods

---The text that `starling solve --json` prints.
---@return string
function methods:json()
  return json.encode(errors.check_self(self, Result, "result", "json"))
end

local problem_of = setmetatable({}, {__mode = "k"})

---The problem of a result that was made in this process.
---@param result table
---@return Problem?
function Result.problem_of(result)
  return problem_of[result]
end

local MOST_COORDINATES_SHOWN = 6

local endings = {
  evals = "the evaluations were spent",
  iterations = "the iterations were spent",
  time = "the time was up",
  target = "the target was reached",
  target_error = "the target error was reached",
  stall = "it stopped improving",
  optimal = "no better value is possible",
  finished = "the solver returned",
  callback = "the callback asked",
  interrupted = "Ctrl-C",
}

---The figures that are cheap to read at any time.
---@param native userdata
---@param problem Problem
---@return table
function Result.figures(native, problem)
  local figures = native:tally()
  figures.stalled = nil
  if problem.objectives then figures.f = nil end
  figures.feasible = figures.violation == 0
  figures.error = figures.f and problem.optimum and math.abs(figures.f - problem.optimum)
  return figures
end

---@param native userdata
---@param problem Problem
---@return table? x nil with several objectives, or before any point has a value
function Result.best(native, problem)
  local x = not problem.objectives and native:best()
  return x and problem:_to_user(x) or nil
end

---The non-dominated points, in order of the first objective; nil if there is only one.
---@param native userdata
---@param problem Problem
---@return table[]?
function Result.front(native, problem)
  local front = problem.objectives and native:front()
  for _, member in ipairs(front or {}) do
    problem:_to_user(member.x)
  end
  table.sort(front or {}, function(a, b)
    local index = 1
    while a.f[index] == b.f[index] and index < #a.f do
      index = index + 1
    end
    return a.f[index] < b.f[index]
  end)
  return front
end

---@param native userdata
---@param problem Problem
---@param labels {solver: string, seed: integer}
---@return Result
function Result.new(native, problem, labels)
  local result = tables.merge(Result.figures(native, problem), labels)
  if result.stop and not result.violation then
    local reason = result.failures and result.failures[1].reason or "NaN"
    errors.fail("%s: no point could be evaluated: %s", problem.name,
      result.evals == 0 and "stopped by " .. result.stop
      or ("all %s failed, most by: %s"):format(format.quantity(result.evals, "evaluation"), reason))
  end
  result.variables = problem.variables
  result.front, result.objectives = Result.front(native, problem), problem.objectives
  result.x, result.history = Result.best(native, problem), result.front and {}
    or native:history()
  if problem._compiled then
    problem._compiled:check_result(result.front and tables.pluck(result.front, "x") or {result.x})
  end
  result.problem, result.instance, result.optimum = problem.name, problem.instance, problem.optimum
  local last = result.history[#result.history]
  if last and last.evals < result.evals then
    result.history[#result.history + 1] = tables.merge(last,
      {evals = result.evals, iterations = result.iterations})
  end
  for _, holder in ipairs(problem._shop and (result.front or {result}) or {}) do
    holder.schedule = holder.x and problem:decode(holder.x)
    holder.makespan = holder.schedule and measures.makespan(holder.schedule)
  end
  result.goal = problem.goal
  problem_of[result] = problem
  return setmetatable(result, Result)
end

local function point_text(x)
  local shown = table.move(x, 1, math.min(#x, MOST_COORDINATES_SHOWN), 1, {})
  local text = table.concat(tables.map(shown, function(value) return format.short(value) end), ", ")
  return ("{%s%s}"):format(text, #x > #shown and (", … %d more"):format(#x - #shown) or "")
end

---@return string
function Result:__tostring()
  local rows = {}
  local function row(name, text) rows[#rows + 1] = text and {name, text} or nil end
  row(self.goal or "f", self.f and format.short(self.f, 12))
  row("makespan", self.makespan and self.goal ~= "makespan" and format.exact(self.makespan))
  row("error", self.error and format.short(self.error))
  row("x", self.x and not self.schedule and not self.variables and point_text(self.x))
  for index, name in ipairs(self.x and self.variables or {}) do
    row("x." .. name, type(self.x[index]) == "number" and format.short(self.x[index], 8)
      or tostring(self.x[index]))
  end
  row("front", self.front and format.quantity(#self.front, "point"))
  for index, name in ipairs(self.front and self.front[1] and self.objectives or {}) do
    local values = tables.pluck(tables.pluck(self.front, "f"), index)
    table.sort(values)
    row(name, ("from %s to %s"):format(format.short(values[1]), format.short(values[#values])))
  end
  row("violation", self.violation and not self.feasible and format.short(self.violation)
    .. " (infeasible)")
  row("violation", self.feasible and (problem_of[self] or {})._constraints and "0 (feasible)")
  row("evals", ("%s in %s, %s"):format(format.count(self.evals),
    format.quantity(self.iterations, "iteration"), format.duration(self.seconds)))
  row("failed", self.failed > 0 and format.count(self.failed))
  for _, failure in ipairs(self.failures or {}) do
    row("", ("%s by %s"):format(format.count(failure.count), failure.reason))
  end
  row("stop", self.stop and ("%s (%s)"):format(self.stop, endings[self.stop]))
  row("seed", format.exact(self.seed))
  return ("%s on %s\n%s"):format(self.solver, format.printable(self.problem),
    format.columns(rows, {indent = "  "}))
end

return Result
