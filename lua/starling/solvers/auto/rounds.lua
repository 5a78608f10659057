-- auto's global search. Three parts with different strengths take turns:
--
--   scout    CMA-ES with a small population and many restarts, which visit separate basins.
--   evolve   a whole run of differential evolution: best on separable, rough and mixed problems.
--   widen    CMA-ES with ever larger populations: best where many basins form one funnel.
--
-- Each round ends with an extra turn for the part that last set a record, and each is twice as
-- long as the one before.
local rounds = {}

-- In evaluations per variable.
local TIGHT_BUDGET, FIRST_ROUND = 2000, 10000

local FIRST_DESCENT = 0.3 -- the most of its stretch that a rough problem's first descent gets

-- Each turn's share of a round.
local shares = {
  usual = {{"scout", 0.2}, {"evolve", 0.25}, {"widen", 0.3}, {"leader", 0.25}},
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

-- Whole batches keep every worker busy. Without batches, a population should still be large enough
-- that few of its points come from generations long past.
local function batched(hybrid, population)
  local batch = hybrid.options.batch_size
  if hybrid.outline.at_once then return math.max(population, batch, hybrid.outline.at_once) end
  return (population + batch - 1) // batch * batch
end

local function usual_population(hybrid)
  return batched(hybrid, math.floor(4 + 3 * math.log(hybrid.dim)))
end

local function within(value, low, high)
  return math.floor(math.max(low, math.min(value, high)))
end

-- Each gives its part for a turn of the given share of the budget; nil goes on with the last one.
local turns = {}

function turns.scout(hybrid, own)
  if own.launched.scout then return nil end
  return {"cmaes", restarts = "local", population = usual_population(hybrid)}
end

function turns.evolve(hybrid, _, share)
  local largest = math.min(math.max(18 * hybrid.dim, 60), 1000)
  local population = within(share * budget(hybrid) / 250, 12, largest)
  return {"lshade", population = batched(hybrid, population)}
end

-- As large a population as can finish one descent in the turn.
function turns.widen(hybrid, own, share)
  if own.launched.widen then return nil end

  local affordable = share * budget(hybrid) / (100 + 12 * hybrid.dim)
  local usual = usual_population(hybrid)
  return {"cmaes", restarts = "ipop", population = within(affordable, 2 * usual, 8 * usual)}
end

local function plan_round(hybrid, own)
  local left = own.to - hybrid:share()
  local tight = left * budget(hybrid) < TIGHT_BUDGET * hybrid.dim
  local length = math.min(left, own.round * hybrid.dim / budget(hybrid))
  if left < 1.5 * length then length = left end

  local kind = tight and "tight" or "usual"
  if is_rough(hybrid) then kind = tight and "once" or "rough" end

  own.round = 2 * own.round
  for index, turn in ipairs(shares[kind]) do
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
  local spec = turns[name](hybrid, own, ends - hybrid:share())
  if spec then hybrid:launch(name, spec, name == "evolve" and ends or nil, nil, own.window) end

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
  own.ends = share + (own.to - share) * (is_rough(hybrid) and FIRST_DESCENT or 1)
end

-- A limit was raised. The part at work first finishes what it was doing, so that nothing is lost.
local function plan_again(hybrid, own)
  own.turns = {}
  if own.part ~= "evolve" then return descend(hybrid, own) end

  local share = hybrid:share()
  own.ends = share + (own.to - share) * FIRST_DESCENT
  hybrid:end_at("evolve", own.ends)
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
  if has_settled or hybrid:share() >= own.ends then next_turn(hybrid, own) end
  return own.part
end

return rounds
