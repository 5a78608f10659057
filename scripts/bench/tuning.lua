-- The digits that solvers reach on problems that look like tuning, with 30 to 200 evaluations and
-- no start. tuning_optuna.py gives the same table for Optuna, and has this script evaluate for it.
-- Usage: starling scripts/bench/tuning.lua [SOLVER ...]
--        starling scripts/bench/tuning.lua --serve NAME INSTANCE
local st = require "starling"
local json = require "starling.support.json"
local problems = dofile(arg[0]:match("^(.-)[^/]*$") .. "tuning_problems.lua")

local BUDGETS = {30, 60, 100, 200}
local FIRST_INSTANCE, INSTANCES = 1001, 10 -- The solvers were tuned on others.

local function digits(problem, f, feasible)
  return -math.log(problems.shortfall(problem, f, feasible), 10) + 0.0
end

local function mean_digits(solver, name, evals)
  local sum = 0
  for instance = FIRST_INSTANCE, FIRST_INSTANCE + INSTANCES - 1 do
    local problem = st.problem(problems.define(name, instance))
    local result = st.solve(problem, {solver = solver, evals = evals, seed = instance})
    sum = sum + digits(problem, result.f, result.feasible)
  end
  return sum / INSTANCES
end

local function print_table(solver)
  print(("%-16s%6d%6d%6d%6d"):format(solver, table.unpack(BUDGETS)))
  for _, name in ipairs(problems.names) do
    io.write(("  %-14s"):format(name:sub(1, 14)))
    for _, evals in ipairs(BUDGETS) do
      io.write(("%6.2f"):format(mean_digits(solver, name, evals)))
    end
    print()
  end
end

-- Writes the variables, and then answers each line that holds a point.
local function serve(name, instance)
  local definition = problems.define(name, instance)
  local problem = st.problem(definition)
  local variables = {}
  for index, variable in ipairs(definition.variables) do
    variables[index] = {low = variable[1], high = variable[2], choices = variable.choices,
      whole = variable.type == "integer", log = variable.scale == "log"}
  end
  io.stdout:setvbuf("line")
  print(json.encode(variables))

  for line in io.lines() do
    local x = json.decode(line)
    for index, variable in ipairs(definition.variables) do
      x[variable.name or index] = x[index]
    end
    local f = definition.objective(x)
    local constraints = definition.constraints and definition.constraints(x) or {0}
    local feasible = math.max(table.unpack(constraints)) <= 0
    print(json.encode(f ~= f and {failed = true}
      or {f = f, constraints = constraints, digits = digits(problem, f, feasible)}))
  end
end

if arg[1] == "--serve" then
  serve(arg[2], math.tointeger(arg[3]))
else
  for _, solver in ipairs(arg[1] and arg or {"auto", "surrogate", "trust_region"}) do
    print_table(solver)
  end
end
