-- A tour of a few seconds that needs no outside data. `make run` runs it.
local st = require "starling"

print(("Starling %s, with %s kernels\n"):format(st.version, st.simd))

print("1. Your own objective, in Lua")
print(st.solve({
  name = "Himmelblau's function",
  objective = function(x) return (x[1]^2 + x[2] - 11)^2 + (x[1] + x[2]^2 - 7)^2 end,
  dim = 2, bounds = {-5, 5},
}, {evals = 20000, seed = 1}))

print("\n2. A flexible job shop")
print(st.plot.gantt(st.solve("shops/joinery", {evals = 100000, seed = 1})))

print("\n3. An experiment on all cores: three swarms at equal evaluations")
local results = st.experiment {
  name = "Three swarms",
  solvers = {"pso", {"pso", topology = "ring", label = "pso-ring"}, "tspso"},
  problems = {{"rastrigin", dim = 10}, {"ackley", dim = 10}, {"cec2013/f12", instance = 1}},
  runs = 15, evals = 50000,
}
print(st.plot.convergence(results, {problem = "rastrigin"}))
print()
print(results:compare())
print("\nThe full report is in " .. results:report(arg[1] or "tour.html"))
