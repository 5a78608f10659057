-- auto's local search: descents of sqp, or of levenberg_marquardt on a fit. The first opens the
-- run. Later ones interrupt the global search whenever they have had less than their ration of the
-- evaluations. They have two parts:
--
--   descend   starts from each new record, near it, and anywhere.
--   follow    starts from the best point of a global part, which may lie in a better basin.
local sizes = require "starling.solvers.auto.sizes"

local descents = {}

local MOST_VARIABLES, MANY_VARIABLES = 1000, 100 -- with many, a step costs more than its points
local LARGE_BOUND = 1000

-- Shares of all evaluations.
local rations = {plain = 0.01, wide = 0.25, mixed = 0.2, constrained = 0.3, fit = 0.8}

-- In steps, each of which costs a gradient and a trial.
local FREE_STEPS, OPENING_STEPS, TURN_STEPS = 100, 150, 50

-- Shares of the budget: beyond which no turn is made longer, and between two turns of `follow`.
local MOST, MOST_IF_PLAIN, FOLLOW_EVERY = 0.6, 0.15, 0.04

-- Of a turn: beside the gain of the last one, and beside the value.
local STEADY_GAIN, LARGE_GAIN = 0.3, 1e-3

local NEWS_OF_FIT = 0.05 -- a gain, beside the sum of squares

-- First steps: from a start in its window, and from a good point in a box that may be far wider.
local STEP_IN_WINDOW, SHORT_STEP = 0.1, 0.02

local function step_cost(hybrid)
  local batch = sizes.batch(hybrid)
  return (hybrid.counts.real + 2 * batch - 1) // batch * batch
end

-- In such a box, a population sees little but the largest orders of magnitude.
local function is_wide(hybrid)
  local box = hybrid.box
  for d = 1, hybrid.dim do
    local low, high = box.lower[d], box.upper[d]
    if low <= 0 and high >= 0 and math.max(-low, high) >= LARGE_BOUND then return true end
  end
  return false
end

local function ration_for(hybrid)
  local outline = hybrid.outline
  if hybrid.dim > MANY_VARIABLES then return 0 end
  if outline.has_residuals then return rations.fit end
  if outline.constrained then return rations.constrained end
  if is_wide(hybrid) then return rations.wide end
  return hybrid.is_mixed and rations.mixed or rations.plain
end

local function launch(hybrid, key, window, step)
  local outline = hybrid.outline
  local name = outline.has_residuals and not outline.constrained and "levenberg_marquardt" or "sqp"
  hybrid:launch(key, {name, batch_size = sizes.batch(hybrid), step = step}, nil, nil, window)
end

local function begin_turn(hybrid, own, key, steps)
  local evals, restarts = hybrid:progress(key)
  local _, _, f, violation = hybrid:progress()
  own.turn = {key = key, restarts = restarts, evals = evals, ends = evals + steps * own.step_cost,
    f = f, violation = violation}
  return key
end

---@param hybrid Hybrid
---@return boolean
function descents.suit(hybrid)
  return hybrid.dim <= MOST_VARIABLES and hybrid.counts.real > 0
end

---Whether they are a main part of the search, and not a trial on the side.
---@param state StrategyState
---@return boolean
function descents.are_trusted(state)
  return state.descents ~= nil and state.descents.ration > rations.plain
end

---Begins the first descent. They keep their state in `state.descents`.
---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function descents.open(hybrid, state)
  local own = {ration = ration_for(hybrid), step_cost = step_cost(hybrid), spent = 0}
  own.followed_at = 0
  state.descents = own

  local step = hybrid.box.near_lower and STEP_IN_WINDOW or SHORT_STEP
  launch(hybrid, "descend", nil, hybrid.outline.has_start and step or nil)
  return begin_turn(hybrid, own, "descend", OPENING_STEPS)
end

---Moves the later descents to another window.
---@param hybrid Hybrid
---@param state StrategyState
---@param window Window
function descents.move(hybrid, state, window)
  if not state.descents then return end
  launch(hybrid, "descend", window)
  hybrid:give("descend", hybrid:leaders())
end

-- A descent that holds the record gets more time, as long as it gains much or steadily.
local function earns_more(hybrid, own, evals)
  local turn = own.turn
  local spent = (own.spent + evals - turn.evals) / (hybrid:budget() or math.huge)
  local is_plain = own.ration <= rations.plain and not hybrid.outline.has_start
  if spent >= (is_plain and MOST_IF_PLAIN or MOST) or not hybrid:is_leading(turn.key) then
    return false
  end

  local _, _, f, violation = hybrid:progress()
  local gain = violation > 0 and turn.violation - violation or turn.f - f
  local size = violation > 0 and violation or math.abs(f)
  local least = math.min(STEADY_GAIN * (turn.gain or 0), LARGE_GAIN * size)
  turn.f, turn.violation, turn.gain = f, violation, gain
  return gain > least
end

---Lets the present turn last for at least so many more steps, unless its descent ends.
---@param hybrid Hybrid
---@param state StrategyState
---@param steps integer
function descents.prolong(hybrid, state, steps)
  local own = state.descents
  own.turn.ends = math.max(own.turn.ends, hybrid:progress(own.turn.key) + steps * own.step_cost)
end

---Ends the present turn.
---@param hybrid Hybrid
---@param state StrategyState
function descents.cut_short(hybrid, state)
  local own = state.descents
  own.spent = own.spent + hybrid:progress(own.turn.key) - own.turn.evals
  own.turn = nil
end

---The part whose turn it still is, if any.
---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey?
function descents.at_work(hybrid, state)
  local own = state.descents
  local turn = own and own.turn
  if not turn then return nil end

  local evals, restarts = hybrid:progress(turn.key)
  if restarts == turn.restarts then
    if evals < turn.ends then return turn.key end
    if earns_more(hybrid, own, evals) then
      turn.ends = evals + TURN_STEPS * own.step_cost
      return turn.key
    end
  end

  descents.cut_short(hybrid, state)
  return nil
end

---Begins a descent from a point, whatever the ration.
---@param hybrid Hybrid
---@param state StrategyState
---@param member Member
---@return PartKey
function descents.follow(hybrid, state, member)
  launch(hybrid, "follow", nil, SHORT_STEP)
  hybrid:give("follow", {member})
  state.descents.followed_at = hybrid:share()
  return begin_turn(hybrid, state.descents, "follow", TURN_STEPS)
end

-- A population can creep along a fit's endless valley, and its records would leave no turn for a
-- new start.
local function has_news(hybrid)
  if not hybrid.outline.has_residuals or hybrid.outline.constrained then return true end

  local _, _, record = hybrid:progress()
  local _, _, own = hybrid:progress("descend")
  return record < (1 - NEWS_OF_FIT) * own
end

---Begins a turn, if the descents have had less than their ration.
---@param hybrid Hybrid
---@param state StrategyState
---@param global PartKey the part that they would interrupt
---@return PartKey?
function descents.interrupt(hybrid, state, global)
  local own = state.descents
  if not own or own.ration == 0 then return nil end
  if own.spent >= FREE_STEPS * own.step_cost + own.ration * hybrid:progress() then return nil end

  -- On a fit, it would only find the record's twins.
  local is_due = hybrid:share() >= own.followed_at + FOLLOW_EVERY
  local member = is_due and not hybrid.outline.has_residuals and hybrid:elite(global)[1]
  if member then return descents.follow(hybrid, state, member) end

  if has_news(hybrid) then hybrid:give("descend", hybrid:leaders()) end
  return begin_turn(hybrid, own, "descend", TURN_STEPS)
end

return descents
