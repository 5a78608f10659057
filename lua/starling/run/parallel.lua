-- Evaluates a run's batches in forked workers. Values are told in the order of the points, and
-- noise follows each evaluation's number, so the run is the same with any number of workers.
local errors = require "starling.support.errors"
local pretty = require "starling.support.pretty"
local Pool = require "starling.support.pool"

local parallel = {}

local PATIENCE = 0.1 -- seconds, after which the driver may look at its clock

---@param native userdata the run
---@param evaluator userdata
---@param seed integer
---@param workers integer
---@return fun() evaluate tells the run whatever values are ready
---@return Pool pool for the caller to close
function parallel.hook(native, evaluator, seed, workers)
  local pool = Pool.new(workers, function(task)
    return {evaluator:evaluate(task.x, seed, task.number)}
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
      errors.fail("the objective failed at x = %s: %s", pretty.text(points[number - first + 1]),
        outcome.failure)
    end
    native:tell(outcome.result[1], {outcome.result[2]})
  end
  return evaluate, pool
end

return parallel
