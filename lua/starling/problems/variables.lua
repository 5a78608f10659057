-- Named variables, and how their points turn into the driver's and back. The driver holds a point
-- as a flat list of coordinates: a variable with a size has that many, and a choice is its position
-- in the list of choices. Every `index` here is a coordinate's.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local point = require "starling.problems.point"
local variable = require "starling.problems.variable"

---@class Variables
---@field declared Variable[]
---@field names string[] of those
---@field has_lists boolean? some have a size
---@field at Variable[] this and the next five are by coordinate
---@field labels string[] such as "w[2]"
---@field bounds number[][]
---@field kinds integer[] as in src/core/space.h
---@field choices table<integer, any[]>
---@field steps table<integer, Steps>
---@field by_name metatable the metatable of its points
---@field to_user fun(raw: number[]): Point
local Variables = {}
Variables.__index = Variables

local variables = {}

local move = table.move

local function add_coordinates(parsed, declared)
  declared.first = #parsed.at + 1
  for place = 1, declared.size or 1 do
    local index = #parsed.at + 1
    parsed.at[index] = declared
    parsed.labels[index] = declared.size and declared.name .. "[" .. place .. "]" or declared.name
    parsed.bounds[index], parsed.kinds[index] = declared.range, declared.kind
    parsed.choices[index], parsed.steps[index] = declared.choices, declared.steps
  end
end

local function indices_where(parsed, holds)
  return tables.map(parsed.kinds, function(_, index)
    return holds(parsed, index) and index or nil
  end)
end

-- This runs at every evaluation.
local function converter(parsed)
  local whole = indices_where(parsed, Variables.is_whole)
  local stepped = tables.keys(parsed.steps)
  local chosen = tables.keys(parsed.choices)
  local all_choices, steps = parsed.choices, parsed.steps

  return function(x)
    for position = 1, #stepped do
      local index = stepped[position]
      x[index] = steps[index]:nearest(x[index])
    end
    for position = 1, #whole do
      local index = whole[position]
      x[index] = math.floor(x[index] + 0.5)
    end
    for position = 1, #chosen do
      local index = chosen[position]
      local choices, number = all_choices[index], x[index]
      x[index] = choices[number < 1 and 1 or number > #choices and #choices or number]
    end
    return parsed:gather(x)
  end
end

---@param list VariableDefinition[]
---@param problem_name string
---@return Variables
function variables.parse(list, problem_name)
  if not (tables.is_list(list) and #list > 0) then
    errors.fail("%s: 'variables' must be a list with at least one entry, such as %s", problem_name,
      variable.EXAMPLE)
  end

  local parsed = setmetatable({declared = {}, names = {}, at = {}, labels = {}, bounds = {},
    kinds = {}, choices = {}, steps = {}}, Variables)
  local taken = {}
  for position, given in ipairs(list) do
    local declared = variable.parse(given, position, problem_name)
    if taken[declared.name] then
      errors.fail("%s: two variables are called '%s'", problem_name, declared.name)
    elseif #parsed.at + (declared.size or 1) > core.most_variables then
      errors.fail("%s: the variables hold more than %s", problem_name,
        format.quantity(core.most_variables, "value"))
    end

    taken[declared.name] = true
    parsed.declared[position], parsed.names[position] = declared, declared.name
    parsed.has_lists = parsed.has_lists or declared.size ~= nil
    add_coordinates(parsed, declared)
  end

  parsed.by_name = point.by_name(parsed.names)
  parsed.to_user = converter(parsed)
  return parsed
end

---Plain data that tells these variables from others. The keys of stored results depend on it, so it
---mentions sizes and steps only where there are some.
---@return any[]
function Variables:identity()
  local kinds = tables.map(self.kinds, function(kind) return kind & ~variable.CHOICE end)
  local identity = {self.names, kinds, self.choices}
  if self.has_lists or next(self.steps) then
    identity[4] = tables.map(self.declared, function(declared)
      return {declared.size or false, declared.steps and declared.steps.step or false}
    end)
  end
  return identity
end

---Three numbers for each coordinate, as in src/core/domain.h; nil if none has steps.
---@return number[]?
function Variables:step_numbers()
  if not next(self.steps) then return nil end

  local numbers = {}
  for index = 1, #self.at do
    local steps = self.steps[index]
    tables.extend(numbers, steps and {steps.origin, steps.stride, steps.divisor} or {0, 0, 0})
  end
  return numbers
end

---Whether the driver holds only whole numbers there.
---@param index integer
---@return boolean
function Variables:is_whole(index)
  return self.kinds[index] & variable.WHOLE > 0
end

---@param index integer
---@return boolean
function Variables:is_logarithmic(index)
  return self.kinds[index] & variable.LOGARITHMIC > 0
end

---Whether it is a choice or in a permutation, so that no value is nearer to a guess than another.
---@param index integer
---@return boolean
function Variables:is_unordered(index)
  return self.kinds[index] & (variable.CHOICE | variable.PERMUTED) > 0
end

---Its place in a permutation, if it is in one.
---@param index integer
---@return integer?
function Variables:place_in_order(index)
  return self.kinds[index] & variable.PERMUTED > 0 and index - self.at[index].first + 1 or nil
end

---How far its values lie apart; nil if it is real.
---@param index integer
---@return number?
function Variables:spacing(index)
  return self.steps[index] and self.steps[index].step or self:is_whole(index) and 1 or nil
end

---The values that it may take on either side of a number, whatever its bounds.
---@param index integer
---@param value number
---@return number below
---@return number above
function Variables:around(index, value)
  if self.steps[index] then return self.steps[index]:around(value) end
  if self:is_whole(index) then return value // 1, -(-value // 1) end
  return value, value
end

local function rank_in_place(x, first, size)
  local places = {}
  for place = 1, size do
    places[place] = first + place - 1
  end
  table.sort(places, function(a, b) return x[a] < x[b] or x[a] == x[b] and a < b end)

  for rank, index in ipairs(places) do
    x[index] = rank + 0.0
  end
end

---Turns any numbers within the bounds into a point that the driver could hold, in place.
---@param x number[]
---@return number[] x
function Variables:settle(x)
  for index, declared in ipairs(self.at) do
    if self:place_in_order(index) == 1 then
      rank_in_place(x, index, declared.size)
    elseif declared.steps then
      x[index] = declared.steps:nearest(x[index])
    elseif self:is_whole(index) then
      x[index] = (x[index] + 0.5) // 1
    end
  end
  return x
end

---Turns a list by coordinate into one by variable that answers to their names, in place.
---@param x any[]
---@return Point
function Variables:gather(x)
  if self.has_lists then
    local list = self.declared
    for position = 1, #list do
      local first, size = list[position].first, list[position].size
      x[position] = size and move(x, first, first + size - 1, 1, {}) or x[first]
    end
    for index = #self.at, #list + 1, -1 do
      x[index] = nil
    end
  end
  return setmetatable(x, self.by_name)
end

local function is_flat(list, length)
  if not (tables.is_list(list) and #list == length) then return false end
  for _, value in ipairs(list) do
    if type(value) == "table" or core.array.is(value) then return false end
  end
  return true
end

-- Writes a variable's value at its coordinates.
local function scatter(values, declared, value, what, fills)
  if not declared.size then
    values[declared.first] = value
    return
  end

  if core.array.is(value) then value = value:totable() end
  if fills and type(value) ~= "table" then value = tables.filled(value, declared.size) end
  if not (type(value) == "table" and tables.is_list(value) and #value == declared.size) then
    errors.fail("%s: '%s' must be a list of %s; got %s", what, declared.name,
      format.quantity(declared.size, "value"),
      type(value) == "table" and "a list of " .. #value or errors.describe(value))
  end
  move(value, 1, declared.size, declared.first, values)
end

---The values of a list by variable, of a table by name, or of a flat list, by coordinate.
---@param x table<integer|string, any>
---@param what string its name in messages
---@param is_hint boolean? variables may be missing, and one value may stand for a whole list
---@return table<integer, any>
function Variables:by_coordinate(x, what, is_hint)
  if self.has_lists and is_flat(x, #self.at) then return tables.extend({}, x) end
  if self.has_lists and #x > #self.names then
    errors.fail("%s must have a value or a list for each variable (%s), or %s in all; got %d",
      what, format.series(self.names, "and"), format.quantity(#self.at, "value"), #x)
  end
  for _, key in ipairs(tables.keys(x)) do
    if not (self.names[key] or tables.position(self.names, key)) then
      errors.unknown("variable", key, self.names, what)
    end
  end

  local values = {}
  for position, declared in ipairs(self.declared) do
    local value = rawget(x, position)
    if value == nil then value = rawget(x, declared.name) end
    if value ~= nil or not is_hint then scatter(values, declared, value, what, is_hint) end
  end
  return values
end

---The variables' own guesses or spreads, by coordinate.
---@param field "guess"|"spread"
---@param what string
---@return table<integer, any>
function Variables:own_hints(field, what)
  local values = {}
  for _, declared in ipairs(self.declared) do
    if declared[field] ~= nil then scatter(values, declared, declared[field], what, true) end
  end
  return values
end

local function position_of_choice(choices, value, label, what)
  return tables.position(choices, value) or errors.fail("%s: '%s' must be %s; got %s", what, label,
    format.series(tables.map(choices, errors.describe)), errors.describe(value))
end

local function on_step(steps, value, label, what)
  options.argument(what, label, "number", value)
  local exact = steps:exactly(value)
  if exact then return exact end

  local below, above = steps:around(value)
  errors.fail("%s: '%s' goes in steps of %s, such as %s and %s; got %s", what, label,
    format.exact(steps.step), format.exact(below), format.exact(above), format.exact(value))
end

---One coordinate's value, as the driver holds it.
---@param index integer
---@param value any
---@param what string the point's name in messages
---@return number
function Variables:raw_value(index, value, what)
  local declared, label = self.at[index], self.labels[index]
  if declared.choices then return position_of_choice(declared.choices, value, label, what) end
  if declared.steps then return on_step(declared.steps, value, label, what) end
  if declared.type == "binary" and value ~= 0 and value ~= 1 then
    errors.fail("%s: '%s' must be 0 or 1; got %s", what, label, errors.describe(value))
  end

  options.argument(what, label, self:is_whole(index) and "count" or "number", value)
  return value
end

local function check_order(declared, raw, what)
  local seen = {}
  for index = declared.first, declared.first + declared.size - 1 do
    local item = raw[index]
    if seen[item] or item < 1 or item > declared.size then
      errors.fail("%s: '%s' must hold the numbers from 1 to %d, once each; it has %s%s", what,
        declared.name, declared.size, format.exact(item), seen[item] and " twice" or "")
    end
    seen[item] = true
  end
end

---Raises unless each permutation that is there has each of its items once.
---@param raw table<integer, number>
---@param what string
function Variables:check_orders(raw, what)
  for _, declared in ipairs(self.declared) do
    if declared.type == "permutation" and raw[declared.first] then
      check_order(declared, raw, what)
    end
  end
end

---From a list by variable, a table by name, or a flat list.
---@param x any
---@param what string the point's name in messages
---@return any raw
function Variables:to_raw(x, what)
  if type(x) ~= "table" or #x > #self.names and not self.has_lists then return x end

  local raw = self:by_coordinate(x, what)
  for index = 1, #self.at do
    raw[index] = self:raw_value(index, raw[index], what)
  end
  self:check_orders(raw, what)
  return raw
end

return variables
