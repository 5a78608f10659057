-- auto's plan for one objective over permutations, binaries, choices and whole numbers. It works in
-- rounds, each longer than the last, so that a good answer comes early. A round has up to four
-- turns:
--
--   estimate  CMA-ES, where most variables are whole numbers with many values: it learns how those
--             depend on each other.
--   evolve    A whole run of L-SHADE, there or beside real variables, in long rounds.
--   anneal    One cooling of `anneal`, which keeps what it has learnt from round to round.
--   refine    One descent of `sqp` from the best point, where some variables are real.
--
-- Turns end at counts of evaluations, which stay true when a limit is raised or is one of time.
local descents = require "starling.solvers.auto.descents"
local sizes = require "starling.solvers.auto.sizes"

local discrete = {}

local FIRST_ROUND, GROWTH = 300, 3 -- evaluations per variable; and from round to round
local SHORT_ROUNDS = 2 -- before that first, beside real variables

local SEVERAL_SWITCHES, MANY_SWITCHES, MANY_VALUES = 4, 12, 12

-- Shares of a round. Annealing has the rest.
local SHARES = {estimate = 0.5, evolve = 0.25, refine = 0.2}
local REFINE_STEPS = 100 -- each of which costs a gradient

local FIRST_CLIMB, LAST_CLIMB, LAST_CLIMB_OF_FLIPS = 0.15, 0.007, 0.025

local function is_mostly_wide(hybrid)
  local box, wide = hybrid.box, 0
  for d = 1, hybrid.dim do
    local has_many = box.logarithmic[d] == 1 or box.upper[d] - box.lower[d] >= MANY_VALUES
    if has_many and hybrid:role(d) == "whole" then wide = wide + 1 end
  end
  return 2 * wide > hybrid.dim
end

-- Each prepares its part for a turn of so many evaluations.
local turns = {}

function turns.estimate(hybrid)
  if hybrid.parts.estimate then return end
  local population = sizes.small_population(hybrid)
  hybrid:launch("estimate", {"cmaes", restarts = "ipop", population = population})
end

function turns.evolve(hybrid, length)
  local population = math.max(12, math.min(length / 100, 18 * hybrid.dim, 1000))
  hybrid:launch("evolve", {"lshade", population = sizes.population(hybrid, population)})
end

-- A short cooling has no time to undo many steps uphill. Free flips are soon undone, and they
-- freeze sooner than other moves.
function turns.anneal(hybrid, length)
  local heat = math.min(length / (FIRST_ROUND * hybrid.dim), 1)
  local last_climb = LAST_CLIMB
  if hybrid.counts.key == 0 and not hybrid.outline.constrained then
    heat = math.sqrt(heat)
    last_climb = heat * LAST_CLIMB_OF_FLIPS
  end

  if not hybrid.parts.anneal then
    hybrid:launch("anneal", {"anneal", batch_size = sizes.batch(hybrid)})
  end
  hybrid:set("anneal", {first_climb = math.max(heat * FIRST_CLIMB, LAST_CLIMB),
    last_climb = math.max(last_climb, LAST_CLIMB)})
  hybrid:give("anneal", hybrid:leaders())
end

function turns.refine(hybrid)
  hybrid:launch("refine", {"sqp", batch_size = sizes.batch(hybrid)})
  hybrid:give("refine", hybrid:leaders())
end

-- A round takes the rest of the budget if the next would be cut short.
local function round_length(hybrid, own)
  local length = FIRST_ROUND * hybrid.dim * GROWTH^(own.round - 1)
  local left = (hybrid:budget() or math.huge) - own.round_from
  return left < (1 + GROWTH / 2) * length and left or length
end

local function turn_end(hybrid, own)
  local length = round_length(hybrid, own)
  if own.part == "estimate" or own.part == "evolve" then
    return own.turn_from + SHARES[own.part] * length
  end

  local left_to_refine = 0
  if own.turns[1] == "refine" then
    left_to_refine = math.min(SHARES.refine * length, REFINE_STEPS * (hybrid.counts.real + 1))
  end
  return own.round_from + length - left_to_refine
end

local function plan_round(hybrid, own)
  own.round = own.round + 1
  own.round_from = hybrid:progress()

  local is_wide = is_mostly_wide(hybrid)
  if is_wide then table.insert(own.turns, "estimate") end
  if own.round > 1 and (is_wide or hybrid.counts.real > 0) then
    table.insert(own.turns, "evolve")
  end
  table.insert(own.turns, "anneal")
  if descents.suit(hybrid) and not hybrid.outline.noisy then table.insert(own.turns, "refine") end
end

local function next_turn(hybrid, own)
  if not own.turns[1] then plan_round(hybrid, own) end

  own.part = table.remove(own.turns, 1)
  own.turn_from = hybrid:progress()
  own.ends = turn_end(hybrid, own)
  turns[own.part](hybrid, own.ends - own.turn_from)
end

local function is_over(hybrid, own)
  local _, restarts = hybrid:progress(own.part)
  return hybrid:progress() >= own.ends or own.part == "refine" and restarts > 0
end

---Whether this plan is the one for the problem. A few binaries and choices among many reals are not
---enough, and under noise only an order has no better plan.
---@param hybrid Hybrid
---@return boolean
function discrete.suits(hybrid)
  local counts = hybrid.counts
  local switches = counts.binary + counts.choice
  if hybrid.outline.noisy then return counts.key > 0 end
  if counts.key > 0 or switches >= MANY_SWITCHES then return true end
  return counts.real == 0 or switches >= SEVERAL_SWITCHES and 2 * switches >= counts.real
end

---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function discrete.begin(hybrid, state)
  -- Discrete choices are better made once the reals have been refined, so that comes early.
  local rounds_before = hybrid.counts.real > 0 and SHORT_ROUNDS or 0
  state.discrete = {round = -rounds_before, turns = {}}
  next_turn(hybrid, state.discrete)
  return state.discrete.part
end

---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function discrete.next(hybrid, state)
  local own = state.discrete
  if is_over(hybrid, own) then next_turn(hybrid, own) end
  own.ends = turn_end(hybrid, own)

  -- The part's ramps follow its turn.
  local evals = hybrid:progress()
  if evals > 0 then
    local share_of_one = hybrid:share() / evals
    hybrid:end_at(own.part, own.ends * share_of_one, own.turn_from * share_of_one)
  end
  return own.part
end

return discrete
