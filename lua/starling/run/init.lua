-- A live run: it can be stepped, inspected, changed, fed and saved.
local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local fingerprint = require "starling.support.fingerprint"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local problems = require "starling.problems"
local window = require "starling.problems.window"
local solvers = require "starling.solvers"
local checkpoint = require "starling.run.checkpoint"
local evaluation = require "starling.run.evaluation"
local kinds = require "starling.run.kinds"
local recording = require "starling.run.recording"
local Result = require "starling.run.result"
local settings = require "starling.run.settings"
local told = require "starling.run.told"

---@class Beginning
---@field points number[][] the start points and the guess, as the driver holds them
---@field window Window? unless it is the whole box
---@field timed_workers integer? as in the outline; a solver's saved state may depend on it

---@class Run
---@field problem Problem
---@field solver string
---@field seed integer
---@field _class SolverClass the one that was asked for
---@field _solver Solver the one at work, which may be the problem's specialist
---@field _driver Driver
---@field _path EvaluationPath
---@field _start Beginning
---@field _kept_findings {evals: integer, findings: Findings}? of a closing by another build
---@field _recording Recording
---@field _hooks Hooks
---@field _options RunOptions
---@field _solver_options OptionValues
---@field _busy boolean? inside step, ask or tell
---@field _asked_at number? since when the caller has had points
local Run = {}

local methods = {}

---At the prompt, Ctrl-C ends a whole loop of runs or steps, and not just the current one.
Run.interrupt_ends_loops = false

local live_fields = {
  "x", "f", "front", "error", "feasible", "violation", "evals", "iterations", "failed", "seconds",
  "stop", "share", "diversity",
}

local is_live = {}
for _, field in ipairs(live_fields) do
  is_live[field] = true
end

local metatable = {__name = "starling.run", __fields = tables.extend({}, live_fields)}

function metatable.__index(run, key)
  if key == "x" then return Result.best(run) end
  if key == "front" then return Result.front(run) end
  if key == "share" then return run._driver:share() end
  if key == "diversity" then return run._driver:diversity() end
  if key == "stop" then return Result.stop_name(run._driver:stop(), run.problem) end
  if is_live[key] then return Result.figures(run)[key] end
  return methods[key]
end

function metatable.__newindex(run, key, value)
  if is_live[key] then
    errors.fail("run.%s can only be read; to change an option, use run:set{...}", key)
  end
  rawset(run, key, value)
end

function metatable.__tostring(run)
  local standing = run.stop and "stopped by " .. run.stop
    or ("%.0f%% of the budget"):format(100 * run.share // 1)
  return ("%s on %s: %s, iteration %s, %s"):format(run.solver, run.problem.name, Result.status(run),
    format.count(run.iterations), standing)
end

local function adopt_options(run, run_options, solver_options)
  local limits, solver = settings.limits(run_options, run.problem), run._solver
  if run_options.checkpoint then kinds.check_savable(solver.class, solver.options) end
  local wants_points = run_options.log or run_options.checkpoints
  local hider = wants_points and kinds.without_points(solver.class, solver.options)
  if hider and run_options.log then
    errors.fail("'log' lists points, and %s works on schedules; choose shop_anneal", hider)
  elseif hider then
    errors.fail("'checkpoints' cannot be exact, as %s reports only after many evaluations; choose "
      .. "shop_anneal", hider)
  end
  recording.check(run_options, run.problem, limits.evals)

  local has_ramps = solver.class == run._class and solver:configure(solver_options)
  run._driver:limit(limits)
  solver.outline.evals = limits.evals
  solver.outline.points_wanted = wants_points and true or nil
  run._options = run_options
  run._solver_options = solver_options
  recording.configure(run)
  evaluation.configure(run, has_ramps)
end

local function raw_points(problem, points, what)
  if core.array.is(points) then points = points:totable("rows") end
  local first = type(points) == "table" and points[1]
  local is_point = type(first) == "table" or core.array.is(first)
  if type(points) ~= "table" or next(points) and not is_point then
    errors.fail("%s takes a list of points, such as {{1, 2}}; got %s", what,
      errors.describe(points))
  end

  if problem._as_points then points = problem:_as_points(points, what) end
  return tables.map(points, function(x, index)
    return problem:_to_raw(x, ("%s point %d"):format(what, index), true)
  end)
end

local function enqueue(run, raw)
  for _, x in ipairs(raw) do
    run._driver:inject(x)
  end
end

local function timed_workers(problem, chosen)
  if not (problem._model and chosen.time) or chosen.evals or chosen.iterations then return nil end
  return chosen.workers or problem._model == problem._evaluator and core.cores() or 1
end

-- The points to evaluate first, and the window around them.
local function begin_with(problem, chosen, class)
  local starts = raw_points(problem, chosen.start or {}, "start")
  starts[#starts + 1] = problem._start
  local first = window.first(problem, starts, class.starts_near)
  starts[#starts + 1] = window.guess(problem, starts)

  local lower, upper = window.walls(problem)
  local is_whole_box = first.lower == lower
    or tables.equal(first.lower, lower) and tables.equal(first.upper, upper)
  local points = tables.map(starts, function(x) return table.move(x, 1, #x, 1, {}) end)
  return {
    points = points,
    window = not is_whole_box and first or nil,
    timed_workers = timed_workers(problem, chosen),
  }
end

local function outline_for(problem, chosen, class, beginning)
  local outline = problem:_outline()
  if beginning.window then
    outline.near_lower, outline.near_upper = beginning.window.lower, beginning.window.upper
  end

  outline.has_start = beginning.points[1] ~= nil
  outline.screen = problem._screen
  outline.remembers = class.remembers and not problem.noisy
  outline.probes_window = not class.starts_near
  outline.estimates_mean = problem.noisy
  outline.estimates_covariance = problem._has_residuals

  outline.seed = chosen.seed
  outline.evals = settings.limits(chosen, problem).evals
  if not (outline.evals or chosen.iterations) then outline.is_timed = true end
  outline.timed_workers = beginning.timed_workers
  if chosen.asynchronous then outline.at_once = chosen.workers or 1 end
  return outline
end

-- A run that is resumed brings its beginning, and has had its start points.
local function create(problem, chosen, resumed)
  if problem._compiled then problem._compiled:check_before_run() end
  local class, solver_options = solvers.resolve(chosen.solver)
  kinds.check_fit(class, solver_options, problem)

  local beginning = resumed or begin_with(problem, chosen, class)
  local run_options = tables.merge({seed = core.entropy()}, chosen)
  run_options.solver, run_options.start = nil, nil
  local solver = kinds.start(class, solver_options,
    outline_for(problem, run_options, class, beginning))
  if chosen.asynchronous then kinds.check_asynchronous(solver.class) end

  local run = setmetatable({
    problem = problem,
    solver = class.name,
    seed = run_options.seed,
    _class = class,
    _solver = solver,
    _driver = solver.driver,
    _start = beginning,
    _recording = recording.new(),
  }, metatable)
  evaluation.open(run, chosen.asynchronous)
  adopt_options(run, run_options, solver_options)
  if not resumed then enqueue(run, beginning.points) end
  return run
end

---@param problem Spec|Definition|Problem
---@param given RunOptions?
---@param private {unsaved: boolean?, resuming: Beginning?}? unsaved: run:save cannot be called
---@return Run
function Run.start(problem, given, private)
  problem = problems.make(problem)
  private = private or {}
  local chosen = settings.resolve(given, problem)

  local saves_itself = chosen.checkpoint and not private.resuming
  if saves_itself and files.exists(chosen.checkpoint) then
    local run = Run.resume(chosen.checkpoint, problem, given)
    local only_failures = run.failed > 0 and run.failed == run.evals
    if not only_failures or run._path:tickets()[1] then return run end
  end

  local run = create(problem, chosen, private.resuming)
  if problem._functions and (chosen.callback or chosen.checkpoint or not private.unsaved) then
    run._fingerprint = fingerprint.quick(problem._functions)
  end
  if saves_itself then run:save(chosen.checkpoint) end -- so that a bad path shows now
  return run
end

---Continues a saved run.
---@param path string
---@param problem Spec|Definition|Problem the one that it was solving
---@param changes RunOptions? functions to give back, and anything that `run:set` takes
---@return Run
function Run.resume(path, problem, changes)
  return checkpoint.resume(Run.start, path, problem, changes)
end

-- `access` is "look" for anywhere, "steer" for anywhere but the objective, and "drive" for outside.
local function check_access(run, method, access)
  errors.check_self(run, metatable, "run", method)
  local allowed = access == "look" or access == "steer" and run._in_callback
  if run._busy and not allowed then
    errors.fail("run:%s() cannot be called from the run's own %s", method,
      run._in_callback and "callback" or "objective")
  end
end

local function resume_after_interrupt(run)
  if Run.interrupt_ends_loops and core.interrupted() then
    errors.raise("interrupted", "interrupted")
  end
  if run.stop == "interrupted" then run._driver:halt(nil) end
end

local function advance(run, iterations)
  resume_after_interrupt(run)
  evaluation.advance(run, iterations)
end

---Advances by whole iterations, or until a limit is reached.
---@param count integer? 1 by default
---@return Run self
function methods:step(count)
  check_access(self, "step", "drive")
  if count == math.huge then count = math.maxinteger end
  advance(self, options.argument("step", "count", "count", count or 1, {low = 0}))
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
  -- Back at the prompt, an interrupted run is ready to go on.
  if self.stop == "interrupted" then return core.interrupted() end
  return self.stop ~= nil
end

---The best so far.
---@return Result
function methods:result()
  check_access(self, "result", "look")
  return Result.new(self)
end

---@return Member[]
function methods:population()
  check_access(self, "population", "look")
  local members = self._driver:population()
  for _, member in ipairs(members) do
    self.problem:_to_user(member.x)
    if member.best then self.problem:_to_user(member.best.x) end
  end
  return members
end

---Every option now in force, the solver's among them.
---@return RunOptions
function methods:options()
  check_access(self, "options", "look")
  return tables.merge(self._options, {solver = tables.merge({self.solver}, self._solver_options)})
end

---Has the points evaluated, and hands them to the solver.
---@param points Point[]
---@return Run self
function methods:inject(points)
  check_access(self, "inject", "steer")
  local budget = settings.limits(self._options, self.problem).evals
  if budget and self.evals >= budget then
    errors.fail("inject: the run has spent its evaluations; raise them with run:set{evals = ...}")
  elseif self.stop == "finished" then
    errors.fail("inject: the solver has returned")
  elseif self.stop == "time" or self.stop == "callback" then
    errors.fail("inject: the run was stopped by its %s; let it go on with run:set{...}", self.stop)
  end

  enqueue(self, raw_points(self.problem, points, "inject"))
  if self.problem._evaluator and not self._busy and not self._asked_at then advance(self, 0) end
  return self
end

---Changes options of the run or of its solver. Nothing changes if any is refused.
---@param changes RunOptions|OptionValues
---@return Run self
function methods:set(changes)
  check_access(self, "set", "steer")
  adopt_options(self, settings.change(self._class, self._options, self._solver_options, changes))
  if self.stop ~= "finished" then self._driver:halt(nil) end
  return self
end

local function most_to_ask(run, count)
  if run._options.asynchronous then
    return options.argument("ask", "count", "count", count or run._options.workers or 1, {low = 0})
  elseif count ~= nil then
    errors.fail("ask: only a run with asynchronous = true takes a count; others give a whole batch")
  end
  return math.maxinteger
end

---The points that await values; none once the run is done. An asynchronous run gives up to `count`
---more points, and their tickets.
---@param count integer? by default, the number of workers
---@return Point[] points
---@return integer[]? tickets
function methods:ask(count)
  check_access(self, "ask", "drive")
  local solver = self._solver
  local hider = kinds.without_points(solver.class, solver.options)
  if hider then
    errors.fail("ask: %s works on schedules, and asks for no points; choose a solver such as "
      .. "shop_anneal or tspso", hider)
  end
  solver.outline.points_wanted = true

  resume_after_interrupt(self)
  local points, tickets = evaluation.ask(self, most_to_ask(self, count))
  for _, x in ipairs(points) do
    self.problem:_to_user(x)
  end
  if self._options.asynchronous then return points, tickets end
  return points
end

---Gives the values of the points of the last `ask`; in an asynchronous run, those of any tickets.
---@param values table<integer, number|ToldEntry>
---@param violations table<integer, number>? how far each point is from feasible
---@return Run self
function methods:tell(values, violations)
  check_access(self, "tell", "drive")
  if self._options.asynchronous then
    evaluation.tell(self, told.by_ticket(self, values, violations))
  elseif not (self:done() and type(values) == "table" and #values == 0) then
    evaluation.tell(self, told.in_order(self, values, violations))
  end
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
