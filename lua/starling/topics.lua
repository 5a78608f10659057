-- The help pages of the Lua interface. `also` has the other words that lead to a page.
local tables = require "starling.support.tables"
local export = require "starling.report.export"
local selection = require "starling.experiment.selection"
local problems = require "starling.problems"
local plots = require "starling.plot.declared"

local function plot(name, argument, body)
  local title = ("st.plot.%s(%s, options) -> figure"):format(name, argument)
  return {name = "plot." .. name, also = name, title = title, options = plots[name], body = body}
end

return {
  {name = "starling", title = "Starling, an optimisation workbench",
    also = "st help clock version simd prompt exit quit", body = [[
  r = st.solve({"rastrigin", dim = 10}, {evals = 1e5})     minimise a built-in function
  r = st.solve{objective = f, dim = 2, bounds = {-5, 5}}   or your own
  run = st.start("shops/joinery"); run:step(10)            watch a run

  help "solve"        help "problem"    help "start"           help "resume"      help "shop"
  help "compile"      for objectives at native speed           help "read_table"  for your data
  help "solvers"      help "problems"   help "tspso"           help "rastrigin"   help "suite"
  help "experiment"   help "results"    help "stats"           help "plot"
  help "hybrids"      help "operators"  help "define_solver"   for solvers of your own

st.help(name) is the same in a script. st.clock() gives seconds, st.version the release and st.simd
the vector target. At the prompt, Tab completes, _ is the last value, Ctrl-C stops the work, and
exit, quit or Ctrl-D leaves.]]},
  {name = "solve", title = "st.solve(problem, options) -> result", also = "result budget json",
    options = require("starling.run.settings").declared, body = [[
The first limit reached ends the run. The result has x, f, error, feasible, violation,
failed, evals, iterations, seconds, seed, history, stop, found_by and notes. With constraints it has
active and broken; of a fit, standard_errors and covariance; of a noisy problem, standard_error; and
of a shop, schedule. result:json() gives them as text.]]},
  {name = "problem", title = "st.problem(name, options) or st.problem(definition) -> problem",
    also = "definition evaluate violation front guess residuals fit noisy constraints variables",
    options = require("starling.problems.definition").fields, body = [[
A problem has name, dim, lower, upper, optimum, p:evaluate(x), p:violation(x), p:constraints(x)
and, where the true front is known, p:front(n). The name may be the path of a shop, or of a .lua
file that returns a definition. A definition has these fields.]]},
  {name = "compile", title = "compile = true: a definition's functions as native code",
    also = "where lookup lt le gt ge eq ne all any", body = [[
They are called once on symbols, so they cannot branch on a variable. These can, and also
work on plain values:

  st.where(condition, yes, no)     st.lookup(table, key)
  st.lt(a, b)   st.le   st.gt   st.ge   st.eq   st.ne      st.all(...)   st.any(...)]]},
  {name = "start", title = "st.start(problem, options) -> run",
    also = "run step finish done result population options set inject ask tell save ticket",
    body = [[
Takes the options of st.solve.

  run:step(n)          advance n iterations       run:finish()      run to the end
  run:done()           has a limit been reached?  run:result()      the best so far
  run:population()     the particles              run:options()     the options in force
  run:set{...}         change options             run:inject(xs)    hand points to the solver
  run:ask()            points to evaluate         run:tell(values)  their values
  run:save(path)       write a checkpoint         run.f, run.x, run.evals, run.diversity

With asynchronous = true, run:ask(n) gives up to n more points and their tickets, and
run:tell {[ticket] = value} takes any of the open ones. In any run, a value may be written
{value, constraints = {...}, equalities = {...}}.]]},
  {name = "resume", title = "st.resume(path, problem, options) -> run", body = [[
Continues the run that run:save(path) wrote. The options are needed only to give back functions,
which a checkpoint never holds, or to change anything that run:set can.]]},
  {name = "hybrids", title = "Hybrids: solvers as the parts of another", also = "hybrid", body = [[
  {"chain", "tspso", {"cmaes", weight = 3}}     one after another
  {"islands", "pso", "lshade", every = 20}      side by side

A part may be any solver's spec, and gets the budget in proportion to its weight.]]},
  {name = "define_solver", title = "st.define_solver(name, {run = ..., options = ...})",
    also = "search evaluate share best random_point random_points swarm show",
    options = require("starling.solvers").definition_fields, body = [[
run = function(evaluate, search) is a plain loop, which is left when the budget is spent.
evaluate(points) returns their values, always to be minimised. search has dim, lower, upper,
options, search:share(), search:best(), search:random_point() and search:swarm(size).
search:random_points(n) gives an array, which evaluate answers with a column: see help "array".
search:show(points, values) says what the population is, for run:population() and plots.]]},
  {name = "array", title = "st.array(list or rows) -> array, a native matrix of numbers",
    also = [[arrays zeros random normal permutation integers range stack abs sqrt floor ceil exp log
      sin cos tan asin acos atan tanh fmod modf deg rad min max rows set_rows columns pick sum mean
      order find clamp matmul transpose copy get set shape totable]], body = [[
+ - * / // % ^ work element by element, and a number, a row or a column stretches to fit. So do
st.where, st.lt and their kin. A plain list counts as a row.

  array.zeros(rows, columns)   .random   .normal      array.integers(rows, columns, most)
  array.permutation(n)   array.range(n)               array.stack(a, b, ...)
  array.abs sqrt floor ceil exp log sin cos tan asin acos atan tanh fmod modf deg rad min max

  a:rows(indices)   a:set_rows(indices, b)   a:columns(indices)   a:pick(indices)
  a:sum(axis)   a:mean   a:min   a:max       axis is "rows" for a value per row, or "columns"
  a:order()   a:find()   a:clamp(low, high)   a:matmul(b)   a:transpose()   a:copy()
  #a   a[i]   a:get(i, j)   a:set(i, j, value)   a:shape()   a:totable()

evaluate in a solver, p:evaluate and an objective with batch = "array" take a point in each row.]]},
  {name = "swarm", title = "search:swarm(size, {vmax = 0.2}) -> swarm, for st.operators",
    also = "size particle velocity best variance gain set restart", body = [[
  swarm:size()                           swarm:variance()      of its values
  swarm:particle(i) -> x, f              swarm:velocity(i)
  swarm:best(i) -> x, f, i               a personal best; without i, the best of all
  swarm:gain(i)                          the fall in that best since the last call
  swarm:set(i, x, velocity)              puts a particle there, to await its value
  swarm:restart(i, x, velocity)          the same, and it forgets its personal best

evaluate(swarm) gives values to all that await them, and returns nothing.]]},
  {name = "operators", title = "st.operators: the papers' steps, on a swarm",
    also = "move subgroups reconstruct mutate mix redraw annealed_leader archive chaos", body = [[
  move(swarm, {inertia = 0.7298, c1 = 1.49618, c2 = 1.49618, vmax, boundary = "absorb",
    leader, leaders, particle})
  subgroups(swarm, gains) -> superior, inferior
  reconstruct(swarm, particles, donors, {pl = 0.8, pa = 0.4})
  mutate(swarm, particles, {f = 0.5, cr = 0.9, towards_best = false})
  mix(swarm, {around, mixing = "one-coordinate"})     redraw(swarm, {around, redraw = "rest"})
  annealed_leader(swarm, temperature) -> a particle   archive(swarm) -> its non-dominated points
  chaos() -> function that gives two numbers

evaluate(swarm) then gives the moved particles or the trials their values, and settles them.
See also help "swarm" and help "define_solver".]]},
  {name = "experiment", title = "st.experiment(spec) -> results",
    options = require("starling.experiment.plan").declared, body = [[
Runs every solver on every problem, on all cores. See also help "results" and help "sweep".]]},
  {name = "sweep", title = "st.sweep(solver, {option = {values...}, ...}) -> specs", body = [[
st.sweep("pso", {population = {20, 40}}) stands in an experiment's 'solvers' for one labelled
solver per combination.]]},
  {name = "results", title = "st.open(path) or st.experiment(spec) -> results",
    also = "open runs each select failures summary compare comparison report export filter",
    options = tables.extend(tables.extend({}, export.declared), selection.declared), body = [[
  results:summary(options)         results:compare(options)     results:failures()
  results:report(path, options)    results:export(format, path, options)
  results:select(filter)           results:runs(filter)         results:each(filter)

The formats are csv, json, latex, latex-fragment, markdown, ioh and cec. A filter has dim, problem
or solver, each a value or a list. The options are the others below; tables, label and complexity
are for export alone.]]},
  {name = "stats", title = "st.stats: two-sided tests that return {statistic, p, method}",
    also = "signed_rank rank_sum friedman iman_davenport nemenyi holm_control holm mean std median "
      .. "quantile", body = [[
  signed_rank(a, b)    rank_sum(a, b)    friedman(rows)    holm(ps)
  mean(a)              std(a)            median(a)         quantile(a, share)

After Friedman's test, on the same rows:
  iman_davenport(rows)             its F form
  nemenyi(rows, {alpha = 0.05})    {ranks, critical_difference, p}, with p[i][j] for each pair
  holm_control(rows, column)       a test of each other column, with p 'adjusted' by Holm]]},
  {name = "indicators", title = "st.indicators: the quality of a front, all minimised",
    also = "gd igd igd_plus spacing hypervolume", body = [[
  gd(points, front)    igd(points, front)    igd_plus(points, front)
  spacing(points)      hypervolume(points, reference)

Points are lists of objective vectors, or a result's front. p:front(n) samples a true front.]]},
  {name = "plot", title = "st.plot: figures that print, and save as SVG, PDF or PNG",
    also = "figure save svg pdf png latex caption",
    options = require("starling.plot.size").declared,
    body = [[
  convergence(runs)   box(runs)   front(runs)   gantt(result)   landscape(run)   lines(curves)
  series(runs)   ecdf(runs)   ranks(results)   sensitivity(results)   grid(figures)

  figure:save("name.pdf", options)   figure:svg(options)   figure.caption
  figure:latex("name.pdf", options)   saves it too, and gives a LaTeX float with its caption

runs is a result, a live run, a list of those, a table of lists by label, or an experiment's
results. Each plot has a page with its options, such as help "plot.front".]]},
  plot("convergence", "runs", "The best value: its median and quartiles, or its mean."),
  plot("series", "runs", "A series kept by the runs' option 'record', such as diversity."),
  plot("sensitivity", "results", [[
A sweep's curves over one option, or its heat map over two. On several problems, the mean rank.]]),
  plot("ranks", "results", [[
The critical-difference diagram: mean ranks, and bars over the solvers that Nemenyi's test does not
tell apart. It also takes a comparison. † marks a quoted solver.]]),
  plot("ecdf", "runs", [[
The share of targets reached against evaluations, over all problems with a known optimum. The
history is thinned, so the counts may be up to about 3% too high.]]),
  plot("grid", "figures", "Several figures as one, with one legend if theirs agree."),
  plot("box", "runs", "The final values. It also takes {label = numbers}."),
  plot("front", "runs", [[
Each solver's first feasible front. It also takes {label = vectors}. 'axes' has the numbers or the
names of two objectives; without it, three or more give parallel coordinates.]]),
  plot("gantt", "result", "A shop's schedule; of an experiment, the best."),
  plot("landscape", "run", "A problem over two variables. It takes a live run, or a problem."),
  plot("lines", "curves", [[
Curves of your own, as {label = {{x, y}, ...}} or {label = {x = list, y = list}}. y may be a
function, which is drawn over the range of x. A curve with dots = true shows its points alone:

  st.plot.lines {measured = {x = xs, y = ys, dots = true}, fit = {x = xs, y = model}}]]),
  {name = "read_table", title = "st.read_table(path, options) -> rows",
    also = "table csv column sheets xlsx", options = require("starling.tabular").declared, body = [[
Reads a CSV file, columns between spaces, or a sheet of an XLSX workbook, as a list of rows keyed
by heading. Numbers are numbers, dates are ISO text, and a cell without a value is nil. What could
be read in two ways is refused, with the option that decides. st.sheets(path) lists the sheets.

  rows[1].time     rows[1]["mass (g)"]     #rows     print(rows)
  rows.columns     the headings in order   rows:column("time")     one column as a list]]},
  {name = "cec2013", title = "cec2013/f1 to cec2013/f28: the CEC2013 suite",
    options = problems.find("cec2013/f1").options, body = [[
28 shifted and mostly rotated functions on [-100, 100]: f1 to f5 are unimodal, f6 to f20 multimodal
and f21 to f28 compositions. Errors below 1e-8 count as 0. 'starling data fetch' gets the official
data, and help "problems" names each function.]]},
  {name = "cec2017", title = "cec2017/f1 and f3 to f30: the CEC2017 suite",
    options = problems.find("cec2017/f1").options, body = [[
29 functions on [-100, 100]: f1 and f3 are unimodal, f4 to f10 multimodal, f11 to f20 hybrids and
f21 to f30 compositions. f2 was withdrawn. Errors below 1e-8 count as 0. 'starling data fetch' gets
the official data, for 10, 30, 50 and 100 variables. See also help "suite".]]},
  {name = "cec2022", title = "cec2022/f1 to cec2022/f12: the CEC2022 suite",
    options = problems.find("cec2022/f1").options, body = [[
12 functions on [-100, 100]: f1 is unimodal, f2 to f5 are multimodal, f6 to f8 hybrids and f9 to f12
compositions. Errors below 1e-8 count as 0. 'starling data fetch' gets the official data, for 10 and
20 variables. See also help "suite".]]},
  {name = "bbob", title = "bbob/f1 to bbob/f24: the BBOB suite",
    options = problems.find("bbob/f1").options, body = [[
24 functions on [-5, 5], with the instances of COCO; they need no data. f1 to f5 are separable,
f6 to f9 moderately and f10 to f14 badly conditioned, f15 to f19 multimodal with a global structure
and f20 to f24 with little. Each instance has its own optimum. Errors below 1e-8 count as 0.
See also help "suite".]]},
  {name = "suite", title = "st.suite(name, options) -> specs",
    options = require("starling.problems.suites").declared, body = [[
st.suite("cec2017", {dim = {10, 30}}) stands in an experiment's 'problems' for each function in each
dimension. The suites are cec2013, cec2017, cec2022, bbob, zdt and dtlz. Any further option goes to
each function.]]},
  {name = "shop", title = "st.problem(path, options) -> a shop",
    also = "shops decode encode improve check generate_shop schedule",
    options = require("starling.problems.shops").options, body = [[
A flexible job shop of L operations is searched through 2L keys in [0, 1].
p:decode(keys) gives the schedule, p:encode(schedule) its keys, p:improve(either) a better one,
and p:check(schedule) its violations. st.generate_shop{jobs = 20, seed = 1} makes a random shop;
it also takes machines, operations, flexibility, durations, releases and slack.
With factory = true it has every feature of docs/shop-model.md, which lists their options.]]},
}
