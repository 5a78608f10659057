-- One entry of a definition's `variables`, checked.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Steps = require "starling.problems.steps"

---@class VariableDefinition: {[1]: number?, [2]: number?}
---@field name string?
---@field type ("real"|"integer"|"binary"|"categorical"|"permutation")?
---@field scale ("linear"|"log")?
---@field step number?
---@field size integer?
---@field choices (string|number|boolean)[]?
---@field guess any
---@field spread (number|number[])?

---@class Variable: VariableDefinition
---@field name string
---@field range number[] the bounds of each of its coordinates
---@field kind integer a sum of the flags below
---@field steps Steps?
---@field first integer its first coordinate

-- The flags of src/core/space.h.
local LOGARITHMIC, WHOLE, CHOICE, PERMUTED, STEPPED = 1, 2, 4, 8, 16

local variable = {
  LOGARITHMIC = LOGARITHMIC,
  WHOLE = WHOLE,
  CHOICE = CHOICE,
  PERMUTED = PERMUTED,
  STEPPED = STEPPED,
  EXAMPLE = '{name = "d", 0.1, 2}, perhaps with type = "integer" or scale = "log"',
}

local LARGEST_WHOLE, LARGEST_STEP = 2^51, 1e100

local fields = {
  {name = "name", kind = "text"},
  {name = "type", kind = "choice",
    choices = {"real", "integer", "binary", "categorical", "permutation"}},
  {name = "scale", kind = "choice", choices = {"linear", "log"}},
  {name = "step", kind = "number", above = 0, high = LARGEST_STEP},
  {name = "size", kind = "count", low = 1, high = core.most_variables},
  {name = "choices", kind = "table"},
  {name = "guess", kind = "any"},
  {name = "spread", kind = "any"},
}

local function refuse_fields(given, owner, what, ...)
  for _, name in ipairs {...} do
    if given[name] ~= nil then errors.fail("%s: %s takes no '%s'", owner, what, name) end
  end
end

-- Each of these takes the checked fields and the bounds, and gives the range and the kind.
local parsers = {}

function parsers.categorical(given, range, owner)
  if next(range) or given.scale or given.type and given.type ~= "categorical" then
    errors.fail("%s: 'choices' takes the place of bounds, type and scale", owner)
  end
  refuse_fields(given, owner, "a choice", "step")
  local choices = given.choices
  if not (tables.is_list(choices) and #choices > 0) then
    errors.fail("%s: 'choices' must be a list of values", owner)
  end

  local seen = {}
  for _, choice in ipairs(choices) do
    if not (options.is_finite(choice) or type(choice) == "string" or type(choice) == "boolean") then
      errors.fail("%s: a choice is text, a number, true or false; got %s", owner,
        errors.describe(choice))
    elseif seen[choice] then
      errors.fail("%s: the choice %s is there twice", owner, errors.describe(choice))
    end
    seen[choice] = true
  end
  return {1, #choices}, WHOLE + CHOICE
end

function parsers.binary(given, range, owner)
  refuse_fields(given, owner, "a binary variable", "scale", "step")
  if next(range) and not (range[1] == 0 and range[2] == 1) then
    errors.fail("%s: a binary variable is 0 or 1, and needs no bounds; got %s", owner,
      errors.describe(range))
  end
  return {0, 1}, WHOLE
end

function parsers.permutation(given, range, owner)
  refuse_fields(given, owner, "a permutation", "scale", "step", "spread")
  if next(range) or not given.size then
    errors.fail('%s: a permutation has a size and no bounds, as in {name = "order", '
      .. 'type = "permutation", size = 10}', owner)
  end
  return {1, given.size}, WHOLE + PERMUTED
end

function parsers.real(given, range, owner)
  local logarithmic = given.scale == "log"
  if logarithmic then refuse_fields(given, owner, "a logarithmic scale", "step") end

  if next(range) == nil then
    range = {logarithmic and 0 or -math.huge, math.huge}
  elseif not options.is_open_range(range) then
    errors.fail("%s needs both its bounds, in order, as in {name = \"d\", 0, 1} or "
      .. "{name = \"d\", 0, math.huge}, or neither; got %s", owner, errors.describe(range))
  elseif logarithmic and range[1] <= 0 then
    errors.fail("%s: a logarithmic scale needs bounds above 0; got %s", owner,
      errors.describe(range))
  end
  return range, logarithmic and LOGARITHMIC or 0
end

local function is_whole_bound(bound)
  return math.abs(bound) == math.huge or bound % 1 == 0 and math.abs(bound) <= LARGEST_WHOLE
end

function parsers.integer(given, bounds, owner)
  if given.scale == "log" and next(bounds) == nil then bounds = {1, math.huge} end
  local range, kind = parsers.real(given, bounds, owner)

  if not (is_whole_bound(range[1]) and is_whole_bound(range[2])) then
    errors.fail("%s: an integer's bounds must be whole numbers below 2^51; got %s", owner,
      errors.describe(range))
  elseif not is_whole_bound(given.step or 1) then
    errors.fail("%s: an integer's step must be a whole number below 2^51; got %s", owner,
      errors.describe(given.step))
  end
  return range, kind + WHOLE
end

-- An upper bound between two steps gives way to the lower of them.
local function add_steps(parsed, owner)
  local low, high = table.unpack(parsed.range)
  local steps = Steps.new(low, high, parsed.step, owner)
  parsed.steps = steps
  parsed.range = {low, high < math.huge and steps.high or high}
  parsed.kind = STEPPED + (steps.is_whole and parsed.type ~= "real" and WHOLE or 0)
end

---@param given any
---@param index integer its place in the list
---@param problem_name string
---@return Variable
function variable.parse(given, index, problem_name)
  local named = tables.merge(options.argument(problem_name, ("variables[%d]"):format(index),
    "table", given))
  local owner = ("%s: variable %s"):format(problem_name,
    type(named.name) == "string" and named.name or index)
  local range = {named[1], named[2]}
  named[1], named[2] = nil, nil

  local valid, parsed = pcall(options.check, fields, named, owner)
  if not valid then error(("%s (a variable is written %s)"):format(parsed, variable.EXAMPLE), 0) end

  local parse = parsers[parsed.choices and "categorical" or parsed.type or "real"]
  parsed.range, parsed.kind = parse(parsed, range, owner)
  if parsed.step then add_steps(parsed, owner) end
  parsed.name = parsed.name or "x" .. index
  parsed.choices = parsed.choices and tables.extend({}, parsed.choices)
  return parsed
end

return variable
