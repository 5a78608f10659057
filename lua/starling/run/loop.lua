-- A user's solver: a plain loop in a coroutine, which pauses inside `evaluate`.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local settings = require "starling.run.settings"

---@class Loop what the loop gets as `search`
---@field dim integer
---@field lower number[]
---@field upper number[]
---@field objectives integer
---@field options table
local Loop = {}
Loop.__index = Loop
Loop.__name = "starling.search"

local phases = core.phases
local STARTING, ITERATING, ITERATED = phases.starting, phases.iterating, phases.iterated
local MOST_IDLE_CALLS, MOST_ARRIVALS = 10000, 1000

local function check_points(search, points)
  if type(points) ~= "table" or next(points) and type(points[1]) ~= "table" then
    errors.fail("evaluate takes a list of points, or a swarm of its own search; got %s",
      errors.describe(points))
  end
  options.vectors(points, "evaluate", "points", search.dim)
end

local function evaluator(search, thread)
  local native, swarms, started = search._native, search._swarms, false
  local pause, latest = native.pause, {}
  return function(points, continues)
    local listed = points ~= latest and not swarms[points]
    if listed then check_points(search, points) else latest = points end
    pause(native, points, not started and STARTING or continues and ITERATING or ITERATED, thread)
    started = started or not continues
    if listed then return native:answers() end
  end
end

local function feed_swarm(search)
  while search._swarm and search._arrivals[1] and not search._native:awaited() do
    search._swarm:_adopt(table.remove(search._arrivals, 1))
  end
end

---@param engine Engine
---@param handler table gets the functions that the relay calls
---@return Loop
function Loop.new(engine, handler)
  local native, box, name = engine.native, engine.native:domain(), engine.class.name
  local search = setmetatable({dim = #box.lower, lower = box.lower, upper = box.upper,
    objectives = #engine.frame.signs, options = {}, _native = native, _arrivals = {},
    _swarms = setmetatable({}, {__mode = "k"})}, Loop)
  search:_configure((settings.at_share(engine.class, engine.chosen, 0)))
  local thread, resume, fault = coroutine.create(engine.class.run), coroutine.resume, nil
  local evaluate = evaluator(search, thread)

  local calls, evals_before, arrivals = 0, -1, search._arrivals

  function handler.next()
    calls = calls + 1
    if calls % MOST_IDLE_CALLS == 0 then
      fault = fault or native:pulse() == evals_before
        and "it keeps calling evaluate with nothing to evaluate; is an operator missing?" or nil
      evals_before = native:pulse()
    end
    if fault then errors.fail("%s cannot go on after its error: %s", name, fault) end
    if arrivals[1] then feed_swarm(search) end
    local resumed, yielded = resume(thread, evaluate, search)
    if resumed and yielded == native then return end
    if resumed and coroutine.status(thread) == "dead" then return native:halt("finished") end
    fault = resumed and "it yielded outside evaluate" or tostring(yielded)
    error(debug.traceback(thread, ("the solver %s failed: %s"):format(name, fault)), 0)
  end

  function handler.adopt(member)
    -- A loop without a swarm never takes them.
    search._arrivals[math.min(#search._arrivals + 1, MOST_ARRIVALS)] = member
  end

  return search
end

---In place, so that a loop that keeps `search.options` in a local follows the schedules too.
---@param values table
function Loop:_configure(values)
  for name, value in pairs(values) do
    self.options[name] = value
  end
end

---@return number share of the budget spent
function Loop:share()
  errors.check_self(self, Loop, "search", "share")
  return (self._native:share())
end

---The best point so far, start points included, and its value; nothing before there is one.
---@return number[]? x
---@return number? f
function Loop:best()
  errors.check_self(self, Loop, "search", "best")
  local best = self._native:leaders()[1] or {}
  return best.x, best.f
end

---@return number[]
function Loop:random_point()
  errors.check_self(self, Loop, "search", "random_point")
  return tables.map(self.lower, function(low, d)
    local share = math.random()
    return low * (1 - share) + self.upper[d] * share
  end)
end

---A swarm for st.operators, at random in the box. The latest takes in start and injected points.
---@param size integer
---@param given {vmax: number?}?
---@return userdata swarm
function Loop:swarm(size, given)
  errors.check_self(self, Loop, "search", "swarm")
  local vmax = options.resolve({{name = "vmax", kind = "number", low = 0, default = 0.2}}, given,
    "swarm").vmax
  self._swarm = core.swarm(self._native, options.argument("swarm", "size", "count", size,
    {low = 1, high = math.min(1e6, core.most_coordinates // self.dim)}), vmax)
  self._swarms[self._swarm] = true
  feed_swarm(self)
  return self._swarm
end

return Loop
