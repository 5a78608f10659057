-- Checks options against their declarations, which also feed help and completion.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"

---@class Option
---@field name string
---@field kind "count"|"number"|"flag"|"choice"|"range"|"open range"|"text"|"function"|"table"|"any"
---@field help string
---@field default any
---@field absent string? what happens when there is no default
---@field low number?
---@field high number?
---@field above number? an excluded lower limit
---@field choices string[]? the names that a choice or a number may take
---@field may_be_function boolean? a function is taken too: for a solver's number, a ramp
---@field fixed boolean? cannot change during a run

---@alias OptionValues table<string, any> by the option's name
---@alias NamedSpec string|{[1]: string, [string]: any} a name, alone or with options

local options = {}

local DEEPEST = 12

---@param value any
---@return boolean
function options.is_finite(value)
  return type(value) == "number" and value > -math.huge and value < math.huge
end

---Whether the value is {low, high}, finite and in order.
---@param value any
---@return boolean
function options.is_range(value)
  return type(value) == "table" and #value == 2 and options.is_finite(value[1])
    and options.is_finite(value[2]) and value[1] <= value[2]
end

---Whether the value is {low, high} in order, where either may be infinite on its own side.
---@param value any
---@return boolean
function options.is_open_range(value)
  return type(value) == "table" and #value == 2
    and (options.is_finite(value[1]) or value[1] == -math.huge)
    and (options.is_finite(value[2]) or value[2] == math.huge) and value[1] <= value[2]
end

local function within(option, number)
  return number >= (option.low or -math.huge) and number <= (option.high or math.huge)
    and (not option.above or number > option.above)
end

local function of_type(name, wording)
  return {wording, function(_, value)
    if type(value) == name then return value end
  end}
end

-- Per kind: its wording, and a function that returns the accepted value or nil.
local kinds = {
  count = {"a whole number", function(option, value)
    local count = type(value) == "number" and math.tointeger(value)
    return count and within(option, count) and count or nil
  end},
  number = {"a number", function(option, value)
    return type(value) == "number" and within(option, value) and value or nil
  end},
  range = {"{low, high}, finite and in order", function(_, value)
    return options.is_range(value) and {value[1], value[2]} or nil
  end},
  ["open range"] = {"{low, high} in order, with math.huge for no bound", function(_, value)
    return options.is_open_range(value) and {value[1], value[2]} or nil
  end},
  choice = {nil, function() end},
  any = {"anything", function(_, value) return value end},
  flag = of_type("boolean", "true or false"),
  -- A path or a program's argument would silently end at a zero byte.
  text = {"text", function(_, value)
    return type(value) == "string" and not value:find("\0", 1, true) and value or nil
  end},
  table = of_type("table", "a table"),
  ["function"] = of_type("function", "a function"),
}

local function limits(option)
  local low, high = option.low, option.high ~= math.huge and option.high
  if low and high then return (" from %s to %s"):format(format.exact(low), format.exact(high)) end
  if low then return (" of at least %s"):format(format.exact(low)) end
  return option.above and " above " .. format.exact(option.above) or ""
end

---What an option may be, in words.
---@param option Option
---@return string
function options.allowed(option)
  local wording = kinds[option.kind][1]
  local forms = {wording and wording .. limits(option)}
  for _, choice in ipairs(option.choices or {}) do
    forms[#forms + 1] = '"' .. choice:gsub("\t", "\\t") .. '"'
  end
  forms[#forms + 1] = option.may_be_function and "a function" or nil
  return format.series(forms)
end

---Returns the value, with a whole float made an integer where a count is wanted, or raises.
---@param option Option
---@param value any
---@param owner string
---@return any
function options.check_one(option, value, owner)
  if option.may_be_function and type(value) == "function" then return value end
  if option.choices and tables.position(option.choices, value) then return value end
  local accepted = kinds[option.kind][2](option, value)
  if accepted ~= nil then return accepted end
  local meant = type(value) == "string" and errors.nearest(value, option.choices or {})
  errors.fail("%s: '%s' must be %s; got %s%s", owner, option.name, options.allowed(option),
    errors.describe(value), meant and ("; did you mean '%s'?"):format(meant) or "")
end

---The options that were given, checked.
---@param declared Option[]
---@param given OptionValues?
---@param owner string what takes them, for messages
---@return OptionValues
function options.check(declared, given, owner)
  if given ~= nil and type(given) ~= "table" then
    errors.fail("%s: the options must be a table; got %s", owner, errors.describe(given))
  end
  local checked = {}
  for _, name in ipairs(tables.keys(given or {})) do
    local option = tables.named(declared, name)
    if type(name) ~= "string" then
      errors.fail("%s: %s has no name; write options as name = value", owner,
        errors.describe(given[name]))
    elseif not option then
      errors.unknown("option", name, tables.pluck(declared, "name"), owner)
    end
    checked[name] = options.check_one(option, given[name], owner)
  end
  return checked
end

---As `check`, with defaults for the rest.
---@param declared Option[]
---@param given OptionValues?
---@param owner string
---@return OptionValues
function options.resolve(declared, given, owner)
  local resolved = options.check(declared, given, owner)
  for _, option in ipairs(declared) do
    if resolved[option.name] == nil then resolved[option.name] = option.default end
  end
  return resolved
end

---Raises if a spec, or a list of them, is nested without end.
---@param spec any
---@param kind string such as "solver", for messages
---@param depth integer? of the spec itself
function options.check_nesting(spec, kind, depth)
  if type(spec) ~= "table" then return end
  if depth == DEEPEST then
    errors.fail("a %s contains itself, or is nested more than %d deep", kind, DEEPEST)
  end
  for key, item in next, spec do
    if type(key) ~= "string" or key == "parts" then
      options.check_nesting(item, kind, (depth or 0) + 1)
    end
  end
end

---Splits a spec, which is a name or {name, option = value, ...}.
---@param spec any
---@param kind string such as "solver", for messages
---@return string name
---@return OptionValues given
function options.split_spec(spec, kind)
  if type(spec) == "string" then spec = {spec} end
  if type(spec) ~= "table" or type(spec[1]) ~= "string" or spec[1]:find("\0", 1, true) then
    errors.fail("a %s is a name, or a table of a name and options; got %s", kind,
      errors.describe(spec))
  end
  options.check_nesting(spec, kind)
  local given = tables.merge(spec)
  given[1] = nil
  return spec[1], given
end

---Checks a positional argument as if it were an option.
---@param owner string
---@param name string
---@param kind string
---@param value any
---@param more table<string, any>? further fields of the Option
---@return any
function options.argument(owner, name, kind, value, more)
  return options.check_one(tables.merge({name = name, kind = kind}, more), value, owner)
end

---Returns a list of numbers without NaN, or raises.
---@param list any
---@param owner string
---@param name string
---@param least integer the fewest that it may have
---@return number[]
function options.numbers(list, owner, name, least)
  if type(list) ~= "table" or #list < least then
    errors.fail("%s: '%s' must be a list of at least %s; got %s", owner, name,
      format.quantity(least, "number"), errors.describe(list))
  end
  for index = 1, #list do
    if type(list[index]) ~= "number" or list[index] ~= list[index] then
      errors.fail("%s: %s[%d] must be a number; got %s", owner, name, index,
        errors.describe(list[index]))
    end
  end
  return list
end

---Raises unless the value is a list of equally long lists of numbers.
---@param list any
---@param owner string
---@param name string
---@param length integer? what each must have
---@return integer? length nil if there are none
function options.vectors(list, owner, name, length)
  for index = 1, #options.argument(owner, name, "table", list) do
    local found = #options.numbers(list[index], owner, ("%s[%d]"):format(name, index), 1)
    if found ~= (length or found) then
      errors.fail("%s: %s[%d] must have %d values; got %d", owner, name, index, length, found)
    end
    length = found
  end
  return length
end

return options
