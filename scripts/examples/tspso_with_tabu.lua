-- TSPSO + tabu search: every tenth iteration, the best schedule is improved and handed back.
local st = require "starling"

local shop = st.problem(st.generate_shop {jobs = 15, machines = 6, operations = 6, seed = 3})

local function polish(run)
  if run.iterations % 10 == 0 and run.iterations < 50 then
    local schedule = shop:improve(shop:decode(run.x), {evals = 3000, seed = run.iterations})
    run:inject {shop:encode(schedule)}
  end
end

print("TSPSO", st.solve(shop, {solver = "tspso", iterations = 50, seed = 1}).f)
print("with tabu", st.solve(shop, {solver = "tspso", iterations = 50, seed = 1,
  callback = polish}).f)
