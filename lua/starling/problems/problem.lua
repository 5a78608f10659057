-- What every problem is, whatever it was made from.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"
local variables = require "starling.problems.variables"

---@class Problem
---@field name string
---@field dim integer
---@field lower number[]
---@field upper number[]
---@field maximize boolean|boolean[]
---@field objectives string[]? their names, if there are several
---@field _signs integer[] -1 for each objective that is maximised
---@field _true_front (fun(count: integer): number[][])?
---@field optimum number?
---@field instance integer? of generated data
---@field _evaluator userdata? missing if the user tells the values
---@field _identity any plain data, or a function for it, that tells this problem from others
---@field variables string[]? their names
---@field _variables Variables?
---@field _objective function?
---@field _constraints Constraints?
---@field _functions table? the user's code, for its fingerprint
---@field _error_floor number? smaller errors count as 0, by the convention of its suite
---@field _batch boolean?
---@field compiled {instructions: integer, exact: boolean}?
---@field _compiled Compiled?
---@field _shop Shop?
---@field _decoder userdata?
---@field goal string? of a shop with one built-in objective, its name
---@field _least number? no value is lower
local Problem = {}
Problem.__index = Problem
Problem.__name = "starling.problem"

local USUAL_FRONT = 10000

---@param fields table
---@return Problem
function Problem.new(fields)
  fields.dim = #fields.lower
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
---@param bounds table
---@param dim integer?
---@param owner string
---@return number[] lower
---@return number[] upper
function Problem.expand_bounds(bounds, dim, owner)
  if type(bounds[1]) ~= "table" then
    local range = options.argument(owner, "bounds", "range", bounds)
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
    local range = options.argument(owner, ("bounds[%d]"):format(index), "range", bounds[index])
    lower[index], upper[index] = range[1] + 0.0, range[2] + 0.0
  end
  return lower, upper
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
      errors.fail("%s: %s = %s is outside its bounds %s", what,
        self.variables and self.variables[index] or ("x[%d]"):format(index), format.exact(value),
        errors.describe({low, high}))
    end
  end
end

---A user's point, checked, in the numbers that the driver uses.
---@param x any
---@param what string
---@param bounded boolean?
---@return number[]
function Problem:_to_raw(x, what, bounded)
  local raw = self._variables and self._variables:to_raw(x, what) or x
  self:_check_raw(raw, what, bounded)
  return raw
end

---Turns a fresh point of the driver's into the user's, in place.
---@param raw number[]
---@return table
function Problem:_to_user(raw)
  return self._variables and self._variables.to_user(raw) or raw
end

---@param x table a user's point
---@return string
function Problem:_point_text(x)
  return variables.text(x, self.variables)
end

---What the driver needs to know.
---@param seed integer
---@param evals integer?
---@return Frame
function Problem:_frame(seed, evals)
  return {
    lower = self.lower,
    upper = self.upper,
    signs = self._signs,
    kinds = self._variables and self._variables.kinds,
    machine_keys = self.operations,
    model = self.goal == "makespan" and self._evaluator or nil,
    relaxes = self._has_equalities,
    seed = seed,
    evals = evals,
    constrained = self._constraints ~= nil,
    has_equalities = self._has_equalities,
  }
end

---Tells this problem from others, as far as plain data can.
---@return integer
function Problem:_hash()
  if type(self._identity) == "function" then self._identity = self._identity() end
  return core.hash(serial.encode {self._identity, self.lower, self.upper, self._signs})
end

---@return userdata
function Problem:_require_evaluator()
  return self._evaluator
    or errors.fail("%s has no 'objective': give one, or drive the run with ask and tell", self.name)
end

local function check_self(problem, method)
  errors.check_self(problem, Problem, "problem", method)
end

---The value of each objective. The point may lie outside the bounds.
---@param x number[]
---@return number ...
function Problem:evaluate(x)
  check_self(self, "evaluate")
  return table.unpack((self:_require_evaluator():evaluate(self:_to_raw(x, "evaluate: the point"))))
end

-- The user's point, and what the objective adds to the constraints there.
local function constrained_point(problem, raw)
  local constraints = problem._constraints
  local function copy() return problem:_to_user(tables.extend({}, raw)) end
  return copy(), constraints.returned > 0 and constraints:flatten(problem._objective(copy())) or nil
end

---How far the point is from meeting the constraints; 0 if it does.
---@param x table
---@return number
function Problem:violation(x)
  check_self(self, "violation")
  local raw = self:_to_raw(x, "violation: the point")
  if self._compiled then return (select(2, self._evaluator:evaluate(raw))) end
  return self._constraints and self._constraints:violation(constrained_point(self, raw)) or 0
end

---The value of each constraint at the point, and of each equality.
---@param x table
---@return number[] constraints
---@return number[] equalities
function Problem:constraints(x)
  check_self(self, "constraints")
  local raw = self:_to_raw(x, "constraints: the point")
  if not self._constraints then return {}, {} end
  local constraints, equalities = self._constraints:lists(constrained_point(self, raw))
  return tables.extend({}, constraints), tables.extend({}, equalities)
end

---Points spread over the true front, or nil if it is not known.
---@param count integer? about how many; 10,000 by default
---@return number[][]?
function Problem:front(count)
  check_self(self, "front")
  count = options.argument("front", "count", "count", count or USUAL_FRONT, {low = 10, high = 1e6})
  return self._true_front and self._true_front(count)
end

---@param method string that needs the shop
---@return Shop
function Problem:_shop_for(method)
  check_self(self, method)
  return self._shop or errors.fail("%s: %s is not a shop", method, self.name)
end

---The schedule that a shop's keys stand for.
---@param keys number[]
---@return Schedule
function Problem:decode(keys)
  local shop = Problem._shop_for(self, "decode")
  self:_check_raw(keys, "decode: the keys")
  return shop:verified(shop:decode(self._decoder, keys))
end

---Keys for a valid schedule. Their own schedule starts no operation later.
---@param schedule Schedule
---@return number[] keys
function Problem:encode(schedule)
  return Problem._shop_for(self, "encode"):encode(schedule)
end

---What is wrong with a schedule; nothing if it is valid.
---@param schedule Schedule
---@return string[] violations
function Problem:check(schedule)
  return Problem._shop_for(self, "check"):violations(schedule)
end

local function box_text(problem)
  local low, high = problem.lower[1], problem.upper[1]
  for index = 2, problem.dim do
    if problem.lower[index] ~= low or problem.upper[index] ~= high then return "" end
  end
  return (" in [%s, %s]"):format(format.short(low), format.short(high))
end

---@return string
function Problem:__tostring()
  if self._shop then
    return ("%s: %s, %s, %s; %s decoder"):format(self.name, format.quantity(self.jobs, "job"),
      format.quantity(self.machines, "machine"), format.quantity(self.operations, "operation"),
      self.decoder)
  end
  if self.objectives then
    return ("%s: %d objectives over %s%s"):format(self.name, #self.objectives,
      format.quantity(self.dim, "variable"), box_text(self))
  end
  return ("%s: %s %s%s%s"):format(self.name, self.maximize and "maximise over" or "minimise over",
    format.quantity(self.dim, "variable"), box_text(self),
    self.optimum and "; optimum " .. format.short(self.optimum) or "")
end

return Problem
