-- Checks what the caller gives to run:tell, and puts it in the form that the evaluation path takes.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"

---@class ToldEntry: {[integer]: number|number[]} the values, and what is known of the constraints
---@field constraints number[]?
---@field equalities number[]?

---@class Told
---@field tickets integer[]
---@field values number[] those of all objectives, in one flat list
---@field violations number[]
---@field terms table<integer, Terms> of those that have any

local told = {}

local ENTRY_FIELDS = {"constraints", "equalities"}

-- One NaN may stand for all the objectives, and their list may be wrapped in the entry.
local function values_of(entry, width, place)
  local values = type(entry) == "table" and entry or {entry}
  if #values == 1 and type(values[1]) == "table" then values = values[1] end
  if #values == 1 and values[1] ~= values[1] then return tables.filled(values[1], width) end

  local fits = #values == width
  for position = 1, width do
    fits = fits and type(values[position]) == "number"
  end
  if not fits then
    errors.fail("%s must be %s, or NaN for a failure; got %s", place,
      width == 1 and "a number" or ("a list of %d numbers"):format(width), errors.describe(entry))
  end
  return table.move(values, 1, width, 1, {})
end

local function lists_of(entry, place)
  local lists = {}
  for key, list in pairs(type(entry) == "table" and entry or {}) do
    if type(key) == "string" and key ~= "n" then
      if not tables.position(ENTRY_FIELDS, key) then
        errors.unknown("field", key, ENTRY_FIELDS, place)
      end
      lists[key] = list
    end
  end
  return lists
end

-- Also gives the terms.
local function violation_of(run, ticket, lists, failed, place)
  local problem = run.problem
  if not (problem._constraints or next(lists)) then return 0 end

  local constraints = problem:_constraint_rules()
  local missing = constraints:missing_from(lists)
  if missing and failed then return 0 end
  if missing then
    errors.fail("%s lacks its %s; write {value, %s = {...}}, or give the violations too", place,
      missing, missing)
  end

  local terms = constraints:told_terms(problem:_to_user(run._path:point(ticket)), lists, place)
  return constraints:violation(terms), terms
end

local function check_given_violation(violation, lists, key)
  if type(violation) ~= "number" then
    errors.fail("tell: violations[%d] must be a number, or NaN for a failure; got %s", key,
      errors.describe(violation))
  elseif next(lists) then
    errors.fail("tell: give values[%d] its constraints or a violation, not both", key)
  end
  return violation
end

-- `keys` says where in the caller's tables each ticket's entry is.
local function read(run, tickets, keys, entries, violations)
  local answers = {tickets = tickets, values = {}, violations = {}, terms = {}}
  for index, key in ipairs(keys) do
    local place = ("tell: values[%d]"):format(key)
    local values = values_of(entries[key], #run.problem._signs, place)
    local lists = lists_of(entries[key], place)

    tables.extend(answers.values, values)
    if violations then
      answers.violations[index] = check_given_violation(violations[key], lists, key)
    else
      local failed = values[1] ~= values[1]
      answers.violations[index], answers.terms[index] =
        violation_of(run, tickets[index], lists, failed, place)
    end
  end
  return answers
end

local function check_length(list, name, count, item)
  if type(list) ~= "table" or #list ~= count then
    errors.fail("tell: '%s' must be a list of %s, one for each point asked; got %s", name,
      format.quantity(count, item),
      type(list) == "table" and "a list of " .. #list or errors.describe(list))
  end
end

---Of a whole batch, in the order in which it was asked.
---@param run Run
---@param entries (number|ToldEntry)[]
---@param violations number[]?
---@return Told
function told.in_order(run, entries, violations)
  local tickets = run._path:awaited()
  if not tickets[1] then errors.fail("tell: no points await values; call run:ask() first") end
  if core.array.is(entries) then entries = entries:totable("rows") end
  if core.array.is(violations) then violations = violations:totable() end
  check_length(entries, "values", #tickets, run.problem.objectives and "list" or "number")
  if violations ~= nil then check_length(violations, "violations", #tickets, "number") end

  local positions = tables.map(tickets, function(_, index) return index end)
  return read(run, tickets, positions, entries, violations)
end

---Of any open tickets.
---@param run Run
---@param entries table<integer, number|ToldEntry>
---@param violations table<integer, number>?
---@return Told
function told.by_ticket(run, entries, violations)
  if type(entries) ~= "table" or violations ~= nil and type(violations) ~= "table" then
    errors.fail("tell: an asynchronous run takes its values by ticket, as in "
      .. "run:tell {[ticket] = value}")
  end

  local tickets = tables.keys(entries)
  for _, ticket in ipairs(tickets) do
    if math.type(ticket) ~= "integer" or not run._path:point(ticket) then
      errors.fail("tell: %s is no open ticket; an asynchronous run takes each ticket of run:ask(n) "
        .. "once, as in run:tell {[ticket] = value}", errors.describe(ticket))
    end
  end
  return read(run, tickets, tickets, entries, violations)
end

return told
