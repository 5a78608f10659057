-- What a strategy works with. A strategy is a function next(search, state) that is called between
-- iterations. It launches parts, which are other solvers, and returns the key of the one to
-- advance. Its state is plain data, so it can be saved. Points are the solver's own: free variables
-- only, with every objective minimised.
local core = require "starling.core"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"

---@class Part
---@field engine Engine
---@field from number the stretch of the whole budget that its schedules span
---@field to number

---@class Search
---@field engine Engine the one that it feeds
---@field dim integer
---@field objectives integer
---@field is_shop boolean
---@field is_mixed boolean some variables are whole numbers or choices
---@field constrained boolean
---@field has_equalities boolean
---@field options table
---@field origin string? the checkpoint that it was restored from
---@field parts table<any, Part>
local Search = {}
Search.__index = Search

local ITERATED, RECENT = core.phases.iterated, 30

local function deliver(part)
  local native = part.engine.native
  while part.arrivals[1] and not native:awaited() do
    native:adopt(table.remove(part.arrivals, 1))
  end
end

local function pace(search, part)
  local share = select(3, search.native:share())
  part.engine.native:pace((share - part.from) / (part.to - part.from))
  if part.scheduled ~= false then part.scheduled = part.engine:configure(part.engine.chosen) end
end

local function advance(search)
  search.current = search.class.next(search, search.state)
  local part = search.parts[search.current]
  if not part then return search.native:halt("finished") end
  deliver(part)
  pace(search, part)
  search.native:attach(part.engine.native, ITERATED)
end

local function adopt(search, member)
  for _, key in ipairs(tables.keys(search.parts)) do
    search:give(key, {member})
  end
end

-- A flaw in a strategy's restored state may show at any later step.
local function shielded(action, search, member)
  if not search.origin then return core.shielded(action, search, member) end
  search.engine.trusting(search.origin, core.shielded, action, search, member)
end

---@param engine Engine
---@param handler table gets the functions that the relay calls
---@return Search
function Search.new(engine, handler)
  local frame, box = engine.frame, engine.native:domain()
  local search = setmetatable({
    native = engine.native, class = engine.class, frame = frame, box = box, options = engine.chosen,
    engine = engine, state = {}, parts = {}, launched = 0,
    dim = #box.lower, objectives = #frame.signs, is_shop = box.machine_keys > 0,
    constrained = frame.constrained, has_equalities = frame.has_equalities,
  }, Search)
  search.is_mixed = tables.map(box.steps, function(step) return step > 0 or nil end)[1] ~= nil
  function handler.next() shielded(advance, search) end
  function handler.adopt(member) shielded(adopt, search, member) end
  -- A part that does not fit the problem should say so now, and not when its turn comes.
  for index in ipairs(search.options.parts or {}) do
    search:_build({spec = index, from = 0, to = 1, seed = 0})
  end
  search.current = search.class.begin(search, search.state)
  search.native:attach(search.parts[search.current].engine.native)
  return search
end

---@param values table
function Search:_configure(values)
  self.options = values
end

---@return number share of the budget spent
function Search:share()
  return (self.native:share())
end

---@return integer evals
---@return integer restarts
---@return number f the best
---@return number violation
function Search:pulse(key)
  return (key and self.parts[key].engine.native or self.native):pulse()
end

---The evaluations that the whole budget holds, as far as that is known yet.
---@return number?
function Search:budget()
  local evals, share = self:pulse(), self:share()
  local estimate = share > 0 and evals > 0 and evals / share or nil
  local limit = self.frame.evals
  if not limit then return estimate end
  return share < 0.01 and limit or math.min(estimate or math.huge, limit)
end

---The best point so far, or the front.
---@return {x: number[], f: any, violation: number}[]
function Search:leaders()
  return self.native:leaders()
end

---The best half of what a part remembers, best first; with several objectives, its front.
---@param key any
---@return table[]
function Search:elite(key)
  local native = self.parts[key].engine.native
  if self.objectives > 1 then return native:front() end
  local members = tables.map(native:population(), function(member, index)
    local best = member.best or member
    return best.f and best.f == best.f and tables.merge(best, {index = index}) or nil
  end)
  table.sort(members, function(a, b)
    if a.violation ~= b.violation then return a.violation < b.violation end
    return a.f < b.f or a.f == b.f and a.index < b.index
  end)
  return table.move(members, 1, (#members + 1) // 2, 1, {})
end

function Search:_build(part)
  local spec = type(part.spec) == "number" and solvers.split_part(self.options.parts[part.spec])
    or part.spec
  local class, chosen = solvers.resolve(spec)
  part.engine = self.engine.new(class, chosen, tables.merge(self.box, {
    signs = tables.filled(1, part.weights and 1 or self.objectives), weights = part.weights,
    seed = part.seed,
    evals = self.frame.evals and math.ceil(self.frame.evals * (part.to - part.from)),
    constrained = self.constrained,
    has_equalities = self.has_equalities,
  }))
  return part
end

---Starts a solver as a part, in the place of any that had the key.
---@param key any
---@param spec string|table|integer a spec, or the position of one among the option `parts`
---@param to number? the share at which its schedules end; 1 by default
---@param weights number[]? the part then minimises this sum of the objectives
---@return any key
function Search:launch(key, spec, to, weights)
  local from = math.min(self:share(), 0.999999)
  self.launched = self.launched + 1
  self.parts[key] = self:_build {
    spec = spec,
    from = from,
    to = math.max(to or 1, from + 1e-9),
    arrivals = {},
    weights = weights,
    seed = core.hash(("<i8i8"):pack(self.frame.seed, self.launched)),
  }
  return key
end

---Hands a part points whose values are known.
---@param key any
---@param members table[]
function Search:give(key, members)
  local weights = self.parts[key].weights
  tables.extend(self.parts[key].arrivals, tables.map(members, function(member)
    local sum = 0
    for index, weight in ipairs(weights or {}) do
      sum = sum + weight * member.f[index]
    end
    return weights and tables.merge(member, {f = sum}) or member
  end))
  deliver(self.parts[key])
end

---Whether a part holds the best point, and has improved on it in its last few iterations.
---@param key any
---@return boolean
function Search:is_leading(key)
  local tally, _, _, f, violation = self.parts[key].engine.native:tally(), self:pulse()
  return tally.f == f and tally.violation == violation and tally.stalled < RECENT
end

---Whether a part has reached the end of its stretch, or has returned.
---@param key any
---@return boolean
function Search:is_over(key)
  return self:share() >= self.parts[key].to and self.parts[key].to < 1 or self:has_returned(key)
end

---@param key any
---@return boolean
function Search:has_returned(key)
  local engine = self.parts[key].engine
  return engine.search ~= nil and engine.native:tally().stop == "finished"
end

---@return table plain data
function Search:snapshot()
  local parts = {}
  for key, part in pairs(self.parts) do
    local native = part.engine.native
    parts[key] = {
      spec = part.spec,
      from = part.from,
      to = part.to,
      seed = part.seed,
      arrivals = part.arrivals,
      weights = part.weights,
      tally = native:tally(),
      best = native:best(),
      state = native:dump(),
      search = part.engine:snapshot_search(),
    }
  end
  return {state = self.state, parts = parts, current = self.current, launched = self.launched}
end

---@param snapshot table
---@param origin string the checkpoint's path
function Search:restore(snapshot, origin)
  self.origin, self.parts = origin, {}
  self.state, self.current, self.launched = snapshot.state, snapshot.current, snapshot.launched
  for key, saved in pairs(snapshot.parts) do
    local valid, part = pcall(self._build, self, {
      spec = saved.spec,
      from = saved.from,
      to = saved.to,
      seed = saved.seed,
      arrivals = saved.arrivals,
      weights = saved.weights,
    })
    if not valid or part.engine.class.steps or part.engine.class.run then error("not a part") end
    part.engine.native:restore(saved.tally, saved.best, {})
    part.engine:restore(saved, origin)
    pace(self, part)
    self.parts[key] = part
  end
  self.native:attach(self.parts[self.current].engine.native)
end

return Search
