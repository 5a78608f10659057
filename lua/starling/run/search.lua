-- What a user's loop is given: `evaluate`, and the object `search`.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local array = require "starling.array"

---@alias Points number[][]|Array|Swarm
---@alias Values number[]|number[][]|Array one entry per point
---@alias Evaluate fun(points: Points, continues: boolean?): Values?, Values?

---@class Search
---@field dim integer
---@field lower number[]
---@field upper number[]
---@field item_groups number[] as in src/core/domain.h; empty without choice keys
---@field alternatives number[] likewise
---@field objectives integer
---@field options OptionValues
---@field _driver Driver
---@field _swarm Swarm? the latest, which takes in arrivals
---@field _has_window boolean `lower` and `upper` may grow
---@field _constrained boolean?
---@field _arrivals Member[] start points and injected points
local Search = {}
Search.__index = Search
Search.__name = "starling.search"

local is_array = core.array.is

local MOST_ARRIVALS, LARGEST_SWARM = 1000, 1e6

local swarm_options = {{name = "vmax", kind = "number", low = 0, default = 0.2}}

---@param driver Driver
---@param outline Outline
---@return Search
function Search.new(driver, outline)
  local box = driver:domain()
  return setmetatable({
    dim = #box.lower,
    lower = box.near_lower or box.lower,
    upper = box.near_upper or box.upper,
    item_groups = box.item_groups,
    alternatives = box.alternatives,
    objectives = #outline.signs,
    options = {},
    _driver = driver,
    _has_window = box.near_lower ~= nil,
    _constrained = outline.constrained,
    _arrivals = {},
    _swarms = setmetatable({}, {__mode = "k"}),
  }, Search)
end

local function check_points(search, points, owner)
  if type(points) == "table" and is_array(points[1]) then return end
  if type(points) ~= "table" or next(points) and type(points[1]) ~= "table" then
    errors.fail("%s takes a list of points, an array, or a swarm of its own search; got %s", owner,
      errors.describe(points))
  end
  options.vectors(points, owner, "points", search.dim)
end

---@param thread thread the loop's
---@return Evaluate
function Search:_evaluator(thread)
  local driver, pause = self._driver, self._driver.pause
  local started, latest_swarm = false, {}

  return function(points, continues)
    local listed = points ~= latest_swarm and not self._swarms[points]
    if listed then
      if not is_array(points) then check_points(self, points, "evaluate") end
    elseif points ~= latest_swarm then
      latest_swarm = points
      if not self._shows then driver:show(points) end
    end

    pause(driver, points, thread, started, continues)
    started = started or not continues
    if listed then return driver:answers() end
  end
end

---A loop without a swarm never takes its arrivals, so they are kept within a limit.
---@param member Member
function Search:_receive(member)
  self._arrivals[math.min(#self._arrivals + 1, MOST_ARRIVALS)] = member
end

-- In place, so that a loop that keeps the lists in locals follows too.
function Search:_follow_window()
  local box = self._driver:domain()
  table.move(box.near_lower, 1, self.dim, 1, self.lower)
  table.move(box.near_upper, 1, self.dim, 1, self.upper)
end

function Search:_feed_swarm()
  while self._swarm and self._arrivals[1] and not self._driver:has_open_batch() do
    self._swarm:_adopt(table.remove(self._arrivals, 1))
  end
end

---@return number share of the budget spent
function Search:share()
  errors.check_self(self, Search, "search", "share")
  return self._driver:share()
end

---The best point so far, start points included, and its value; nothing before there is one.
---@return number[]? x
---@return number? f
function Search:best()
  errors.check_self(self, Search, "search", "best")
  local best = self._driver:leaders()[1] or {}
  return best.x, best.f
end

---@return number[]
function Search:random_point()
  errors.check_self(self, Search, "search", "random_point")
  return tables.map(self.lower, function(low, d)
    local share = math.random()
    return low * (1 - share) + self.upper[d] * share
  end)
end

---Points drawn uniformly from the box, one in each row.
---@param count integer
---@return Array
function Search:random_points(count)
  errors.check_self(self, Search, "search", "random_points")
  local shares = array.random(options.argument("random_points", "count", "count", count), self.dim)
  return (self.lower * (1 - shares) + self.upper * shares):clamp(self.lower, self.upper)
end

local has_warned = false

local function warn_of_violations()
  if has_warned then return end
  has_warned = true
  errors.warn("the problem has constraints, and search:show has no violations, so all members "
    .. "pass for feasible; give it evaluate's second result too")
end

---Says what the population is, for `run:population()`, plots and hybrids.
---@param points Points
---@param values Values? of a list, as `evaluate` gave them
---@param violations Values? likewise; 0 by default
function Search:show(points, values, violations)
  errors.check_self(self, Search, "search", "show")
  if not (is_array(points) or self._swarms[points]) then check_points(self, points, "show") end
  if self._constrained and values and not violations then warn_of_violations() end

  self._shows = true
  self._driver:show(points, values, violations)
end

---A swarm for st.operators, at random in the box. The latest takes in start and injected points.
---@param size integer
---@param given {vmax: number?}?
---@return Swarm
function Search:swarm(size, given)
  errors.check_self(self, Search, "search", "swarm")
  local vmax = options.resolve(swarm_options, given, "swarm").vmax
  local largest = math.min(LARGEST_SWARM, core.most_coordinates // self.dim)
  size = options.argument("swarm", "size", "count", size, {low = 1, high = largest})

  self._swarm = core.swarm(self._driver, size, vmax)
  self._swarms[self._swarm] = true
  self:_feed_swarm()
  return self._swarm
end

return Search
