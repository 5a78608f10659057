-- Reproduces Zhang (2012): Table I, the schedule curves and the ablation on f6.
-- See paper.lua for the command line, and docs/paper-tfvns.md.
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "starling"
local paper = require "paper"
local printed = require "printed.tfvns"

local START, ITERATIONS = {-5, 5}, paper.size(300, 3)

local function lift(value) return value < 0.25 and value + 0.25 or value end
paper.figure("schedules", paper.schedules("TFVNS-PSO's schedules", {
  w = function(s) return lift(math.abs(math.cos(math.pi * s))) end,
  c1 = function(s) return lift(2 * math.cos(math.pi * s)^2) end,
  c2 = function(s) return lift(2 - 2 * math.cos(math.pi * s)^2) end,
}))

local function tfvns(label, options)
  options[1], options.label, options.start_range, options.start_velocity = "tfvns", label, START,
    START
  return options
end

local solvers = {
  tfvns("TFVNS-PSO", {}),
  {"pso", label = "LPSO", population = 20, c1 = 2, c2 = 2, vmax = 0.5, factors = "swarm",
    boundary = "clamp", start_range = START, start_velocity = {0, 10}},
  {"fpso", label = "FPSO", start_range = START, start_velocity = {0, 10}},
  {"rpso", label = "RPSO", start_range = START, start_velocity = {0, 10}},
}
local problems = {}
for index, row in ipairs(printed) do
  problems[index] = {row[1], dim = row[2], bounds = {-10, 10}}
end

local results, ours = paper.experiment("table1", {
  solvers = solvers,
  problems = problems,
  runs = paper.size(30, 2),
  iterations = ITERATIONS,
})
local rows = {{"", "n", "LPSO", "FPSO", "RPSO", "TFVNS-PSO", "its evaluations"}}
for _, row in ipairs(printed) do
  local function beside(solver, column)
    return paper.beside(ours(solver, row[1], row[2]).mean, row[column])
  end
  rows[#rows + 1] = {
    row[1],
    row[2],
    beside("LPSO", 3),
    beside("FPSO", 4),
    beside("RPSO", 5),
    beside("TFVNS-PSO", 6),
    paper.thousands(ours("TFVNS-PSO", row[1], row[2]).evals),
  }
end
paper.table("Table I: mean values, with the printed ones in brackets", rows)

local equal = paper.experiment("equal", {
  solvers = solvers,
  problems = problems,
  runs = paper.size(10, 2),
  evals = paper.size(200000, 500),
})
paper.table("Tests over the 20 problems", paper.standings(paper.standings(nil, "equal iterations",
  results:compare()), "equal evaluations", equal:compare()))

local POPULATION = paper.size(100, 10)
local variants = {
  {"pso", label = "PSO", population = POPULATION, inertia = 0.729, c1 = 2, c2 = 1.8, vmax = 0.5,
    boundary = "clamp", start_range = START, start_velocity = START},
  tfvns("TFIWAC", {population = POPULATION, hnsop = false, hnstp = false, hnsgbp = false}),
  tfvns("+ HNSOP", {population = POPULATION, hnstp = false, hnsgbp = false}),
  tfvns("+ HNSTP", {population = POPULATION, hnsop = false, hnsgbp = false}),
  tfvns("+ HNSGBP", {population = POPULATION, hnsop = false, hnstp = false}),
  tfvns("all three", {population = POPULATION}),
}
local f6, runs = "styblinski_tang", paper.size(5, 1)
local ablation, found = paper.experiment("ablation",
  {solvers = variants, problems = {{f6, dim = 100}}, runs = runs, iterations = paper.size(6000, 3),
  target_error = 1e-3}, "f")
local _, levelled = paper.experiment("ablation-equal", {solvers = variants,
  problems = {{f6, dim = 100}}, runs = runs, evals = paper.size(600100, 100)}, "f")
rows = {{"", "mean", "std", "solved", "evaluations", "mean at PSO's evaluations"}}
for _, variant in ipairs(variants) do
  local row = found(variant.label, f6)
  rows[#rows + 1] = {
    variant.label,
    paper.number(row.mean, 4),
    row.std,
    ("%.0f"):format(row.success * runs),
    paper.thousands(row.evals),
    paper.number(levelled(variant.label, f6).mean, 4),
  }
end
paper.table(("Ablation on f6, %d runs each; the minimum is -78.33"):format(runs), rows)
paper.figure("ablation", st.plot.convergence(ablation, {along = "iterations"}))
