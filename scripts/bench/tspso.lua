-- TSPSO under its paper's protocol, on the official data: Table 2 (CEC2013, D = 10) and Table 6
-- (Brandimarte's shops). The printed figures are those of Zhang, Wei and Song (2020).
local st = require "starling"

local functions = {
  {2, 4380}, {3, 30300}, {4, 13}, {6, 7.73}, {7, 1.43}, {8, 20.4}, {9, 1.91}, {10, 0.132},
  {17, 17.8}, {18, 26.2}, {19, 0.789}, {21, 370}, {24, 209}, {27, 346}, {28, 313},
}
local makespans = {40, 28, 204, 63, 173, 67, 144, 523, 319, 238}

local function repeated(runs, problem, options, field)
  local best, sum, evals = math.huge, 0, 0
  for seed = 1, runs do
    options.seed = seed
    local result = st.solve(problem, options) -- a schedule is checked before it is returned
    best, sum, evals = math.min(best, result[field]), sum + result[field], evals + result.evals
  end
  return best, sum / runs, evals / runs
end

print("function  mean error      paper  evaluations")
for _, row in ipairs(functions) do
  local _, mean, evals = repeated(30, st.problem("cec2013/f" .. row[1]),
    {solver = "tspso", iterations = 1000}, "error")
  print(("F%-8d %10.3g %10.3g %12.0f"):format(row[1], mean, row[2], evals))
end

print("\nshop  best   mean  paper's best  evaluations")
for number, printed in ipairs(makespans) do
  local name, solver = ("mk%02d"):format(number), {"tspso", population = 100}
  local best, mean, evals = repeated(10, "fjsp/brandimarte/" .. name,
    {solver = solver, iterations = 200}, "f")
  print(("%s  %4.0f %6.1f %13d %12.0f"):format(name, best, mean, printed, evals))
  io.stdout:flush()
end
