-- What a user does first. Runs in an empty folder, under an installed starling or a stock lua5.4.
local st = require "starling"

local bowl = {
  objective = function(x) return (x[1] - 1)^2 + (x[2] + 2)^2 end,
  dim = 2, bounds = {-5, 5},
}
for _, solver in ipairs {"auto", "cmaes"} do -- cmaes loads LAPACKE
  assert(st.solve(bowl, {solver = solver, evals = 3000, seed = 1, workers = 2}).f < 1e-9, solver)
end

local results = st.experiment {
  solvers = {"pso", "tspso"}, problems = {"rastrigin", "spring"},
  runs = 3, evals = 2000, workers = 2, store = "library.db",
}
assert(#results:runs() == 12 and #results:failures() == 0, "the experiment lacks runs")
local page <close> = assert(io.open(st.open("library.db"):report("library.html")))
assert(page:read("a"):find("<svg"), "the report has no figure")

local shop = st.problem "shops/joinery"
local schedule = st.solve(shop, {evals = 5000, seed = 1}).schedule
assert(#schedule == shop.operations and #shop:check(schedule) == 0, "the schedule is not valid")
