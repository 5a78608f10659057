-- A tour of a few seconds that needs no outside data. `make run` runs it.
local st = require "starling"

print(("Starling %s, with %s kernels\n"):format(st.version, st.simd))

print("1. Your own objective, in Lua")
print(st.solve({
  name = "Himmelblau's function",
  objective = function(x) return (x[1]^2 + x[2] - 11)^2 + (x[1] + x[2]^2 - 7)^2 end,
  dim = 2, bounds = {-5, 5},
}, {evals = 20000, seed = 1}))

print("\n2. Two swarms at equal evaluations, on a rotated Rastrigin of the CEC2013 suite")
for _, solver in ipairs {"pso", "tspso"} do
  local problem = {"cec2013/f12", dim = 30, instance = 1}
  local result = st.solve(problem, {solver = solver, evals = 1e6, seed = 1})
  print(("  %-6s error %6.2f, at %.1f million evaluations a second")
    :format(solver, result.error, result.evals / result.seconds / 1e6))
end

print("\n3. A flexible job shop")
local shop = st.problem("shops/machining")
print(shop)
print(st.solve(shop, {evals = 200000, seed = 1}))

print("\nNext, try build/starling for the prompt, or build/starling help")
