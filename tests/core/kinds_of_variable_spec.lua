-- Binaries, steps, lists and permutations, wherever points appear.
local st = require "starling"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"
local files = require "starling.support.files"
local json = require "starling.support.json"
local tables = require "starling.support.tables"

local ORDER = {name = "order", type = "permutation", size = 4}

local function cost(x)
  return x.order[1] + 2 * x.order[2] + 3 * x.order[3] + x.on[1] - x.on[2] + (x.gap - 0.3)^2
    + (x.w[1] - 0.25)^2 + (x.w[2] - 0.5)^2
end

local function every_kind(fields)
  return tables.merge({
    variables = {
      {name = "on", type = "binary", size = 2},
      ORDER,
      {name = "gap", 0, 1.05, step = 0.1},
      {name = "w", 0, 1, size = 2},
    },
    objective = cost,
  }, fields)
end

local BEST = {on = {0, 1}, order = {3, 2, 1, 4}, gap = 0.3, w = {0.25, 0.5}}

local function assert_order(order, size)
  local sorted = tables.extend({}, order)
  table.sort(sorted)
  assert.equal(size, #sorted)
  for place, item in ipairs(sorted) do
    assert(item == place and math.type(item) == "integer")
  end
end

local function values_of(variable)
  local seen = {}
  local result = st.solve({variables = {variable}, objective = function(x)
    seen[#seen + 1] = x[1]
    return 0
  end}, {seed = 1})
  assert.equal("exhausted", result.stop)
  table.sort(seen)
  return seen
end

local function refuses(message, action, ...)
  local arguments = {...}
  check.fails(function() action(table.unpack(arguments)) end, message)
end

describe("every general solver", function()
  for _, class in ipairs(check.general_solvers()) do
    it(class.name .. " sees only valid points of each kind", function()
      local problem = st.problem(every_kind {objective = function(x)
        assert_order(x.order, 4)
        assert(#x == 4 and x[1] == x.on and math.type(x.on[1]) == "integer" and x.on[2] | 1 == 1)
        assert(x.gap == tonumber(("%.1f"):format(x.gap)) and x.gap <= 1)
        return cost(x)
      end})
      local result = st.solve(problem, {solver = class.name, evals = 150, seed = 1})
      assert.equal(result.f, problem:evaluate(result.x))
    end)
  end
end)

describe("steps", function()
  it("are the numbers that one would write", function()
    assert.same({0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}, values_of {0, 0.7, step = 0.1})
    assert.same({-0.35, -0.15, 0.05, 0.25}, values_of {-0.35, 0.44, step = 0.2})
    assert.same({0, 1 / 3, 2 / 3, 1}, values_of {0, 1, step = 1 / 3})
    assert.same({1e-9, 2e-9, 3e-9}, values_of {1e-9, 3e-9, step = 1e-9})
    assert.equal(math.pi, values_of {0, math.pi, step = math.pi / 11}[12])
  end)

  it("are decimals for any decimal bound and step", function()
    for case = 1, 40 do
      local low, step = case * 7919 % 2001 - 1000, case * 104729 % 97 + 1
      local function written(count) return tonumber(("%de-3"):format(low + count * step)) end
      local expected = tables.map(tables.filled(0, 9), function(_, k) return written(k - 1) end)
      assert.same(expected, values_of {written(0), written(8), step = tonumber(step .. "e-3")})
    end
  end)

  it("are integers where all are whole", function()
    assert.equal("integer", math.type(values_of {5, 27, step = 10}[3]))
    assert.equal("float", math.type(values_of {5, 27, step = 10, type = "real"}[3]))
    assert.same({25}, st.problem {variables = {{5, 27, step = 10}}}.upper)
  end)

  it("count from the bound that there is, or from 0", function()
    local result = st.solve({
      variables = {{step = 0.1}, {0.05, math.huge, step = 0.1}, {-math.huge, 1, step = 7}},
      objective = function(x) return (x[1] + 41.32)^2 + (x[2] - 7.33)^2 + (x[3] + 100)^2 end,
    }, {evals = 3000, seed = 1})
    assert.same({-41.3, 7.35, -97}, tables.extend({}, result.x))
  end)

  it("take a value that is off only by rounding", function()
    local problem = st.problem {variables = {{0, 1, step = 0.1}},
      objective = function(x) return x[1] end}
    assert.equal(0.3, problem:evaluate {0.1 + 0.2})
    refuses("goes in steps of 0.1, such as 0.3 and 0.4; got 0.35", problem.evaluate, problem,
      {0.35})
  end)

  it("keep a swarm's start range in the user's units", function()
    local run = st.start({variables = {{10, 20, step = 0.5}}},
      {solver = {"pso", start_range = {12, 13}}, seed = 1})
    for _, x in ipairs(run:ask()) do
      assert(x[1] >= 12 and x[1] <= 13)
    end
  end)
end)

describe("lists and permutations", function()
  it("count once among the variables, and by their size in dim", function()
    local problem = st.problem(every_kind())
    assert.same({"on", "order", "gap", "w"}, problem.variables)
    assert.equal(9, problem.dim)
    refuses("'dim' is 4, but there are 9", st.problem, every_kind {dim = 4})
  end)

  it("are exhausted after exactly one evaluation of each setting", function()
    for _, asynchronous in ipairs {false, true} do
      local seen = {}
      local result = st.solve({
        variables = {{type = "binary"}, ORDER, {type = "binary"}},
        objective = function(x)
          seen[tostring(x)] = true
          return x.order[1] + x[1]
        end,
      }, {seed = 1, asynchronous = asynchronous})
      assert.same({96, 96, "exhausted"}, {result.evals, #tables.keys(seen), result.stop})
    end
  end)

  it("may be several, of choices, or of one item", function()
    local result = st.solve({
      variables = {{type = "permutation", size = 3}, {type = "permutation", size = 2},
        {type = "permutation", size = 1}, {choices = {"a", false}, size = 2}},
      objective = function(x) return -x[1][1] + x[1][3] - x[2][1] + (x[4][2] and 1 or 0) end,
    }, {seed = 1})
    assert.same({48, {3, 2, 1}, {2, 1}, {1}, false},
      {result.evals, result.x[1], result.x[2], result.x[3], result.x[4][2]})
  end)

  it("may be given by name, by position or flat", function()
    local problem = st.problem(every_kind())
    local flat = {0, 1, 3, 2, 1, 4, 0.3, 0.25, 0.5}
    assert.equal(9, problem:evaluate(BEST))
    assert.equal(9, problem:evaluate {BEST.on, st.array(BEST.order), 0.3, BEST.w})
    assert.equal(9, problem:evaluate(flat))
    assert.equal(9, problem:evaluate(st.array {flat, flat})[2])
  end)

  it("reach a solver as start points and injected points", function()
    for _, solver in ipairs {"auto", "pso"} do
      assert.equal(9, st.solve(every_kind(), {solver = solver, start = {BEST}, evals = 30}).f)
    end
    local run = st.start(every_kind(), {solver = "sa", seed = 1}):inject {BEST}
    assert.same(BEST.order, run:population()[1].x.order)
  end)

  it("take a guess and a spread for all of a list, or for each value", function()
    local function first(fields) return tostring(st.start(every_kind(fields)):ask()[1]) end
    assert.equal("{on = {1, 1}, order = {1, 2, 3, 4}, gap = 0.5, w = {0.1, 0.2}}",
      first {guess = {on = 1, w = {0.1, 0.2}}, spread = {w = 0.01}})
    assert.matches("order = {2, 4, 1, 3}", first {guess = {order = {2, 4, 1, 3}}, spread = 0.1})
    assert.equal("{w = {5, 6}}", first {variables = {{name = "w", size = 2, guess = {5, 6}}}})
  end)

  it("give the same run with batches, arrays, a tape, and ask and tell", function()
    local chosen = {solver = "de", evals = 200, seed = 3}
    local expected = tostring(st.solve(every_kind(), chosen).x)
    local problem = st.problem(every_kind())
    for _, fields in ipairs {
      {batch = true, objective = function(points) return tables.map(points, cost) end},
      {batch = "array", objective = function(points) return problem:evaluate(points) end},
      {compile = true},
    } do
      assert.equal(expected, tostring(st.solve(every_kind(fields), chosen).x))
    end

    local run = st.start({variables = every_kind().variables}, chosen)
    while not run:done() do
      run:tell(tables.map(run:ask(), cost))
    end
    assert.equal(expected, tostring(run.x))
  end)

  it("are not compiled where they index a table", function()
    refuses("st.lookup", st.problem, {variables = {ORDER}, compile = true,
      objective = function(x) return ({5, 6, 7, 8})[x.order[1]] * 2 end})
  end)

  it("are printed, and named in notes and messages", function()
    local result = st.solve(every_kind(), {start = {tables.merge(BEST, {w = {0, 0.5}})}, evals = 1})
    assert.matches("x.order   {3, 2, 1, 4}", tostring(result), 1, true)
    assert.matches("^x.w%[1%] lies on a bound", result.notes[1])
    assert.same({{0, 1}, {3, 2, 1, 4}, 0.3, {0, 0.5}}, json.decode(result:json()).x)
    refuses("at x = {on = {0, 1}, order = {3, 2, 1, 4}, gap = 0.3, w = {0.25, 0.5}}", st.solve,
      every_kind {objective = error}, {start = {BEST}})
  end)

  it("have standard errors in the same shape", function()
    local result = st.solve({
      variables = {{name = "c", -5, 5, size = 2}},
      residuals = function(x) return {x.c[1] - 1, x.c[1] - 2, x.c[2] - 1, x.c[2] - 2} end,
    }, {evals = 1000, seed = 1})
    assert.near(0.5, result.standard_errors.c[2], 1e-5)
    assert.matches("± 0.5}", tostring(result), 1, true)
  end)

  it("are held fixed in a landscape, and are no axis of one", function()
    refuses("a permutation cannot be an axis", st.plot.landscape, every_kind(), {axes = {1, 3}})
    local figure = st.plot.landscape(every_kind(), {axes = {7, 9}, resolution = 10})
    assert.matches("w[2]", figure:svg(), 1, true)
  end)
end)

describe("files and programs", function()
  it("have a column or a word for each value", function()
    local path, command = sandbox.file("log.csv"), {"awk", "{print $3 $7}"}
    local result = st.solve({variables = every_kind().variables, command = command},
      {start = {BEST}, evals = 1, log = path})
    assert.equal(30.3, result.f)
    assert.equal("evaluation,on[1],on[2],order[1],order[2],order[3],order[4],gap,w[1],w[2],f,"
      .. "violation,failure\n1,0,1,3,2,1,4,0.3,0.25,0.5,30.3,0,\n", files.read(path))
  end)

  it("resume a run", function()
    local path = sandbox.file("run")
    local run = st.start(every_kind(), {evals = 600, seed = 1}):step(5):save(path)
    local resumed = st.resume(path, every_kind()):finish()
    assert.equal(tostring(run:finish().x), tostring(resumed.x))
  end)

  it("keep an experiment's points", function()
    local results = st.experiment {problems = {st.problem(every_kind())}, solvers = {"de"},
      runs = 1, evals = 50, workers = 1, store = sandbox.file("runs.db")}
    assert_order(results:runs()[1].x.order, 4)
  end)
end)

describe("nonsense", function()
  for message, variable in pairs {
    ["a permutation has a size and no bounds"] = {1, 5, type = "permutation"},
    ["a permutation takes no 'step'"] = {type = "permutation", size = 3, step = 1},
    ["a binary variable is 0 or 1"] = {1, 2, type = "binary"},
    ["a choice takes no 'step'"] = {choices = {1, 2}, step = 1},
    ["a logarithmic scale takes no 'step'"] = {1, 2, scale = "log", step = 0.5},
    ["an integer's step must be a whole number"] = {1, 9, type = "integer", step = 0.5},
    ["is wider than the bounds"] = {0, 1, step = 2},
    ["is too fine"] = {0, 1e9, step = 1e-9},
    ["'step' must be"] = {0, 1, step = 0},
    ["'size' must be"] = {0, 1, size = 0},
    ["'x1' must be a list of 2 values; got a list of 3"] = {size = 2, guess = {1, 2, 3}},
    ["it has 2 twice"] = {type = "permutation", size = 3, guess = {2, 2, 1}},
  } do
    it("in a variable is refused: " .. message, function()
      refuses(message, st.problem, {variables = {variable}})
    end)
  end

  it("in a point is refused", function()
    local problem = st.problem(every_kind())
    for message, change in pairs {
      ["from 1 to 4, once each; it has 0"] = {order = {0, 1, 2, 3}},
      ["'on[2]' must be 0 or 1; got true"] = {on = {0, true}},
      ["'w' must be a list of 2 values; got 0.5"] = {w = 0.5},
      ["or 9 values in all; got 5"] = {1, 2, 3, 4, 5},
    } do
      refuses(message, problem.evaluate, problem, tables.merge(BEST, change))
    end
  end)
end)
