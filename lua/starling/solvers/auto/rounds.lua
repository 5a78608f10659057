-- auto's global search. Parts with different strengths take turns:
--
--   scout    CMA-ES with a small population. Its first descent is all that a single basin needs.
--   hop      many quick descents of SQP: best where a few smooth basins lie far apart.
--   widen    CMA-ES with ever larger populations: best where many basins form one funnel.
--   steer    a whole run of L-SRTDE: best on many variables that act in groups.
--   evolve   a whole run of L-SHADE: best on separable, rough and mixed problems.
--   merge    the same with the record among its members, whose good variables it then keeps.
--   nearby   descents of CMA-ES from the record, with steps of many sizes.
--
-- Each round is twice as long as the one before. Most have an extra turn for the leader, which is
-- the part that last set a record.
local sizes = require "starling.solvers.auto.sizes"

local rounds = {}

-- In evaluations per variable.
local ONE_DESCENT, TIGHT_BUDGET, AMPLE_BUDGET, FIRST_ROUND = 500, 2000, 6000, 10000

local FEW_VARIABLES, MOST_FOR_HOPS = 15, 100

-- The most of its stretch that the first descent gets, where other parts could use the rest.
local FIRST_OF_ROUGH, FIRST_OF_AMPLE = 0.3, 0.08

local GENERATIONS = 250 -- a shrinking population begins as large as a turn has room for so many
local LONG_DESCENT = 1000 -- generations, and one more for each variable
local LEAST_SIGMA, SIGMA_RANGE = 0.002, 40

-- Each turn's share of a round.
local shares = {
  few = {{"hop", 0.05}, {"scout", 0.12}, {"evolve", 0.2}, {"widen", 0.25}, {"leader", 0.18},
    {"merge", 0.15}, {"nearby", 0.05}},
  many = {{"hop", 0.03}, {"scout", 0.07}, {"widen", 0.26}, {"steer", 0.42}, {"merge", 0.18},
    {"nearby", 0.04}},
  modest = {{"hop", 0.05}, {"scout", 0.12}, {"evolve", 0.27}, {"widen", 0.31}, {"leader", 0.25}},
  tight = {{"widen", 0.7}, {"leader", 0.3}},
  rough = {{"evolve", 0.3}, {"evolve", 0.3}, {"scout", 0.1}, {"leader", 0.3}},
  once = {{"evolve", 1}},
}

local function budget(hybrid)
  return hybrid:budget() or FIRST_ROUND * hybrid.dim
end

local function is_rough(hybrid)
  return hybrid.outline.constrained or hybrid.is_mixed
end

local function within(value, low, high)
  return math.floor(math.max(low, math.min(value, high)))
end

local function shrinking(name, per_variable, least)
  return function(hybrid, evals)
    local largest = math.min(math.max(per_variable * hybrid.dim, 60), 1000)
    local wanted = within(evals / GENERATIONS, least, largest)
    return {name, population = sizes.population(hybrid, wanted)}
  end
end

-- With many variables, a tight budget holds only one descent, which should then use all of it.
local function scout(hybrid, evals)
  local population = sizes.small_population(hybrid)
  if hybrid.dim > MOST_FOR_HOPS and budget(hybrid) <= ONE_DESCENT * hybrid.dim then
    local wanted = within(evals / (LONG_DESCENT + hybrid.dim), population, 4 * population)
    population = sizes.population(hybrid, wanted)
  end
  return {"cmaes", restarts = "local", population = population}
end

local function hop(hybrid, evals)
  if hybrid.dim > MOST_FOR_HOPS then return scout(hybrid, evals) end
  return {"sqp", batch_size = sizes.batch(hybrid)}
end

-- As large a population as can finish one descent in the turn.
local function widen(hybrid, evals)
  local usual = sizes.small_population(hybrid)
  local population = within(evals / (100 + 12 * hybrid.dim), 2 * usual, 8 * usual)
  return {"cmaes", restarts = "ipop", population = sizes.population(hybrid, population)}
end

local function nearby(hybrid)
  local sigma = LEAST_SIGMA * SIGMA_RANGE^math.random()
  return {"cmaes", sigma = sigma, population = 2 * sizes.small_population(hybrid)}
end

-- `spec` is for a turn of so many evaluations. A part that `lasts` goes on in its next turn, and
-- one that `shrinks` paces itself by this one.
local turns = {
  scout = {spec = scout, lasts = true},
  hop = {spec = hop, lasts = true},
  widen = {spec = widen, lasts = true},
  steer = {spec = shrinking("lsrtde", 20, 20), shrinks = true},
  evolve = {spec = shrinking("lshade", 18, 12), shrinks = true},
  merge = {spec = shrinking("lshade", 18, 12), shrinks = true, takes_record = true},
  nearby = {spec = nearby, takes_record = true},
}

-- With few variables, every second round has the other mix of parts.
local function kind_of_round(hybrid, own, length)
  local per_variable = length * budget(hybrid) / hybrid.dim
  if is_rough(hybrid) then return per_variable < TIGHT_BUDGET and "once" or "rough" end
  if per_variable < TIGHT_BUDGET then return "tight" end
  if per_variable < AMPLE_BUDGET then return "modest" end
  return hybrid.dim <= FEW_VARIABLES and own.kind ~= "few" and "few" or "many"
end

local function plan_round(hybrid, own)
  local left = own.to - hybrid:share()
  local length = math.min(left, own.round * hybrid.dim / budget(hybrid))
  if left < 1.5 * length then length = left end

  own.kind = kind_of_round(hybrid, own, length)
  own.round = 2 * own.round
  for index, turn in ipairs(shares[own.kind]) do
    own.turns[index] = {name = turn[1], length = turn[2] * length}
  end
end

local function note_leader(hybrid, own)
  local _, _, f, violation = hybrid:progress()
  if not own.leader or violation < own.violation or f < own.f - 1e-9 * math.abs(f) then
    own.leader = own.part
  end
  own.f, own.violation = f, violation
end

local function begin_turn(hybrid, own, name, ends)
  local turn = turns[name]
  if not (turn.lasts and own.launched[name]) then
    local spec = turn.spec(hybrid, (ends - hybrid:share()) * budget(hybrid))
    hybrid:launch(name, spec, turn.shrinks and ends or nil, nil, own.window)
  end
  if turn.takes_record then hybrid:give(name, hybrid:leaders()) end

  own.launched[name] = true
  own.part, own.ends, own.descent = name, ends, nil
end

local function next_turn(hybrid, own)
  note_leader(hybrid, own)
  if #own.turns == 0 then plan_round(hybrid, own) end

  local turn = table.remove(own.turns, 1)
  local ends = hybrid:share() + turn.length
  if ends >= own.to - 0.01 then ends = own.to end
  begin_turn(hybrid, own, turn.name == "leader" and own.leader or turn.name, ends)
end

-- The turn lasts until the part's descent ends. One descent is all that a single basin needs.
local function descend(hybrid, own)
  local share = hybrid:share()
  local _, restarts = hybrid:progress(own.part)
  own.descent = restarts

  local left = own.to - share
  local is_ample = left * budget(hybrid) >= AMPLE_BUDGET * hybrid.dim
  local part_of_it = is_rough(hybrid) and FIRST_OF_ROUGH or is_ample and FIRST_OF_AMPLE or 1
  own.ends = share + left * part_of_it
end

-- A limit was raised. The part at work first finishes what it was doing, so that nothing is lost.
local function plan_again(hybrid, own)
  own.turns = {}
  if not turns[own.part].shrinks then return descend(hybrid, own) end

  local share = hybrid:share()
  own.ends = share + (own.to - share) * FIRST_OF_ROUGH
  hybrid:end_at(own.part, own.ends)
end

---Begins a global search, in the place of any earlier one. It keeps its state in `state.rounds`.
---@param hybrid Hybrid
---@param state StrategyState
---@param stretch {window: Window?, to: number?}? where it searches, and the share at which it ends
---@return PartKey
function rounds.begin(hybrid, state, stretch)
  stretch = stretch or {}
  local own = {window = stretch.window, to = stretch.to or 1, round = FIRST_ROUND}
  own.turns, own.launched = {}, {}
  state.rounds = own

  begin_turn(hybrid, own, "scout", own.to)
  descend(hybrid, own)
  return own.part
end

---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey? key nil once its stretch is over, unless that ends with the budget
function rounds.next(hybrid, state)
  local own = state.rounds
  if hybrid:share() >= own.to then return own.to >= 1 and own.part or nil end
  if hybrid.budget_grew then plan_again(hybrid, own) end

  local _, restarts = hybrid:progress(own.part)
  local has_settled = own.descent and restarts > own.descent
  if has_settled or hybrid:share() >= own.ends then
    next_turn(hybrid, own)
  elseif own.part == "nearby" and restarts > 0 then
    begin_turn(hybrid, own, "nearby", own.ends)
  end
  return own.part
end

return rounds
