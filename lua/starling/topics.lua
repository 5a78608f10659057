-- The help pages of the Lua interface.
return {
  {name = "starling", title = "Starling, an optimisation workbench", body = [[
  r = st.solve({"rastrigin", dim = 10}, {evals = 1e5})     minimise a built-in function
  r = st.solve{objective = f, dim = 2, bounds = {-5, 5}}   or your own
  run = st.start("shops/joinery"); run:step(10)            watch a run

  help "solve"     help "problem"    help "start"    help "resume"    help "shop"
  help "solvers"   help "problems"   help "tspso"    help "rastrigin"
  help "experiment"                  help "stats"    help "plot"

At the prompt, Tab completes, _ is the last value, Ctrl-C stops the work and Ctrl-D leaves.]]},
  {name = "solve", title = "st.solve(problem, options) -> result",
    options = require("starling.run.settings").declared, body = [[
The first limit reached ends the run. The result has x, f, error, feasible, violation,
failed, evals, iterations, seconds, seed, history, stop and, for a shop, schedule.]]},
  {name = "problem", title = "st.problem(name, options) or st.problem(definition) -> problem",
    options = require("starling.problems.definition").fields, body = [[
A problem has name, dim, lower, upper, optimum and p:evaluate(x). The name may be the path of
a shop, or of a .lua file that returns a definition. A definition has these fields.]]},
  {name = "compile", title = "compile = true: a definition's functions as native code", body = [[
They are called once on symbols, so they cannot branch on a variable. These can, and also
work on plain values:

  st.where(condition, yes, no)     st.lookup(table, key)
  st.lt(a, b)   st.le   st.gt   st.ge   st.eq   st.ne      st.all(...)   st.any(...)]]},
  {name = "start", title = "st.start(problem, options) -> run", body = [[
Takes the options of st.solve.

  run:step(n)          advance n iterations       run:finish()      run to the end
  run:done()           has a limit been reached?  run:result()      the best so far
  run:population()     the particles              run:options()     the options in force
  run:set{...}         change options             run:inject(xs)    hand points to the solver
  run:ask()            points to evaluate         run:tell(values)  their values
  run:save(path)       write a checkpoint         run.f, run.x, run.evals, run.iterations]]},
  {name = "resume", title = "st.resume(path, problem, options) -> run", body = [[
Continues the run that run:save(path) wrote. The options are needed only to give back functions,
which a checkpoint never holds, or to change anything that run:set can.]]},
  {name = "define_solver", title = "st.define_solver(name, {run = ..., options = ...})", body = [[
run = function(evaluate, search) is a plain loop, which is left when the budget is spent.
evaluate(points) returns their values, always to be minimised. search has dim, lower, upper,
options, search:share(), search:best(), search:random_point() and search:swarm(size).]]},
  {name = "operators", title = "st.operators: the papers' steps, on a swarm", body = [[
  move(swarm, {inertia, c1, c2, leader})     subgroups(swarm) -> superior, inferior
  reconstruct(swarm, particles, donors)      mutate(swarm, particles, {f, cr, towards_best})
  mix(swarm), redraw(swarm)                  annealed_leader(swarm, temperature)
  archive(swarm)                             chaos() -> function that gives two numbers

evaluate(swarm) then gives the moved particles or the trials their values, and settles them.]]},
  {name = "experiment", title = "st.experiment(spec) -> results",
    options = require("starling.experiment.plan").declared, body = [[
Runs every solver on every problem, on all cores. st.open(path) reads stored results, and
st.sweep("pso", {population = {20, 40}}) stands in 'solvers' for one solver per combination.

  results:summary()    results:compare()     results:report("page.html")
  results:runs()       results:select{...}   results:export("csv", path)]]},
  {name = "stats", title = "st.stats: two-sided tests that return {statistic, p, method}", body = [[
  signed_rank(a, b)    rank_sum(a, b)    friedman(rows)    holm(ps)
  mean(a)              std(a)            median(a)         quantile(a, share)]]},
  {name = "indicators", title = "st.indicators: the quality of a front, all minimised", body = [[
  gd(points, front)    igd(points, front)    igd_plus(points, front)
  spacing(points)      hypervolume(points, reference)

Points are lists of objective vectors, or a result's front. p:front(n) samples a true front.]]},
  {name = "plot", title = "st.plot: figures that print, and have :save(\"name.svg\")", body = [[
  convergence(results)   box(results)   front(result)   gantt(result)   landscape(run)

Each takes a result, a live run, a list of results or an experiment's results, and options such
as {problem = "sphere", title = "..."}. lines{label = {{x, y}, ...}} draws curves of your own.]]},
  {name = "shop", title = "st.problem(path, options) -> a shop",
    options = require("starling.problems.shops").options, body = [[
A flexible job shop of L operations is searched through 2L keys in [0, 1].
p:decode(keys) gives the schedule, p:encode(schedule) its keys, p:improve(either) a shorter one,
and p:check(schedule) its violations. st.generate_shop{jobs = 20, seed = 1} makes a random shop.]]},
}
