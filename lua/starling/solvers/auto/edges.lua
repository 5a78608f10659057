-- Tells when a descent is held up at an edge, beyond which the objective fails or leaps. Models and
-- slopes cannot follow such an edge unless it runs along the axes, but CMA-ES can.
local edges = {}

local LOOK_EVERY = 5 -- evaluations per variable
local LEAST_FAILURES = 2
local LEAP, LEAST_HEIGHT = 1e3, 0.1 -- beside the rise to any lower point, and beside the value

local function squared_distance(a, b)
  local sum = 0
  for d = 1, #a do
    sum = sum + (a[d] - b[d])^2
  end
  return sum
end

---Whether a member lies far above all lower ones, though no farther from the best than they are.
---@param hybrid Hybrid
---@param key PartKey
---@return boolean
function edges.has_cliff(hybrid, key)
  local members = hybrid:ranked(key)
  local best, reach = members[1], 0
  local fewest_below = math.max(math.min(hybrid.dim + 1, #members // 3), 3)
  for index = 2, #members do
    local member = members[index]
    if member.violation > 0 then return false end

    local distance = squared_distance(member.x, best.x)
    local rise, last_rise = member.f - best.f, members[index - 1].f - best.f
    local leaps = last_rise > 0 and rise > LEAP * last_rise + LEAST_HEIGHT * math.abs(best.f)
    if leaps and index > fewest_below and distance <= reach then return true end
    reach = math.max(reach, distance)
  end
  return false
end

---@class EdgeWatch what was seen at the last look
---@field evals integer
---@field failed integer
---@field f number

---@param hybrid Hybrid
---@return EdgeWatch
function edges.watch(hybrid)
  local evals, _, f = hybrid:progress()
  return {evals = evals, failed = hybrid.driver:tally().failed, f = f}
end

---How a part has fared since the last look. It gives nothing until the next look is due.
---@param hybrid Hybrid
---@param key PartKey
---@param watch EdgeWatch is brought up to date
---@return number? gain beside the value
---@return boolean? is_at_edge it has met failures or a cliff
function edges.look(hybrid, key, watch)
  if hybrid:progress() < watch.evals + LOOK_EVERY * hybrid.dim then return nil end

  local now = edges.watch(hybrid)
  local gain = (watch.f - now.f) / math.abs(now.f)
  local has_failed = now.failed >= watch.failed + LEAST_FAILURES
  watch.evals, watch.failed, watch.f = now.evals, now.failed, now.f
  return gain, has_failed or edges.has_cliff(hybrid, key)
end

return edges
