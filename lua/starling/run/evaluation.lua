-- A run's side of the evaluation path in src/evaluation. Whoever evaluates, each call gets the same
-- hooks, the same log and the same clean-up.
local core = require "starling.core"
local errors = require "starling.support.errors"
local fingerprint = require "starling.support.fingerprint"
local Progress = require "starling.support.progress"
local checkpoint = require "starling.run.checkpoint"
local log = require "starling.run.log"
local recording = require "starling.run.recording"
local Result = require "starling.run.result"

---@class Hooks what the native path reads, at each call and after each callback
---@field ramps function? called before an iteration
---@field callback function? called after one
---@field tick function? called about ten times a second
---@field fail fun(stage: "log"|"failures", cause: string) raises the stage's error
---@field describe_death fun(x: number[], ending: string?): string of a worker
---@field release function? called by a worker before it ends
---@field workers integer processes; 1 means this one
---@field threads integer for a solver of moves
---@field points_wanted boolean? such a solver must give points instead, if it has them
---@field max_failures integer?
---@field log file*?

local evaluation = {}

local USEFUL_WORKLOAD, SECONDS_BEFORE_ADVICE = 0.7, 0.3

local function close_log(run)
  if run._hooks.log then run._hooks.log:close() end
  run._hooks.log, run._log_path = nil, nil
end

local function open_log(run)
  local path = run._options.log
  if path == run._log_path then return end

  close_log(run)
  if not path then return end
  run._log_heading = run._log_heading or log.heading(run.problem)
  run._hooks.log = log.open(path, run._log_heading, path == run._last_log_path)
  run._log_path, run._last_log_path = path, path
end

-- Workers are copies, so only fresh ones see what the user's code has changed since. A persistent
-- program is too costly to start again, unless the functions beside it have visibly changed.
local function renew_workers(run)
  local problem = run.problem
  if problem._release then
    local before = run._workers_fingerprint
    run._workers_fingerprint = fingerprint.quick(problem._functions)
    if before and before == run._workers_fingerprint then return end
  end
  run._path:renew_workers()
end

local function call_back(run)
  if run._options.record then recording.sample(run) end
  if not run._options.callback then return end

  run._in_callback = true
  if run._options.callback(run) == true then run._driver:halt("callback") end
  run._in_callback = false

  renew_workers(run)
  open_log(run)
end

local function fail(run, stage, cause)
  if stage == "log" then errors.fail("cannot write %s: %s", run._log_path, cause) end
  errors.fail("%s: %d evaluations in a row failed, the last by: %s", run.problem.name,
    run._hooks.max_failures, cause)
end

local function describe_death(problem, x, ending)
  return ("%sthe objective failed at x = %s: the worker died: %s"):format(errors.position(),
    problem:_point_text(problem:_to_user(x)), ending or "exit status 0")
end

local function advice_for(run, workers)
  local advice = run._class.asynchronous and "asynchronous = true"
    or "a solver with larger batches, or one that can be asynchronous"
  local batch_size = run._solver_options.batch_size
  if run._class.asynchronous and batch_size and batch_size % workers ~= 0 then
    return ("batch_size = %d as an option of %s, or %s"):format(workers, run.solver, advice)
  end
  return advice
end

local function watch_workload(run)
  local workers = run._hooks.workers
  if workers == 1 or run._advised or run._options.asynchronous then return end

  local busy, open = run._path:workload()
  local has_settled = open >= SECONDS_BEFORE_ADVICE * workers and run.evals >= 3 * workers
  if has_settled and busy < USEFUL_WORKLOAD * open then
    run._advised = true
    errors.warn("the %d workers are only %.0f%% busy, as they wait for %s's next batch; try %s",
      workers, 100 * busy / open, run.solver, advice_for(run, workers))
  end
end

local function save_if_due(run, at_once)
  local path = run._options.checkpoint
  if not path then return end
  local is_due = core.clock() - run._saved_at >= run._options.checkpoint_every
  if not (at_once or is_due or run.stop) then return end

  -- A disk that fills up must not cost the work done since the last save.
  local saved, cause = core.shielded(pcall, checkpoint.save, run, path)
  if not (saved or run._save_failed) then
    errors.warn("%s; the checkpoint stays as it was", cause)
  end
  run._saved_at = core.clock()
  run._save_failed = not saved
end

local function tick(run)
  if run._progress then run._progress:show(run.share, Result.status(run)) end
  watch_workload(run)
  save_if_due(run)
end

local function set_tick(run)
  local wanted = run._progress or run._options.checkpoint or run._hooks.workers > 1
  run._hooks.tick = wanted and function() tick(run) end or nil
end

---Gives a new run its path.
---@param run Run
---@param asynchronous boolean?
function evaluation.open(run, asynchronous)
  local problem = run.problem
  run._path = core.evaluation(run._driver, asynchronous, log.choice_cells(problem))
  run._saved_at = core.clock()
  run._hooks = {
    fail = function(stage, cause) fail(run, stage, cause) end,
    describe_death = function(x, ending) return describe_death(problem, x, ending) end,
    release = problem._release,
  }
end

---Makes the hooks follow the run's options.
---@param run Run
---@param has_ramps boolean?
function evaluation.configure(run, has_ramps)
  local chosen, hooks, problem = run._options, run._hooks, run.problem
  local runs_in_workers = problem._functions and not (problem._batch or problem._compiled)

  hooks.ramps = has_ramps and function() run._solver:configure(run._solver_options) end or nil
  hooks.callback = (chosen.callback or chosen.record) and function() call_back(run) end
  hooks.max_failures = chosen.max_failures
  hooks.workers = runs_in_workers and chosen.workers or 1
  hooks.threads = problem._model and (chosen.workers or core.cores()) or 1
  hooks.points_wanted = run._solver.outline.points_wanted
  set_tick(run)
end

-- Calls `work` with the log open. `tidy` learns whether that failed. The run is saved if it did.
local function with_path(run, work, tidy)
  local succeeded = false
  core.finally(function()
    run._busy = true
    open_log(run)
    work()
    succeeded = true
  end, function()
    run._busy, run._in_callback = false, false
    close_log(run)
    tidy(succeeded)
    run._path:forget_trouble()
    if not succeeded then save_if_due(run, true) end
  end)
  save_if_due(run)
end

-- Tickets that the other side holds would never come back, so they are handed out again.
local function take_over(run, side)
  if run._driven_by ~= side then run._path:recall() end
  run._driven_by = side
end

local function advance(run, iterations)
  local evaluator, release = run.problem:_require_evaluator(), run.problem._release

  with_path(run, function()
    take_over(run, "starling")
    run._asked_at = nil
    run._progress = run._options.progress and Progress.open()
    set_tick(run)
    renew_workers(run)
    run._path:advance(run._hooks, evaluator, iterations)
  end, function(succeeded)
    if run._progress then run._progress:close() end
    run._progress = nil

    if succeeded and not run.stop then return renew_workers(run) end
    run._path:recall()
    if release then release() end
  end)
end

---Evaluates, in this process or in workers.
---@param run Run
---@param iterations integer 0 evaluates only the injected points
function evaluation.advance(run, iterations)
  if run._options.checkpoint then return core.before_termination(advance, run, iterations) end
  advance(run, iterations)
end

-- A run's time includes the caller's, for as long as points are out.
local function count_callers_time(run)
  if not run._asked_at then return end
  local now = core.clock()
  run._driver:spend(now - run._asked_at)
  run._asked_at = now
end

---Hands out points for the caller to evaluate.
---@param run Run
---@param most integer
---@return number[][] points as the driver holds them
---@return integer[] tickets
function evaluation.ask(run, most)
  local points, tickets
  if run._options.asynchronous then count_callers_time(run) end

  with_path(run, function()
    take_over(run, "caller")
    points, tickets = run._path:ask(run._hooks, most)
  end, function(succeeded)
    if not succeeded then run._path:recall() end
  end)

  if points[1] then run._asked_at = run._asked_at or core.clock() end
  return points, tickets
end

---Takes the caller's answers.
---@param run Run
---@param told Told
function evaluation.tell(run, told)
  count_callers_time(run)
  with_path(run, function()
    take_over(run, "caller")
    run._path:tell(run._hooks, told.tickets, told.values, told.violations, told.terms)
  end, function()
    if not run._path:awaited()[1] then run._asked_at = nil end
  end)
end

return evaluation
