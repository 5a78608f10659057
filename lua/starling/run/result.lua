-- What a run found.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local findings = require "starling.run.findings"
local recording = require "starling.run.recording"

---@class Member a point of a population or a front
---@field x Point
---@field f (number|number[])? missing while it awaits its value
---@field violation number?
---@field velocity number[]?
---@field best Member? of a particle

---@class Result
---@field x Point?
---@field f number?
---@field optimum number?
---@field error number?
---@field feasible boolean
---@field violation number?
---@field constraints ConstraintReport[]? at x
---@field equalities ConstraintReport[]?
---@field active string[]? the names of the constraints that hold x back
---@field broken string[]? those of the constraints and equalities that it misses
---@field standard_error number? of a noisy f
---@field repeats integer? of which a noisy f is the mean
---@field standard_errors Point? of a fit's variables
---@field covariance number[][]?
---@field found_by string? the part of a hybrid that found x, or "start"
---@field notes string[]? on what should make a user doubt it
---@field failed integer
---@field failures {reason: string, count: integer}[]? of an external program
---@field variables string[]?
---@field evals integer
---@field iterations integer
---@field seconds number
---@field seed integer
---@field history {evals: integer, iterations: integer, f: number, violation: number}[]
---@field series table<string, Sampled[]>?
---@field checkpoints Milestone[]?
---@field stop string?
---@field solver string
---@field problem string
---@field instance integer?
---@field front Member[]?
---@field objectives string[]?
---@field schedule Schedule? of a shop; with several objectives, each member of the front has one
---@field makespan number?
---@field context ScheduleContext? beside each schedule of a shop that is not plain, for its chart
---@field doubts string[]? on how a shop was read; the result holds only for that reading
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
---@param result Result
---@return Problem?
function Result.problem_of(result)
  return problem_of[result]
end

local MOST_COORDINATES_SHOWN, MOST_OF_A_LIST_SHOWN, LIST_WIDTH = 6, 200, 72

local endings = {
  evals = "the evaluations were spent",
  iterations = "the iterations were spent",
  time = "the time was up",
  target = "the target was reached",
  target_error = "the target error was reached",
  stall = "it stopped improving",
  optimal = "no better value is possible",
  bound = "no better value is possible for the shop as it was read, which is in doubt",
  exhausted = "every setting was tried",
  infeasible = "it could find no more feasible points",
  finished = "the solver returned",
  callback = "the callback asked",
  interrupted = "Ctrl-C",
}

---Nothing is called optimal for a problem that may not be the one that was meant.
---@param stop string? the driver's
---@param problem Problem
---@return string?
function Result.stop_name(stop, problem)
  return stop == "optimal" and problem._is_in_doubt and "bound" or stop
end

local function complete_figures(figures, problem)
  figures.stop = Result.stop_name(figures.stop, problem)
  figures.stalled, figures.inconsistent = nil, nil
  if problem.objectives then figures.f = nil end
  figures.feasible = figures.violation == 0
  figures.error = figures.f and problem.optimum and math.abs(figures.f - problem.optimum)
  return figures
end

---The figures that are cheap to read at any time.
---@param run Run
---@return Result
function Result.figures(run)
  local figures = run._driver:tally()
  local estimate = run.problem.noisy and figures.stop and findings.of_closing(run)
  if estimate then figures.f, figures.violation = estimate.f, estimate.violation end
  return complete_figures(figures, run.problem)
end

---Those figures in a few words.
---@param run Run
---@return string
function Result.status(run)
  local figures = Result.figures(run)
  local status = format.quantity(figures.evals, "eval")
  if figures.f then
    status = ("best %s%s, %s"):format(format.short(figures.f),
      figures.feasible and "" or " (infeasible)", status)
  end
  if figures.failed > 0 then
    status = ("%s (%s failed)"):format(status, format.count(figures.failed))
  end
  return status
end

---@param run Run
---@return Point? x nil with several objectives, or before any point has a value
function Result.best(run)
  local estimate = run.problem.noisy and run.stop and findings.of_closing(run)
  local x = estimate and tables.extend({}, estimate.x)
    or not run.problem.objectives and run._driver:best()
  return x and run.problem:_to_user(x) or nil
end

local function by_objectives(a, b)
  local index = 1
  while a.f[index] == b.f[index] and index < #a.f do
    index = index + 1
  end
  return a.f[index] < b.f[index]
end

---The non-dominated points, in order of the first objective; nil if there is only one.
---@param run Run
---@return Member[]?
function Result.front(run)
  if not run.problem.objectives then return nil end

  local front = run._driver:front()
  for _, member in ipairs(front) do
    run.problem:_to_user(member.x)
  end
  table.sort(front, by_objectives)
  return front
end

-- The commonest reason first; nil if there are none.
local function failures_of(run)
  local failures = run._path:failures()
  local list = tables.map(failures.reasons, function(failure)
    return {reason = failure.reason, count = failure.count}
  end)
  tables.sort(list, function(a, b)
    return a.count > b.count or a.count == b.count and a.reason < b.reason
  end)

  if failures.others > 0 then
    table.insert(list, {reason = "other reasons", count = failures.others})
  end
  return list[1] and list
end

-- When the clock or Ctrl-C ends a run, workers may have finished points whose turn had not come.
-- The driver must not see those yet, or the run would not go on as an unbroken one.
local function count_held_answer(result, held, sign)
  local f, violation = held.values[1], math.max(held.violation, 0)
  result.evals = result.evals + 1
  if f ~= f or violation ~= violation then
    result.failed = result.failed + 1
  elseif not result.violation or violation < result.violation
    or violation == result.violation and sign * f < sign * result.f then
    result.x, result.f, result.violation = held.x, f, violation
    table.insert(result.history,
      {evals = result.evals, iterations = result.iterations, f = f, violation = violation})
  end
end

local function outcome_of(run)
  local result, problem = run._driver:tally(), run.problem
  if problem.objectives then
    result.front, result.history = Result.front(run), {}
    return complete_figures(result, problem)
  end

  result.x, result.history = run._driver:best(), run._driver:history()
  if result.stop and result.stop ~= "evals" then
    for _, ticket in ipairs(run._path:tickets()) do
      if ticket.values then count_held_answer(result, ticket, problem._signs[1]) end
    end
  end
  if result.x then
    result.found_by = findings.is_start(run, result) and "start" or run._solver:finder()
    findings.add_to(run, result)
    problem:_to_user(result.x)
  end

  local last = result.history[#result.history]
  if last and last.evals < result.evals then
    table.insert(result.history,
      tables.merge(last, {evals = result.evals, iterations = result.iterations}))
  end
  return complete_figures(result, problem)
end

local function fail_without_point(result)
  local reason = result.failures and result.failures[1].reason or "NaN"
  local cause = result.evals == 0 and "stopped by " .. result.stop
    or ("all %s failed, most by: %s"):format(format.quantity(result.evals, "evaluation"), reason)
  errors.fail("%s: no point could be evaluated: %s", result.problem, cause)
end

---@param run Run
---@return Result
function Result.new(run)
  local problem = run.problem
  local result = tables.merge(outcome_of(run), {
    solver = run.solver,
    seed = run.seed,
    failures = failures_of(run),
    problem = problem.name,
    instance = problem.instance,
    optimum = problem.optimum,
    variables = problem.variables,
    objectives = problem.objectives,
  })
  if result.stop and not result.violation then fail_without_point(result) end
  if problem._compiled then
    problem._compiled:check_result(tables.pluck(result.front or {result}, "x"))
  end
  recording.add_to(run, result)
  if problem._complete_result then problem:_complete_result(result) end

  problem_of[result] = problem
  return setmetatable(result, Result)
end

local function point_text(x, digits)
  local shown = table.move(x, 1, math.min(#x, MOST_COORDINATES_SHOWN), 1, {})
  local text = table.concat(tables.map(shown, function(value)
    return format.short(value, digits)
  end), ", ")
  return ("{%s%s}"):format(text, #x > #shown and (", … %d more"):format(#x - #shown) or "")
end

local function value_text(result)
  local is_screened = (problem_of[result] or {})._screen and not result.feasible
  if is_screened then return "not evaluated" end
  if not result.standard_error then return format.short(result.f, 12) end
  return ("%s ± %s (the mean of %s)"):format(format.short(result.f),
    format.short(result.standard_error, 2), format.quantity(result.repeats, "repeat"))
end

local function variable_text(value, standard_error)
  if type(value) ~= "number" then return tostring(value) end

  local margin = (standard_error or 0) > 0 and " ± " .. format.short(standard_error, 3) or ""
  return format.short(value, 8) .. margin
end

-- A list runs over as many rows as it needs.
local function add_variable(row, name, value, standard_error)
  if type(value) ~= "table" then return row(name, variable_text(value, standard_error)) end

  local texts = {}
  for index = 1, math.min(#value, MOST_OF_A_LIST_SHOWN) do
    texts[index] = variable_text(value[index], standard_error and standard_error[index])
  end
  if #value > #texts then texts[#texts + 1] = ("… %d more"):format(#value - #texts) end

  local line = "{" .. texts[1]
  for index = 2, #texts do
    if format.width(line) + format.width(texts[index]) > LIST_WIDTH then
      row(name, line .. ",")
      name, line = "", " " .. texts[index]
    else
      line = line .. ", " .. texts[index]
    end
  end
  row(name, line .. "}")
end

---@return string
function Result:__tostring()
  local rows = {}
  local function row(name, text) rows[#rows + 1] = text and {name, text} or nil end

  row(self.goal or "f", self.f and value_text(self))
  row("makespan", self.makespan and self.goal ~= "makespan" and format.exact(self.makespan))
  row("error", self.error and format.short(self.error))
  row("x", self.x and not self.schedule and not self.variables and point_text(self.x))
  for index, value in ipairs(self.variables and self.x or {}) do
    add_variable(row, "x." .. self.variables[index], value, (self.standard_errors or {})[index])
  end
  row("±", self.standard_errors and not self.variables and point_text(self.standard_errors, 3))

  row("front", self.front and format.quantity(#self.front, "point"))
  for index, name in ipairs(self.front and self.front[1] and self.objectives or {}) do
    local values = tables.pluck(tables.pluck(self.front, "f"), index)
    table.sort(values)
    row(name, ("from %s to %s"):format(format.short(values[1]), format.short(values[#values])))
  end

  row("violation", self.violation and not self.feasible and format.short(self.violation)
    .. " (infeasible)")
  row("violation", self.feasible and (problem_of[self] or {})._constraints and "0 (feasible)")
  row("active", self.active and self.active[1] and findings.few(self.active))
  row("broken", self.broken and self.broken[1] and findings.few(self.broken))
  row("found by", self.found_by)
  row("evals", ("%s in %s, %s"):format(format.count(self.evals),
    format.quantity(self.iterations, "iteration"), format.duration(self.seconds)))
  row("failed", self.failed > 0 and format.count(self.failed))
  for _, failure in ipairs(self.failures or {}) do
    row("", ("%s by %s"):format(format.count(failure.count), failure.reason))
  end
  row("stop", self.stop and ("%s (%s)"):format(self.stop, endings[self.stop]))
  row("doubt", self.doubts and format.printable(self.doubts[1]))
  row("", self.doubts and self.doubts[2] and ("and %d more"):format(#self.doubts - 1))
  row("seed", format.exact(self.seed))
  for _, note in ipairs(self.notes or {}) do
    row("note", note)
  end
  return ("%s on %s\n%s"):format(self.solver, format.printable(self.problem),
    format.columns(rows, {indent = "  "}))
end

return Result
