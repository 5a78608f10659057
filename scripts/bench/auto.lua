-- The default solver against TSPSO's printed means, on the design problems, and against NSGA-II.
package.path = arg[0]:gsub("[^/]*$", "../papers/?.lua;", 1) .. package.path
local st = require "starling"
local printed = require "printed.tspso"

local RUNS = 30

local function three_digits(value) return tonumber(("%.3g"):format(value)) end

for _, dim in ipairs {10, 30, 50} do
  local problems, misses = {}, {}
  for index, row in ipairs(printed.errors[dim]) do
    problems[index] = {"cec2013/f" .. row[1], dim = dim}
  end
  for index, row in ipairs(st.experiment {problems = problems, runs = RUNS, evals = 40000,
    target_error = 1e-8}:summary()) do
    local theirs = printed.errors[dim][index][6][1]
    misses[#misses + 1] = three_digits(row.mean) > theirs and ("%s %.4g for %g"):format(row.problem,
      row.mean, theirs) or nil
  end
  print(("D = %d: at or below TSPSO's printed mean on %d of 15. %s"):format(dim, 15 - #misses,
    table.concat(misses, ", ")))
end

for _, name in ipairs {"spring", "pressure_vessel", "welded_beam", "speed_reducer"} do
  local solved, worst = 0, 0
  for run in st.experiment {problems = {name}, runs = RUNS, evals = 50000}:each() do
    local gap = run.feasible and run.error / st.problem(name).optimum or math.huge
    solved, worst = solved + (gap <= 1e-4 and 1 or 0), math.max(worst, gap)
  end
  print(("%s: within 0.01%% in %d of %d runs; the worst gap is %.1e"):format(name, solved, RUNS,
    worst))
end

local problems = {}
for _, name in ipairs(st.problems()) do
  if name:find("^zdt") or name:find("^dtlz") then
    problems[#problems + 1] = name
    problems[#problems + 1] = {name, optimum_at = 0.35, label = name .. " moved"}
  end
end
local summary = st.experiment {solvers = {"auto", "nsga2"}, problems = problems, runs = 15,
  evals = 25000}:summary()
for index = 1, #summary, 2 do
  local auto, nsga2 = summary[index], summary[index + 1]
  print(("%-12s IGD median %.4f for NSGA-II's %.4f, mean %.4f for %.4f"):format(auto.problem,
    auto.median, nsga2.median, auto.mean, nsga2.mean))
end
