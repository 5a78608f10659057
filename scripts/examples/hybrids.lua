-- Solvers in a chain, and on islands, beside their parts.
local st = require "starling"

print(st.experiment {
  solvers = {
    "tspso", "cmaes",
    {"chain", "tspso", {"cmaes", weight = 3}},
    {"islands", "pso", "lshade", every = 20},
  },
  problems = {{"cec2013/f2", instance = 1}, {"cec2013/f11", instance = 1}},
  runs = 8, evals = 20000,
}:compare())
