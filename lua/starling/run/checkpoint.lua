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
local Engine = require "starling.run.engine"
local settings = require "starling.run.settings"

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

---@param run Run
---@param path string
function checkpoint.save(run, path)
  local native, problem, solver_options, schedules = run._native, run.problem,
    plain_options(run._solver_options)
  run._engine:check_savable()
  checkpoint_file.write(path, {
    problem = {
      name = problem.name,
      dim = problem.dim,
      identity = problem:_hash(),
      objective = fingerprints(run),
    },
    options = plain_options(run._options),
    solver = {
      name = run.solver,
      options = solver_options,
      schedules = schedules,
    },
    tally = native:tally(),
    best = native:best(),
    history = native:history(),
    population = tables.map(native:population(), function(member)
      local best = member.best or member
      -- A part of a hybrid may know only a sum of the objectives.
      return type(best.f) == (problem.objectives and "table" or "number")
        and {x = best.x, f = best.f, violation = best.violation} or nil
    end),
    front = problem.objectives and native:front(),
    failures = run._failures,
    queued = native:queued(),
    private = {build = core.build, state = native:dump(), search = run._engine:snapshot_search()},
  })
end

-- Code that reads differently may still be the same objective: then it gives the same best value.
local function same_objective(saved, problem)
  if not (problem._evaluator and problem._functions and saved.problem.objective and saved.best) then
    return true
  end
  if tables.position(saved.problem.objective, fingerprint.quick(problem._functions)) then
    return true
  end
  for _, member in ipairs(saved.front and {saved.front[1], saved.front[#saved.front]} or {}) do
    local values = problem._evaluator:evaluate(member.x, saved.options.seed, 0)
    if serial.encode(values) ~= serial.encode(member.f) then return false end
  end
  local found_at = saved.history[#saved.history].evals - 1
  local values, violation = problem._evaluator:evaluate(saved.best, saved.options.seed, found_at)
  return values[1] == saved.tally.f
    and math.min(violation, 1e308) == math.min(saved.tally.violation, 1e308)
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

local function restore(run, saved, path)
  local native = run._native
  run._failures = tables.merge(saved.failures)
  native:restore(saved.tally, saved.best, saved.history)
  if saved.private.build == core.build then
    Engine.trusting(path, run._engine.restore, run._engine, saved.private, path)
  else
    for _, member in ipairs(tables.extend(saved.population, saved.front or {})) do
      native:adopt(member)
    end
  end
  for _, point in ipairs(saved.queued) do
    native:inject(point)
  end
end

local function start(start_run, saved, problem, changes, path)
  local class, solver_options = solvers.resolve(tables.merge(saved.solver.options,
    {saved.solver.name}))
  -- What a file says never decides which other file is written.
  local run_options = tables.merge(saved.options, {checkpoint = saved.options.checkpoint and path})
  run_options.log = nil
  run_options, solver_options = settings.change(class, run_options, solver_options, changes)
  for _, name in ipairs(saved.solver.schedules) do
    if changes[name] == nil
      and not (changes.solver and select(2, solvers.split(changes.solver))[name]) then
      errors.fail("'%s' was a function, or held one, which a checkpoint cannot; give it again: "
        .. "st.resume(path, problem, {%s = ...})", name, name)
    end
  end
  run_options.solver, run_options.start = tables.merge({class.name}, solver_options), nil
  solvers.check_savable(class, solver_options)
  return start_run(problem, run_options, {resuming = true})
end

---Continues a saved run.
---@param start_run function Run.start
---@param path string
---@param problem string|table
---@param changes table?
---@return Run
function checkpoint.resume(start_run, path, problem, changes)
  local saved = checkpoint_file.read(options.argument("resume", "path", "text", path))
  problem = problems.make(problem
    or errors.fail("resume: give the problem too, as in st.resume(path, problem)"))
  changes = tables.merge(options.argument("resume", "options", "table", changes or {}))
  check_problem(path, saved, problem, changes.verify ~= false)
  changes.verify, changes.start = nil, nil -- the start points have had their turn
  local started, run = pcall(start, start_run, saved, problem, changes, path)
  if not started then error(("%s (in continuing %s)"):format(run, path), 0) end
  restore(run, saved, path)
  run:set({}) -- schedules take up their values at the saved share
  if saved.tally.stop == "callback" and not next(changes) then run._native:halt("callback") end
  return run
end

return checkpoint
