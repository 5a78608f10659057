-- A solver that runs other solvers as its parts. Its class is a strategy: between iterations,
-- `next(hybrid, state)` may launch parts, and returns the key of the one to advance. The state is
-- plain data, so it can be saved. Points are the relay's own: free variables only, with every
-- objective minimised.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"
local Solver = require "starling.run.solver"

---@alias PartKey string|integer
---@alias StrategyState table<string, any>

---@class PartPlan what is saved of a part, beside its solver's state
---@field spec Spec|integer or its position in the option `parts`
---@field from number the share of the whole budget at which its ramps begin
---@field to number the share at which they end
---@field seed integer
---@field weights number[]? it minimises this sum of the objectives
---@field box Box? in place of the hybrid's first, where that is a window
---@field arrivals Member[] points that it will adopt once its batch has closed

---@class Part
---@field plan PartPlan
---@field solver Solver
---@field source Source
---@field has_ramps boolean?

---@alias SavedPart {plan: PartPlan, tally: RunTally, best: number[]?, solver: SavedSolver}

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

local function budget_of(hybrid, plan)
  local evals = hybrid.outline.evals
  return evals and math.ceil(evals * (plan.to - plan.from))
end

local function build_part(hybrid, plan)
  local spec = plan.spec
  if type(spec) == "number" then spec = solvers.split_part(hybrid.options.parts[spec]) end

  local class, chosen = solvers.resolve(spec)
  local solver = hybrid.start_solver(class, chosen, tables.merge(plan.box or hybrid.box, {
    signs = tables.filled(1, plan.weights and 1 or hybrid.objectives),
    seed = plan.seed,
    evals = budget_of(hybrid, plan),
    constrained = hybrid.outline.constrained,
    has_equalities = hybrid.outline.has_equalities,
    has_residuals = hybrid.outline.has_residuals and not plan.weights,
    has_start = hybrid.outline.has_start,
    noisy = hybrid.outline.noisy,
    screened = hybrid.outline.screened,
    slack = hybrid.outline.slack,
  }))
  return {plan = plan, solver = solver, source = core.part(solver.driver, plan.weights)}
end

local function deliver_arrivals(part)
  local driver, arrivals = part.solver.driver, part.plan.arrivals
  while arrivals[1] and not driver:has_open_batch() do
    driver:adopt(table.remove(arrivals, 1))
  end
end

-- A part sees its own stretch as its whole budget.
local function pace(hybrid, part)
  local plan, solver = part.plan, part.solver
  solver.driver:pace((hybrid.driver:iteration_share() - plan.from) / (plan.to - plan.from))
  solver.outline.evals = budget_of(hybrid, plan)
  if part.has_ramps ~= false then part.has_ramps = solver:configure(solver.options) end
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

-- A new record that is not the current part's own came from outside, or late from an earlier part.
local function note_record(hybrid)
  local _, _, f, violation = hybrid:progress()
  local record = hybrid.record
  if f == record.f and violation == record.violation then return end

  record.f, record.violation, record.finder = f, violation, nil
  local current = hybrid.parts[hybrid.current]
  local _, _, own_f, own_violation = current.solver.driver:progress()
  if own_f == f and own_violation == violation then
    record.finder = current.solver:finder() or current.solver.class.name
  end
end

local function attach_next(hybrid)
  note_record(hybrid)
  follow_budget(hybrid)
  hybrid.current = hybrid.class.next(hybrid, hybrid.state)
  if not hybrid.current then return hybrid.driver:halt("finished") end

  local part = current_part(hybrid, "next")
  deliver_arrivals(part)
  pace(hybrid, part)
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
    build_part(self, {spec = index, from = 0, to = 1, seed = 0})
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

---The best half of what a part remembers, best first; with several objectives, its front.
---@param key PartKey
---@return Member[]
function Hybrid:elite(key)
  local driver = self.parts[key].solver.driver
  if self.objectives > 1 then return driver:front() end

  local members = tables.map(driver:population(), function(member, index)
    local best = member.best or member
    local has_value = best.f and best.f == best.f
    return has_value and tables.merge(best, {index = index}) or nil
  end)
  table.sort(members, function(a, b)
    if a.violation ~= b.violation then return a.violation < b.violation end
    return a.f < b.f or a.f == b.f and a.index < b.index
  end)
  return table.move(members, 1, (#members + 1) // 2, 1, {})
end

local function box_for(hybrid, window)
  if not (window or hybrid.box.near_lower) then return nil end

  local box = hybrid.driver:domain()
  if not window then return box end

  local now = hybrid:window()
  box.near_lower, box.near_upper = window.lower, window.upper
  for d, spacing in ipairs(box.spacings) do
    local width = math.min(window.upper[d], box.upper[d]) - math.max(window.lower[d], box.lower[d])
    if spacing > 0 and width > 0 then
      box.spacings[d] = math.min(spacing * (now.upper[d] - now.lower[d]) / width, 1)
    end
  end
  return box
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
  self.parts[key] = build_part(self, {
    spec = spec,
    from = from,
    to = math.max(to or 1, from + 1e-9),
    seed = core.hash(("<i8i8"):pack(self.outline.seed, self.launched)),
    weights = weights,
    box = box_for(self, window),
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

---Changes options of a part that was launched from a spec of its own.
---@param key PartKey
---@param changes OptionValues
function Hybrid:set(key, changes)
  local part = self.parts[key]
  part.solver:configure(tables.merge(part.solver.options, changes))
  part.plan.spec = tables.merge(part.plan.spec, changes)
end

local function weighted(member, weights)
  local sum = 0
  for index, weight in ipairs(weights) do
    sum = sum + weight * member.f[index]
  end
  return tables.merge(member, {f = sum})
end

---Hands a part points whose values are known.
---@param key PartKey
---@param members Member[]
function Hybrid:give(key, members)
  local plan = self.parts[key].plan
  for _, member in ipairs(members) do
    table.insert(plan.arrivals, plan.weights and weighted(member, plan.weights) or member)
  end
  deliver_arrivals(self.parts[key])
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
    local driver = part.solver.driver
    parts[key] = {
      plan = part.plan,
      tally = driver:tally(),
      best = driver:best(),
      solver = part.solver:snapshot(),
    }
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
    local built, part = pcall(build_part, self, saved_part.plan)
    local is_whole = built and type(saved_part.tally) == "table"
      and type(saved_part.best or {}) == "table"
    if not is_whole or part.solver.class.kind == "loop" then
      errors.raise("internal", "not a part")
    end

    part.solver.driver:restore(saved_part.tally, saved_part.best, {})
    part.solver:restore(saved_part.solver, checkpoint)
    pace(self, part)
    self.parts[key] = part
  end
  self.driver:attach(current_part(self, "begin").source)
end

return Hybrid
