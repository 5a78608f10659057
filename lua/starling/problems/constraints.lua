-- A definition's constraints and equalities. Each is a function, or stands for values that the
-- objective returns after its own: their count, or their names.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"

---@class Terms a point's values of each kind, as in src/core/terms.h
---@field constraints number[]?
---@field equalities number[]?
---@field residuals number[]?
---@field named boolean? a function gave its values by name

---@class Constraints
---@field constraints (function|integer)?
---@field equalities (function|integer)?
---@field names table<string, string[]> by kind, as far as this process knows them
---@field has_met_names boolean? a function has given names in this process
---@field returned integer how many values the objective adds
---@field objectives integer
---@field tolerance number
local Constraints = {}
Constraints.__index = Constraints

Constraints.kinds = {"constraints", "equalities"}

local KINDS, USUAL_TOLERANCE, MOST_RETURNED = Constraints.kinds, 1e-4, 1e6

local function check_names(list, kind, owner)
  local names = tables.map(list, function(name, index)
    return options.argument(owner, ("%s[%d]"):format(kind, index), "text", name)
  end)
  if not (names[1] and tables.is_list(list) and #tables.distinct(names) == #names) then
    errors.fail("%s: '%s' must be a function, a count, or a list of different names; got %s", owner,
      kind, errors.describe(list))
  end
  return names
end

---@param fields Definition
---@param objectives integer
---@param owner string
---@return Constraints
function Constraints.new(fields, objectives, owner)
  local self = {
    names = {},
    returned = 0,
    objectives = objectives,
    tolerance = fields.tolerance or USUAL_TOLERANCE,
  }

  for _, kind in ipairs(KINDS) do
    local given = fields[kind]
    if type(given) == "table" then
      self.names[kind] = check_names(given, kind, owner)
      given = #given
    end
    self[kind] = given ~= nil and options.argument(owner, kind, "count", given,
      {low = 1, high = MOST_RETURNED, may_be_function = true}) or nil
    if type(self[kind]) == "number" then self.returned = self.returned + self[kind] end
  end
  return setmetatable(self, Constraints)
end

-- What table.pack makes of no values, or of nils, is a list. Beside other names, `n` is one too.
local function has_names(value)
  if type(value) ~= "table" or #value > 0 then return false end

  local first = next(value)
  local is_count = first == "n" and next(value, first) == nil and math.type(value.n) == "integer"
    and value.n >= 0
  return type(first) == "string" and not is_count
end

local function in_order_of(names, by_name, kind)
  local list, count = {n = #names}, 0
  for index, name in ipairs(names) do
    list[index] = by_name[name]
  end
  for _ in pairs(by_name) do
    count = count + 1
  end

  for index = 1, #names do
    if list[index] == nil or count ~= #names then
      error(("'%s' must have the same names each time, which are %s; got %s"):format(kind,
        format.series(names, "and"), errors.describe(by_name)), 0)
    end
  end
  return list
end

local function names_in(by_name, kind)
  local names = tables.keys(by_name)
  for _, name in ipairs(names) do
    if type(name) ~= "string" then
      error(("'%s' must return a list without holes, or names for all its values; got %s")
        :format(kind, errors.describe(by_name)), 0)
    end
  end
  return names
end

local function is_packed(list)
  local count = list.n
  for key in pairs(list) do
    local is_within = math.type(key) == "integer" and key >= 1 and key <= count
    if key ~= "n" and not is_within then return false end
  end
  return true
end

-- Anything that a walk along the list would miss is refused: it would count as met.
local function as_list(name, ...)
  local list = ...
  if type(list) ~= "table" then return table.pack(list, select(2, ...)) end
  if select("#", ...) > 1 then error(("'%s' must return one list; got more"):format(name), 0) end
  if not (math.type(list.n) == "integer" and is_packed(list) or tables.is_list(list)) then
    error(("'%s' must return a list without holes, or names for all its values; got %s")
      :format(name, errors.describe(list)), 0)
  end
  return list
end

-- What a function returned, as a list. Named values come in the order of the alphabet.
function Constraints:_listed(kind, terms, ...)
  local returned = ...
  if not has_names(returned) or select("#", ...) > 1 then return as_list(kind, ...) end

  self.names[kind] = self.names[kind] or names_in(returned, kind)
  self.has_met_names = true
  terms.named = true
  return in_order_of(self.names[kind], returned, kind)
end

-- The objective may give declared names in a table, in the place of their list.
function Constraints:_declared_in(by_name)
  local wanted = {}
  for _, kind in ipairs(KINDS) do
    local names = type(self[kind]) == "number" and self.names[kind]
    if names and by_name[names[1]] ~= nil then tables.extend(wanted, names) end
  end
  if not wanted[1] then
    error(("it returned %s; declare those names, as in constraints = {\"%s\"}")
      :format(errors.describe(by_name), tables.keys(by_name)[1]), 0)
  end
  return in_order_of(wanted, by_name, "constraints")
end

---Takes what an objective returned, as numbers or lists of them.
---@param ... any
---@return number[] values the objectives', and then those of the constraints
function Constraints:flatten(...)
  local values = {}
  for _, value in ipairs {...} do
    if has_names(value) then value = self:_declared_in(value) end
    tables.extend(values, type(value) == "table" and as_list("objective", value) or {value})
  end
  if #values ~= self.objectives + self.returned then
    error(("it must return %s and then %s; got %s"):format(
      format.quantity(self.objectives, "objective"), format.quantity(self.returned, "constraint"),
      format.quantity(#values, "value")), 0)
  end
  return values
end

---@param x Point
---@param values number[]? from `flatten`, if the objective adds any
---@return Terms
function Constraints:terms(x, values)
  local terms, taken = {}, self.objectives
  for position = 1, #KINDS do
    local kind = KINDS[position]
    local declared = self[kind]
    if type(declared) == "number" then
      terms[kind] = table.move(values, taken + 1, taken + declared, 1, {})
      taken = taken + declared
    elseif declared then
      terms[kind] = self:_listed(kind, terms, declared(x))
    end
  end
  return terms
end

-- NaN passes through, and makes the evaluation a failed one.
function Constraints:_excess(terms, kind, slack)
  local list, sum = terms[kind], 0.0
  if not list then return sum end

  for index = 1, list.n or #list do
    local value = list[index]
    if type(value) ~= "number" then
      local names = self.names[kind]
      error(("'%s' must return a list of numbers; entry %s is %s"):format(kind,
        names and names[index] or index, errors.describe(value)), 0)
    end
    sum = sum + math.max(slack and math.abs(value) - slack or value, 0.0)
  end
  return sum
end

---The sum of all that a point exceeds them by.
---@param terms Terms
---@return number
function Constraints:violation(terms)
  return self:_excess(terms, "constraints") + self:_excess(terms, "equalities", self.tolerance)
end

---The kind, if any, that only the objective can give and that the lists lack.
---@param lists {constraints: any, equalities: any}
---@return string?
function Constraints:missing_from(lists)
  for _, kind in ipairs(KINDS) do
    if type(self[kind]) == "number" and lists[kind] == nil then return kind end
  end
end

function Constraints:_check_told(list, kind, place)
  local count, names = type(self[kind]) == "number" and self[kind], self.names[kind]
  if type(list) == "number" then list = {list} end
  if names and has_names(list) then
    local fits, listed = pcall(in_order_of, names, list, kind)
    if not fits then errors.fail("%s: %s", place, listed) end
    list = table.move(listed, 1, #names, 1, {})
  end

  local fits = type(list) == "table" and tables.is_list(list) and #list == (count or #list)
  for _, value in ipairs(fits and list or {}) do
    fits = fits and type(value) == "number"
  end

  if not fits then
    errors.fail("%s: '%s' must be a list of %s; got %s", place, kind,
      count and format.quantity(count, "number") or "numbers", errors.describe(list))
  end
  return list
end

---The terms, where the caller has told some lists. Those take the place of the functions.
---@param x Point
---@param lists {constraints: any, equalities: any}
---@param place string the entry's name in messages
---@return Terms
function Constraints:told_terms(x, lists, place)
  local terms = {}
  for _, kind in ipairs(KINDS) do
    if lists[kind] ~= nil then
      terms[kind] = self:_check_told(lists[kind], kind, place)
    elseif self[kind] then
      terms[kind] = self:_listed(kind, terms, self[kind](x))
    end
  end
  return terms
end

return Constraints
