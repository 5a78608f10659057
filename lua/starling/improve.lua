-- Gives shops their method `improve`, which needs a run.
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Problem = require "starling.problems.problem"
local shops = require "starling.problems.shops"
local measures = require "starling.shop.measures"
local solvers = require "starling.solvers"
local Run = require "starling.run"
local kinds = require "starling.run.kinds"
local settings = require "starling.run.settings"

local USUAL_MOVES = 20000

---@alias Candidate {x: number[], f: number|number[], schedule: Schedule?}

local function check_fit(problem, given)
  local class, chosen = solvers.resolve(given.solver)
  kinds.check_fit(class, chosen, problem)
  settings.limits(given, problem)
end

local function search(problem, keys, given)
  local usual = {progress = false, seed = math.random(0) >> 11}
  if problem._offers[solvers.resolve("tabu").needs] then usual.solver = "tabu" end
  if not (given.evals or given.iterations or given.time) then usual.evals = USUAL_MOVES end

  local chosen = tables.merge(usual, given)
  chosen.start = {keys}
  return Run.start(problem, chosen, {unsaved = true}):finish()
end

-- An objective gives several values side by side, or as one list.
local function value_of(problem, first, ...)
  if problem.objectives and type(first) ~= "table" then return {first, ...} end
  return first
end

---@return Candidate
local function candidate_of_keys(problem, keys)
  return {x = keys, f = value_of(problem, problem:evaluate(keys))}
end

-- Keys start every operation as soon as they can. No built-in objective minds that, but a user's
-- may prefer the schedule as it is. That objective gets its own copy, as it may write into it.
---@return Candidate
local function candidate_of_schedule(problem, schedule)
  local candidate = candidate_of_keys(problem, problem:encode(schedule))
  if not problem._objective then return candidate end

  local function copy() return (select(2, problem._shop:review(schedule, tostring))) end
  candidate.f = value_of(problem, problem._objective(copy()))
  candidate.schedule = copy()
  return candidate
end

local function is_nowhere_worse(candidate, other)
  local values, others = candidate.f, other.f
  if type(values) == "number" then values, others = {values}, {others} end

  for index, value in ipairs(values) do
    if value > others[index] then return false end
  end
  return true
end

-- A front is sorted, so the first member that gives up nothing is the best in the first objective.
local function improve_objectives(problem, before, given)
  local result = search(problem, before.x, given)
  for _, member in ipairs(result.front or {result}) do
    if is_nowhere_worse(member, before) then return member end
  end
  return before
end

local function improve_makespan(problem, schedule, given)
  local result = search(shops.by_makespan(problem), problem:encode(schedule), given)
  return candidate_of_keys(problem, problem:encode(result.schedule))
end

---Searches on from a schedule, and makes none of the problem's objectives worse. A solver or a
---limit that does not suit those objectives, such as `tabu`, shortens the makespan instead.
---@param schedule Schedule|number[] or keys
---@param given RunOptions? 20,000 evaluations by default
---@return Schedule|number[] improved of the kind given
---@return number makespan
---@return number|number[] value of the objective; a list, if there are several
function Problem:improve(schedule, given)
  shops.shop_of(self, "improve")
  local as_keys = type(options.argument("improve", "schedule", "table", schedule)[1]) == "number"
  given = options.argument("improve", "options", "table", given or {})

  local best
  if errors.try(check_fit, self, given) then
    local candidate_of = as_keys and candidate_of_keys or candidate_of_schedule
    best = improve_objectives(self, candidate_of(self, schedule), given)
  else
    best = improve_makespan(self, as_keys and self:decode(schedule) or schedule, given)
  end

  local improved = best.schedule or self:decode(best.x)
  return as_keys and best.x or improved, measures.makespan(improved), best.f
end
