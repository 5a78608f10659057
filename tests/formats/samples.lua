-- What the kept files were made from. Add to it, but change nothing: old files stand for it.
local samples = {shop = "tests/formats/shop.csv"}

local beam = {
  name = "beam",
  variables = {
    {name = "depth", 0.01, 1, scale = "log"},
    {name = "ribs", 1, 8, type = "integer"},
    {name = "metal", choices = {"steel", "brass"}},
  },
  maximize = true,
  objective = function(x) return -x.depth - x.ribs - (x.metal == "brass" and 1 or 0) end,
  constraints = function(x) return {0.5 - x.depth * x.ribs} end,
}

-- Each run is saved after three iterations.
samples.checkpoints = {
  tspso = {problem = {"rastrigin", dim = 3}, solver = {"tspso", population = 6}},
  auto = {problem = beam},
  front = {problem = {"zdt1", dim = 3}, solver = {"nsga2", population = 8}},
  islands = {problem = {"zdt1", dim = 3},
    solver = {"islands", {"ipso", population = 6}, {"nsga2", population = 6, weight = 2}}},
  shop = {problem = "shops/machining", solver = {"hga", population = 4}, evals = 20000},
  memetic = {problem = "shops/machining", solver = {"memetic", population = 4, moves = 10},
    evals = 20000},
  tabu = {problem = "shops/machining", solver = {"tabu", moves = 5}},
}

local function sum_of_starts(schedule)
  local sum = 0
  for _, entry in ipairs(schedule) do
    sum = sum + entry.start
  end
  return sum
end

-- In versions 1 and 2, `auto` on these was a hybrid around tspso or nsga2. Each was saved after
-- three iterations of a run of 5,000 evaluations, as shop_NAME.ckpt.
samples.former_auto = {
  jobs = {
    {due = 6, {{1, 3}, {2, 4}}, {{2, 5}, {1, 7}}},
    {due = 5, {{2, 2}, {1, 3}}, {{1, 4}}},
    {due = 7, {{1, 6}, {2, 5}}, {{2, 3}, {1, 2}}},
  },
  runs = {
    tardiness = {problem = {objectives = "total_tardiness"}},
    several = {problem = {objectives = "makespan,total_tardiness"},
      solver = {"auto", archive = 12}},
    own = {problem = {objective = sum_of_starts}},
    part = {problem = {objectives = "flow_time"},
      solver = {"islands", "auto", {"pso", population = 4}}},
    makespan_part = {problem = {}, solver = {"chain", "auto", {"pso", population = 4}}},
  },
}

-- Since checkpoint version 2: a run with open tickets and a failure.
samples.open = {
  problem = {name = "open", dim = 2, bounds = {0, 1}},
  options = {solver = "lshade", asynchronous = true, evals = 50, seed = 1, max_failures = 2},
}

samples.experiment = {
  name = "kept",
  solvers = {{"nsga2", population = 4}, {"ipso", population = 4, archive = 4, label = "swarm"}},
  problems = {{"rastrigin", dim = 2}, {"sch1", label = "Schaffer"}, "shops/bakery"},
  runs = 2, evals = 40, seed = 1, workers = 1,
}

-- Since results version 2: series, checkpoints, a suite's own, and an instance per run.
samples.recorded = {
  name = "recorded",
  solvers = {{"pso", population = 4}},
  problems = {
    {"bbob/f1", dim = 2, instance = "run", checkpoints = {0.3, 1}},
    {"cec2013/f1", dim = 2, instance = 1},
  },
  record = {diversity = true},
  runs = 2, evals = 200, seed = 1, workers = 1,
}

-- Since results version 3: a schedule's context.
samples.factory = {
  name = "factory",
  solvers = {{"pso", population = 4}},
  problems = {{
    name = "saw",
    now = 1,
    machines = {{name = "Saw", closed = {{4, 6}}}},
    jobs = {
      {name = "Bench", {machines = {{"Saw", 2}}, frozen = {machine = "Saw", start = 0}}},
      {name = "Table", due = 5, weight = 3, {machines = {{"Saw", 3}}, setup = 1}},
    },
  }},
  runs = 1, evals = 8, seed = 1, workers = 1,
}

return samples
