-- How long the opening descent on slopes goes on before it gives way to CMA-ES.
local descents = require "starling.solvers.auto.descents"
local edges = require "starling.solvers.auto.edges"
local sizes = require "starling.solvers.auto.sizes"
local windows = require "starling.solvers.auto.windows"

local opening = {}

local MANY_VARIABLES = 100
local TIGHT_BUDGET = 500 -- evaluations per variable

local PROBE_SIGMA, PROBE_SPACING = 0.002, 3 -- the second is a factor on the evaluations so far

-- Shares of the budget in which many variables may gain little, and little but steadily.
local LONGEST_IDLE, LONGEST_STEADY = 0.03, 0.1

-- Of a few steps: beside the value, and the last one beside the gain before.
local CRAWLING_GAIN, GAIN_AT_EDGE, LARGE_GAIN, STEADY_GAIN = 0.01, 0.25, 0.1, 0.5
local EARNED_STEPS = 25 -- in a tight budget, whenever it does not crawl
local STEPS_PER_LOOK, MOST_LOOKS = 2, 50

-- With constraints or residuals, a descent knows much more than CMA-ES would.
local function is_plain(hybrid)
  return not (hybrid.outline.constrained or hybrid.outline.has_residuals)
end

local function is_tight(hybrid)
  return (hybrid:budget() or math.huge) <= TIGHT_BUDGET * hybrid.dim
end

local function launch_probe(hybrid, state)
  local best, population = hybrid:leaders()[1], 2 * sizes.small_population(hybrid)
  local spec = {"cmaes", sigma = PROBE_SIGMA, population = population}
  hybrid:launch("probe", spec, nil, nil, windows.around(hybrid, best.x))
  hybrid:give("probe", {best})
  state.probe_size, state.probed_at = population, hybrid:progress()
  return "probe"
end

-- The few members of a descent on slopes show no cliff, but it crawls along one. A small sample
-- around the best point then tells.
local function unless_at_edge(hybrid, state, key)
  if state.probe_size then
    if hybrid:progress() < state.probed_at + state.probe_size then return "probe" end

    state.probe_size = nil
    return not edges.has_cliff(hybrid, "probe") and key or nil
  end

  state.watch = state.watch or edges.watch(hybrid)
  local gain, is_at_edge = edges.look(hybrid, key, state.watch)
  if is_at_edge and gain < GAIN_AT_EDGE then return nil end
  if not (gain and is_tight(hybrid)) then return key end

  local crawls = gain < CRAWLING_GAIN
  if not crawls then descents.prolong(hybrid, state, EARNED_STEPS) end

  local is_due = hybrid:progress() >= PROBE_SPACING * (state.probed_at or 0)
  return crawls and is_due and launch_probe(hybrid, state) or key
end

local function is_too_dear(hybrid, state)
  local evals, _, f = hybrid:progress()
  local last = state.look or {evals = 0, f = math.huge}
  local wait = math.max(STEPS_PER_LOOK * hybrid.dim, (hybrid:budget() or 0) / MOST_LOOKS)
  if evals < last.evals + wait or f == math.huge then return false end

  local gain, share = last.f - f, hybrid:share()
  state.look = {evals = evals, f = f, gain = gain}
  if share < LONGEST_IDLE or gain > LARGE_GAIN * math.abs(f) then return false end
  return share > LONGEST_STEADY or gain <= STEADY_GAIN * last.gain
end

---The part that is to go on, while the descent has its turn.
---@param hybrid Hybrid
---@param state StrategyState
---@param key PartKey the descent
---@return PartKey? key nil once it should give way
function opening.next(hybrid, state, key)
  if hybrid.dim > MANY_VARIABLES then
    return not (is_plain(hybrid) and is_too_dear(hybrid, state)) and key or nil
  end

  local _, _, _, violation = hybrid:progress()
  local may_meet_edge = is_plain(hybrid)
    or violation == 0 and is_tight(hybrid) and not hybrid.outline.has_residuals
  if not may_meet_edge then return key end

  key = unless_at_edge(hybrid, state, key)
  state.has_met_edge = key == nil
  return key
end

---Whether CMA-ES should go on from the best point. In a tight budget, further descents on slopes
---would otherwise leave it too little.
---@param hybrid Hybrid
---@param state StrategyState
---@return boolean
function opening.needs_sequel(hybrid, state)
  return hybrid.outline.has_start or state.has_met_edge
    or is_plain(hybrid) and is_tight(hybrid) and hybrid.dim <= MANY_VARIABLES
end

return opening
