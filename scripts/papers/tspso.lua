-- Reproduces Zhang, Wei and Song (2020): Tables 2 to 6, the convergence curves and Mk01's chart.
-- It needs the official data. See paper.lua for the command line, and docs/paper-tspso.md.
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "starling"
local paper = require "paper"
local printed = require "printed.tspso"

local RUNS, ITERATIONS = paper.size(30, 2), paper.size(1000, 3)

local solvers = {
  {"tspso", label = "TSPSO"},
  {"tspso", cooperation = "generation", label = "TSPSO-generation"},
  {"pso", c1 = 2, c2 = 2, vmax = 0.1, label = "GPSO"},
  {"clpso", label = "CLPSO"},
  {"srpso", label = "SRPSO"},
}

local by_iterations, by_evaluations
for number, dim in ipairs(paper.size({10, 30, 50}, {10})) do
  local problems = {}
  for index, row in ipairs(printed.errors[dim]) do
    problems[index] = {"cec2013/f" .. row[1], dim = dim}
  end
  local results, ours = paper.experiment("d" .. dim,
    {solvers = solvers, problems = problems, runs = RUNS, iterations = ITERATIONS})
  local rows = {{
    "", "GPSO", "CLPSO", "SRPSO", "IDE-PSO, quoted", "TSPSO", "its median", "its evaluations",
  }}
  for _, row in ipairs(printed.errors[dim]) do
    local name = "cec2013/f" .. row[1]
    local function beside(solver, column)
      return paper.beside(ours(solver, name).mean, row[column])
    end
    local tspso = ours("TSPSO", name)
    rows[#rows + 1] = {
      "F" .. row[1],
      beside("GPSO", 2),
      beside("CLPSO", 3),
      beside("SRPSO", 4),
      row[5] + 0.0,
      beside("TSPSO", 6),
      tspso.median,
      paper.thousands(tspso.evals),
    }
    paper.figure(("convergence-f%d-d%d"):format(row[1], dim),
      st.plot.convergence(results, {problem = name, along = "iterations"}))
  end
  paper.table(("Table %d: mean errors at D = %d, with the printed ones in brackets")
    :format(number + 1, dim), rows)
  by_iterations = paper.standings(by_iterations, "D = " .. dim, results:compare())

  local equal = paper.experiment("d" .. dim .. "-equal",
    {solvers = solvers, problems = problems, runs = RUNS, evals = 40 * (ITERATIONS + 1)})
  by_evaluations = paper.standings(by_evaluations, "D = " .. dim, equal:compare())
end
paper.table("Table 5: tests at equal iterations", by_iterations)
paper.table("The same at equal evaluations", by_evaluations)

local shops = {}
for _, row in ipairs(printed.makespans) do
  for _, decoder in ipairs {"active", "earliest"} do
    shops[#shops + 1] = {"fjsp/brandimarte/" .. row[1], decoder = decoder,
      label = row[1] .. " " .. decoder}
  end
end
local SHOP_RUNS, SHOP_ITERATIONS = paper.size(10, 1), paper.size(200, 1)
local tspso = {"tspso", population = 100, label = "TSPSO"}
local results, ours = paper.experiment("shops",
  {solvers = {tspso}, problems = shops, runs = SHOP_RUNS, iterations = SHOP_ITERATIONS})
local _, equal = paper.experiment("shops-equal", {
  problems = shops,
  runs = SHOP_RUNS,
  evals = 100 * (SHOP_ITERATIONS + 1),
  solvers = {tspso, {"pso", population = 100, c1 = 2, c2 = 2, vmax = 0.1, label = "GPSO"}},
})

local function best_and_mean(row) return ("%.0f / %.1f"):format(row.best, row.mean) end
local rows = {{
  "",
  "hybrid PSO, birds, QPSO, hybrid GA; quoted",
  "TSPSO, printed",
  "active",
  "evaluations",
  "earliest",
  "evaluations",
}}
local equal_rows = {{"", "TSPSO, active", "GPSO, active", "TSPSO, earliest", "GPSO, earliest"}}
for _, row in ipairs(printed.makespans) do
  local active, earliest = row[1] .. " active", row[1] .. " earliest"
  rows[#rows + 1] = {
    row[1],
    table.concat(row, ", ", 2, 5),
    best_and_mean {best = row[6], mean = row[7]},
    best_and_mean(ours("TSPSO", active)),
    paper.thousands(ours("TSPSO", active).evals),
    best_and_mean(ours("TSPSO", earliest)),
    paper.thousands(ours("TSPSO", earliest).evals),
  }
  equal_rows[#equal_rows + 1] = {
    row[1],
    best_and_mean(equal("TSPSO", active)),
    best_and_mean(equal("GPSO", active)),
    best_and_mean(equal("TSPSO", earliest)),
    best_and_mean(equal("GPSO", earliest)),
  }
end
paper.table("Table 6: best / mean makespans", rows)
paper.table(("The same at %s evaluations each")
  :format(paper.thousands(100 * (SHOP_ITERATIONS + 1))), equal_rows)
paper.figure("gantt-mk01", st.plot.gantt(results, {problem = "mk01 active"}))
