-- Solvers built in Lua from operators, beside their twins in C: Rastrigin, D = 30, 40 particles.
package.path = arg[0]:gsub("[^/]*$", "../examples/?.lua;", 1) .. package.path
local st = require "starling"
require "tspso_from_operators"

st.define_solver("pso-lua", function(evaluate, search)
  local swarm = search:swarm(40)
  evaluate(swarm)
  while true do
    evaluate(st.operators.move(swarm, {inertia = 0.9 - 0.5 * search:share(), c1 = 1.49445,
      c2 = 1.49445}))
  end
end)

for _, name in ipairs {"pso", "tspso"} do
  local times = {[name] = {}, [name .. "-lua"] = {}}
  for seed = 1, 21 do
    for solver, list in pairs(times) do
      local result = st.solve("rastrigin", {solver = solver, evals = 400000, seed = seed,
        progress = false})
      list[seed] = 1e9 * result.seconds / result.evals
    end
  end
  local native, scripted = st.stats.median(times[name]), st.stats.median(times[name .. "-lua"])
  print(("%-6s %4.0f ns per evaluation in C, %4.0f in Lua: %.2f of the speed"):format(name, native,
    scripted, native / scripted))
end
