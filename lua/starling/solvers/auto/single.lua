-- auto's plan for one objective. Three searches with different strengths take turns:
--
--   scout    CMA-ES with a small population and many restarts. Its first descent opens the run, and
--            is all that a problem with one basin needs; later ones visit separate basins.
--   evolve   a whole run of L-SHADE: best on separable, constrained and mixed problems.
--   widen    CMA-ES with ever larger populations: best where many basins form one funnel.
--
-- Each round ends with an extra turn for the search that last set a record, and each is twice as
-- long as the one before. The end of the budget polishes the best point.
local single = {}

-- Budgets are in evaluations per variable.
local TINY_BUDGET, SMALL_BUDGET, TIGHT_BUDGET, FIRST_ROUND = 50, 200, 2000, 10000
local POLISH_FROM, FEW_VARIABLES, SEVERAL_VARIABLES, MANY_VARIABLES = 0.97, 5, 12, 100

-- Each turn's share of a round.
local rounds = {
  usual = {{"scout", 0.2}, {"evolve", 0.25}, {"widen", 0.3}, {"leader", 0.25}},
  tight = {{"widen", 0.7}, {"leader", 0.3}},
  rough = {{"evolve", 0.3}, {"evolve", 0.3}, {"scout", 0.1}, {"leader", 0.3}},
  -- Only CMA-ES follows the thin region around an equality, while the driver narrows it.
  narrow = {{"scout", 0.75}, {"evolve", 0.15}, {"scout", 0.1}},
  once = {{"evolve", 1}},
}

local function budget(search)
  return search:budget() or FIRST_ROUND * search.dim
end

local function is_rough(search)
  return search.constrained or search.is_mixed
end

local function suits_simplex(search)
  return search.options.batch_size == 1 and not is_rough(search)
end

local function batched(search, population)
  local batch = search.options.batch_size
  return (population + batch - 1) // batch * batch
end

local function usual_population(search)
  return batched(search, math.floor(4 + 3 * math.log(search.dim)))
end

local function within(value, low, high)
  return math.floor(math.max(low, math.min(value, high)))
end

-- Each prepares its search for a turn of the given share of the budget.
local turns = {}

function turns.scout(search)
  if search.parts.scout then return end
  search:launch("scout", {"cmaes", restarts = "local", population = usual_population(search)})
end

function turns.evolve(search, share)
  local population = within(share * budget(search) / 250, 12,
    math.min(math.max(18 * search.dim, 60), 1000))
  search:launch("evolve", {"lshade", population = batched(search, population)},
    search:share() + share)
end

-- As large a population as can finish one descent in the turn.
function turns.widen(search, share)
  if search.parts.widen then return end
  local affordable = share * budget(search) / (100 + 12 * search.dim)
  local usual = usual_population(search)
  search:launch("widen",
    {"cmaes", restarts = "ipop", population = within(affordable, 2 * usual, 8 * usual)})
end

local function plan_round(search, state)
  local left = POLISH_FROM - search:share()
  local tight = left * budget(search) < TIGHT_BUDGET * search.dim
  local length = math.min(left, state.round * search.dim / budget(search))
  local kind = is_rough(search) and (tight and "once" or "rough") or tight and "tight" or "usual"
  if search.has_equalities then kind, length = "narrow", left end
  length, state.round = left < 1.5 * length and left or length, 2 * state.round
  for index, turn in ipairs(rounds[kind]) do
    state.turns[index] = {name = turn[1], length = turn[2] * length}
  end
end

local function note_leader(search, state)
  local _, _, f, violation = search:pulse()
  if not state.leader or violation < state.violation or f < state.f - 1e-9 * math.abs(f) then
    state.leader = state.part
  end
  state.f, state.violation = f, violation
end

local function polish(search, state)
  local simplex = search.dim <= FEW_VARIABLES and suits_simplex(search)
  local spec = simplex and {"nelder_mead", step = 0.002}
    or {"cmaes", sigma = 0.002, population = usual_population(search)}
  state.part, state.ends = search:launch("polish", spec), math.huge
  search:give("polish", search:leaders())
end

local function next_turn(search, state)
  note_leader(search, state)
  if #state.turns == 0 then plan_round(search, state) end
  local turn, share = table.remove(state.turns, 1), search:share()
  state.part = turn.name == "leader" and state.leader or turn.name
  state.ends = share + turn.length < POLISH_FROM - 0.01 and share + turn.length or POLISH_FROM
  turns[state.part](search, state.ends - share)
end

---@param search Search
---@param state table
---@return string key
function single.begin(search, state)
  state.round, state.turns, state.ends = FIRST_ROUND, {}, math.huge
  local per_variable = budget(search) / search.dim
  local simplex = search.dim <= FEW_VARIABLES and per_variable < SMALL_BUDGET
    or search.dim <= SEVERAL_VARIABLES and per_variable < TINY_BUDGET
  state.planned_evals = search.frame.evals
  if simplex and suits_simplex(search) then
    state.part = search:launch("simplex", {"nelder_mead", step = 0.3})
  elseif per_variable < TINY_BUDGET and search.dim <= MANY_VARIABLES then -- many small steps
    state.part = search:launch("dash", {"cmaes", population = batched(search, 6), sigma = 0.15})
  elseif search.has_equalities then
    next_turn(search, state)
  else
    state.part, state.scouting = "scout", true
    state.ends = is_rough(search) and per_variable > SMALL_BUDGET and 0.3 or math.huge
    turns.scout(search)
  end
  return state.part
end

---@param search Search
---@param state table
---@return string key
function single.next(search, state)
  -- A plan that was to last to the end is made again for a budget that has much grown.
  if state.ends == math.huge and not state.scouting and state.planned_evals
    and (search.frame.evals or math.huge) >= 2 * state.planned_evals then
    single.begin(search, state)
  end
  if state.scouting and select(2, search:pulse("scout")) > 0 then state.ends = 0 end
  if search:share() < state.ends then return state.part end
  state.scouting = false
  if search:share() < POLISH_FROM then
    next_turn(search, state)
  elseif state.part == "evolve" or not search:is_leading(state.part) then
    polish(search, state)
  end
  return state.part
end

return single
