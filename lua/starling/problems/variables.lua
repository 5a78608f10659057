-- Named variables: real, integer or categorical, and perhaps on a logarithmic scale.
-- The driver holds a choice as its position in the list.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class VariableDefinition: {[1]: number?, [2]: number?}
---@field name string?
---@field type ("real"|"integer"|"categorical")?
---@field scale ("linear"|"log")?
---@field choices (string|number|boolean)[]?
---@field guess (string|number|boolean)?
---@field spread number?

---@class Variables
---@field names string[]
---@field bounds number[][]
---@field kinds integer[] as in src/core/space.h
---@field choices table<integer, any[]>
---@field guess table<integer, any> of those that have one, as the user gave it
---@field spread table<integer, any> likewise
---@field by_name metatable the metatable of its points
---@field identity any[]
---@field to_user fun(raw: number[]): Point
local Variables = {}
Variables.__index = Variables

local variables = {}

local LOGARITHMIC, WHOLE, CHOICE, LARGEST_WHOLE, MOST_SHOWN = 1, 2, 4, 2^51, 100

local EXAMPLE = '{name = "d", 0.1, 2}, perhaps with type = "integer" or scale = "log"'

local fields = {
  {name = "name", kind = "text"},
  {name = "type", kind = "choice", choices = {"real", "integer", "categorical"}},
  {name = "scale", kind = "choice", choices = {"linear", "log"}},
  {name = "choices", kind = "table"},
  {name = "guess", kind = "any"},
  {name = "spread", kind = "number"},
}

local function parse_choices(variable, range, owner)
  if range[1] or variable.scale or variable.type and variable.type ~= "categorical" then
    errors.fail("%s: 'choices' takes the place of bounds, type and scale", owner)
  end
  local choices = variable.choices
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

local function is_whole_bound(bound)
  return math.abs(bound) == math.huge or bound % 1 == 0 and math.abs(bound) <= LARGEST_WHOLE
end

local function parse_range(variable, range, owner)
  local whole, logarithmic = variable.type == "integer", variable.scale == "log"
  if next(range) == nil then
    range = {logarithmic and (whole and 1 or 0) or -math.huge, math.huge}
  elseif not options.is_open_range(range) then
    errors.fail("%s needs both its bounds, in order, as in {name = \"d\", 0, 1} or "
      .. "{name = \"d\", 0, math.huge}, or neither; got %s", owner, errors.describe(range))
  elseif logarithmic and range[1] <= 0 then
    errors.fail("%s: a logarithmic scale needs bounds above 0; got %s", owner,
      errors.describe(range))
  end

  if whole and not (is_whole_bound(range[1]) and is_whole_bound(range[2])) then
    errors.fail("%s: an integer's bounds must be whole numbers below 2^51; got %s", owner,
      errors.describe(range))
  end
  return range, (whole and WHOLE or 0) + (logarithmic and LOGARITHMIC or 0)
end

---A metatable with which a point answers to its variables' names.
---@param names string[]
---@return metatable
function variables.by_name(names)
  local positions = {}
  for index, name in ipairs(names) do
    positions[name] = index
  end
  return {
    __name = "starling.point",
    __fields = names,
    __tostring = function(x) return variables.text(x, names) end,
    __index = function(x, name) return rawget(x, positions[name]) end,
    __newindex = function(x, name, value) rawset(x, positions[name] or name, value) end,
  }
end

local function converter(parsed)
  local by_name = parsed.by_name
  local whole = tables.map(parsed.kinds, function(_, index)
    return parsed:is_whole(index) and index or nil
  end)
  return function(x)
    for position = 1, #whole do
      local index = whole[position]
      local choices, number = parsed.choices[index], math.floor(x[index] + 0.5)
      x[index] = number
      if choices then x[index] = choices[math.max(1, math.min(number, #choices))] end
    end
    return setmetatable(x, by_name)
  end
end

---@param list VariableDefinition[]
---@param problem_name string
---@return Variables
function variables.parse(list, problem_name)
  if not (tables.is_list(list) and #list > 0) then
    errors.fail("%s: 'variables' must be a list with at least one entry, such as %s", problem_name,
      EXAMPLE)
  end
  local parsed, taken = {names = {}, bounds = {}, kinds = {}, choices = {}}, {}
  parsed.guess, parsed.spread = {}, {}
  for index, given in ipairs(list) do
    local named = tables.merge(options.argument(problem_name, ("variables[%d]"):format(index),
      "table", given))
    local owner, range = ("%s: variable %s"):format(problem_name, type(named.name) == "string"
      and named.name or index), {named[1], named[2]}
    named[1], named[2] = nil, nil
    local valid, variable = pcall(options.check, fields, named, owner)
    if not valid then error(("%s (a variable is written %s)"):format(variable, EXAMPLE), 0) end
    local name, parse = variable.name or "x" .. index,
      (variable.choices or variable.type == "categorical") and parse_choices or parse_range
    if taken[name] then errors.fail("%s: two variables are called '%s'", problem_name, name) end
    parsed.bounds[index], parsed.kinds[index] = parse(variable, range, owner)
    taken[name], parsed.names[index], parsed.choices[index] = true, name,
      variable.choices and tables.extend({}, variable.choices)
    parsed.guess[index], parsed.spread[index] = variable.guess, variable.spread
  end
  setmetatable(parsed, Variables).by_name = variables.by_name(parsed.names)
  local kinds = tables.map(parsed.kinds, function(kind) return kind & ~CHOICE end)
  parsed.identity, parsed.to_user = {parsed.names, kinds, parsed.choices}, converter(parsed)
  return parsed
end

---Whether the variable is an integer or a choice.
---@param index integer
---@return boolean
function Variables:is_whole(index)
  return self.kinds[index] & WHOLE > 0
end

---@param index integer
---@return boolean
function Variables:is_logarithmic(index)
  return self.kinds[index] & LOGARITHMIC > 0
end

---Whether its values have no order, so that none is nearer to a guess than another.
---@param index integer
---@return boolean
function Variables:is_unordered(index)
  return self.choices[index] ~= nil
end

---The values of a list, or of a table by name. Some may be missing.
---@param x table<integer|string, any>
---@param what string its name in messages
---@return table<integer, any>
function Variables:by_position(x, what)
  for _, key in ipairs(tables.keys(x)) do
    if not (self.names[key] or tables.position(self.names, key)) then
      errors.unknown("variable", key, self.names, what)
    end
  end

  local values = {}
  for index, name in ipairs(self.names) do
    values[index] = rawget(x, index)
    if values[index] == nil then values[index] = rawget(x, name) end
  end
  return values
end

---One variable's value, as the driver holds it.
---@param index integer
---@param value any
---@param what string the point's name in messages
---@return number
function Variables:raw_value(index, value, what)
  local name, choices = self.names[index], self.choices[index]
  local raw = choices and tables.position(choices, value)
  if choices and not raw then
    errors.fail("%s: '%s' must be %s; got %s", what, name,
      format.series(tables.map(choices, errors.describe)), errors.describe(value))
  end

  options.argument(what, name, self:is_whole(index) and "count" or "number", raw or value)
  return raw or value
end

---From a list, or a table by name.
---@param x any
---@param what string the point's name in messages
---@return any raw
function Variables:to_raw(x, what)
  if type(x) ~= "table" or #x > #self.names then return x end

  local raw = self:by_position(x, what)
  for index = 1, #self.names do
    raw[index] = self:raw_value(index, raw[index], what)
  end
  return raw
end

---A point as it could be typed.
---@param x Point
---@param names string[]?
---@return string
function variables.text(x, names)
  local pieces = {}
  for index = 1, math.min(#x, MOST_SHOWN) do
    pieces[index] = (names and names[index] .. " = " or "") .. errors.describe(x[index])
  end
  return "{" .. table.concat(pieces, ", ") .. (#x > MOST_SHOWN and ", ...}" or "}")
end

return variables
