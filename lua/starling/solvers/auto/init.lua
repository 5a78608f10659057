-- The default solver. It chooses by the problem's kind, its size, the budget and the progress so
-- far, and never sees a name. The plans are in this folder.
local discrete = require "starling.solvers.auto.discrete"
local frugal = require "starling.solvers.auto.frugal"
local noisy = require "starling.solvers.auto.noisy"
local several = require "starling.solvers.auto.several"
local single = require "starling.solvers.auto.single"

local CHECK_FROM, LEAST_BATCHES = 0.5, 50

local auto = {
  name = "auto",
  summary = "chooses and combines the other solvers; the default",
  kind = "hybrid",
  several_objectives = true,
  asynchronous = true,
  defers = true,
  starts_near = true,
  remembers = true,
  options = {
    {name = "archive", kind = "count", low = 2, high = 100000, fixed = true,
      absent = "100, or 300 beyond 3 objectives", help = "most points in a front"},
    {name = "batch_size", kind = "count", low = 1, high = 1024, default = 1, fixed = true,
      help = "points that you can evaluate at once; "
        .. "one objective is then searched in such batches"},
  },
}

-- TSPSO was made for random keys, but it works in whole batches.
local for_keys = {
  begin = function(hybrid)
    return hybrid:launch("keys", hybrid.outline.at_once and "lshade" or "tspso")
  end,
  next = function() return "keys" end,
}

local function plan_for(hybrid)
  if hybrid.objectives > 1 then return several end
  if discrete.suits(hybrid) then return discrete end
  if hybrid.outline.noisy then return noisy end
  return hybrid.has_keys and for_keys or single
end

local function succeed_frugal(hybrid, state)
  state.frugal = nil
  local key = plan_for(hybrid).begin(hybrid, state)
  hybrid:give(key, hybrid:leaders())
  return key
end

-- The best point is evaluated once more, so that the driver can tell if its value was luck.
local function check_for_noise(hybrid, state)
  if state.has_checked or hybrid:share() < CHECK_FROM then return end
  if hybrid:progress() < LEAST_BATCHES * hybrid.options.batch_size then return end

  state.has_checked = true
  local is_watched = hybrid.outline.remembers and hybrid.counts.real > 0 and not hybrid.has_keys
  if is_watched and hybrid.objectives == 1 then hybrid:repeat_best() end
end

---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function auto.begin(hybrid, state)
  if frugal.suits(hybrid) then return frugal.begin(hybrid, state) end
  return plan_for(hybrid).begin(hybrid, state)
end

---@param hybrid Hybrid
---@param state StrategyState
---@return PartKey
function auto.next(hybrid, state)
  check_for_noise(hybrid, state)
  if state.frugal then return frugal.next(hybrid, state) or succeed_frugal(hybrid, state) end
  return plan_for(hybrid).next(hybrid, state)
end

return auto
