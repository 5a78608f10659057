-- What every problem is, whatever it was made from.
local core = require "starling.core"
local errors = require "starling.support.errors"
local fingerprint = require "starling.support.fingerprint"
local format = require "starling.support.format"
local options = require "starling.support.options"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"
local Constraints = require "starling.problems.constraints"
local point = require "starling.problems.point"
local window = require "starling.problems.window"

---@alias Value number|string|boolean
---@alias Point table<integer|string, Value|Value[]> by position, and perhaps by name

---@class Problem
---@field name string
---@field dim integer of values in a point: a variable with a size counts that often
---@field lower number[]
---@field upper number[]
---@field maximize boolean|boolean[]
---@field objectives string[]? their names, if there are several
---@field _signs integer[] -1 for each objective that is maximised
---@field _true_front (fun(count: integer): number[][])?
---@field optimum number?
---@field instance integer? of generated data, or of a file that holds several shops
---@field _evaluator Evaluator? missing if the user tells the values
---@field _identity any plain data, or a function for it, that tells this problem from others
---@field variables string[]? their names
---@field _variables Variables?
---@field noisy boolean?
---@field _hints Hints? if it has a guess or a spread, or lacks a bound
---@field _objective function? or the residuals
---@field _has_residuals boolean?
---@field _screen Evaluator? of the constraints alone, if the objective needs them met
---@field _constraints Constraints?
---@field _functions any[]? the user's code, for its fingerprint
---@field _error_floor number? smaller errors count as 0, by the convention of its suite
---@field _suite {name: string, number: integer}? the suite and the function that it is
---@field _checkpoints number[]? the shares of the budget at which its competition records the error
---@field _batch (boolean|"array")?
---@field compiled {instructions: integer, exact: boolean}?
---@field _compiled Compiled?
---@field _tolerance number? of equalities
---@field _release function? ends what its objective keeps running
---@field _least number? no value is lower
---@field _is_in_doubt boolean? it may not be what its author meant
---@field _offers table<string, boolean> what some solvers need, by the name that they give it
---@field _obstacles table<string, string> why it lacks such a thing, where that is not obvious
---@field _model Evaluator? what those solvers look into; it may be the evaluator itself
---@field _specialists string[]? the best of those solvers, best first
---@field _tie_breaker Evaluator? native: of points with equal values, the best has least of this
---@field _choice_keys integer? as in src/core/domain.h
---@field _item_groups integer[]? likewise
---@field _alternatives integer[]? likewise
---@field _named_by_content boolean? its name is only a path, so seeds must not depend on it
---@field _start number[]? a point that every run evaluates at its beginning
---@field _as_points (fun(problem: Problem, list: table, what: string): Point[])? of other forms
---@field _labels (fun(problem: Problem): any)? names in its results that `_identity` leaves out
---@field _describe (fun(problem: Problem): string)? in place of the usual text
---@field _complete_result (fun(problem: Problem, result: Result))? adds fields of its own
local Problem = {}
Problem.__index = Problem
Problem.__name = "starling.problem"

local is_array = core.array.is

local USUAL_FRONT = 10000

---@param fields Problem
---@return Problem
function Problem.new(fields)
  fields.dim = #fields.lower
  fields._offers = fields._offers or {}
  fields._obstacles = fields._obstacles or {}
  fields.maximize = fields.maximize or false
  fields._signs = tables.map(fields.objectives or {"f"}, function(_, index)
    return (fields.maximize == true or fields.maximize and fields.maximize[index]) and -1 or 1
  end)
  return setmetatable(fields, Problem)
end

---@param value any
---@return boolean
function Problem.is(value)
  return getmetatable(value) == Problem
end

---Expands {low, high}, or a list of such pairs, into the bounds of each variable.
---@param bounds number[]|number[][]
---@param dim integer?
---@param owner string
---@param may_be_open boolean? infinite bounds are allowed
---@return number[] lower
---@return number[] upper
function Problem.expand_bounds(bounds, dim, owner, may_be_open)
  local kind = may_be_open and "open range" or "range"
  if type(bounds[1]) ~= "table" then
    local range = options.argument(owner, "bounds", kind, bounds)
    if not dim then
      errors.fail("%s: give 'dim', or a pair of 'bounds' for each variable", owner)
    end
    return tables.filled(range[1] + 0.0, dim), tables.filled(range[2] + 0.0, dim)
  end
  if dim and dim ~= #bounds then
    errors.fail("%s: 'dim' is %d, but 'bounds' has %d pairs", owner, dim, #bounds)
  end
  options.argument(owner, "dim", "count", #bounds, {low = 1, high = core.most_variables})
  local lower, upper = {}, {}
  for index = 1, #bounds do
    local range = options.argument(owner, ("bounds[%d]"):format(index), kind, bounds[index])
    lower[index], upper[index] = range[1] + 0.0, range[2] + 0.0
  end
  return lower, upper
end

---What messages call one of the driver's coordinates.
---@param index integer
---@return string
function Problem:_label(index)
  return self._variables and self._variables.labels[index] or ("x[%d]"):format(index)
end

---Raises unless `x` is a point of this problem, in the numbers that the driver uses.
---@param x any
---@param what string the point's name in messages
---@param bounded boolean? whether it must lie inside the bounds
function Problem:_check_raw(x, what, bounded)
  if type(x) ~= "table" or #x ~= self.dim then
    errors.fail("%s must be a list of %s; got %s", what, format.quantity(self.dim, "number"),
      type(x) == "table" and "a list of " .. #x or errors.describe(x))
  end
  for index = 1, self.dim do
    local value, low, high = x[index], self.lower[index], self.upper[index]
    if not options.is_finite(value) then
      errors.fail("%s: x[%d] must be a finite number; got %s", what, index, errors.describe(value))
    elseif bounded and (value < low or value > high) then
      errors.fail("%s: %s = %s is outside its bounds %s", what, self:_label(index),
        format.exact(value), errors.describe({low, high}))
    end
  end
end

---A user's point, checked, in the numbers that the driver uses.
---@param x any
---@param what string
---@param bounded boolean?
---@return number[]
function Problem:_to_raw(x, what, bounded)
  if is_array(x) then x = x:totable() end
  local raw = self._variables and self._variables:to_raw(x, what) or x
  self:_check_raw(raw, what, bounded)
  return raw
end

---Turns a fresh point of the driver's into the user's, in place.
---@param raw number[]
---@return Point
function Problem:_to_user(raw)
  return self._variables and self._variables.to_user(raw) or raw
end

---@param x Point
---@return string
function Problem:_point_text(x)
  return point.text(x, self.variables)
end

---Its constraints; without any, the rules for those that a caller of `tell` may give.
---@return Constraints
function Problem:_constraint_rules()
  return self._constraints or Constraints.new({tolerance = self._tolerance}, 1, self.name)
end

---What a solver may know of the problem.
---@return Outline
function Problem:_outline()
  local lower, upper = window.walls(self)
  return {
    lower = lower,
    upper = upper,
    signs = self._signs,
    kinds = self._variables and self._variables.kinds,
    steps = self._variables and self._variables:step_numbers(),
    choice_keys = self._choice_keys,
    item_groups = self._item_groups,
    alternatives = self._alternatives,
    model = self._model,
    model_gives_scores = self._model and self._model == self._evaluator,
    specialists = self._specialists,
    tie_breaker = self._tie_breaker,
    constrained = self._constraints ~= nil,
    has_equalities = self._has_equalities,
    relaxes = self._has_equalities and not self._screen,
    slack = self:_constraint_rules().tolerance,
    has_residuals = self._has_residuals,
    noisy = self.noisy,
    screened = self._screen ~= nil,
  }
end

---Tells this problem from others, as far as plain data can.
---@return integer
function Problem:_hash()
  if type(self._identity) == "function" then self._identity = self._identity() end
  return core.hash(serial.encode {self._identity, self.lower, self.upper, self._signs})
end

---Changes with anything that changes a run's result. The keys of stored results depend on it.
---@return integer
function Problem:_fingerprint()
  local labels = self._labels and self:_labels()
  return fingerprint.of {self:_hash(), self.optimum or false, self._functions or false,
    labels or self._hints}
end

---@return Evaluator
function Problem:_require_evaluator()
  return self._evaluator
    or errors.fail("%s has no 'objective': give one, or drive the run with ask and tell", self.name)
end

local function check_self(problem, method)
  errors.check_self(problem, Problem, "problem", method)
end

-- An array has no place for a choice, and each of its rows must be a point, written flat.
local function check_rows(problem, points)
  if next(problem._variables.choices) then
    errors.fail("evaluate: %s has choices, which an array cannot hold", problem.name)
  end
  for index, x in ipairs(points:totable("rows")) do
    problem:_to_raw(x, "evaluate: row " .. index)
  end
end

---The value of each objective. The point may lie outside the bounds.
---An array of points gives an array with a row of values for each.
---@param x Point|Array
---@return number|Array ...
function Problem:evaluate(x)
  check_self(self, "evaluate")
  if is_array(x) and self._variables then check_rows(self, x) end
  if is_array(x) then return self:_require_evaluator():evaluate_rows(x) end
  return table.unpack((self:_require_evaluator():evaluate(self:_to_raw(x, "evaluate: the point"))))
end

local function terms_at(problem, raw)
  local constraints = problem._constraints
  local function copy() return problem:_to_user(tables.extend({}, raw)) end
  if constraints.returned == 0 then return constraints:terms(copy()) end

  problem:_require_evaluator()
  return constraints:terms(copy(), constraints:flatten(problem._objective(copy())))
end

---How far the point is from meeting the constraints; 0 if it does.
---@param x Point
---@return number
function Problem:violation(x)
  check_self(self, "violation")
  local raw = self:_to_raw(x, "violation: the point")
  if self._compiled then return (select(2, self._evaluator:evaluate(raw))) end
  return self._constraints and self._constraints:violation(terms_at(self, raw)) or 0
end

---The value of each constraint at the point, and of each equality.
---@param x Point
---@return number[] constraints
---@return number[] equalities
function Problem:constraints(x)
  check_self(self, "constraints")
  local raw = self:_to_raw(x, "constraints: the point")
  if not self._constraints then return {}, {} end
  local terms = terms_at(self, raw)
  return tables.extend({}, terms.constraints or {}), tables.extend({}, terms.equalities or {})
end

---Points spread over the true front, or nil if it is not known.
---@param count integer? about how many; 10,000 by default
---@return number[][]?
function Problem:front(count)
  check_self(self, "front")
  count = options.argument("front", "count", "count", count or USUAL_FRONT, {low = 10, high = 1e6})
  return self._true_front and self._true_front(count)
end

local function box_text(problem)
  local low, high = problem.lower[1], problem.upper[1]
  for index = 2, problem.dim do
    if problem.lower[index] ~= low or problem.upper[index] ~= high then return "" end
  end
  if low == -math.huge and high == math.huge then return " without bounds" end
  return (" in [%s, %s]"):format(format.short(low), format.short(high))
end

---@return string
function Problem:__tostring()
  if self._describe then return self:_describe() end
  if self.objectives then
    return ("%s: %d objectives over %s%s"):format(self.name, #self.objectives,
      format.quantity(self.dim, "variable"), box_text(self))
  end
  return ("%s: %s %s%s%s"):format(self.name, self.maximize and "maximise over" or "minimise over",
    format.quantity(self.dim, "variable"), box_text(self),
    self.optimum and "; optimum " .. format.short(self.optimum) or "")
end

return Problem
