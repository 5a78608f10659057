-- Wraps an objective that has constraints or named variables, for src/bind/lua_objective.c.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local variables = require "starling.problems.variables"

local wrapper = {}

local USUAL_TOLERANCE = 1e-4

-- Anything that a walk along the list would miss is refused: it would count as met.
local function as_list(name, ...)
  local list = ...
  if type(list) ~= "table" then return table.pack(list, select(2, ...)) end
  if select("#", ...) > 1 then error(("'%s' must return one list; got more"):format(name), 0) end
  if not (list.n or tables.is_list(list)) then
    error(("'%s' must return a list of numbers, without names or holes; got %s")
      :format(name, errors.describe(list)), 0)
  end
  return list
end

-- NaN passes through, and makes the evaluation a failed one.
local function excess(list, name, slack)
  local sum = 0.0
  for index = 1, list.n or #list do
    local value = list[index]
    if type(value) ~= "number" then
      error(("'%s' must return a list of numbers; entry %d is %s"):format(name, index,
        errors.describe(value)), 0)
    end
    sum = sum + math.max(slack and math.abs(value) - slack or value, 0.0)
  end
  return sum
end

---The sum of all that a point exceeds its constraints by; nil if there are none.
---@param fields table a definition
---@return (fun(x: table): number)?
function wrapper.violation(fields)
  local constraints, equalities, tolerance = fields.constraints, fields.equalities, fields.tolerance
    or USUAL_TOLERANCE
  return (constraints or equalities) and function(x)
    return (constraints and excess(as_list("constraints", constraints(x)), "constraints") or 0.0)
      + (equalities and excess(as_list("equalities", equalities(x)), "equalities", tolerance)
        or 0.0)
  end
end

---@param objective function
---@param batch boolean?
---@param named Variables?
---@param violation (fun(x: table): number)?
---@return function
function wrapper.around(objective, batch, named, violation)
  local to_user = named and named.to_user or function(x) return x end
  -- The constraints get a copy, as either function may change its point.
  local function violation_at(raw)
    return violation and violation(to_user(table.move(raw, 1, #raw, 1, {}))) or 0
  end
  return function(raw, describing)
    if describing then return variables.text(to_user(raw), named and named.names), objective end
    if batch then return tables.map(raw, violation_at), objective(tables.map(raw, to_user)) end
    return violation_at(raw), objective(to_user(raw))
  end
end

return wrapper
