-- What a result says beside its best point: the constraints there, how sure its figures are, and
-- notes on anything that should make a user doubt it.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local window = require "starling.problems.window"
local Constraints = require "starling.problems.constraints"

---@class ConstraintReport
---@field name string
---@field value number
---@field status "active"|"broken"|"slack"

---@class Findings of a closing in src/core: an estimate's fields, or a covariance's
---@field x number[]?
---@field f number?
---@field violation number?
---@field standard_error number?
---@field repeats integer?
---@field terms Terms?
---@field verdict ("found"|"rough"|"undetermined"|"too large")?
---@field variable integer? that the verdict is about
---@field covariance number[][]?
---@field distance number? from the least squares, in standard errors

local findings = {}

-- A constraint is active within this share of the largest size that it had, up to a limit.
local ACTIVE_SHARE, LARGEST_SIZE = 1e-5, 100

local ON_BOUND, MOST_NAMED, RUNAWAY, UNSETTLED = 1e-6, 5, 1e14, 0.1

local DETERMINED = 0.5 -- a standard error, beside its value

local SINGULAR = {constraints = "constraint", equalities = "equality"}

local function variable_name(problem, index)
  return (problem.variables and "x." or "") .. problem:_label(index)
end

---The first few of some names, as words.
---@param names string[]
---@return string
function findings.few(names)
  local shown = tables.map(table.move(names, 1, math.min(#names, MOST_NAMED), 1, {}),
    format.printable)
  if #names > #shown then shown[#shown + 1] = ("%d more"):format(#names - #shown) end
  return format.series(shown, "and")
end

local function status_of(kind, value, size, tolerance)
  if kind == "equalities" then return math.abs(value) <= tolerance and "active" or "broken" end
  if value > 0 then return "broken" end
  return value >= -ACTIVE_SHARE * math.min(size or 0, LARGEST_SIZE) and "active" or "slack"
end

-- A function's names show when it is called, which may only have happened in other processes.
local function learn_names(problem, terms, raw)
  local constraints = problem._constraints
  if not (constraints and terms.named) or constraints.has_met_names then return end

  local point = problem:_to_user(tables.extend({}, raw))
  constraints:terms(point, tables.filled(0, constraints.objectives + constraints.returned))
end

local function report_constraints(result, problem, raw, terms, sizes)
  local constraints = problem:_constraint_rules()
  local reports = {}
  learn_names(problem, terms, raw)

  for _, kind in ipairs(Constraints.kinds) do
    reports[kind] = {}
    for index, value in ipairs(terms[kind]) do
      if value ~= value then return end
      local names = constraints.names[kind] or {}
      reports[kind][index] = {
        name = names[index] or ("%s %d"):format(SINGULAR[kind], index),
        value = value,
        status = status_of(kind, value, sizes[index], constraints.tolerance),
      }
    end
  end
  if not (reports.constraints[1] or reports.equalities[1]) then return end

  local function names_with(status, list)
    return tables.map(list, function(report)
      return report.status == status and report.name or nil
    end)
  end
  result.constraints, result.equalities = reports.constraints, reports.equalities
  result.active = names_with("active", reports.constraints)
  result.broken = tables.extend(names_with("broken", reports.constraints),
    names_with("broken", reports.equalities))
end

-- A variable with two or three values is at a bound as a matter of course.
local function is_on_bound(problem, index, value, width)
  local low, high, named = problem.lower[index], problem.upper[index], problem._variables
  local bound = value - low < high - value and low or high
  local spacing = named and named:spacing(index)
  if spacing then
    return value == bound and high - low > 2.5 * spacing and not named:is_unordered(index)
  end

  local scale = named and named:is_logarithmic(index) and value or width
  return low < high
    and math.abs(value - bound) <= ON_BOUND * math.min(scale, math.max(math.abs(bound), 1))
end

local function has_run_away(problem, index, value, first)
  local width = first.upper[index] - first.lower[index]
  local floor, ceiling = window.walls_of(problem, index)
  return math.abs(value) > RUNAWAY * math.max(width, math.abs(first.lower[index]), 1)
    or value <= floor and problem.lower[index] == -math.huge
    or value >= ceiling and problem.upper[index] == math.huge
end

-- However large a variable is, it has not run away if a fit that has settled pins it down.
local function is_determined(run, index, value)
  local found = findings.of_closing(run)
  if not (found and found.covariance) or found.distance > UNSETTLED then return false end
  return math.sqrt(found.covariance[index][index]) < DETERMINED * math.abs(value)
end

local function note_bounds(run, raw, note)
  local problem = run.problem
  local first, lower, upper = run._start.window or problem, problem.lower, problem.upper
  local bounded, runaway = {}, {}
  for index = 1, #raw do
    local value, width = raw[index], first.upper[index] - first.lower[index]
    local reach = ON_BOUND * width
    local is_near = value - lower[index] <= reach or upper[index] - value <= reach

    if is_near and is_on_bound(problem, index, value, width) then
      bounded[#bounded + 1] = variable_name(problem, index)
    elseif first ~= problem and has_run_away(problem, index, value, first)
      and not is_determined(run, index, value) then
      runaway[#runaway + 1] = variable_name(problem, index)
    end
  end

  if bounded[1] then
    note("%s %s on a bound; widen it, unless it is a real limit", findings.few(bounded),
      bounded[2] and "lie" or "lies")
  end
  if runaway[1] then
    note("%s %s grown huge; a bound or a constraint may be missing", findings.few(runaway),
      runaway[2] and "have" or "has")
  end
  return bounded[1] ~= nil
end

-- A loop that reads its box only once cannot follow the window as it grows.
local function note_window(run, raw, note)
  local solver = run._solver
  if solver.class.kind ~= "loop" or not run._start.window then return end

  local first, members = run._start.window, run._driver:population()
  local function has_left(x, index)
    return x[index] < first.lower[index] or x[index] > first.upper[index]
  end

  for index in ipairs(raw) do
    local is_stuck = members[1] and has_left(raw, index)
    for _, member in ipairs(members) do
      is_stuck = is_stuck and not has_left(member.x, index)
    end
    if is_stuck then
      return note("the solver stayed in the first window, and better points lie beyond; it must "
        .. "read search.lower and search.upper again as they grow")
    end
  end
end

local function take_estimate(result, found, note)
  if not found then
    note("f is the luckiest single value, as the run has no repeats of its best point")
    return
  elseif not found.standard_error then
    note("f is a single value, as the run has too few repeats of its best point")
  end

  result.x, result.f, result.violation = tables.extend({}, found.x), found.f, found.violation
  result.found_by = nil
  result.standard_error, result.repeats = found.standard_error, found.repeats
  local last = result.history[#result.history]
  if last.evals == result.evals then table.remove(result.history) end
  table.insert(result.history, {evals = result.evals, iterations = result.iterations, f = found.f,
    violation = found.violation})
end

local no_errors_because = {
  rough = "the residuals are not smooth, or have no value, near the best %s",
  undetermined = "%s has no effect at this answer%s; either the search ended in the wrong place "
    .. "(give a guess), or the data do not determine it",
  ["too large"] = "the fit is too large",
}

local function count_free_reals(problem)
  local count, named = 0, problem._variables
  for index, low in ipairs(problem.lower) do
    local is_real = not (named and named:spacing(index))
    if is_real and low < problem.upper[index] then count = count + 1 end
  end
  return count
end

local function why_not_closed(result, problem, terms)
  if problem.noisy then return "the residuals are noisy" end
  if result.f == math.huge then return "no point has a finite sum of squares" end
  if terms and #terms.residuals <= count_free_reals(problem) then
    return "there are no more residuals than variables"
  end
  if not result.stop or result.stop == "callback" or result.stop == "interrupted" then
    return "they come from the last evaluations of a whole run"
  end
  if not terms then return "they need the residuals, and tell gives only their sum of squares" end
  return "they need real variables, a budget of 15 evaluations for each, and a fit of usual size"
end

local function take_covariance(result, problem, found, terms, is_held, note)
  if not (found and found.verdict) then
    return note("no standard errors: %s", why_not_closed(result, problem, terms))
  elseif not found.covariance then
    local name = variable_name(problem, found.variable)
    local or_shared = count_free_reals(problem) > 1 and ", or none of its own" or ""
    return note("no standard errors: " .. no_errors_because[found.verdict], name, or_shared)
  end

  result.covariance = found.covariance
  result.standard_errors = tables.map(found.covariance, function(row, index)
    return math.sqrt(row[index])
  end)
  if problem._variables then problem._variables:gather(result.standard_errors) end

  if is_held then
    note("the standard errors take no account of bounds and constraints")
  elseif found.distance > UNSETTLED then
    note("the fit has not settled, so the standard errors are rough; allow more evaluations")
  end
end

---Whether the answer, as the driver holds it, is one of the start points or the guess.
---@param run Run
---@param result Result
---@return boolean
function findings.is_start(run, result)
  if run.problem.noisy then return false end

  for _, start in ipairs(run._start.points) do
    if tables.equal(start, result.x) then return true end
  end
  return false
end

---What the closing found; after a resume by another build, what it had found.
---@param run Run
---@return Findings?
function findings.of_closing(run)
  local kept = run._kept_findings
  local is_current = kept and kept.evals == run._driver:progress()
  return run._driver:findings() or is_current and kept.findings or nil
end

---Completes a result with one objective, whose `x` is still as the driver holds it.
---@param run Run
---@param result Result
function findings.add_to(run, result)
  local problem, notes = run.problem, {}
  local function note(text, ...) notes[#notes + 1] = text:format(...) end

  local found = findings.of_closing(run)
  local best = run._driver:best_terms() or {}
  local is_at_best = best.terms and tables.equal(result.x, run._driver:best() or {})
  local terms = is_at_best and best.terms or nil
  if problem.noisy then
    take_estimate(result, found, note)
    terms = found and found.terms or terms
  elseif result.inconsistent then
    note("one point gave two different values, so f may be a lucky one; say noisy = true")
  end

  if result.violation > 0 then
    note(result.stop == "exhausted" and "no setting is feasible; x is the least violating"
      or problem.noisy and "on average, x misses the constraints"
      or "no feasible point was found; x is the least violating")
  end
  if terms then report_constraints(result, problem, result.x, terms, best.sizes) end
  local is_held = not problem._choice_keys and note_bounds(run, result.x, note)
  note_window(run, result.x, note)

  if result.found_by == "start" and result.evals > #run._start.points then
    note("nothing improved on the start")
  end
  if problem._has_residuals then
    is_held = is_held or result.active and (result.active[1] or result.equalities[1])
    take_covariance(result, problem, found, terms, is_held, note)
  end
  result.notes = notes[1] and notes or nil
end

return findings
