-- Where a search begins: a problem's guess and spread, and the window around them that solvers
-- search first. All numbers are as the driver holds them.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class Hints what a definition says of where the answer is; both lists may have holes
---@field guess table<integer, number>
---@field spread table<integer, number>

---@class Window
---@field lower number[]
---@field upper number[]

local window = {}

-- What stands in for a missing bound. Its square is still a number.
local WALL, WHOLE_WALL = 1e150, 2^51

-- Bounds that are this much wider than a start's size say little of where the answer is. A solver
-- that searches the whole box gives them up much later than one that begins near the start.
local WIDE_FOR_NEAR, WIDE_FOR_ALL = 1e3, 1e7

local LOG_FACTOR = 10 -- how far off a guess on a logarithmic scale may be

local function is_whole(problem, index)
  return problem._variables and problem._variables:is_whole(index)
end

local function is_logarithmic(problem, index)
  return problem._variables and problem._variables:is_logarithmic(index)
end

local function is_unordered(problem, index)
  return problem._variables and problem._variables:is_unordered(index)
end

-- The values that a variable may take on either side of a number.
local function around(problem, index, value)
  if not problem._variables then return value, value end
  return problem._variables:around(index, value)
end

local function walls_of(problem, index)
  local steps = problem._variables and problem._variables.steps[index]
  if steps then return steps.low, steps.high end

  local low, high = problem.lower[index], problem.upper[index]
  local wall = is_whole(problem, index) and WHOLE_WALL or WALL
  if low == -math.huge or low == 0 and is_logarithmic(problem, index) then
    low = is_logarithmic(problem, index) and math.min(1 / wall, high / 2)
      or math.min(-wall, high - math.abs(high))
  end
  if high == math.huge then high = math.max(wall, low + math.abs(low)) end
  return math.max(low, -1.7976931348623157e308), math.min(high, 1.7976931348623157e308)
end

---@type fun(problem: Problem, index: integer): number, number the walls of one variable
window.walls_of = walls_of

local function is_open(problem, index)
  local low, high = walls_of(problem, index)
  return low ~= problem.lower[index] or high ~= problem.upper[index]
end

---The bounds, with finite ones in place of those that are missing.
---@param problem Problem
---@return number[] lower
---@return number[] upper
function window.walls(problem)
  if not problem._hints then return problem.lower, problem.upper end

  local lower, upper = {}, {}
  for index = 1, problem.dim do
    lower[index], upper[index] = walls_of(problem, index)
  end
  return lower, upper
end

-- A number for all variables, or a table by position or name.
local function per_variable(problem, given, field, owner)
  if core.array.is(given) then given = given:totable() end
  if type(given) ~= "table" then return tables.filled(given, problem.dim) end

  local named = problem._variables
  if named then return named:by_coordinate(given, ("%s: '%s'"):format(owner, field), true) end

  if #given > 0 and not (tables.is_list(given) and #given == problem.dim) then
    errors.fail("%s: '%s' must be a number, or a list of %s; got %s", owner, field,
      format.quantity(problem.dim, "number"), errors.describe(given))
  elseif #given == 0 then
    errors.fail("%s: '%s' must be a number or a list, as the variables have no names; got %s",
      owner, field, errors.describe(given))
  end
  return given
end

local function check_guess(problem, index, value, owner)
  local name = problem:_label(index)
  if problem._variables then
    value = problem._variables:raw_value(index, value, owner .. ": 'guess'")
  end

  local low, high = walls_of(problem, index)
  if not options.is_finite(value) then
    errors.fail("%s: the guess for %s must be a finite number; got %s", owner, name,
      errors.describe(value))
  elseif value < low or value > high then
    errors.fail("%s: the guess %s = %s is outside its bounds %s", owner, name, format.exact(value),
      errors.describe({low, high}))
  end
  return value + 0.0
end

local function check_spread(problem, index, value, owner)
  if not (options.is_finite(value) and value > 0) then
    errors.fail("%s: the spread for %s must be a finite number above 0; got %s", owner,
      problem:_label(index), errors.describe(value))
  end
  return value + 0.0
end

---Checks a definition's guess and spread. A variable's own take precedence.
---@param problem Problem
---@param fields Definition
---@param owner string
---@return Hints? hints nil if there are none, and no bound is missing
function window.hints(problem, fields, owner)
  local hints, any, named = {}, false, problem._variables
  for field, check in pairs {guess = check_guess, spread = check_spread} do
    local values = fields[field] ~= nil and per_variable(problem, fields[field], field, owner) or {}
    values = tables.merge(values,
      named and named:own_hints(field, ("%s: '%s'"):format(owner, field)))

    hints[field] = {}
    for _, index in ipairs(tables.keys(values)) do
      hints[field][index] = check(problem, index, values[index], owner)
      any = true
    end
  end
  if named then named:check_orders(hints.guess, owner .. ": 'guess'") end

  for index = 1, problem.dim do
    any = any or is_open(problem, index)
  end
  return any and hints or nil
end

local function default_guess(problem, index)
  local low, high = walls_of(problem, index)
  local usual = around(problem, index, is_logarithmic(problem, index) and 1.0 or 0.0)
  return math.max(low, math.min(usual, high))
end

-- From the least and the greatest of the guesses.
local function reach(problem, index, least, greatest, spread)
  if is_logarithmic(problem, index) then
    local factor = spread and 1 + spread / greatest or LOG_FACTOR
    return least / factor, greatest * factor
  end

  local size = math.max(math.abs(least), math.abs(greatest))
  spread = spread or size > 0 and size or 1
  return least - spread, greatest + spread
end

local function is_wide(problem, index, size, ratio)
  local range = problem.upper[index] - problem.lower[index]
  return not is_logarithmic(problem, index) and range > ratio * math.max(size, 1)
end

local function range_of(problem, index, starts, ratio)
  local hints = problem._hints or {guess = {}, spread = {}}
  local guess, spread = hints.guess[index], hints.spread[index]
  local least = starts[1] and starts[1][index] or guess or default_guess(problem, index)
  local greatest = least
  for _, x in ipairs(starts) do
    least, greatest = math.min(least, x[index]), math.max(greatest, x[index])
  end

  local low, high = walls_of(problem, index)
  local narrows = guess or spread or is_open(problem, index)
    or starts[1] and is_wide(problem, index, math.max(-least, greatest), ratio)
  if not narrows or is_unordered(problem, index) then return low, high end

  local from, to = reach(problem, index, least, greatest, spread)
  local spacing = problem._variables and problem._variables:spacing(index)
  if spacing then
    from = around(problem, index, math.max(math.min(from, least - spacing), low))
    to = select(2, around(problem, index, math.min(math.max(to, greatest + spacing), high)))
  end
  return math.max(from, low), math.min(to, high)
end

---The first window of a run.
---@param problem Problem
---@param starts number[][]? its start points, which take the place of the guess
---@param near boolean? the solver begins near a start, and widens its search by itself
---@return Window
function window.first(problem, starts, near)
  starts = starts or {}
  if not (problem._hints or starts[1]) then
    return {lower = problem.lower, upper = problem.upper}
  end

  local lower, upper = {}, {}
  for index = 1, problem.dim do
    lower[index], upper[index] = range_of(problem, index, starts,
      near and WIDE_FOR_NEAR or WIDE_FOR_ALL)
  end
  return {lower = lower, upper = upper}
end

local function middle(problem, index, low, high)
  local value = is_logarithmic(problem, index) and math.sqrt(low) * math.sqrt(high)
    or low / 2 + high / 2
  return math.max(low, math.min(around(problem, index, value), high))
end

---The point that a run evaluates after its start points: the guess, if the problem has one or needs
---one.
---@param problem Problem
---@param starts number[][]
---@return number[]?
function window.guess(problem, starts)
  local hints = problem._hints
  if not hints or starts[1] and not next(hints.guess) then return nil end

  local x = {}
  for index = 1, problem.dim do
    local has_default = hints.spread[index] or is_open(problem, index)
    x[index] = hints.guess[index] or starts[1] and starts[1][index]
      or problem._variables and problem._variables:place_in_order(index)
      or has_default and default_guess(problem, index)
      or middle(problem, index, problem.lower[index], problem.upper[index])
  end

  for _, start in ipairs(starts) do
    if tables.equal(start, x) then return nil end
  end
  return x
end

return window
