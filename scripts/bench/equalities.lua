-- Fronts under equalities, with points repaired and with violations only tolerated at first.
-- Usage: equalities.lua [EVALUATIONS [SEEDS]]
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "starling"
local problems = require "equality_problems"
local tables = require "starling.support.tables"

local EVALS, SEEDS = tonumber(arg[1]) or 20000, tonumber(arg[2]) or 5
local SOLVERS = {"auto", "nsga2", "nsga3", {"nsga2", equalities = "tolerate"}}

-- Each objective counts by its range on the true front.
local function normalised(vectors, true_front)
  local first, last = true_front[1], true_front[#true_front]
  return tables.map(vectors, function(f)
    return {f[1] / math.abs(last[1] - first[1]), f[2] / math.abs(last[2] - first[2])}
  end)
end

local function measure(problem, solver, true_front)
  local distances, feasible = {}, 0
  for seed = 1, SEEDS do
    local front = st.solve(problem, {solver = solver, evals = EVALS, seed = seed}).front
    local violations = tables.map(front, function(member) return problem:violation(member.x) end)
    feasible = feasible + (math.max(table.unpack(violations)) == 0 and 1 or 0)
    distances[seed] = st.indicators.igd_plus(normalised(tables.pluck(front, "f"), true_front),
      normalised(true_front, true_front))
  end

  table.sort(distances)
  return ("median IGD+ %.4f, worst %.4f; wholly feasible in %d of %d runs")
    :format(distances[(SEEDS + 1) // 2], distances[SEEDS], feasible, SEEDS)
end

for _, name in ipairs(tables.keys(problems)) do
  local problem, true_front = st.problem(problems[name].definition), problems[name].front(200)
  for _, solver in ipairs(SOLVERS) do
    local label = type(solver) == "table" and "nsga2, tolerating" or solver
    print(("%-10s %-18s %s"):format(name, label, measure(problem, solver, true_front)))
  end
end
