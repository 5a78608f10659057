-- The windows in which auto searches a problem that has a guess: each is wider than the last, and
-- the last is the whole box. Without bounds, the last is merely very wide.
local windows = {}

local MISSING_BOUND = 1e149 -- a wall beyond this stands in for one
local MOST_WIDENINGS, WIDENING = 3, 30
local WIDEST_WITHOUT_BOUNDS = 1e4 -- in widths of the first window

local function half_width(window, d)
  return window.upper[d] / 2 - window.lower[d] / 2
end

local function has_bounds(box, d)
  return box.lower[d] > -MISSING_BOUND and box.upper[d] < MISSING_BOUND
end

---How many windows there are. A box that is little wider than the first window is the only one.
---@param hybrid Hybrid
---@return integer
function windows.count(hybrid)
  local box, largest = hybrid.box, 1
  if not box.near_lower then return 1 end

  local first = {lower = box.near_lower, upper = box.near_upper}
  for d = 1, hybrid.dim do
    local ratio = half_width(box, d) / half_width(first, d)
    largest = math.max(largest, has_bounds(box, d) and ratio or WIDEST_WITHOUT_BOUNDS)
  end
  return 1 + math.min(math.floor(math.log(largest, WIDENING)), MOST_WIDENINGS)
end

---@param hybrid Hybrid
---@param reach number from 0 for the hybrid's present window, to 1 for the last
---@return Window? window nil for the hybrid's own
function windows.widened(hybrid, reach)
  if not hybrid.box.near_lower or reach == 0 then return nil end

  local box, present = hybrid.box, hybrid:window()
  local window = {lower = {}, upper = {}}
  for d = 1, hybrid.dim do
    local half = half_width(present, d)
    local ratio = half_width(box, d) / half
    if not has_bounds(box, d) then ratio = math.min(ratio, WIDEST_WITHOUT_BOUNDS) end

    local growth = reach == 1 and has_bounds(box, d) and math.huge or half * (ratio^reach - 1)
    window.lower[d] = math.max(present.lower[d] - growth, box.lower[d])
    window.upper[d] = math.min(present.upper[d] + growth, box.upper[d])
  end
  return window
end

---The surroundings of a point, in proportion to its size, within the hybrid's window.
---@param hybrid Hybrid
---@param x number[]
---@return Window
function windows.around(hybrid, x)
  local present = hybrid:window()
  local window = {lower = {}, upper = {}}
  for d = 1, hybrid.dim do
    local is_plain = hybrid.box.spacings[d] == 0 and hybrid.box.logarithmic[d] == 0
    local reach = is_plain and 2 * math.max(math.abs(x[d]), 1) or math.huge
    window.lower[d] = math.max(x[d] - reach, present.lower[d])
    window.upper[d] = math.min(x[d] + reach, present.upper[d])
  end
  return window
end

return windows
