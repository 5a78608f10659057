-- The points at which a tape is compared with its function: those where a comparison that the
-- trace could not see is likeliest to hold.
local core = require "starling.core"

local samples = {}

local RANDOM_POINTS, MOST_GROUPS, MOST_VALUES = 32, 32, 1024

local specials = {
  function(low) return low end,
  function(_, high) return high end,
  function(low, high) return math.max(low, math.min(0.0, high)) end,
  function(low, high) return math.max(low, math.min(1.0, high)) end,
}

-- A generator of its own leaves math.random as the user seeded it. A `special` point has many
-- coordinates at special values.
local function random_points(lower, upper, named)
  local state = core.hash("samples")
  return function(special)
    local x = {}
    for index, low in ipairs(lower) do
      state = state * 6364136223846793005 + 1442695040888963407
      local share, high = (state >> 11) * 2^-53, upper[index]
      local value = named and named:is_logarithmic(index) and low^(1 - share) * high^share
        or low * (1 - share) + high * share
      local pick = special and specials[(state >> 32) % (#specials + 1) + 1]
      x[index] = pick and pick(low, high) or math.max(low, math.min(value, high))
    end
    return named and named:settle(x) or x
  end
end

-- Every combination of the small discrete variables if they are few, or else every value of each.
local function visit_values(visit, random_point, lower, upper, named)
  local small, combinations, longest = {}, 1.0, 0
  for index = 1, named and #lower or 0 do
    local spacing = named:spacing(index)
    local count = spacing and ((upper[index] - lower[index]) / spacing + 1.5) // 1
    if count and count <= MOST_VALUES then
      small[#small + 1] = {index = index, count = count, spacing = spacing, stride = combinations}
      combinations, longest = combinations * count, math.max(longest, count)
    end
  end
  local combines = small[1] and combinations <= MOST_VALUES
  for turn = 0, (combines and combinations or longest) - 1 do
    local x = random_point()
    for position, variable in ipairs(small) do
      local step = combines and turn // variable.stride or turn + position
      x[variable.index] = lower[variable.index] + step % variable.count * variable.spacing
    end
    visit(named:settle(x))
  end
end

---@param lower number[]
---@param upper number[]
---@param named Variables?
---@param count integer
---@return number[][]
function samples.random(lower, upper, named, count)
  local random_point, points = random_points(lower, upper, named), {}
  for index = 1, count do
    points[index] = random_point()
  end
  return points
end

---@param lower number[]
---@param upper number[]
---@param named Variables?
---@param visit fun(x: number[])
function samples.each(lower, upper, named, visit)
  local random_point, groups = random_points(lower, upper, named), math.min(#lower, MOST_GROUPS)
  for _ = 1, RANDOM_POINTS do
    visit(random_point())
    visit(random_point(true))
  end
  for _, special in ipairs(specials) do
    for group = 0, groups do -- group 0 is every variable
      local x = random_point()
      for index = math.max(group, 1), #x, group == 0 and 1 or groups do
        x[index] = special(lower[index], upper[index])
      end
      visit(named and named:settle(x) or x)
    end
  end
  visit_values(visit, random_point, lower, upper, named)
end

return samples
