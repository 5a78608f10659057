-- A solver that runs other solvers as its parts. Its class is a strategy: between iterations,
-- `next(hybrid, state)` may launch parts, and returns the key of the one to advance. The state is
-- plain data, so it can be saved. Points are the relay's own: free variables only, with every
-- objective minimised.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"
local Part = require "starling.run.part"
local Solver = require "starling.run.solver"

---@alias PartKey string|integer
---@alias StrategyState table<string, any>

---@class Record the best score when it was last looked at, and who had found it
---@field f number?
---@field violation number?
---@field finder string?
---@field is_repeating boolean? the next injected point is the best one again

---@class SavedHybrid
---@field state StrategyState
---@field parts table<PartKey, SavedPart>
---@field current PartKey
---@field launched integer
---@field last_share number
---@field record Record

---@class Hybrid: Solver
---@field dim integer
---@field objectives integer
---@field has_keys boolean the variables are random keys
---@field is_mixed boolean some variables are whole numbers or choices
---@field counts table<"real"|"whole"|"binary"|"choice"|"key", integer> its variables, by role
---@field budget_grew boolean a limit was raised since the strategy was last called
---@field parts table<PartKey, Part>
---@field checkpoint_path string? the path that it was restored from
local Hybrid = setmetatable({}, Solver)
Hybrid.__index = Hybrid

local USUAL_FRONT_SIZE, RECENT_ITERATIONS = 100, 30
local FEW_OBJECTIVES, FRONT_SIZE_FOR_MANY = 3, 300

local ROLES = {[0] = "real", "whole", "binary", "choice", "key"} -- as in src/core/domain.h

local function count_roles(box)
  local counts = {real = 0, whole = 0, binary = 0, choice = 0, key = 0}
  for _, role in ipairs(box.roles) do
    counts[ROLES[role]] = counts[ROLES[role]] + 1
  end
  return counts
end

local function front_size(class, chosen, objectives)
  local usual = objectives > FEW_OBJECTIVES and FRONT_SIZE_FOR_MANY or USUAL_FRONT_SIZE
  local size = chosen.archive or class.kind ~= "loop" and chosen.population or usual
  for part, part_options in solvers.each_part(chosen) do
    size = math.max(size, front_size(part, part_options, objectives))
  end
  return size
end

-- When a limit is raised, the share falls, and with it the share at which each part began.
local function follow_budget(hybrid)
  local share = hybrid:share()
  hybrid.budget_grew = share < hybrid.last_share
  if hybrid.budget_grew then
    for _, part in pairs(hybrid.parts) do
      part.plan.from = part.plan.from * share / hybrid.last_share
    end
  end
  hybrid.last_share = share
end

local function current_part(hybrid, chooser)
  return hybrid.parts[hybrid.current] or errors.raise("internal",
    ("%s: '%s' returned %s, which is the key of no part"):format(hybrid.class.name, chooser,
      errors.describe(hybrid.current)))
end

-- A part learns its scores only when its batch is complete, and may be replaced before a late one.
local function is_own_record(hybrid, part, f, violation)
  local _, _, own_f, own_violation = part.driver:progress()
  if own_f == f and own_violation == violation then return true end
  if hybrid.outline.at_once then return false end
  return part.driver:has_open_batch()
end

-- The last evaluations of a fit only nudge the answer, which is still its finder's.
local function note_record(hybrid)
  local _, _, f, violation = hybrid:progress()
  local record = hybrid.record
  if f == record.f and violation == record.violation then return end

  local current = hybrid.parts[hybrid.current].solver
  local _, _, own_f, own_violation = current.driver:progress()
  local is_nudged = hybrid.outline.estimates_covariance and hybrid.driver:stop()
  local had_record = own_violation == violation and own_f < (record.f or math.huge)
  if is_own_record(hybrid, current, f, violation) or is_nudged and had_record then
    record.finder = current:finder() or current.class.name
  elseif not is_nudged then
    record.finder = nil
  end
  record.f, record.violation = f, violation
end

-- Such a part is a specialist that `auto` chose, as a run refuses to ask any other for points.
-- The next in line takes over its best schedules.
local function replace_by_one_with_points(hybrid, key)
  local old, elite = hybrid.parts[key], hybrid:elite(key)
  local part = Part.new(hybrid, tables.merge(old.plan, {points_wanted = true}))
  part.solver.driver:restore({evals = hybrid:progress(key)}, nil, {})
  part:give(elite)
  hybrid.parts[key] = part
  return part
end

local function attach_next(hybrid)
  note_record(hybrid)
  follow_budget(hybrid)
  hybrid.current = hybrid.class.next(hybrid, hybrid.state)
  if not hybrid.current then return hybrid.driver:halt("finished") end

  local part = current_part(hybrid, "next")
  if hybrid.outline.points_wanted and part.solver.class.moves_only then
    part = replace_by_one_with_points(hybrid, hybrid.current)
  end
  part:deliver_arrivals()
  part:pace(hybrid)
  hybrid.driver:attach(part.source, true)
end

local function adopt(hybrid, member)
  if hybrid.record.is_repeating then
    hybrid.record.is_repeating = nil
    return
  end

  for _, key in ipairs(tables.keys(hybrid.parts)) do
    hybrid:give(key, {member})
  end
end

-- Ctrl-C must not leave a strategy halfway. A flaw in its restored state may show at any time.
local function shielded(action, hybrid, member)
  if not hybrid.checkpoint_path then return core.shielded(action, hybrid, member) end
  Solver.blaming_checkpoint(hybrid.checkpoint_path, core.shielded, action, hybrid, member)
end

---The relay calls this between iterations.
function Hybrid:attach_next()
  shielded(attach_next, self)
end

---The relay calls this with each start point and injected point.
---@param member Member
function Hybrid:adopt(member)
  shielded(adopt, self, member)
end

---@param start_solver fun(class: SolverClass, chosen: OptionValues, outline: Outline): Solver
function Hybrid:open(start_solver)
  self.objectives = #self.outline.signs
  self:open_relay(self.objectives > 1 and front_size(self.class, self.options, self.objectives)
    or USUAL_FRONT_SIZE)

  self.start_solver = start_solver
  self.box = self.driver:domain()
  self.dim = #self.box.lower
  self.has_keys = self.box.choice_keys > 0
  self.counts = count_roles(self.box)
  self.is_mixed = self.counts.real < self.dim

  -- A part that does not fit the problem should say so now, and not when its turn comes.
  for index in ipairs(self.options.parts or {}) do
    Part.new(self, {spec = index, from = 0, to = 1, seed = 0})
  end

  self.state, self.parts = {}, {}
  self.launched, self.last_share = 0, 0
  self.record = {}
  self.current = self.class.begin(self, self.state)
  self.driver:attach(current_part(self, "begin").source)
end

---A strategy reads `options` itself.
function Hybrid.apply() end

---@return string? name of the solver that found the best point, if a part did
function Hybrid:finder()
  if self.objectives > 1 then return nil end
  note_record(self)
  return self.record.finder
end

---@param name string?
function Hybrid:credit(name)
  local _, _, f, violation = self:progress()
  self.record = {f = f, violation = violation, finder = name}
end

---Has the best point evaluated again. No part hears of it.
function Hybrid:repeat_best()
  local best = self.driver:best()
  if not best then return end

  self.record.is_repeating = true
  self.driver:inject(best)
end

---@param d integer
---@return "real"|"whole"|"binary"|"choice"|"key" role of that variable
function Hybrid:role(d)
  return ROLES[self.box.roles[d]]
end

---The window as it is now; the whole box, if the run did not begin with one.
---@return Window
function Hybrid:window()
  local box = self.driver:domain()
  return {lower = box.near_lower or box.lower, upper = box.near_upper or box.upper}
end

---@return number share of the budget spent
function Hybrid:share()
  return self.driver:share()
end

---Of a part, or of the whole.
---@param key PartKey?
---@return integer evals
---@return integer restarts
---@return number f the best
---@return number violation
function Hybrid:progress(key)
  local solver = key and self.parts[key].solver or self
  return solver.driver:progress()
end

---The evaluations that the whole budget holds, as far as that is known yet.
---@return number?
function Hybrid:budget()
  local evals, share, limit = self:progress(), self:share(), self.outline.evals
  local estimate = share > 0 and evals > 0 and evals / share or nil
  if not limit then return estimate end
  return share < 0.01 and limit or math.min(estimate or math.huge, limit)
end

---The best point so far, or the front.
---@return Member[]
function Hybrid:leaders()
  return self.driver:leaders()
end

---What a part remembers, best first. It is for one objective.
---@param key PartKey
---@return Member[]
function Hybrid:ranked(key)
  local driver = self.parts[key].solver.driver
  local members = tables.map(driver:population(), function(member, index)
    local best = member.best or member
    local has_value = best.f and best.f == best.f
    return has_value and tables.merge(best, {index = index}) or nil
  end)
  table.sort(members, function(a, b)
    if a.violation ~= b.violation then return a.violation < b.violation end
    return a.f < b.f or a.f == b.f and a.index < b.index
  end)
  return members
end

---The best half of what a part remembers, best first; with several objectives, its front.
---@param key PartKey
---@return Member[]
function Hybrid:elite(key)
  if self.objectives > 1 then return self.parts[key].solver.driver:front() end

  local members = self:ranked(key)
  return table.move(members, 1, (#members + 1) // 2, 1, {})
end

---Starts a solver as a part, in the place of any that had the key.
---@param key PartKey
---@param spec Spec|integer a spec, or the position of one in the option `parts`
---@param to number? the share at which its ramps end; 1 by default
---@param weights number[]? the part then minimises this sum of the objectives
---@param window Window? where it searches at first; by default, the hybrid's present window
---@return PartKey key
function Hybrid:launch(key, spec, to, weights, window)
  local from = math.min(self:share(), 0.999999)
  self.launched = self.launched + 1
  self.parts[key] = Part.new(self, {
    spec = spec,
    from = from,
    to = math.max(to or 1, from + 1e-9),
    seed = core.hash(("<i8i8"):pack(self.outline.seed, self.launched)),
    weights = weights,
    box = Part.box_for(self, window),
    arrivals = {},
  })
  return key
end

---Moves the share at which a part's ramps end.
---@param key PartKey
---@param to number
---@param from number? and that at which they begin
function Hybrid:end_at(key, to, from)
  local plan = self.parts[key].plan
  plan.from = from or plan.from
  plan.to = math.max(to, plan.from + 1e-9)
end

---Says how much of its stretch a part gets, where others run beside it. One iteration of a solver
---of moves could else spend it all.
---@param key PartKey
---@param portion number
function Hybrid:apportion(key, portion)
  self.parts[key].plan.portion = portion
end

---Changes options of a part that was launched from a spec of its own.
---@param key PartKey
---@param changes OptionValues
function Hybrid:set(key, changes)
  local part = self.parts[key]
  part.solver:configure(tables.merge(part.solver.options, changes))
  part.plan.spec = tables.merge(part.plan.spec, changes)
end

---Hands a part points whose values are known.
---@param key PartKey
---@param members Member[]
function Hybrid:give(key, members)
  self.parts[key]:give(members)
end

---Whether a part holds the best point, and has improved on it in its last few iterations.
---@param key PartKey
---@return boolean
function Hybrid:is_leading(key)
  local tally = self.parts[key].solver.driver:tally()
  local _, _, f, violation = self:progress()
  return tally.f == f and tally.violation == violation and tally.stalled < RECENT_ITERATIONS
end

---Whether a part has reached the end of its stretch, or has returned.
---@param key PartKey
---@return boolean
function Hybrid:is_over(key)
  local to = self.parts[key].plan.to
  return to < 1 and self:share() >= to or self:has_returned(key)
end

---@param key PartKey
---@return boolean
function Hybrid:has_returned(key)
  return self.parts[key].solver.driver:stop() == "finished"
end

---@return SavedSolver
function Hybrid:snapshot()
  local parts = {}
  for key, part in pairs(self.parts) do
    parts[key] = part:snapshot()
  end

  return tables.merge(Solver.snapshot(self), {hybrid = {
    state = self.state,
    parts = parts,
    current = self.current,
    launched = self.launched,
    last_share = self.last_share,
    record = self.record,
  }})
end

---@param saved SavedSolver
---@param checkpoint string its path
function Hybrid:restore(saved, checkpoint)
  Solver.restore(self, saved)
  self.checkpoint_path = checkpoint
  for _, field in ipairs {"state", "current", "launched", "last_share", "record"} do
    self[field] = saved.hybrid[field]
  end

  self.parts = {}
  for key, saved_part in pairs(saved.hybrid.parts) do
    self.parts[key] = Part.restore(self, saved_part, checkpoint)
  end
  self.driver:attach(current_part(self, "begin").source)
end

return Hybrid
