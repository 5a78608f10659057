-- Evaluates a run's batches in forked workers. Values are told in the order of the points, and
-- noise follows each evaluation's number, so the run is the same with any number of workers.
local errors = require "starling.support.errors"
local Pool = require "starling.support.pool"
local failures = require "starling.problems.failures"

local parallel = {}

local PATIENCE = 0.1 -- seconds, after which the driver may look at its clock

---@param native userdata the run
---@param problem Problem
---@param seed integer
---@param workers integer
---@return fun() evaluate tells the run whatever values are ready
---@return Pool pool for the caller to close
function parallel.hook(native, problem, seed, workers)
  local pool = Pool.new(workers, function(task)
    local reasons = {}
    failures.collect_in(reasons)
    local values, violation = problem._evaluator:evaluate(task.x, seed, task.number)
    return {values = values, violation = violation, reason = next(reasons)}
  end)
  local points, first, sent, outcomes = {}, 0, 0, {}
  local function evaluate()
    local number = native:tally().evals
    if number >= first + #points then points, first, sent = native:ask(), number, 0 end
    while sent < #points and pool:offer({x = points[sent + 1], number = first + sent}) do
      sent = sent + 1
    end
    if not outcomes[number] then
      local task, outcome = pool:collect(PATIENCE)
      if task then outcomes[task.number] = outcome end
    end
    local outcome = outcomes[number]
    if not outcome then return end
    outcomes[number] = nil
    if outcome.failure and outcome.failure:find("^the objective failed") then
      error(outcome.failure, 0)
    end
    if outcome.failure then
      errors.fail("the objective failed at x = %s: %s",
        problem:_point_text(problem:_to_user(points[number - first + 1])), outcome.failure)
    end
    if outcome.result.reason then failures.note(outcome.result.reason) end
    native:tell(outcome.result.values, {outcome.result.violation})
  end
  return evaluate, pool
end

return parallel
