-- The public functions, found by walking `st` and its objects, and valid calls to start from.
local st = require "starling"
local files = require "starling.support.files"
local samples = require "tests.formats.samples"
local tables = require "starling.support.tables"

local public = {}

-- An argument that is made when it is needed.
local Made = {}

local function fresh(make) return setmetatable({make = make}, Made) end

local made = {}

local function kept(make)
  return fresh(function()
    made[make] = made[make] or make()
    return made[make]
  end)
end

function public.is_made(value) return getmetatable(value) == Made end

-- A deep copy, with everything made.
function public.build(value)
  if public.is_made(value) then return value.make() end
  if type(value) ~= "table" then return value end
  local copy = {}
  for key, item in pairs(value) do
    copy[key] = public.build(item)
  end
  return copy
end

local function first(x) return x[1] end
local SPHERE, BEAM = {"sphere", dim = 2}, samples.checkpoints.auto.problem
local LIMITS = {solver = {"pso", population = 4}, evals = 20, iterations = 5, seed = 1}
local SHOP = {name = "s", machines = 2, decoder = "active", objectives = {"makespan"},
  jobs = {{name = "a", release = 0, due = 3, {{1, 2}, {machine = 2, duration = 1}}}}}
local SCHEDULE = {{job = "a", operation = 1, machine = 1, start = 0, finish = 2}}
local EXPERIMENT = {name = "e", solvers = {{"nsga2", population = 4, label = "n", evals = 8}},
  problems = {SPHERE}, runs = 1, iterations = 1, seed = 1, workers = 1}
local FRONT, SAMPLE, FILTER = {{0, 1}, {f = {1, 0}}}, {1, 2, 4}, {problem = "sphere", dim = 2}
local TESTED = {baseline = "n", alpha = 0.1, measure = "f", at = 1, digits = 3}

local function started(problem) return st.start(problem or SPHERE, LIMITS):step() end

local function finished()
  local run = started()
  run:finish()
  return run
end

local function asked()
  local run = started()
  run:ask()
  return run
end

local run, result = fresh(started), kept(function() return started():finish() end)
local results = kept(function() return st.experiment(EXPERIMENT) end)
local problem, shop = kept(function() return st.problem(BEAM) end),
  kept(function() return st.problem(SHOP) end)
local swept = kept(function()
  return st.experiment {solvers = {st.sweep("pso", {c1 = {1, 2}, c2 = {1, 2}})},
    problems = {{"sphere", dim = 2}}, runs = 2, evals = 5, workers = 1}
end)
local figure = kept(function() return st.plot.lines {{1, 2}, {2, 3}} end)

-- A user's loop, paused once its swarm has values. The swarm is evaluated next, as it is left.
local paused

local function part_of_loop(name, subject)
  return fresh(function()
    local parts = {}
    st.define_solver("paused", {several_objectives = true, run = function(evaluate, search)
      parts.search, parts.swarm = search, search:swarm(4)
      evaluate(parts.swarm)
      evaluate {search:random_point()}
      evaluate(parts.swarm)
    end})
    paused = st.start(subject or SPHERE, {solver = "paused", evals = 99}):step()
    return parts[name]
  end)
end

local swarm, search = part_of_loop("swarm"), part_of_loop("search")

local function evaluate_in_loop(points, continues)
  local succeeded, cause = true, nil
  st.define_solver("evaluating", function(evaluate)
    succeeded, cause = pcall(evaluate, points, continues)
  end)
  st.start({"sphere", dim = 2}, {solver = "evaluating", evals = 99}):step(2)
  if not succeeded then error(cause, 0) end
end

local square = fresh(function() return st.array {{1, 2}, {3, 4}} end)

local TABLE_FILE = files.absolute("tests/formats/1/schedule.csv")
local rows = fresh(function() return st.read_table(TABLE_FILE) end)

public.objects = {array = square, problem = problem, run = run, result = result, results = results,
  figure = figure, search = search, swarm = swarm, rows = rows}

public.other_objects = {shop = shop, finished = fresh(finished),
  wide_swarm = part_of_loop("swarm", "zdt1")}

local POINT, PLAIN_RESULT = {depth = 0.5, ribs = 2, metal = "steel"}, {solver = "s", problem = "p",
  x = {1}, f = 1, optimum = 0, feasible = true, evals = 2, seconds = 1,
  history = {{evals = 1, iterations = 0, f = 1, violation = 0}}}

public.examples = {
  ["st.problem"] = {
    {"sphere", {dim = 2, bounds = {{0, 1}, {0, 1}}}}, {SHOP}, {BEAM},
    {{"dtlz2", dim = 4, objectives = 3, optimum_at = 0.5}}, {"cec2013/f2", {instance = 1, dim = 2}},
    {{dim = 1, bounds = {0, 1}, objectives = {"a", "b"}, maximize = {true, false}, version = 1,
      command = {"true"}, timeout = 1, equalities = first, tolerance = 1}},
    {{dim = 1, bounds = {0, 1}, objective = first, constraints = first, compile = true}},
  },
  ["st.array.random"] = {{2, 2}}, ["st.array.integers"] = {{2, 2, 2}},
  ["st.array.stack"] = {{{1, 2}, {{3, 4}}}}, ["st.array.min"] = {{{1, 2}, 3}},
  ["array.rows"] = {{square, {2, 1}}}, ["array.pick"] = {{square, {2, 1}}},
  ["array.set_rows"] = {{square, {2}, {{5, 6}}}},
  ["array.set"] = {{square, 1, 2, 3}}, ["array.sum"] = {{square, "rows"}},
  ["array.matmul"] = {{square, {{1}, {2}}}},
  ["search.show"] = {{search, {{0, 0}}, {1}, {0}}}, ["search.random_points"] = {{search, 2}},
  ["st.lookup"] = {{{1, 2}, 2}},
  ["st.lt"] = {{1, 2}},
  ["st.solve"] = {
    {{dim = 1, bounds = {0, 1}, objective = first, optimum = 0, batch = false},
      tables.merge(LIMITS, {time = 9, target = -1, target_error = 0, stall = 9, start = {{1}},
        callback = first, progress = false, checkpoint_every = 1})},
    {problem, {solver = {"chain", {"sa", weight = 2}, "pso"}, evals = 9, iterations = 3}},
  },
  ["st.start"] = {{SPHERE, {solver = {"islands", parts = {"pso"}, every = 1}}}},
  ["st.resume"] = {{fresh(function() return started():save("saved") and "saved" end), SPHERE,
    {verify = false, evals = 30, solver = {"pso", c1 = 1}}}},
  ["st.define_solver"] = {{"own", {run = first, options = {size = 1}, summary = "s",
    version = 1}}},
  ["st.experiment"] = {{EXPERIMENT}},
  ["st.suite"] = {{"cec2017", {dim = {10, 30}, instance = 1, functions = {1, 3}, evals = 100}}},
  ["st.sweep"] = {{{"pso", c1 = 1}, {population = {4, 8}}}},
  ["st.generate_shop"] = {{{jobs = 1, machines = 2, operations = 1, flexibility = 2,
    durations = {1, 2}, releases = 1, slack = 1, seed = 1}}},
  ["st.read_table"] = {
    {TABLE_FILE, {header = 1, skip = {3}, comment = "%", delimiter = ",", decimal = ".",
      dates = "dmy", types = {job = "text"}, missing = {"?"}, drop_missing = {"start"},
      encoding = "UTF-8"}},
    {TABLE_FILE, {skip = 1, columns = {"a", "b", "c", "d", "e", "f", "g"}}},
  },
  ["rows.column"] = {{rows, "start"}},
  ["st.help"] = {{"pso"}},
  ["st.stats.mean"] = {{SAMPLE}}, ["st.stats.std"] = {{SAMPLE}}, ["st.stats.median"] = {{SAMPLE}},
  ["st.stats.quantile"] = {{SAMPLE, 0.3, 1}}, ["st.stats.holm"] = {{{0.1, 0.2}}},
  ["st.stats.signed_rank"] = {{SAMPLE, {0, 5, 1}, {method = "exact"}}},
  ["st.stats.rank_sum"] = {{SAMPLE, {3}, {method = "exact"}}},
  ["st.stats.friedman"] = {{{{1, 2}, {3, 2}}}},
  ["st.stats.iman_davenport"] = {{{{1, 2}, {3, 2}}}},
  ["st.stats.nemenyi"] = {{{{1, 2}, {3, 2}}, {alpha = 0.1}}},
  ["st.stats.holm_control"] = {{{{1, 2}, {3, 2}}, 2}},
  ["st.indicators.gd"] = {{FRONT, FRONT}}, ["st.indicators.igd"] = {{FRONT, FRONT}},
  ["st.indicators.igd_plus"] = {{FRONT, FRONT}}, ["st.indicators.spacing"] = {{FRONT}},
  ["st.indicators.hypervolume"] = {{FRONT, {2, 2}}},
  ["st.plot.convergence"] = {{{a = {PLAIN_RESULT}}, {title = "t", log = true, log_x = true}},
    {results, FILTER}},
  ["st.plot.box"] = {{{a = SAMPLE}, {log = true}}, {{PLAIN_RESULT, PLAIN_RESULT}, {measure = "f"}}},
  ["st.plot.front"] = {{{a = FRONT}, {axes = {2, 1}, reference = {{0, 0}}}}, {{{1, 2, 3}}},
    {{history = {}, objectives = {"a", "b"}, front = {{x = {1}, f = {1, 2}}}}}},
  ["st.plot.gantt"] = {{{problem = "p", schedule = SCHEDULE}}},
  ["st.plot.landscape"] = {{SPHERE, {run = run, points = {{0, 0}}, axes = {2, 1}, resolution = 2,
    objective = 1}}},
  ["st.plot.series"] = {{{history = {}, series = {s = {{evals = 1, iterations = 1, value = 2}}}},
    {name = "s", average = "mean", band = true}}},
  ["st.plot.sensitivity"] = {{swept, {axes = {"c1", "c2"}}}, {swept, {axes = "c1", log_x = true}}},
  ["st.plot.ranks"] = {{swept, {alpha = 0.1, measure = "f", at = 1}}},
  ["st.plot.ecdf"] = {{swept, {targets = {10, 1}, per_dim = true}},
    {{optimum = 0, dim = 1, history = {{evals = 1, f = 2, violation = 0}}}, {per_dim = true}}},
  ["st.plot.grid"] = {{{figure, figure}, {columns = 1, letters = false}}},
  ["st.plot.lines"] = {{{a = {{1, 2}, {2, 3}}}, {log = true, x_label = "x"}}, {{{1, 2}, {2, 3}}},
    {{a = {x = {1, 2}, y = {2, 3}, dots = true}, b = {x = {1, 2}, y = math.exp}}}},
  ["st.operators.move"] = {{swarm, {inertia = {1, 1, 1, 1}, c1 = 1, vmax = 1, boundary = "absorb",
    leader = {0, 0}, particle = 1}}, {swarm, {leaders = {2, {0, 0}, 1, 1}}}},
  ["st.operators.subgroups"] = {{swarm, {1, 2, 3, 4}, {}, {}}},
  ["st.operators.reconstruct"] = {{swarm, {1}, {2}, {pl = 0.5, pa = 0.5}}},
  ["st.operators.mutate"] = {{swarm, {1}, {f = 1, cr = 1, towards_best = true}}},
  ["st.operators.mix"] = {{swarm, {around = 1}}},
  ["st.operators.redraw"] = {{swarm, {around = {0, 0}, redraw = "segment"}}},
  ["st.operators.annealed_leader"] = {{swarm, 1}},
  ["st.operators.archive"] = {{part_of_loop("swarm", "sch1")}},
  ["problem.evaluate"] = {{problem, POINT}, {shop, {0, 1}}},
  ["problem.violation"] = {{problem, {0.5, 2, "steel"}}},
  ["problem.front"] = {{kept(function() return st.problem("sch1") end), 10}},
  ["problem.decode"] = {{shop, {0, 1}}}, ["problem.encode"] = {{shop, SCHEDULE}},
  ["problem.check"] = {{shop, SCHEDULE}},
  ["problem.improve"] = {{shop, SCHEDULE, {evals = 2, iterations = 1}}},
  ["run.step"] = {{run, 1}}, ["run.inject"] = {{run, {{0, 0}}}}, ["run.save"] = {{run, "saved"}},
  ["run.set"] = {{run, {evals = 30, c1 = 1, population = 4, solver = {"pso", c2 = 1}}}},
  ["run.tell"] = {{fresh(asked), {1, 2, 3, 4}, {0, 0, 0, 1}}},
  ["results.select"] = {{results, FILTER}}, ["results.runs"] = {{results, FILTER}},
  ["results.each"] = {{results, FILTER}}, ["results.summary"] = {{results, TESTED}},
  ["results.compare"] = {{results, TESTED}},
  ["results.report"] = {{results, "page", {alpha = 0.1}}},
  ["results.export"] = {{results, "latex", "export", TESTED}, {results, "ioh", "folder"}},
  ["figure.save"] = {{figure, "figure.svg", {width = "page", height = 200, font_size = 7}}},
  ["figure.latex"] = {{figure, "figure.pdf", {width = "page"}}},
  ["figure.svg"] = {{figure, {width = 200, caption = true}}},
  ["search.swarm"] = {{search, 2, {vmax = 0.1}}},
  ["swarm.particle"] = {{swarm, 1}}, ["swarm.best"] = {{swarm, 1}}, ["swarm.gain"] = {{swarm, 1}},
  ["swarm.velocity"] = {{swarm, 1}}, ["swarm.set"] = {{swarm, 1, {0, 0}, {1, 1}}},
  ["swarm.restart"] = {{swarm, 1, {0, 0}}},
  ["evaluate"] = {{{{0, 0}}, true}},
}

-- Objects also show their class's own functions, which the manual does not offer.
local PRIVATE = {new = true, is = true, expand_bounds = true}

-- The names of an object's methods.
function public.methods(object)
  local metatable = debug.getmetatable(object) or {}
  local index = type(metatable.__index) == "table" and tables.keys(metatable.__index)
  return tables.map(index or metatable.__fields or {}, function(name)
    return type(object[name]) == "function" and not (name:find("^_") or PRIVATE[name]) and name
      or nil
  end)
end

local function walk(module, prefix, found)
  for _, key in ipairs(tables.keys(module)) do
    local name, value = prefix .. "." .. key, module[key]
    if type(value) == "table" then walk(value, name, found) end
    found[#found + 1] = type(value) == "function" and {name = name, call = value} or nil
  end
  return found
end

-- A list of {name, call, self}.
function public.functions()
  local found = walk(st, "st", {{name = "evaluate", call = evaluate_in_loop}})
  for _, kind in ipairs(tables.keys(public.objects)) do
    local object = public.objects[kind].make()
    for _, name in ipairs(public.methods(object)) do
      found[#found + 1] = {name = kind .. "." .. name, call = object[name],
        self = public.objects[kind]}
    end
  end
  public.forget() -- results cannot cross a fork
  return found
end

function public.forget()
  made, paused = {}, nil
end

-- Lets the loop that made the latest swarm go on.
function public.settle()
  local going_on = paused
  paused = nil
  if going_on then going_on:finish() end
end

return public
