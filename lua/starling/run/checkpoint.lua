-- Saving and resuming runs. docs/formats.md gives the format.
local core = require "starling.core"
local errors = require "starling.support.errors"
local fingerprint = require "starling.support.fingerprint"
local format = require "starling.support.format"
local options = require "starling.support.options"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"
local problems = require "starling.problems"
local solvers = require "starling.solvers"
local checkpoint_file = require "starling.run.checkpoint_file"
local findings = require "starling.run.findings"
local kinds = require "starling.run.kinds"
local settings = require "starling.run.settings"
local Solver = require "starling.run.solver"

local checkpoint = {}

-- An objective may keep a counter or a log, so it is known both as it began and as it is now.
local function fingerprints(run)
  return run.problem._functions and tables.extend({run._fingerprint},
    {fingerprint.quick(run.problem._functions)})
end

-- The options that are plain data, and the names of the others.
local function plain_options(chosen)
  local plain, left_out = {}, {}
  for _, name in ipairs(tables.keys(chosen)) do
    local value, had_functions = tables.without_functions(chosen[name])
    if type(chosen[name]) ~= "function" then plain[name] = value end
    left_out[#left_out + 1] = had_functions and name or nil
  end
  return plain, left_out
end

-- Each member's best point. A part of a hybrid may know only a sum of the objectives.
local function population_of(run)
  local wanted = run.problem.objectives and "table" or "number"
  return tables.map(run._driver:population(), function(member)
    local best = member.best or member
    return type(best.f) == wanted and {x = best.x, f = best.f, violation = best.violation} or nil
  end)
end

---@param run Run
---@param path string
function checkpoint.save(run, path)
  local driver, problem, solver = run._driver, run.problem, run._solver
  kinds.check_savable(solver.class, solver.options)

  local run_options, with_functions = plain_options(run._options)
  local solver_options, ramps = plain_options(run._solver_options)
  checkpoint_file.write(path, {
    problem = {
      name = problem.name,
      dim = problem.dim,
      identity = problem:_hash(),
      objective = fingerprints(run),
    },
    options = run_options,
    solver = {name = run.solver, options = solver_options, ramps = ramps},
    tally = driver:tally(),
    best = driver:best(),
    best_terms = driver:best_terms(),
    found_by = solver:finder(),
    findings = findings.of_closing(run),
    start = run._start,
    seen = driver:seen(),
    history = driver:history(),
    population = population_of(run),
    front = problem.objectives and driver:front(),
    failures = run._path:failures(),
    recording = run._recording,
    records_functions = tables.position(with_functions, "record") ~= nil,
    queued = driver:queued(),
    tickets = run._path:tickets(),
    best_ticket = run._path:best_ticket(),
    asked = run._asked_at and true,
    private = tables.merge(solver:snapshot(), {build = core.build}),
  })
end

local function same_violation(a, b) return math.min(a, 1e308) == math.min(b, 1e308) end

-- Code that reads differently may still be the same objective: then it gives the same best value.
local function same_objective(saved, problem)
  if not (problem._evaluator and problem._functions and saved.problem.objective and saved.best) then
    return true
  end
  if tables.position(saved.problem.objective, fingerprint.quick(problem._functions)) then
    return true
  end

  if problem._screen and saved.tally.violation > 0 then -- The objective cannot be called there.
    local _, violation = problem._screen:evaluate(saved.best, saved.options.seed, 0)
    return same_violation(violation, saved.tally.violation)
  end

  local front = saved.front or {}
  for _, member in ipairs {front[1], front[#front]} do
    local values = problem._evaluator:evaluate(member.x, saved.options.seed, 0)
    if serial.encode(values) ~= serial.encode(member.f) then return false end
  end

  local function repeats(ticket)
    local seed = saved.options.seed
    local values, violation = problem._evaluator:evaluate(saved.best, seed, ticket - 1)
    return values[1] == saved.tally.f and same_violation(violation, saved.tally.violation)
  end
  local found_at = saved.history[#saved.history].evals
  local ticket = saved.best_ticket or found_at
  return repeats(ticket) or ticket ~= found_at and repeats(found_at)
end

local function check_problem(path, saved, problem, verify)
  local function refuse(cause)
    errors.fail("%s: the checkpoint is from another problem: %s", path, cause)
  end

  if saved.problem.identity ~= problem:_hash() then
    local alike = saved.problem.name == problem.name and saved.problem.dim == problem.dim
    refuse(alike and "its bounds, direction, data or version differ"
      or ("it is for %s with dim %s, not %s with dim %d"):format(
        format.printable(saved.problem.name), saved.problem.dim, problem.name, problem.dim))
  end

  checkpoint_file.check(path, saved, problem)
  if verify and not same_objective(saved, problem) then
    refuse("the objective has changed, or a constraint, and gives another value at the best point "
      .. "(verify = false, or --set verify=false, resumes anyway)")
  end
end

local function restore_exactly(run, saved, path)
  run._solver:restore(saved.private, path)
  for _, ticket in ipairs(saved.tickets) do
    if not run._path:restore_ticket(ticket) then errors.raise("internal", "a ticket is wrong") end
  end
end

-- Without the solver's own state, it starts from the points that it had. The best one may not be
-- among those, as with CMA-ES, whose population is only its latest samples.
local function restore_roughly(run, saved)
  run._kept_findings = {evals = saved.tally.evals, findings = saved.findings}
  run._solver:credit(saved.found_by)
  if saved.best_terms then run._driver:restore_best_terms(saved.best_terms) end

  local members = tables.extend(saved.population, saved.front or {})
  local lacks_best = saved.best and not run.problem.objectives
    and not tables.position(tables.pluck(members, "f"), saved.tally.f)
  if lacks_best then
    table.insert(members, 1, {x = saved.best, f = saved.tally.f, violation = saved.tally.violation})
  end
  for _, member in ipairs(members) do
    run._driver:adopt(member)
  end

  -- Tickets keep their numbers, unless the run has only now become asynchronous.
  local renumbers = run._options.asynchronous and not saved.options.asynchronous
  for index, ticket in ipairs(saved.tickets) do
    ticket.private = nil
    if renumbers then ticket.ticket = saved.tally.evals + index end
    if ticket.values or run._options.asynchronous then
      run._path:restore_ticket(ticket)
    else
      run._driver:inject(ticket.x)
    end
  end
end

local function restore(run, saved, path)
  run._recording = saved.recording
  run._driver:set_milestones(saved.recording.milestones)
  run._driver:restore(saved.tally, saved.best, saved.history)
  run._path:restore_failures(saved.failures)
  run._path:best_ticket(saved.best_ticket)
  if saved.seen and not run._driver:restore_seen(saved.seen) then
    errors.fail("%s: the checkpoint is damaged: 'seen' is missing or wrong", path)
  end

  local same_mode = not run._options.asynchronous == not saved.options.asynchronous
  if saved.private.build == core.build and same_mode then
    Solver.blaming_checkpoint(path, restore_exactly, run, saved, path)
  else
    restore_roughly(run, saved)
  end
  for _, point in ipairs(saved.queued) do
    run._driver:inject(point)
  end
  if saved.asked and run._path:awaited()[1] then run._asked_at = core.clock() end
end

local function check_functions_returned(saved, changes)
  local _, solver_changes = solvers.split(changes.solver or saved.solver.name)
  local names = tables.extend({saved.records_functions and "record" or nil}, saved.solver.ramps)
  for _, name in ipairs(names) do
    if changes[name] == nil and not solver_changes[name] then
      errors.fail("'%s' was a function, or held one, which a checkpoint cannot; give it again: "
        .. "st.resume(path, problem, {%s = ...})", name, name)
    end
  end
end

local function start(start_run, saved, problem, changes, path)
  local spec = tables.merge(saved.solver.options, {saved.solver.name})
  local class, solver_options = solvers.resolve(spec)

  -- What a file says never decides which other file is written.
  local run_options = tables.merge(saved.options, {
    checkpoint = saved.options.checkpoint and path,
    asynchronous = changes.asynchronous,
  })
  run_options.log = nil
  run_options, solver_options = settings.change(class, run_options, solver_options, changes)
  check_functions_returned(saved, changes)
  kinds.check_savable(class, solver_options)

  run_options.solver = tables.merge({class.name}, solver_options)
  run_options.start = nil
  return start_run(problem, run_options, {resuming = saved.start})
end

---Continues a saved run.
---@param start_run function Run.start
---@param path string
---@param problem Spec|Definition|Problem
---@param changes RunOptions?
---@return Run
function checkpoint.resume(start_run, path, problem, changes)
  local saved = checkpoint_file.read(options.argument("resume", "path", "text", path))
  if not problem then
    errors.fail("resume: give the problem too, as in st.resume(path, problem)")
  end
  problem = problems.make(problem)
  changes = tables.merge(options.argument("resume", "options", "table", changes or {}))
  check_problem(path, saved, problem, changes.verify ~= false)
  changes.verify, changes.start = nil, nil -- The start points have had their turn.

  local started, run, kind = errors.try(start, start_run, saved, problem, changes, path)
  if not started then errors.raise(kind, ("%s (in continuing %s)"):format(run, path)) end
  restore(run, saved, path)

  run:set({}) -- Ramps take up their values at the saved share.
  if saved.tally.stop == "callback" and not next(changes) then run._driver:halt("callback") end
  return run
end

return checkpoint
