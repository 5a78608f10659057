-- Evaluates a run's points one by one from Lua, for workers, a log or a limit on failures. Values
-- are told in the order of the points, and noise follows each evaluation's number, so the run is
-- the same as without any of those.
local errors = require "starling.support.errors"
local Pool = require "starling.support.pool"
local failures = require "starling.problems.failures"
local Log = require "starling.run.log"

---@class Dispatch
---@field pool Pool?
---@field log Log?
local Dispatch = {}
Dispatch.__index = Dispatch

local PATIENCE = 0.1 -- seconds, after which the driver may look at its clock

local function evaluate(run, task)
  local reasons = {}
  local outer = failures.collect_in(reasons)
  local values, violation = run.problem._evaluator:evaluate(task.x, run.seed, task.number)
  failures.collect_in(outer)
  return {values = values, violation = violation, reason = next(reasons)}
end

---Nil if the driver can evaluate by itself. The caller must close it.
---@param run Run
---@return Dispatch?
function Dispatch.open(run)
  local chosen, problem = run._options, run.problem
  local forks = (chosen.workers or 1) > 1 and problem._functions
    and not (problem._batch or problem._compiled)
  return (forks or chosen.log or chosen.max_failures) and setmetatable({
    run = run, points = {}, first = 0, sent = 0, outcomes = {},
    log = chosen.log and Log.open(chosen.log, problem),
    pool = forks and Pool.new(chosen.workers, function(task) return evaluate(run, task) end) or nil,
  }, Dispatch) or nil
end

-- The result of an evaluation, if it is ready.
function Dispatch:from_workers(number, x)
  local points, problem = self.points, self.run.problem
  while self.sent < #points
    and self.pool:offer({x = points[self.sent + 1], number = self.first + self.sent}) do
    self.sent = self.sent + 1
  end
  if not self.outcomes[number] then
    local task, outcome = self.pool:collect(PATIENCE)
    if task then self.outcomes[task.number] = outcome end
  end
  local outcome = self.outcomes[number] or {}
  self.outcomes[number] = nil
  if outcome.failure and outcome.failure:find("^the objective failed") then
    error(outcome.failure, 0)
  elseif outcome.failure then
    errors.fail("the objective failed at x = %s: %s", problem:_point_text(problem:_to_user(x)),
      outcome.failure)
  end
  return outcome.result
end

---Tells the run its next value, if that is ready.
function Dispatch:step()
  local run, native = self.run, self.run._native
  local before = native:tally()
  local number = before.evals
  if number >= self.first + #self.points then
    self.points, self.first, self.sent = native:ask(), number, 0
  end
  local x = self.points[number - self.first + 1]
  local result = self.pool and self:from_workers(number, x)
    or not self.pool and evaluate(run, {x = x, number = number})
  if not result then return end
  if result.reason then failures.note(result.reason) end
  if self.log then self.log:write(number + 1, x, result) end
  native:tell(result.values, {result.violation})
  self.streak = native:tally().failed > before.failed and (self.streak or 0) + 1 or 0
  if self.streak == run._options.max_failures then
    errors.fail("%s: %d evaluations in a row failed, the last by: %s", run.problem.name,
      self.streak, result.reason or "NaN")
  end
end

function Dispatch:close()
  if self.pool then self.pool:close() end
  if self.log then self.log:close() end
end

return Dispatch
