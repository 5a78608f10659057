-- A solver inside a hybrid, with its stretch of the budget and the points that wait for it.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"

---@class PartPlan what is saved of a part, beside its solver's state
---@field spec Spec|integer or its position in the option `parts`
---@field from number the share of the whole budget at which its ramps begin
---@field to number the share at which they end
---@field portion number? of that stretch, where parts share one
---@field points_wanted boolean? as in the outline, when it began
---@field seed integer
---@field weights number[]? it minimises this sum of the objectives
---@field box Box? in place of the hybrid's first, where that is a window
---@field arrivals Member[] points that it will adopt once its batch has closed

---@alias SavedPart {plan: PartPlan, tally: RunTally, best: number[]?, solver: SavedSolver}

---@class Part
---@field plan PartPlan
---@field solver Solver
---@field source Source
---@field has_ramps boolean?
local Part = {}
Part.__index = Part

local function budget_of(hybrid, plan)
  local evals = hybrid.outline.evals
  return evals and math.ceil(evals * (plan.to - plan.from))
end

---@param hybrid Hybrid
---@param plan PartPlan
---@return Part
function Part.new(hybrid, plan)
  local spec, outer = plan.spec, hybrid.outline
  if type(spec) == "number" then spec = solvers.split_part(hybrid.options.parts[spec]) end

  local class, chosen = solvers.resolve(spec)
  local solver = hybrid.start_solver(class, chosen, tables.merge(plan.box or hybrid.box, {
    signs = tables.filled(1, plan.weights and 1 or hybrid.objectives),
    seed = plan.seed,
    evals = budget_of(hybrid, plan),
    constrained = outer.constrained,
    has_equalities = outer.has_equalities,
    has_residuals = outer.has_residuals and not plan.weights,
    has_start = outer.has_start,
    noisy = outer.noisy,
    screened = outer.screened,
    slack = outer.slack,
    model = outer.model,
    model_gives_scores = outer.model_gives_scores and not plan.weights,
    specialists = outer.specialists,
    points_wanted = plan.points_wanted,
    timed_workers = outer.timed_workers,
  }))

  local source = core.part(solver.driver, plan.weights)
  return setmetatable({plan = plan, solver = solver, source = source}, Part)
end

---The box of a part that is launched now.
---@param hybrid Hybrid
---@param window Window? where it searches at first; by default, the hybrid's present window
---@return Box? box nil for the hybrid's own
function Part.box_for(hybrid, window)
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

function Part:deliver_arrivals()
  local driver, arrivals = self.solver.driver, self.plan.arrivals
  while arrivals[1] and not driver:has_open_batch() do
    driver:adopt(table.remove(arrivals, 1))
  end
end

local function weighted(member, weights)
  local sum = 0
  for index, weight in ipairs(weights) do
    sum = sum + weight * member.f[index]
  end
  return tables.merge(member, {f = sum})
end

---@param members Member[] with their values
function Part:give(members)
  local plan = self.plan
  for _, member in ipairs(members) do
    table.insert(plan.arrivals, plan.weights and weighted(member, plan.weights) or member)
  end
  self:deliver_arrivals()
end

---A part sees its own stretch as its whole budget.
---@param hybrid Hybrid
function Part:pace(hybrid)
  local plan, solver = self.plan, self.solver
  solver.driver:pace((hybrid.driver:iteration_share() - plan.from) / (plan.to - plan.from))
  self.source:stretch(plan.from, plan.to, plan.portion or 1)
  solver.outline.evals = budget_of(hybrid, plan)
  solver.outline.points_wanted = hybrid.outline.points_wanted
  if self.has_ramps ~= false then self.has_ramps = solver:configure(solver.options) end
end

---@return SavedPart
function Part:snapshot()
  local driver = self.solver.driver
  return {
    plan = self.plan,
    tally = driver:tally(),
    best = driver:best(),
    solver = self.solver:snapshot(),
  }
end

---@param hybrid Hybrid
---@param saved SavedPart
---@param checkpoint string its path
---@return Part
function Part.restore(hybrid, saved, checkpoint)
  local built, part = pcall(Part.new, hybrid, saved.plan)
  local is_whole = built and type(saved.tally) == "table" and type(saved.best or {}) == "table"
  if not is_whole or part.solver.class.kind == "loop" then
    errors.raise("internal", "not a part")
  end

  part.solver.driver:restore(saved.tally, saved.best, {})
  part.solver:restore(saved.solver, checkpoint)
  part:pace(hybrid)
  return part
end

return Part
