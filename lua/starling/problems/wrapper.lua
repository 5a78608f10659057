-- Wraps an objective that has constraints, residuals or named variables, for lua_objective.c in
-- src/bind.
local tables = require "starling.support.tables"
local point = require "starling.problems.point"
local residuals = require "starling.problems.residuals"

---@class Functions a definition's, and how they are called
---@field objective function or the residuals
---@field has_residuals boolean?
---@field batch (boolean|"array")?
---@field constraints Constraints?

local wrapper = {}

local function same(x) return x end

local function for_batch(objective, batch, judge, to_user)
  return function(points)
    local violations, terms = {}, {}
    for index, raw in ipairs(batch == "array" and points:totable("rows") or points) do
      violations[index], terms[index] = judge(raw)
    end
    return violations, terms, objective(batch == "array" and points or tables.map(points, to_user))
  end
end

---A function of the driver's point, or batch, that gives the violation, the terms and then the
---objectives.
---@param functions Functions
---@param to_user (fun(raw: number[]): Point)?
---@return function
function wrapper.joined(functions, to_user)
  local objective, constraints = functions.objective, functions.constraints
  to_user = to_user or same

  -- The constraints get a copy, as either function may change its point.
  local function copy(raw) return to_user(table.move(raw, 1, #raw, 1, {})) end
  local function judge(raw)
    if not constraints then return 0, nil end
    local terms = constraints:terms(copy(raw))
    return constraints:violation(terms), terms
  end

  if functions.batch then return for_batch(objective, functions.batch, judge, to_user) end

  if functions.has_residuals then
    return function(raw)
      local violation, terms = judge(raw)
      local sum, list = residuals.squares(objective(to_user(raw)))
      terms = terms or {}
      terms.residuals = list
      return violation, terms, sum
    end
  elseif constraints and constraints.returned > 0 then
    return function(raw)
      local values = constraints:flatten(objective(copy(raw)))
      local terms = constraints:terms(to_user(raw), values)
      return constraints:violation(terms), terms, table.unpack(values, 1, constraints.objectives)
    end
  end

  return function(raw)
    local violation, terms = judge(raw)
    return violation, terms, objective(to_user(raw))
  end
end

---@param functions Functions
---@param named Variables?
---@return function
function wrapper.around(functions, named)
  local to_user = named and named.to_user or same
  local joined = wrapper.joined(functions, to_user)
  return function(raw, describing)
    if not describing then return joined(raw) end
    return point.text(to_user(raw), named and named.names), functions.objective
  end
end

return wrapper
