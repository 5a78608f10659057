-- auto on problems as people have them: a guess, a wide box, constraints, or data to fit.
local st = require "starling"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local SEEDS = 10

local function sum_over(count, term)
  local sum = 0
  for index = 1, count do
    sum = sum + term(index)
  end
  return sum
end

-- The runs end at the target, so that they are quick.
local function assert_reaches(target, definition, options)
  local problem, misses = st.problem(definition), {}
  for seed = 1, SEEDS do
    local result = st.solve(problem, tables.merge({seed = seed, target = target}, options))
    if not (result.feasible and result.f <= target) then misses[#misses + 1] = result.f end
  end
  assert.is_true(#misses <= 1, table.concat(misses, " "))
end

describe("auto, with constraints,", function()
  it("calls an objective only at rising settings", function()
    assert_reaches(1e-8, {dim = 6, bounds = {0, 1}, feasible_only = true,
      objective = function(x)
        return sum_over(6, function(i) return (x[i] - 0.4 - 0.03 * i)^2 end)
      end,
      constraints = function(x)
        return {x[1] - x[2], x[2] - x[3], x[3] - x[4], x[4] - x[5], x[5] - x[6]}
      end}, {evals = 300})
  end)

  it("meets an equality beside a whole variable", function()
    assert_reaches(17.0141, {
      variables = {{name = "a", 1, 5, type = "integer"}, {name = "b", 1, 5}, {name = "c", 1, 5},
        {name = "d", 1, 5}},
      objective = function(x) return x.a * x.d * (x.a + x.b + x.c) + x.c end,
      constraints = function(x) return {25 - x.a * x.b * x.c * x.d} end,
      equalities = function(x) return {x.a^2 + x.b^2 + x.c^2 + x.d^2 - 40} end,
    })
  end)

  it("balances a blend", function()
    assert_reaches(-400.055, {
      bounds = {{0, 300}, {0, 300}, {0, 100}, {0, 200}, {0, 100}, {0, 300}, {0, 100}, {0, 200},
        {0.01, 0.03}},
      objective = function(x)
        return 6 * x[1] + 16 * x[2] + 10 * (x[6] + x[7]) - 9 * x[5] - 15 * x[8]
      end,
      constraints = function(x)
        return {x[9] * x[3] + 0.02 * x[6] - 0.025 * x[5], x[9] * x[4] + 0.02 * x[7] - 0.015 * x[8]}
      end,
      equalities = function(x)
        return {x[1] + x[2] - x[3] - x[4], 0.03 * x[1] + 0.01 * x[2] - x[9] * (x[3] + x[4]),
          x[3] + x[6] - x[5], x[4] + x[7] - x[8]}
      end,
    })
  end)

  it("finds 30 weights that sum to 1", function()
    local state, beta, own = 12345, {}, {}
    local function draw()
      state = state * 16807 % 2147483647
      return state / 2147483647
    end
    for index = 1, 30 do
      beta[index], own[index] = 0.5 + draw(), (0.1 + 0.3 * draw())^2
      draw()
    end

    assert_reaches(0.0153782, {dim = 30, bounds = {0, 1}, compile = true,
      objective = function(w)
        local market = sum_over(30, function(i) return beta[i] * w[i] end)
        return 0.03 * market^2 + sum_over(30, function(i) return own[i] * w[i]^2 end)
      end,
      equalities = function(w) return {sum_over(30, function(i) return w[i] end) - 1} end,
    }, {evals = 5000})
  end)
end)

describe("auto, on a fit,", function()
  local counts = {5, 6, 7, 9, 12, 15, 18, 23, 29, 36, 46, 57, 72, 89, 112, 139, 172, 213, 263, 322,
    393, 476, 572, 682, 803, 936, 1078, 1225, 1375, 1522, 1664, 1797, 1918, 2028, 2124, 2207, 2278}

  local function growth(p)
    return tables.map(counts, function(count, index)
      return p[1] * math.exp(-p[2] * (35 + index)) + p[3] - count
    end)
  end

  it("needs no guess in a wide box, or in none", function()
    assert_reaches(453824, {dim = 3, bounds = {-2400, 2400}, residuals = growth})
    assert_reaches(453824, {dim = 3, residuals = growth})
  end)

  it("needs none for a plain objective either", function()
    assert_reaches(453824, {dim = 3, bounds = {-2400, 2400}, compile = true, objective = function(p)
      local residuals = growth(p)
      return sum_over(#residuals, function(i) return residuals[i]^2 end)
    end})
  end)

  it("keeps the answer near the guess, of several that are equally good", function()
    for seed, scatter in ipairs {0, 0, 0.01, 0.01} do
      local result = st.solve({guess = {1, 0.3, 1, 3}, residuals = function(p)
        local list = {}
        for index = 1, 12 do
          local t = index / 4
          list[index] = p[1] * math.exp(-p[2] * t) + p[3] * math.exp(-p[4] * t)
            - 2 * math.exp(-t / 2) - 3 * math.exp(-2 * t) + scatter * math.sin(index^2)
        end
        return list
      end}, {seed = seed, evals = 6000})
      assert.near(0.5, result.x[2], 0.1)
      assert.equal("levenberg_marquardt", result.found_by)
    end
  end)
end)

describe("auto, from a start,", function()
  it("follows a valley however wide the box", function()
    for _, width in ipairs {1e6, 1e9, 1e12, math.huge} do
      assert_reaches(1e-15, {dim = 6, bounds = {-width, width}, compile = true,
        objective = function(x)
          return sum_over(5, function(i) return 100 * (x[i + 1] - x[i]^2)^2 + (1 - x[i])^2 end)
        end}, {start = {tables.filled(0, 6)}})
    end
  end)

  it("searches a small terraced pit before the plain around it", function()
    assert_reaches(0, {dim = 4, bounds = {-100, 100}, objective = function(x)
      return math.min(sum_over(4, function(i) return math.abs(x[i] - 3) // 0.1 end), 60)
    end}, {start = {{2, 2.5, 4, 3.5}}, evals = 4000})
  end)

  it("still finds a deeper well far away", function()
    assert_reaches(-1.99, {dim = 2, bounds = {-1e4, 1e4}, compile = true, objective = function(x)
      local far = ((x[1] - 7000)^2 + (x[2] + 4000)^2) / 1e6
      return -math.exp(-(x[1] - 1)^2 - x[2]^2) - 2 * math.exp(-far)
    end}, {start = {{0, 0}}})
  end)

  it("resumes exactly from every stage", function()
    local path = sandbox.file("run.ckpt")
    local problem = st.problem {guess = {3, -2}, bounds = {-1e5, 1e5},
      objective = function(x) return math.abs(x[1] - 1) + math.sin(5 * x[2])^2 + x[2]^2 end,
      constraints = function(x) return {1 - x[1] * x[2]} end}
    local options = {evals = 5000, seed = 1}
    local run = st.start(problem, options)
    while not run:done() do
      run:step(30):save(path)
      run = st.resume(path, problem)
    end
    assert.same(st.solve(problem, options).history, run:result().history)
  end)
end)

describe("auto, without a start,", function()
  it("opens anywhere in the box, and not near its centre", function()
    local outer = 0
    for seed = 1, 40 do
      local x = st.start({dim = 5, bounds = {-1, 1}}, {seed = seed}):ask()[1]
      outer = outer + sum_over(5, function(i) return math.abs(x[i]) > 0.5 and 1 or 0 end)
    end
    assert.near(100, outer, 25)
  end)

  it("leaves out the descents where there are too many variables for them", function()
    local result = st.solve({"sphere", dim = 1500}, {evals = 200, seed = 1})
    assert.is_true(result.f < result.history[1].f)
  end)
end)
