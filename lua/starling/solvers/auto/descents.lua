-- auto's local search: descents of sqp, or of levenberg_marquardt on a fit. The first opens the
-- run. Later ones interrupt the global search whenever they have had less than their ration of the
-- evaluations. They have two parts:
--
--   descend   starts from each new record, near it, and anywhere.
--   follow    starts from the best point of a global part, which may lie in a better basin.
local descents = {}

local MOST_VARIABLES, MANY_VARIABLES = 1000, 100 -- with many, a step costs more than its points
local LARGE_BOUND = 1000

-- Shares of all evaluations.
local rations = {plain = 0.01, wide = 0.25, mixed = 0.2, constrained = 0.3, fit = 0.6}

-- In steps, each of which costs a gradient and a trial.
local FREE_STEPS, OPENING_STEPS, TURN_STEPS = 100, 150, 50

local LONGEST_OPENING = 0.5 -- as a share of the budget
local FOLLOW_EVERY = 0.04   -- likewise
local STEP_FROM_A_START = 0.02

---Points that are evaluated at once.
---@param hybrid Hybrid
---@return integer
local function batch_size(hybrid)
  return math.min(math.max(hybrid.options.batch_size, hybrid.outline.at_once or 1), 1024)
end

local function count_reals(hybrid)
  local count = 0
  for _, spacing in ipairs(hybrid.box.spacings) do
    count = count + (spacing == 0 and 1 or 0)
  end
  return count
end

local function step_cost(hybrid)
  local batch = batch_size(hybrid)
  return (count_reals(hybrid) + 2 * batch - 1) // batch * batch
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
  hybrid:launch(key, {name, batch_size = batch_size(hybrid), step = step}, nil, nil, window)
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
  return hybrid.dim <= MOST_VARIABLES and count_reals(hybrid) > 0
end

---The evaluations that a usual turn takes at most.
---@param state StrategyState
---@return integer
function descents.turn_cost(state)
  return state.descents and TURN_STEPS * state.descents.step_cost or 0
end

---Begins the first descent. They keep their state in `state.descents`.
---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function descents.open(hybrid, state)
  local own = {ration = ration_for(hybrid), step_cost = step_cost(hybrid), spent = 0}
  own.followed_at, own.is_opening = 0, true
  state.descents = own

  local has_wide_scale = hybrid.outline.has_start and not hybrid.box.near_lower
  launch(hybrid, "descend", nil, has_wide_scale and STEP_FROM_A_START or nil)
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

-- A descent that holds the record gets more time as long as its gains do not dwindle.
local function earns_more(hybrid, own)
  local turn = own.turn
  local _, _, f, violation = hybrid:progress()
  if not hybrid:is_leading(turn.key) or hybrid:share() >= LONGEST_OPENING and own.is_opening then
    return false
  end

  local gain = violation > 0 and turn.violation - violation or turn.f - f
  local size = violation > 0 and violation or math.abs(f)
  local is_worth = not turn.gain or gain > 0.3 * turn.gain or gain > 0.1 * size
  turn.f, turn.violation, turn.gain = f, violation, gain
  return is_worth and gain > 0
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
    if earns_more(hybrid, own) then
      turn.ends = evals + TURN_STEPS * own.step_cost
      return turn.key
    end
  end

  own.spent = own.spent + evals - turn.evals
  own.turn, own.is_opening = nil, nil
  return nil
end

---Begins a descent from a point, whatever the ration.
---@param hybrid Hybrid
---@param state StrategyState
---@param member Member
---@return PartKey
function descents.follow(hybrid, state, member)
  launch(hybrid, "follow", nil, STEP_FROM_A_START)
  hybrid:give("follow", {member})
  state.descents.followed_at = hybrid:share()
  return begin_turn(hybrid, state.descents, "follow", TURN_STEPS)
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

  hybrid:give("descend", hybrid:leaders())
  return begin_turn(hybrid, own, "descend", TURN_STEPS)
end

return descents
