-- A solver at work on a box. This class is all that a native solver needs; Hybrid and Loop extend
-- it. A run has one, and a hybrid has another for each of its parts.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class Box the variables that a solver searches, as in src/core/domain.h
---@field lower number[]
---@field upper number[]
---@field near_lower number[]? the window, unless it is the whole box
---@field near_upper number[]?
---@field spacings number[]?
---@field logarithmic integer[]?
---@field steps number[]? three for each variable
---@field roles integer[]?
---@field choice_keys integer?
---@field item_groups number[]?
---@field alternatives number[]?

---@class Outline: Box all that a solver may know of its problem and its run
---@field signs integer[] -1 for each objective that is maximised
---@field seed integer
---@field kinds integer[]? as in src/core/space.h
---@field constrained boolean?
---@field has_equalities boolean?
---@field has_residuals boolean?
---@field has_start boolean? start points or a guess come first
---@field noisy boolean?
---@field screened boolean? infeasible points cost nothing, and get no value
---@field slack number? how far from 0 an equality may be
---@field screen Evaluator? this and the next four are for a run's own driver, and not a part's
---@field remembers boolean?
---@field probes_window boolean?
---@field estimates_mean boolean?
---@field estimates_covariance boolean?
---@field relaxes boolean? the driver tolerates violations at first
---@field tie_breaker Evaluator? chooses the best among points of equal score; not a part's either
---@field model Evaluator? what a solver may look into
---@field model_gives_scores boolean? it is the objective, so a solver may evaluate its own moves
---@field specialists string[]? the solvers of moves for that model, best first
---@field points_wanted boolean? someone needs to see every point
---@field evals integer? the budget, if it is one of evaluations
---@field is_timed boolean? only time limits the run
---@field timed_workers integer? to keep busy in such a run, which cannot repeat anyway
---@field at_once integer? in an asynchronous run, how many points are evaluated at once

---@class SavedSolver
---@field state string the driver's raw state
---@field term_counts table<string, integer>?
---@field hybrid SavedHybrid?

---@class Solver
---@field class SolverClass
---@field options OptionValues some may be ramps
---@field outline Outline
---@field driver Driver
local Solver = {}
Solver.__index = Solver

local RELAYED_COORDINATES, MOST_RELAYED_POINTS = 32768, 1024

---The options, with each ramp replaced by its value at a share of the budget.
---@param chosen OptionValues
---@param share number
---@return OptionValues values the same table, if it has no ramp
function Solver:values_at(chosen, share)
  local values = chosen
  for _, option in ipairs(self.class.options) do
    local ramp = chosen[option.name]
    if option.may_be_function and type(ramp) == "function" then
      if values == chosen then values = tables.merge(chosen) end
      values[option.name] = options.argument(self.class.name, option.name .. "(s)", "number",
        ramp(share), {low = option.low, high = option.high})
    end
  end
  return values
end

-- Passes on the result of a native call that may refuse.
function Solver:_accepted(result, cause)
  return result or errors.fail("%s: %s", self.class.name, cause)
end

---Makes the driver. It is called once, by `kinds.start`.
function Solver:open()
  local values = self:values_at(self.options, 0)
  self.driver = self:_accepted(core.driver(self.class.name, values, self.outline))
end

---Makes the driver of a solver written in Lua. Its relay calls `attach_next` and `adopt` on self.
---@param front_size integer
function Solver:open_relay(front_size)
  local dim = #self.outline.lower
  local batch = math.min(MOST_RELAYED_POINTS, RELAYED_COORDINATES // math.min(dim, 256), 1e7 // dim)
  local settings = {batch = math.max(1, batch), archive = front_size}
  self.driver = self:_accepted(core.relay(self, settings, self.outline))
end

---@param values OptionValues without ramps
function Solver:apply(values)
  self:_accepted(self.driver:configure(values))
end

---Gives the solver its options. Nothing changes if it refuses them.
---@param chosen OptionValues
---@return boolean has_ramps if so, this must be repeated before each iteration
function Solver:configure(chosen)
  local values = self:values_at(chosen, self.driver:iteration_share())
  self:apply(values, chosen)
  self.options = chosen
  return values ~= chosen
end

---The solver that found the best point, where there are several.
---@return string?
function Solver.finder() end

---Takes over that name from a saved run.
function Solver.credit() end

---@return SavedSolver
function Solver:snapshot()
  return {state = self.driver:dump(), term_counts = self.driver:term_counts()}
end

---@param saved SavedSolver
function Solver:restore(saved)
  if saved.term_counts then self.driver:expect_terms(saved.term_counts) end
  if not self.driver:undump(saved.state) then errors.raise("internal", "the state does not fit") end
end

---Calls what relies on a checkpoint's private data. If Starling trips, the file gets the blame.
---@param path string the checkpoint's
---@param action function
---@param ... any
function Solver.blaming_checkpoint(path, action, ...)
  local succeeded, cause, kind = errors.try(action, ...)
  if succeeded then return end
  if kind ~= "internal" then errors.raise(kind, cause) end
  errors.fail("%s: the checkpoint is damaged: the solver's state does not fit", path)
end

return Solver
