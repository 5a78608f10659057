-- auto's plan for a small budget, in which every evaluation must count. Four parts take turns:
--
--   survey   `surrogate` looks over the whole box. It opens a run that has mixed variables, or no
--            start. With mixed variables it returns between the descents.
--   descend  `trust_region` goes down from the best point, and later from other places.
--   slope    `sqp` takes over from the first descent that is still gaining when its turn ends.
--            On a rough objective it gains little, so it gets no second turn.
--   adapt    CMA-ES goes down from the best point, once: when a descent is held up at an edge
--            (edges.lua), or the descents have stopped gaining.
--
-- The models take time, and populations do better in the long run. So a larger budget only opens
-- with this plan, and a large one not at all. With many variables, that holds much sooner.
local edges = require "starling.solvers.auto.edges"
local sizes = require "starling.solvers.auto.sizes"
local windows = require "starling.solvers.auto.windows"

local frugal = {}

local FEW_VARIABLES, MOST_FOR_FULL_MODEL, MOST_VARIABLES = 12, 20, 60

-- Each is so many evaluations per variable, up to a limit: the largest budget that the plan opens,
-- and how long it then lasts. It goes on beyond that unless another plan would have enough left.
local LARGEST_BUDGET, LARGEST_FOR_MANY, LARGEST_FOR_DISCRETE = {1500, 12000}, {70, 1200}, {100, 400}
local USUAL_LENGTH, ROUGH_LENGTH, WORTH_ANOTHER_PLAN = {500, 3000}, {100, 1500}, {200, 1500}

-- Likewise, the lengths of turns.
local MIXED_SURVEY, REAL_SURVEY, LEAN_DESCENT = {15, 300}, {5, 50}, {12, 720}
local SHORTEST_DESCENT, LONGEST_SLOPE = {5, 300}, {200, 5000}
local SHORTEST_AT_EDGE, SHORTEST_ADAPTING = {20, 500}, {200, 2500}
local ADAPTING_TRIAL = 0.5 -- the share of what is left that CMA-ES has to take the lead

local SMALL_GAIN = 0.05 -- at an edge, beside the value
local QUICK_EVALUATION = 2e-4 -- seconds; a few times what the models take

-- As shares of the range.
local FROM_START, FROM_SURVEY, FROM_SLOPE, ADAPTING_SIGMA = 0.4, 0.15, 0.03, 0.1

-- A budget of time is taken to be small until the first evaluations show otherwise.
local function budget(hybrid)
  return hybrid:budget() or 50 * hybrid.dim
end

local function evals_left(hybrid)
  return budget(hybrid) - hybrid:progress()
end

local function evals_for(hybrid, length)
  return math.min(length[1] * hybrid.dim, length[2])
end

local function is_affordable(hybrid)
  local largest = hybrid.dim > FEW_VARIABLES and LARGEST_FOR_MANY or LARGEST_BUDGET
  if hybrid.counts.real == 0 then largest = LARGEST_FOR_DISCRETE end
  return budget(hybrid) <= evals_for(hybrid, largest)
end

-- Where time is what ends the run, a budget can look small only because the models use it up.
local function wastes_time(hybrid)
  if not hybrid.outline.is_timed or budget(hybrid) >= (hybrid.outline.evals or math.huge) then
    return false
  end

  local tally = hybrid.driver:tally()
  return not is_affordable(hybrid) or tally.seconds < QUICK_EVALUATION * tally.evals
end

---Whether a run should open with this plan.
---@param hybrid Hybrid
---@return boolean
function frugal.suits(hybrid)
  local outline = hybrid.outline
  local has_own_plan = hybrid.objectives > 1 or outline.noisy or hybrid.has_keys
    or hybrid.counts.key > 0 or outline.has_residuals and not hybrid.is_mixed
  if has_own_plan or hybrid.dim > MOST_VARIABLES then return false end
  return outline.is_timed or outline.evals ~= nil and is_affordable(hybrid)
end

local function launch(hybrid, key, spec)
  spec.batch_size = hybrid.options.batch_size
  hybrid:launch(key, spec)
  hybrid:give(key, hybrid:leaders())
end

-- A turn lasts until its part begins afresh, or else for so many evaluations.
local function begin_turn(hybrid, own, key, length)
  local evals, _, f, violation = hybrid:progress()
  local _, restarts = hybrid:progress(key)
  own.turn = {part = key, ends = evals + length, restarts = restarts, f = f, violation = violation}
  own.watch = edges.watch(hybrid)
  return key
end

local function survey(hybrid, own)
  if hybrid.parts.survey then
    hybrid:give("survey", hybrid:leaders())
  else
    launch(hybrid, "survey", {"surrogate"})
  end

  local length = hybrid.is_mixed and MIXED_SURVEY or REAL_SURVEY
  return begin_turn(hybrid, own, "survey", evals_for(hybrid, length))
end

-- There are dim^2 / 2 curvatures to learn, and each takes a few evaluations. With many variables,
-- a lean descent and then `sqp` stay ahead for much longer. The second bound was measured.
local function full_model_pays(hybrid)
  local dim = hybrid.dim
  return dim <= MOST_FOR_FULL_MODEL and evals_left(hybrid) >= math.max(1.7 * dim^2, dim^4 / 55)
end

-- From the best point if there is a radius, and else from where the part has got to.
local function descend(hybrid, own, radius)
  local dim = hybrid.dim
  if radius then
    own.is_lean = not full_model_pays(hybrid)
    launch(hybrid, "descend",
      {"trust_region", radius = radius, model = own.is_lean and "lean" or "full"})
  end

  local length = own.is_lean and evals_for(hybrid, LEAN_DESCENT) or 30 * dim + 9 * dim^2
  local at_once = sizes.batch(hybrid)
  return begin_turn(hybrid, own, "descend", length * math.sqrt(at_once))
end

local function follow_slope(hybrid, own)
  launch(hybrid, "slope", {"sqp", step = FROM_SLOPE})
  return begin_turn(hybrid, own, "slope", evals_for(hybrid, LONGEST_SLOPE))
end

local function can_adapt(hybrid, shortest)
  return not hybrid.parts.adapt and hybrid.counts.real > 1 and hybrid:leaders()[1] ~= nil
    and evals_left(hybrid) >= evals_for(hybrid, shortest)
end

local function adapt(hybrid, own, share)
  local best = hybrid:leaders()[1]
  local spec = {"cmaes", sigma = ADAPTING_SIGMA, population = sizes.small_population(hybrid)}
  hybrid:launch("adapt", spec, nil, nil, windows.around(hybrid, best.x))
  hybrid:give("adapt", {best})
  return begin_turn(hybrid, own, "adapt", share * evals_left(hybrid))
end

local function is_held_up(hybrid, own)
  local part = own.turn.part
  if part == "survey" or hybrid.parts.adapt then return false end

  local gain, is_at_edge = edges.look(hybrid, part, own.watch)
  return is_at_edge and gain < SMALL_GAIN and can_adapt(hybrid, SHORTEST_AT_EDGE)
end

local function has_gained(hybrid, turn)
  local _, _, f, violation = hybrid:progress()
  return violation < turn.violation or f < turn.f - 1e-7 * math.abs(f)
end

local function can_descend(hybrid)
  local ordered = hybrid.counts.real + hybrid.counts.whole
  return ordered > 0 and evals_left(hybrid) >= evals_for(hybrid, SHORTEST_DESCENT)
end

local function next_turn(hybrid, own, has_settled)
  local last = own.turn.part
  local gained = has_gained(hybrid, own.turn)

  if last == "survey" and not can_descend(hybrid) then
    return survey(hybrid, own)
  elseif last ~= "descend" then
    local radius = last == "survey" and FROM_SURVEY or FROM_SLOPE
    return descend(hybrid, own, (gained or not hybrid.parts.descend) and radius or nil)
  elseif gained and not has_settled and not hybrid.parts.slope then
    return follow_slope(hybrid, own)
  elseif own.is_lean and full_model_pays(hybrid) then -- A limit was raised.
    return descend(hybrid, own, FROM_SLOPE)
  elseif hybrid.is_mixed and not gained then
    return survey(hybrid, own)
  elseif not gained and can_adapt(hybrid, SHORTEST_ADAPTING) then
    return adapt(hybrid, own, ADAPTING_TRIAL)
  end
  return descend(hybrid, own)
end

local function has_had_its_time(hybrid)
  local length = (hybrid.is_mixed or hybrid.outline.constrained) and ROUGH_LENGTH or USUAL_LENGTH
  return hybrid:progress() >= evals_for(hybrid, length)
    and evals_left(hybrid) >= evals_for(hybrid, WORTH_ANOTHER_PLAN)
end

---It keeps its state in `state.frugal`.
---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function frugal.begin(hybrid, state)
  state.frugal = {}
  local has_lead = hybrid.outline.has_start or hybrid.outline.constrained
  if hybrid.is_mixed or not has_lead then return survey(hybrid, state.frugal) end
  return descend(hybrid, state.frugal, FROM_START)
end

---When a limit has been raised, the part at work first finishes its turn, so that nothing is lost.
---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey? key nil once another plan should take over
function frugal.next(hybrid, state)
  if wastes_time(hybrid) then return nil end
  if is_held_up(hybrid, state.frugal) then return adapt(hybrid, state.frugal, 1) end

  local turn = state.frugal.turn
  local _, restarts = hybrid:progress(turn.part)
  local has_settled = restarts > turn.restarts
  local goes_on = hybrid:progress() < turn.ends
    or turn.part == "adapt" and hybrid:is_leading("adapt")
  if goes_on and not has_settled then return turn.part end

  if has_had_its_time(hybrid) then return nil end
  return next_turn(hybrid, state.frugal, has_settled)
end

return frugal
