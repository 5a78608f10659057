local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"
local st = require "starling"

local function compile(objective, more)
  local definition = {objective = objective, compile = true}
  for name, value in pairs(more or {dim = 3, bounds = {-5, 5}}) do
    definition[name] = value
  end
  return st.problem(definition)
end

local parts = {variables = {
  {name = "d", 0.1, 2}, {name = "n", -3, 40, type = "integer"},
  {name = "alloy", choices = {"steel", "brass", "tin"}}, {name = "gauge", choices = {4, 8, 20}},
  {name = "coated", choices = {false, true}},
}}

local function line_of(action) return ":" .. debug.getinfo(action, "S").linedefined .. ":" end

describe("compile = true", function()
  it("follows loops, helpers, tables and math however it was captured", function()
    local cos, hidden, weights, calls = math.cos, {{math.exp}}, {2, 3, 5}, 0
    local function wave(value) return cos(value) end
    local function objective(x)
      calls = calls + 1
      local sum = coroutine.wrap(function() return math.abs(x[2]) end)()
      for index, value in ipairs(x) do
        assert(type(value) == "number" and math.type(value) == "float")
        sum = sum + weights[index] * wave(tonumber(value)) + hidden[1][1](-value^2) + ("1" + value)
      end
      return sum + select(2, pcall(math.sqrt, x[1]^2))
    end
    local problem = compile(objective)
    check.close(objective({1.0, -2.0, 0.5}), problem:evaluate({1, -2, 0.5}))
    calls = 0
    local result = st.solve(problem, {solver = "pso", evals = 5000, seed = 1, workers = 2})
    assert.equal(result.f, problem:evaluate(result.x))
    assert.is_true(calls > 0 and calls < 20)
    assert.equal(cos, math.cos)
    assert.is_false(problem.compiled.exact)
  end)

  it("takes the same steps as the interpreter on plain arithmetic", function()
    local definition = {dim = 7, bounds = {-2, 2},
      objective = function(x) return (x[1] - x[7] / 3)^2 + x[2] % 0.7 + x[3] // 0.3 end,
      constraints = function(x) return {x[4] - x[5], 1 - x[6]} end,
      equalities = function(x) return x[1] + x[2] - 1 end}
    local options = {solver = "tspso", evals = 3000, seed = 2}
    local interpreted = st.solve(definition, options)
    definition.compile = true
    local compiled = st.solve(definition, options)
    assert.same({interpreted.x, interpreted.history}, {compiled.x, compiled.history})
    assert.equal(compiled.violation, st.problem(definition):violation(compiled.x))
  end)

  it("covers named, whole and chosen variables", function()
    local metals = {steel = {density = 7.8}, brass = {density = 8.5}, tin = {density = 7.3}}
    local function objective(x)
      return x.d * st.lookup(metals, x.alloy).density + x.n % 7 + x.n // 2 + 1 / (x.n * 0)^0
        + x.gauge + st.where(x.coated, 1, 0) + st.where(st.eq(x.alloy, "tin"), 100, 0)
        + st.lookup({[4] = 1, [8] = 2, [20] = 3}, x.gauge) + st.where(st.eq(x.coated, false), 5, 0)
    end
    local x = {d = 1.5, n = -3, alloy = "tin", gauge = 8, coated = true}
    assert.equal(objective(x), compile(objective, parts):evaluate(x))
  end)

  it("chooses among tables and objects, however many and however often", function()
    local Vector, rows = {}, {}
    local function vector(a, b) return setmetatable({a, b, unit = "m"}, Vector) end
    Vector.__index = {length = function(v) return math.sqrt(v[1]^2 + v[2]^2) end}
    function Vector.__mul(factor, v) return vector(factor * v[1], factor * v[2]) end
    for index = 1, 300 do
      rows[index] = {name = "row " .. index, mass = index / 7, parts = {index, 2}}
    end
    local function objective(x)
      local state, row, sum = vector(1, x.d), st.lookup(rows, x.n), 0
      for _ = 1, 300 do
        state = st.where(st.lt(state[1], 5), x.d * state, state)
      end
      for _, part in pairs(row.parts) do
        sum = sum + part
      end
      return state:length() + row.mass + sum
    end
    local shape = {variables = {{name = "d", 0.5, 2}, {name = "n", 1, 300, type = "integer"}}}
    assert.equal(objective({d = 1.5, n = 299}), compile(objective, shape):evaluate({1.5, 299}))
    check.fails(function()
      compile(function(x) return st.where(st.eq(st.lookup(rows, x.n).name, ""), 1, 2) end, shape)
    end, "not a number in every table")
  end)

  it("warns when rounding decides the result", function()
    local errors, warnings = require "starling.support.errors", {}
    local warn = errors.warn
    finally(function() errors.warn = warn end)
    errors.warn = function(...) warnings[#warnings + 1] = string.format(...) end
    local flipped = 0
    for level = 2, 41 do
      local function excess(x) return level / 43 - math.sin(x[1]) end
      local result = st.solve(compile(function(x) return x[1] end,
        {bounds = {{0, 1.5}}, constraints = excess}), {solver = "pso", evals = 12000, seed = 1})
      flipped = flipped + (result.feasible and excess(result.x) > 0 and 1 or 0)
    end
    assert.equal(flipped, #warnings)
    check.contains(warnings[1], "rounding decides", "the violation")
  end)

  it("covers several objectives, listed or not, and batches", function()
    local shape = {dim = 2, bounds = {0, 1}, objectives = 3}
    local apart = compile(function(x) return x[2], 4, x[1] + x[2] end, shape)
    local listed = compile(function(x) return {x[2], 4, x[1] + x[2]} end, shape)
    shape.batch = true
    local batch = compile(function(xs) return {{xs[1][2], 4, xs[1][1] + xs[1][2]}} end, shape)
    for _, problem in ipairs {apart, listed, batch} do
      assert.same({0.5, 4, 0.75}, {problem:evaluate({0.25, 0.5})})
    end
    for _, member in ipairs(st.solve(apart, {evals = 500, seed = 1}).front) do
      assert.same({member.x[2], 4, member.x[1] + member.x[2]}, member.f)
    end
  end)

  it("compiles the worked design problems", function()
    for _, name in ipairs {"spring", "welded_beam", "pressure_vessel", "speed_reducer", "pid"} do
      local result = sandbox.quietly(st.solve, {name, compile = true}, {evals = 5000, seed = 1})
      assert.is_true(result.feasible)
      check.close(st.problem(name):evaluate(result.x), result.f)
    end
  end)

  it("simplifies: repeats, dead values and neutral constants cost nothing", function()
    local plain = compile(function(x) return math.sin(x[1] * x[2]) end)
    local padded = compile(function(x)
      local _ = math.exp(x[3])
      return st.where(st.lt(x[3], 0), math.sin(x[1] * x[2] * 1), - -math.sin(x[2] * x[1] - 0)^1)
    end)
    assert.equal(plain.compiled.instructions, padded.compiled.instructions)
  end)

  it("uses the C library's functions where their last bit matters", function()
    local function chaotic(x) return math.exp(x[1] + 40) % 1 end
    local problem = compile(chaotic)
    assert.is_true(problem.compiled.exact)
    assert.equal(chaotic({0.3}), problem:evaluate({0.3, 0, 0}))
  end)

  it("counts NaN as a failed evaluation", function()
    local result = st.solve(compile(function(x) return math.sqrt(x[1]) end),
      {evals = 400, seed = 1})
    assert.is_true(result.failed > 0 and result.x[1] >= 0)
  end)

  it("refuses what it cannot trace, with the line and the remedy", function()
    local random, costs = math.random, {[0] = 1, 2, 3}
    for objective, cause in pairs {
      [function(x) return x[1] > 0 and 1 or 2 end] = "st.where(st.lt",
      [function(x) return 0 <= x[1] and 1 or 2 end] = "st.where(st.le",
      [function(x) return x[1] == x[2] and 1 or 2 end] = "st.where(st.eq",
      [function(x) return pcall(function() return x[1] > 99 end) and 1 or 1 end] = "st.where",
      [function(x) table.sort(x) return x[1] end] = "st.where",
      [function(x) return st.lt(x[1], 99) and 1 or 2 end] = "never reaches st.where",
      [function(x) return st.where(x[1], 1, 2) end] = "always true",
      [function(x) return x[1] + math.random() end] = "math.random",
      [function(x) return x[1] + random(3) end] = "math.random",
      [function(x) return math.floor(x[1]) & 1 end] = "bitwise",
      [function(x) return 1 + costs[math.floor(x[1]) % 3] end] = "st.lookup",
      [function(x) return x[2] + costs[math.floor(x[1]) % 3] end] = "st.lookup",
      [function(x) for _ = 1, x[1] do x.n = 1 end return 1 end] = "bound a loop",
      [function(x) return costs[math.floor(x[1]) % 3] end] = "st.lookup",
      [function(x) return #st.where(st.lt(x[1], 0), {1}, {1, 2}) end] = "tables of one length",
      [function(x) return #("%f"):format(x[1]) end] = "other libraries",
    } do
      check.fails(function() compile(objective) end, line_of(objective), "cannot compile", cause)
    end
  end)

  it("stops a loop that waits for a variable", function()
    check.fails(function()
      compile(function(x)
        local count = -9
        repeat count = count + 1 until count == x.n
        return count
      end, parts)
    end, "compile_spec.lua:", "does not end")
  end)

  it("stops at its limit of operations", function()
    local symbol = require "starling.trace.symbol"
    local limit = symbol.MOST_OPERATIONS
    finally(function() symbol.MOST_OPERATIONS = limit end)
    symbol.MOST_OPERATIONS = 1000
    check.fails(function()
      compile(function(x)
        while x.n ~= 50 do x.n = x.n + 1 end
        return x.n
      end, parts)
    end, "limit of 1,000 operations")
  end)

  it("finds by sampling the equalities that it cannot see", function()
    local function refused(objective, shape, ...)
      local parts_of_message = {...}
      check.fails(function() compile(objective, shape) end, "does not match", "st.eq",
        table.unpack(parts_of_message))
    end
    for _, special in ipairs {-5, 0, 1, 5} do
      refused(function(x) return x[77] == special and 1e-20 or 2e-20 end,
        {dim = 100, bounds = {-5, 5}})
    end
    for n = -3, 40 do
      refused(function(x) return x.n == n and 1 or x.d end, parts, ("n = %d,"):format(n))
    end
    refused(function(x)
      return x.alloy == "tin" and x.n == 17 and x.gauge == 8 and 0 or 1
    end, parts)
    refused(function(x) return ({brass = 2})[x.alloy] or 1 end, parts, '"brass"')
    refused(function(x) return x[1] == 0 and x[2] == 1 and 1 or 2 end, {dim = 2, bounds = {0, 1}})
    refused(function(x) return math.log(x.r, 10) // 1 == -5 and 1 or 2 end,
      {variables = {{name = "r", 1e-8, 1, scale = "log"}}})
    refused(function(x) return x.coated and 1 or 2 end, parts, "coated = false")
    refused(function(x) return x[1] end, {dim = 1, bounds = {-1, 1},
      constraints = function(x) return {x[1] == 0 and 1 or -1} end}, "the violation")
  end)

  it("notices hidden state: while tracing, before a run and on its result", function()
    local count, least, offset = 0, 0, 0
    check.fails(function()
      compile(function(x) count = count + 1 return x[1] + count end)
    end, "does not match")
    check.fails(function()
      compile(function(x) least = math.min(least, x[1]) return x[1] end)
    end, "keeps values")
    local problem = compile(function(x) return x[1] + offset end)
    local run = st.start(problem, {evals = 100, seed = 1}):step(1)
    offset = 1
    check.fails(function() st.start(problem) end, "does not match")
    check.fails(function() run:finish() end, "does not match")
  end)

  it("checks the point that a run ends at", function()
    check.fails(function()
      st.solve(compile(function(x) return x.n == 54321 and 7 or (x.n - 54321)^2 end,
        {variables = {{name = "n", 0, 100000, type = "integer"}}}), {evals = 3000, seed = 1})
    end, "n = 54321", "f is 7 in Lua and 0 compiled")
  end)

  it("gives a plain mistake its plain message", function()
    check.fails(function() compile(function(x) return x[4] + 1 end) end, "the objective failed at")
    check.fails(function() compile(function() end) end, "returned nothing")
    check.fails(function() compile(nil) end, "'compile' needs an 'objective'")
  end)

  it("passes these checks on every vector target", function()
    for target, present in pairs(require("starling.core").simd_targets) do
      if present and target ~= st.simd then
        local outcome = sandbox.starling({"tests/run.lua", "tests/trace/expressions_spec.lua"},
          {env = {STARLING_SIMD = target}})
        assert.equal(0, outcome.status, outcome.out)
      end
    end
  end)
end)

describe("st.where and its helpers", function()
  it("are Lua's operators on plain values", function()
    check.property(200, function(draw)
      local a, b = draw.choice {1, 2.0, 2, 0 / 0, math.huge}, draw.choice {1, 2, 0 / 0}
      assert.same({a < b, a <= b, a > b, a >= b, a == b, a ~= b},
        {st.lt(a, b), st.le(a, b), st.gt(a, b), st.ge(a, b), st.eq(a, b), st.ne(a, b)})
      assert.same({a < b and a == 1, a < b or a == 2},
        {st.all(a < b, a == 1), st.any(a < b, a == 2)})
    end)
    assert.same({"yes", false, 5}, {st.where(0, "yes", 1), st.where(nil, 1, false),
      st.lookup({5}, 1)})
    check.fails(function() st.lt("1", 2) end, "st.lt compares two numbers")
    check.fails(function() st.lookup({}, "tin") end, 'no entry for "tin"')
  end)
end)
