-- TSPSO + tabu search: one after the other, and side by side, trading their best schedules.
local st = require "starling"

local shop = st.problem(st.generate_shop {jobs = 15, machines = 6, operations = 6, seed = 3})

local function report(label, solver)
  print(label, st.solve(shop, {solver = solver, evals = 20000, seed = 1}).f)
end

report("TSPSO", "tspso")
report("then tabu", {"chain", "tspso", "tabu"})
report("with tabu", {"islands", "tspso", {"tabu", moves = 1000}, every = 1})
