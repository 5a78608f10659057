-- The share of BBOB's 51 targets that a solver reaches from a given start, with 10 to 200
-- evaluations per variable, and its own time. small_budgets.py puts the peers beside it.
-- Usage: starling scripts/bench/small_budgets.lua [INSTANCES [DIMS [SOLVER]]] [--json]
-- The lists have commas, as in 1,2,3. Instances from 11 are for reports, so tune on 1 to 10.
local st = require "starling"
local json = require "starling.support.json"

local FUNCTIONS, TARGETS, LAST_TARGET, START_BOUND = 24, 51, 1e-8, 4
local BUDGETS = {10, 20, 50, 200}

local function whole_numbers(text)
  local list = {}
  for word in text:gmatch("[^,]+") do
    list[#list + 1] = math.tointeger(word) or error(("'%s' is not a whole number"):format(word), 0)
  end
  return list
end

local as_json = arg[#arg] == "--json" and table.remove(arg)
local instances = whole_numbers(arg[1] or "11,12,13")
local dims = whole_numbers(arg[2] or "2,5,10,20")
local solver = arg[3] or "auto"

-- Uniform in [-4, 4], by SplitMix64. small_budget_peers.py computes the same point.
local function shared_start(number, instance, dim)
  local state = (instance * 100 + number) * 10000 + dim
  local start = {}
  for index = 1, dim do
    state = state + 0x9E3779B97F4A7C15
    local bits = (state ~ state >> 30) * 0xBF58476D1CE4E5B9
    bits = (bits ~ bits >> 27) * 0x94D049BB133111EB
    bits = bits ~ bits >> 31
    start[index] = START_BOUND * (2 * (bits >> 11) / 2^53 - 1)
  end
  return start
end

-- The time includes the function's own, which is a few microseconds an evaluation.
local function run_once(number, instance, dim, budget)
  local problem = st.problem("bbob/f" .. number, {dim = dim, instance = instance})
  local start = shared_start(number, instance, dim)

  local began = os.clock()
  local result = st.solve(problem, {solver = solver, start = {start}, evals = budget * dim,
    seed = instance * 100 + number, target_error = LAST_TARGET})
  local seconds = os.clock() - began

  return {number = number, instance = instance, dim = dim, budget = budget, error = result.error,
    evals = result.evals, seconds = seconds,
    start_error = problem:evaluate(start) - problem.optimum}
end

local function run_cell(dim, budget)
  local runs = {}
  for _, instance in ipairs(instances) do
    for number = 1, FUNCTIONS do
      runs[#runs + 1] = run_once(number, instance, dim, budget)
    end
  end
  return runs
end

local function share_reached(runs)
  local reached = 0
  for _, run in ipairs(runs) do
    for index = 0, TARGETS - 1 do
      reached = reached + (run.error <= 10^(2 - index / 5) and 1 or 0)
    end
  end
  return reached / (#runs * TARGETS)
end

local function milliseconds_per_evaluation(runs)
  local seconds, evals, worst = 0, 0, 0
  for _, run in ipairs(runs) do
    seconds = seconds + run.seconds
    evals = evals + run.evals
    worst = math.max(worst, run.seconds / run.evals)
  end
  return 1000 * seconds / evals, 1000 * worst
end

local function print_runs()
  for _, dim in ipairs(dims) do
    for _, budget in ipairs(BUDGETS) do
      print(json.encode(run_cell(dim, budget)))
    end
  end
end

local function print_table()
  print("  D  evals/D  targets  ms an evaluation  in the worst run")
  local sum = 0
  for _, dim in ipairs(dims) do
    for _, budget in ipairs(BUDGETS) do
      local runs = run_cell(dim, budget)
      local share = 100 * share_reached(runs)
      print(("%3d %8d %7.1f%% %17.3f %17.3f"):format(dim, budget, share,
        milliseconds_per_evaluation(runs)))
      sum = sum + share
    end
  end
  print(("%-12s %7.1f%%"):format("mean", sum / (#dims * #BUDGETS)))
end

if as_json then
  print_runs()
else
  print_table()
end
