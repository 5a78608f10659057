-- A user's solver: a plain loop in a coroutine, which pauses inside `evaluate`.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local Search = require "starling.run.search"
local Solver = require "starling.run.solver"

---@class Loop: Solver
---@field search Search
---@field thread thread
---@field fault string? why it cannot go on
---@field early_changes string[]? options that were set before its first iteration
---@field unread OptionValues options that it has not looked at since its first evaluation
local Loop = setmetatable({}, Solver)
Loop.__index = Loop

local MOST_IDLE_CALLS, USUAL_FRONT_SIZE = 10000, 100

-- A loop that keeps an option in a local cannot follow a change. To notice that, each option leaves
-- `search.options` when the loop first pauses, and returns when it is next read.
local function watch_options(loop)
  local values, unread = loop.search.options, loop.unread
  for _, option in ipairs(loop.class.options) do
    unread[option.name] = values[option.name]
    values[option.name] = nil
  end

  local function read(_, name)
    local value = unread[name]
    if value ~= nil then
      unread[name] = nil
      if rawget(values, name) == nil then values[name] = value end
    end
    return value
  end

  local function read_all()
    for name in pairs(unread) do
      read(values, name)
    end
    return next, values
  end

  setmetatable(values, {__index = read, __pairs = read_all})
end

local function warn_unread(loop, name)
  if loop.reported[name] or loop.unread[name] == nil then return end
  loop.reported[name] = true
  errors.warn("%s has not read '%s' since its start, so the change has no effect unless it does",
    loop.class.name, name)
end

-- Until its first iteration is over, a loop may yet read the option.
local function report_unread(loop, name)
  if loop.driver:tally().iterations == 0 then
    loop.early_changes = tables.extend(loop.early_changes or {}, {name})
  elseif name == "population" then
    errors.fail("%s: 'population' cannot change, as the solver has read it only at its start",
      loop.class.name)
  else
    warn_unread(loop, name)
  end
end

local function check_early_changes(loop)
  if loop.driver:tally().iterations == 0 then return end
  for _, name in ipairs(loop.early_changes) do
    warn_unread(loop, name)
  end
  loop.early_changes = nil
end

local function check_changes(loop, chosen)
  for name in pairs(loop.unread) do
    local was_set = chosen[name] ~= loop.options[name]
    local is_ramp = type(chosen[name]) == "function" and type(loop.unread[name]) == "number"
    local matters = was_set or is_ramp and loop.driver:share() > 0.5
    if matters then report_unread(loop, name) end
  end
end

---In place, so that a loop that keeps `search.options` in a local follows the ramps too.
---@param values OptionValues
---@param chosen OptionValues the same, with their ramps
function Loop:apply(values, chosen)
  check_changes(self, chosen)
  for name, value in pairs(values) do
    local holder = self.unread[name] ~= nil and self.unread or self.search.options
    holder[name] = value
  end
end

function Loop:open()
  self:open_relay(#self.outline.signs > 1 and self.options.archive or USUAL_FRONT_SIZE)
  self.thread = coroutine.create(self.class.run)
  self.search = Search.new(self.driver, self.outline)
  self.evaluate = self.search:_evaluator(self.thread)
  self.unread, self.reported = {}, {}
  self.calls, self.evals_before = 0, -1
  self:apply(self:values_at(self.options, 0), self.options)
end

local function check_idling(loop)
  local evals = loop.driver:progress()
  if evals == loop.evals_before and not loop.fault then
    loop.fault = "it keeps calling evaluate with nothing to evaluate; is an operator missing?"
  end
  loop.evals_before = evals
end

local resume = coroutine.resume

---The relay calls this for the loop's next points.
function Loop:attach_next()
  local search, calls = self.search, self.calls + 1
  self.calls = calls
  if calls % MOST_IDLE_CALLS == 0 then check_idling(self) end
  if self.fault then
    errors.fail("%s cannot go on after its error: %s", self.class.name, self.fault)
  end

  if search._has_window then search:_follow_window() end
  if search._arrivals[1] then search:_feed_swarm() end
  local resumed, yielded = resume(self.thread, self.evaluate, search)
  if calls == 1 then watch_options(self) end
  if self.early_changes then check_early_changes(self) end
  if resumed and yielded == self.driver then return end
  if resumed and coroutine.status(self.thread) == "dead" then
    return self.driver:halt("finished")
  end

  self.fault = resumed and "it yielded outside evaluate" or tostring(yielded)
  local message = ("the solver %s failed: %s"):format(self.class.name, self.fault)
  error(errors.traceback(self.thread, message), 0)
end

---The relay calls this with each start point and injected point.
---@param member Member
function Loop:adopt(member)
  self.search:_receive(member)
end

return Loop
