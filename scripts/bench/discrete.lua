-- auto on binaries, whole numbers and permutations. Run k has seed k, and instance k.
-- It also runs in a release without those kinds, which gets separate integers and random keys.
-- Usage: discrete.lua [EVALUATIONS [RUNS [PROBLEM...]]]
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "starling"
local problems = require "discrete_problems"
local tables = require "starling.support.tables"

local EVALS, RUNS = tonumber(arg[1]) or 10000, tonumber(arg[2]) or 5
local NAMES = arg[3] and {table.unpack(arg, 3)} or problems.names

local function order_of(keys)
  local order = tables.map(keys, function(_, item) return item end)
  table.sort(order, function(a, b) return keys[a] < keys[b] end)
  return order
end

local function single_of(variable)
  if variable.type == "permutation" then return {0, 1} end
  if variable.type == "binary" then return {0, 1, type = "integer"} end
  return {variable[1], variable[2], type = variable.type, choices = variable.choices}
end

local function restated(definition)
  local flat = tables.merge(definition, {variables = {}})
  for _, variable in ipairs(definition.variables) do
    tables.extend(flat.variables, tables.filled(single_of(variable), variable.size))
  end

  local function by_name(x)
    local named, last = {}, 0
    for _, variable in ipairs(definition.variables) do
      local list = table.move(x, last + 1, last + variable.size, 1, {})
      named[variable.name] = variable.type == "permutation" and order_of(list) or list
      last = last + variable.size
    end
    return named
  end
  for _, name in ipairs {"objective", "constraints", "equalities"} do
    flat[name] = definition[name] and function(x) return definition[name](by_name(x)) end
  end
  return flat
end

local has_kinds = pcall(st.problem, {variables = {{type = "binary"}}})

for _, name in ipairs(NAMES) do
  local sum, optima, solved, infeasible = 0, 0, 0, 0
  for run = 1, RUNS do
    local definition = problems.make(name, run)
    local result = st.solve(has_kinds and definition or restated(definition),
      {evals = EVALS, seed = run, target_error = definition.optimum and 1e-6})
    sum = sum + result.f
    optima = definition.optimum and optima + definition.optimum
    solved = solved + (result.stop == "target_error" and 1 or 0)
    infeasible = infeasible + (result.feasible and 0 or 1)
  end

  print(("%-16s mean %9.1f%s%s"):format(name, sum / RUNS,
    optima and ("; optima %.1f, reached in %d of %d"):format(optima / RUNS, solved, RUNS) or "",
    infeasible > 0 and ("; %d infeasible"):format(infeasible) or ""))
end
