-- The default solver's place among the entries of CEC2017 and CEC2022, by the mean rank of the mean
-- errors, on the official data and with each competition's budget.
-- Usage: starling scripts/bench/auto_entries.lua [SUITE DIM [RUNS [WORKERS]]] [--quick]
-- RUNS is the competition's by default, and --quick only shows that the script works.
--
-- The errors in auto_entries.csv are second-hand, from copies of the competitions' results in
-- github.com/Jagorius/EvolutionAlgorithms, commit 7d6c3ee5, and in
-- github.com/jrozkosz/Evolutionary_algorithms_benchmark_platform, commit 27b87465. They reproduce
-- the official scores, but for Co-PPSO's. LSHADE_SPACMA's copy does not, and is left out.
local st = require "starling"

local ENTRIES = arg[0]:gsub("%.lua$", ".csv")
local ERROR_FLOOR, QUICK_EVALS = 1e-8, 200
local CONTESTS = {
  {suite = "cec2017", dim = 10, runs = 51},
  {suite = "cec2017", dim = 30, runs = 51},
  {suite = "cec2022", dim = 10, runs = 30},
}

local function count_argument(index, name)
  local count = math.tointeger(arg[index])
  if arg[index] and not (count and count >= 1) then
    error(("%s must be a whole number from 1, not '%s'"):format(name, arg[index]), 0)
  end
  return count
end

local quick = arg[#arg] == "--quick" and table.remove(arg)
local runs, workers = count_argument(3, "RUNS"), count_argument(4, "WORKERS")

local function chosen_contests()
  if not arg[1] then return CONTESTS end

  for _, contest in ipairs(CONTESTS) do
    if contest.suite == arg[1] and contest.dim == math.tointeger(arg[2]) then return {contest} end
  end
  error("there are entries for cec2017 10, cec2017 30 and cec2022 10", 0)
end

local function print_function(problem, solvers)
  local ours, best, level = problem.solvers.auto, nil, 0
  for _, solver in ipairs(solvers) do
    local row = problem.solvers[solver.solver]
    if row ~= ours then
      best = (not best or row.mean < best.mean) and row or best
      level = level + (row.place == ours.place and 1 or 0)
    end
  end
  print(("%-12s %12.6g %6d %10d %14.6g  %s"):format(problem.problem, ours.mean, ours.place, level,
    best.mean, best.solver))
end

local function print_ranks(solvers)
  table.sort(solvers, function(a, b)
    if a.rank ~= b.rank then return a.rank < b.rank end
    return a.solver < b.solver
  end)

  local place
  for index, solver in ipairs(solvers) do
    place = index > 1 and solver.rank == solvers[index - 1].rank and place or index
    print(("%2d. %-18s %5.2f"):format(place, solver.solver, solver.rank))
  end
end

local function compare(contest)
  local results = st.experiment {
    problems = {st.suite(contest.suite, {dim = contest.dim,
      evals = quick and QUICK_EVALS or "official"})},
    runs = runs or contest.runs, target_error = ERROR_FLOOR, workers = workers,
  }
  local comparison = results:compare {published = ENTRIES}

  print(("%s at D = %d, %d runs%s"):format(contest.suite, contest.dim, runs or contest.runs,
    quick and (" of only %d evaluations"):format(QUICK_EVALS) or ""))
  print(("%-12s %12s %6s %10s %14s"):format("", "mean error", "place", "level with", "best entry"))
  for _, problem in ipairs(comparison.problems) do
    print_function(problem, comparison.solvers)
  end

  print(("\nMean ranks on %d functions"):format(comparison.friedman.problems))
  print_ranks(comparison.solvers)
  print()
end

for _, contest in ipairs(chosen_contests()) do
  compare(contest)
end
