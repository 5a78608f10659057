-- A live run: it can be stepped, inspected, changed, fed and saved.
local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local fingerprint = require "starling.support.fingerprint"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Progress = require "starling.support.progress"
local problems = require "starling.problems"
local solvers = require "starling.solvers"
local failures = require "starling.problems.failures"
local checkpoint = require "starling.run.checkpoint"
local Dispatch = require "starling.run.dispatch"
local Engine = require "starling.run.engine"
local settings = require "starling.run.settings"
local Result = require "starling.run.result"

---@class Run
---@field problem Problem
---@field solver string
---@field seed integer
local Run = {}

local methods = {}

---At the prompt, Ctrl-C ends a whole loop of runs or steps, and not just the current one.
Run.interrupt_ends_loops = false

local live_fields = {
  "x", "f", "front", "error", "feasible", "violation", "evals", "iterations", "failed", "seconds",
  "stop", "share",
}

local metatable = {__name = "starling.run", __fields = tables.extend({}, live_fields)}

function metatable.__index(run, key)
  if key == "x" then return Result.best(run._native, run.problem) end
  if key == "front" then return Result.front(run._native, run.problem) end
  if key == "share" then return (run._native:share()) end
  if tables.position(live_fields, key) then return Result.figures(run._native, run.problem)[key] end
  return methods[key]
end

function metatable.__newindex(run, key, value)
  if tables.position(live_fields, key) then
    errors.fail("run.%s can only be read; to change an option, use run:set{...}", key)
  end
  rawset(run, key, value)
end

local function status(run)
  local tally = Result.figures(run._native, run.problem)
  local best = tally.f and ("best %s%s, "):format(format.short(tally.f),
    tally.feasible and "" or " (infeasible)")
  return (best or "") .. format.quantity(tally.evals, "eval")
    .. (tally.failed > 0 and (" (%s failed)"):format(format.count(tally.failed)) or "")
end

function metatable.__tostring(run)
  return ("%s on %s: %s, iteration %s, %s"):format(run.solver, run.problem.name, status(run),
    format.count(run.iterations), run.stop and "stopped by " .. run.stop
    or ("%.0f%% of the budget"):format(100 * run.share // 1))
end

local function call_back(run)
  run._in_callback = true
  if run._options.callback(run) == true then run._native:halt("callback") end
  run._in_callback = false
  local pool = run._dispatch and run._dispatch.pool
  if pool then pool:close() end -- fresh workers see what the callback changed
end

local function adopt_options(run, run_options, solver_options)
  local limits, engine = settings.limits(run_options, run.problem), run._engine
  if run_options.checkpoint then engine:check_savable() end
  if run_options.log and engine.class.steps then
    errors.fail("'log' lists points, and %s works on schedules", engine.class.name)
  end
  local scheduled = engine:configure(solver_options)
  run._native:limit(limits)
  run._options, run._solver_options, engine.frame.evals = run_options, solver_options, limits.evals
  run._hooks.schedule = scheduled and function() engine:configure(solver_options) end
  run._hooks.callback = run_options.callback and function() call_back(run) end
end

local function enqueue(run, points, what)
  if type(points) ~= "table" or next(points) and type(points[1]) ~= "table" then
    errors.fail("%s takes a list of points, such as {{1, 2}}; got %s", what,
      errors.describe(points))
  end
  local raw = tables.map(points, function(x, index)
    return run.problem:_to_raw(x, ("%s point %d"):format(what, index), true)
  end)
  for _, x in ipairs(raw) do
    run._native:inject(x)
  end
end

---@param problem string|table a problem, a spec or a definition
---@param given table? the run's options
---@param private {unsaved: boolean?, resuming: boolean?}? unsaved: run:save cannot be called
---@return Run
function Run.start(problem, given, private)
  problem, private = problems.make(problem), private or {}
  if type(given) == "table" and given.timeout then
    errors.fail("'timeout' limits one call of a command, and belongs in the problem; 'time' limits "
      .. "the run")
  end
  local chosen = options.resolve(settings.declared, given, "the run")
  if chosen.checkpoint and not private.resuming and files.exists(chosen.checkpoint) then
    local run = Run.resume(chosen.checkpoint, problem, given)
    if run.failed == 0 or run.failed < run.evals then return run end -- else it holds nothing
  end
  if problem._compiled then problem._compiled:check_before_run() end
  local class, solver_options = solvers.resolve(chosen.solver)
  solvers.check_fit(class, solver_options, problem)
  local start = chosen.start
  chosen.seed, chosen.solver, chosen.start = chosen.seed or core.entropy(), nil, nil
  local frame = problem:_frame(chosen.seed, settings.limits(chosen, problem).evals)
  frame.threads = not (frame.evals or chosen.iterations)
    and math.max(4, chosen.workers or core.cores()) or nil
  local engine = Engine.new(class, solver_options, frame)
  local run = setmetatable({problem = problem, solver = class.name, seed = chosen.seed,
    _engine = engine, _native = engine.native, _class = class, _hooks = {}, _failures = {},
    _saved_at = core.clock()}, metatable)
  if problem._functions and (chosen.callback or chosen.checkpoint or not private.unsaved) then
    run._fingerprint = fingerprint.quick(problem._functions)
  end
  adopt_options(run, chosen, solver_options)
  if start then enqueue(run, start, "start") end
  -- a bad path shows now
  if chosen.checkpoint and not private.resuming then run:save(chosen.checkpoint) end
  return run
end

---Continues a saved run.
---@param path string
---@param problem string|table the problem that it was solving
---@param changes table? functions to give back, and anything that `run:set` takes
---@return Run
function Run.resume(path, problem, changes)
  return checkpoint.resume(Run.start, path, problem, changes)
end

local function save_if_due(run, now)
  local path = run._options.checkpoint
  if path
    and (now or run.stop or core.clock() - run._saved_at >= run._options.checkpoint_every) then
    -- A disk that fills up must not cost the work done since the last save.
    local saved, cause = core.shielded(pcall, checkpoint.save, run, path)
    if not (saved or run._save_failed) then
      errors.warn("%s; the checkpoint stays as it was", cause)
    end
    run._saved_at, run._save_failed = core.clock(), not saved
  end
end

-- `access` is "look" for anywhere, "steer" for anywhere but the objective, and "drive" for outside.
local function check_access(run, method, access)
  errors.check_self(run, metatable, "run", method)
  if run._advancing and access ~= "look" and not (access == "steer" and run._in_callback) then
    errors.fail("run:%s() cannot be called from the run's own %s", method,
      run._in_callback and "callback" or "objective")
  end
end

local function resume_after_interrupt(run)
  if Run.interrupt_ends_loops and core.interrupted() then error("interrupted", 0) end
  if run.stop == "interrupted" then run._native:halt(nil) end
end

local function drive(run, iterations)
  local evaluator, hooks, chosen = run.problem:_require_evaluator(), run._hooks, run._options
  local progress, outer_failures, unharmed
  resume_after_interrupt(run)
  core.finally(function()
    run._advancing, run._asked = true, nil
    progress = chosen.progress and Progress.open()
    hooks.workers = chosen.workers or run._engine.class.steps and core.cores() or 1
    hooks.tick = (progress or chosen.checkpoint) and function()
      if progress then progress:show(run.share, status(run)) end
      save_if_due(run)
    end
    outer_failures = failures.collect_in(run._failures)
    run._dispatch = Dispatch.open(run)
    hooks.evaluate = run._dispatch and function() run._dispatch:step() end
    run._native:advance(evaluator, iterations, hooks)
    unharmed = true
  end, function()
    run._advancing, run._in_callback, hooks.tick, hooks.evaluate = false, false, nil, nil
    failures.collect_in(outer_failures)
    if progress then progress:close() end
    if run._dispatch then run._dispatch:close() end
    run._dispatch = nil
    if not unharmed then save_if_due(run, true) end
  end)
  save_if_due(run)
end

local function advance(run, iterations)
  if run._options.checkpoint then return core.before_termination(drive, run, iterations) end
  drive(run, iterations)
end

---Advances by whole iterations, or until a limit is reached.
---@param count integer? 1 by default
---@return Run self
function methods:step(count)
  check_access(self, "step", "drive")
  count = count == math.huge and math.maxinteger or count or 1
  advance(self, options.argument("step", "count", "count", count, {low = 0}))
  return self
end

---Runs until a limit is reached.
---@return Result
function methods:finish()
  check_access(self, "finish", "drive")
  return self:step(math.huge):result()
end

---@return boolean
function methods:done()
  check_access(self, "done", "look")
  local stop = self._native:tally().stop
  -- Back at the prompt, an interrupted run is ready to go on.
  return stop ~= nil and (stop ~= "interrupted" or core.interrupted())
end

---The best so far.
---@return Result
function methods:result()
  check_access(self, "result", "look")
  return Result.new(self._native, self.problem,
    {solver = self.solver, seed = self.seed, failures = failures.listed(self._failures)})
end

---@return {x: number[], f: number?, violation: number?, velocity: number[]?, best: table?}[]
function methods:population()
  check_access(self, "population", "look")
  local members = self._native:population()
  for _, member in ipairs(members) do
    self.problem:_to_user(member.x)
    if member.best then self.problem:_to_user(member.best.x) end
  end
  return members
end

---Every option now in force, the solver's among them.
---@return table
function methods:options()
  check_access(self, "options", "look")
  return tables.merge(self._options, {solver = tables.merge({self.solver}, self._solver_options)})
end

---Has the points evaluated, and hands them to the solver.
---@param points number[][]
---@return Run self
function methods:inject(points)
  check_access(self, "inject", "steer")
  local budget = settings.limits(self._options, self.problem).evals
  if budget and self.evals >= budget then
    errors.fail("inject: the run has spent its evaluations; raise them with run:set{evals = ...}")
  end
  if self.stop == "finished" then errors.fail("inject: the solver has returned") end
  if self.stop == "time" or self.stop == "callback" then
    errors.fail("inject: the run was stopped by its %s; let it go on with run:set{...}", self.stop)
  end
  enqueue(self, points, "inject")
  if self.problem._evaluator and not self._advancing and not self._asked then advance(self, 0) end
  return self
end

---Changes options of the run or of its solver. Nothing changes if any is refused.
---@param changes table
---@return Run self
function methods:set(changes)
  check_access(self, "set", "steer")
  adopt_options(self, settings.change(self._class, self._options, self._solver_options, changes))
  if self.stop ~= "finished" then self._native:halt(nil) end
  return self
end

local function deliver(run, values, violations)
  local iteration, asked = run.iterations, run._asked
  run._native:tell(values, violations, asked and core.clock() - asked)
  run._asked = nil
  if run.iterations > iteration and run._hooks.callback then
    run._advancing = true
    core.finally(run._hooks.callback, function()
      run._advancing, run._in_callback = false, false
    end)
  end
  save_if_due(run)
end

---The points that await values; none once the run is done.
---@return number[][]
function methods:ask()
  check_access(self, "ask", "drive")
  if self._engine.class.steps then
    errors.fail("ask: %s works on schedules, and asks for no points; choose a solver such as tspso",
      self._engine.class.name)
  end
  resume_after_interrupt(self)
  while not self:done() do
    if self._hooks.schedule and select(2, self._native:share()) then self._hooks.schedule() end
    local points = self._native:ask()
    if #points > 0 then
      self._asked = self._asked or core.clock()
      return tables.map(points, function(x) return self.problem:_to_user(x) end)
    end
    deliver(self, {})
  end
  return {}
end

-- Returns the numbers in one flat list. With several objectives, each point has a list of them.
local function flatten_told(list, name, count, width)
  if type(list) ~= "table" or #list ~= count then
    errors.fail("tell: '%s' must be a list of %s, one for each point asked; got %s", name,
      format.quantity(count, width > 1 and "list" or "number"), type(list) == "table"
      and "a list of " .. #list or errors.describe(list))
  end
  local flat = {}
  for index = 1, count do
    local told = list[index]
    local numbers = width == 1 and {told} or told ~= told and tables.filled(told, width) or told
    for position = 1, width do
      flat[#flat + 1] = type(numbers) == "table" and #numbers == width
        and type(numbers[position]) == "number" and numbers[position]
        or errors.fail("tell: %s[%d] must be %s, or NaN for a failure; got %s", name, index,
          width == 1 and "a number" or ("a list of %d numbers"):format(width),
          errors.describe(told))
    end
  end
  return flat
end

---Gives the values of the points of the last `ask`.
---@param values number[]|number[][]
---@param violations number[]? how far each point is from feasible
---@return Run self
function methods:tell(values, violations)
  check_access(self, "tell", "drive")
  local awaited = self._native:awaited()
  if self:done() and type(values) == "table" and #values == 0 then return self end
  if not awaited or awaited == 0 then
    errors.fail("tell: no points await values; call run:ask() first")
  end
  values = flatten_told(values, "values", awaited, #self.problem._signs)
  local constraints = self.problem._constraints
  if violations == nil and constraints then
    if constraints.returned > 0 then errors.fail("tell: give the violations too") end
    violations = tables.map(self._native:ask(), function(x)
      return constraints:violation(self.problem:_to_user(x))
    end)
  end
  deliver(self, values, violations ~= nil and flatten_told(violations, "violations", awaited, 1)
    or nil)
  return self
end

---Writes a checkpoint for `st.resume`, atomically.
---@param path string
---@return Run self
function methods:save(path)
  check_access(self, "save", "steer")
  checkpoint.save(self, options.argument("save", "path", "text", path))
  return self
end

tables.extend(metatable.__fields, tables.keys(methods))

return Run
