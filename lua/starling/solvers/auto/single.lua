-- auto's plan for one objective.
--
--   opening   One descent on slopes, from the start or from a random point (descents.lua).
--   near      One descent of CMA-ES from the best point, for rough objectives (opening.lua).
--   global    Rounds of the population solvers (rounds.lua), in ever wider windows (windows.lua).
--             Further descents on slopes interrupt them.
--   polish    A descent on slopes from the best point, and then a narrow CMA-ES.
local descents = require "starling.solvers.auto.descents"
local opening = require "starling.solvers.auto.opening"
local rounds = require "starling.solvers.auto.rounds"
local sizes = require "starling.solvers.auto.sizes"
local windows = require "starling.solvers.auto.windows"

local single = {}

local POLISH_FROM = 0.97 -- as a share of the budget
local LONGEST_NEAR, NEAR_WHILE_LEADING = 0.3, 0.8 -- as shares of what the opening leaves

local NEAR_SIGMA, POLISH_SIGMA = 0.1, 0.002
local TWIN, EXACT = 1e-6, 1e-12

local function small_cmaes(hybrid, sigma)
  return {"cmaes", sigma = sigma, population = sizes.small_population(hybrid)}
end

-- Each gives the part that is to go on, and may pass to another stage first.
local stages = {}

local function enter(hybrid, state, stage)
  state.stage = stage
  return stages[stage](hybrid, state)
end

-- What is left is shared equally, but the first of several windows counts twice.
local function begin_window(hybrid, state)
  local share, count = hybrid:share(), windows.count(hybrid)
  state.window_number = math.min((state.window_number or 0) + 1, count)

  local weight = state.window_number == 1 and 2 or 1
  local to = share + (POLISH_FROM - share) * weight / (weight + count - state.window_number)
  local window = windows.widened(hybrid, count > 1 and (state.window_number - 1) / (count - 1) or 1)
  state.stretch = {window = window, to = state.window_number < count and to or POLISH_FROM}

  -- A fit's descents try all magnitudes anyway, and would forget the guess.
  local stays = hybrid.outline.has_residuals and state.window_number < count
  if window and not stays then descents.move(hybrid, state, window) end
  return rounds.begin(hybrid, state, state.stretch)
end

function stages.opening(hybrid, state)
  local descending = descents.at_work(hybrid, state)
  local key = descending and opening.next(hybrid, state, descending)
  if key then return key end
  if descending then descents.cut_short(hybrid, state) end

  local best = hybrid:leaders()[1]
  if not (best and opening.needs_sequel(hybrid, state)) then
    return enter(hybrid, state, "global")
  end

  hybrid:launch("near", small_cmaes(hybrid, NEAR_SIGMA), nil, nil, windows.around(hybrid, best.x))
  hybrid:give("near", {best})
  state.near_from = hybrid:share()
  return enter(hybrid, state, "near")
end

function stages.near(hybrid, state)
  local descending = descents.at_work(hybrid, state)
  if descending then return descending end

  local _, restarts = hybrid:progress("near")
  local length = hybrid:is_leading("near") and NEAR_WHILE_LEADING or LONGEST_NEAR
  if restarts > 0 or hybrid:share() >= state.near_from + length * (1 - state.near_from) then
    return enter(hybrid, state, "global")
  end

  local slopes_help = descents.are_trusted(state) and not state.has_met_edge
  return slopes_help and descents.interrupt(hybrid, state, "near") or "near"
end

-- Terms of a model can often change places or signs. A part that is closing in on such a twin of
-- the record could win by rounding, and the answer would no longer be the one near the guess.
local function nears_twin(hybrid, state, key)
  local _, _, record = hybrid:progress()
  local evals, _, f = hybrid:progress(key)
  if evals == 0 or not hybrid.outline.has_residuals then return false end

  state.first_squares = state.first_squares or f < math.huge and f or nil
  return f > record and (f < (1 + TWIN) * record or f < EXACT * (state.first_squares or 0))
end

function stages.global(hybrid, state)
  local key = state.stretch and rounds.next(hybrid, state)
  local descending = descents.at_work(hybrid, state)
  if descending then return descending end
  if not key and hybrid:share() >= POLISH_FROM then return enter(hybrid, state, "polish") end

  key = key or begin_window(hybrid, state)
  if nears_twin(hybrid, state, key) then key = rounds.begin(hybrid, state, state.stretch) end
  state.global = key
  return descents.interrupt(hybrid, state, key) or key
end

-- A part that is still improving on the record goes on, unless its run was planned to end here.
local function last_part(hybrid, state)
  local global = state.global
  if global and not hybrid:is_over(global) and hybrid:is_leading(global) then return global end

  hybrid:launch("polish", small_cmaes(hybrid, POLISH_SIGMA))
  hybrid:give("polish", hybrid:leaders())
  return "polish"
end

function stages.polish(hybrid, state)
  if hybrid:share() < POLISH_FROM then -- A limit was raised.
    state.has_descended, state.last = nil, nil
    return enter(hybrid, state, "global")
  end

  local descending = descents.at_work(hybrid, state)
  if descending then return descending end

  local best = state.descents and not state.has_descended and hybrid:leaders()[1]
  state.has_descended = true
  if best then return descents.follow(hybrid, state, best) end

  state.last = state.last or last_part(hybrid, state)
  return state.last
end

---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function single.begin(hybrid, state)
  if descents.suit(hybrid) then
    state.stage = "opening"
    return descents.open(hybrid, state)
  elseif hybrid.outline.has_start then
    state.stage, state.near_from = "near", 0
    return hybrid:launch("near", small_cmaes(hybrid))
  end
  return enter(hybrid, state, "global")
end

---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function single.next(hybrid, state)
  return stages[state.stage](hybrid, state)
end

return single
