-- anneal, and auto's plan for discrete variables.
local st = require "starling"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local dot = objectives.dot

local function generator(state)
  return function()
    state = state * 16807 % 2147483647
    return 1 + math.floor(100 * state / 2147483647)
  end
end

-- Dynamic programming gives 936 for 30 items, and 2885 for 100.
local function knapsack(count, fields)
  local draw, weight, worth, limit = generator(4242), {}, {}, 0
  for item = 1, count do
    weight[item], worth[item] = draw(), draw()
    limit = limit + weight[item]
  end
  return tables.merge({
    variables = {{name = "take", type = "binary", size = count}},
    maximize = true,
    objective = function(x) return dot(worth, x.take or x) end,
    constraints = function(x) return {dot(weight, x.take or x) - limit // 4} end,
  }, fields)
end

local function order_of(size) return {name = "order", type = "permutation", size = size} end

-- Over a grid of 5 x 6, so the shortest has 30 legs of 1.
local function round_trip(order)
  local sum = 0
  for place = 1, 30 do
    local a, b = order[place] - 1, order[place % 30 + 1] - 1
    sum = sum + math.sqrt((a % 5 - b % 5)^2 + (a // 5 - b // 5)^2)
  end
  return sum
end

local TOUR = {variables = {order_of(30)}, objective = function(x) return round_trip(x.order) end}

-- Its least is 0, with the items in reverse.
local function disorder(order)
  local sum = 0
  for place, item in ipairs(order) do
    sum = sum + math.abs(#order + 1 - place - item)
  end
  return sum
end

local MIXED = {
  variables = {order_of(8), {name = "on", type = "binary", size = 6}, {name = "w", -5, 5, size = 2},
    {name = "n", 1, 1000, type = "integer", scale = "log"}, {name = "c", choices = {7, 0, 3}}},
  objective = function(x)
    return disorder(x.order) + dot(x.on, {1, 2, 3, 4, 5, 6}) + math.abs(x.n - 123) / 10 + x.c
      + (x.w[1] - x.on[1])^2 + 100 * (x.w[2] - x.w[1] - 1)^2
  end,
  constraints = function(x) return {2 - dot(x.on, x.on)} end,
}

local function successes(problem, target, chosen)
  local count = 0
  for seed = 1, 10 do
    local result = st.solve(problem, tables.merge({seed = seed, target = target}, chosen))
    if result.stop == "target" then count = count + 1 end
  end
  return count
end

describe("auto on discrete problems", function()
  it("packs a knapsack, however its binaries are written", function()
    local separate = tables.filled({0, 1, type = "integer"}, 30)
    assert.is_true(successes(knapsack(30), 936, {evals = 10000}) >= 9)
    assert.is_true(successes(knapsack(30, {variables = separate}), 936, {evals = 10000}) >= 9)
    assert.equal(2885, st.solve(knapsack(100), {evals = 10000, target = 2885, seed = 1}).f)
  end)

  it("finds a shortest round trip", function()
    assert.is_true(successes(TOUR, 30, {evals = 100000}) >= 9)
  end)

  it("finds an isolated best setting among 60, and then stops", function()
    for seed = 1, 10 do
      local result = st.solve({
        variables = {{1, 5, type = "integer"}, {choices = {0, 1, 2}}, {1, 4, type = "integer"}},
        objective = function(x)
          return x[1] + x[2] + x[3] == 11 and -1 or (x[1] - 2)^2 + x[2] + (x[3] - 2)^2
        end,
      }, {evals = 200, seed = seed})
      assert.same({-1, 60, "exhausted"}, {result.f, result.evals, result.stop})
    end
  end)

  it("settles real variables beside every other kind, in batches and asynchronously", function()
    for _, chosen in ipairs {{}, {solver = {"auto", batch_size = 4}}, {asynchronous = true}} do
      local result = st.solve(MIXED, tables.merge({evals = 4000, seed = 1}, chosen))
      assert.near(3, result.f, 1e-8)
    end
  end)

  it("follows a slanted valley of wide integers", function()
    local result = st.solve({
      variables = {{name = "n", -5000, 5000, type = "integer", size = 4}},
      objective = function(x)
        local a, b, c, d = table.unpack(x.n)
        return 30 * (a - b - 7)^2 + 30 * (b - c)^2 + 30 * (c + d)^2 + (a + b + c - d - 4007)^2
      end,
    }, {evals = 5000, target = 0, seed = 1})
    assert.same({1007, 1000, 1000, -1000}, result.x.n)
  end)

  it("still finds a short round trip under noise", function()
    local result = st.solve({variables = TOUR.variables, noisy = true,
      objective = function(x) return round_trip(x.order) + math.random() - 0.5 end,
    }, {evals = 5000, seed = 1})
    assert.is_true(round_trip(result.x.order) < 34)
    assert.near(round_trip(result.x.order), result.f, 0.3)
  end)

  it("goes on when a limit is raised, and under a limit of time", function()
    local run = st.start(TOUR, {evals = 100, seed = 1})
    assert.is_true(run:finish().f > 40)
    assert.equal(30, run:set {evals = 50000, target = 30}:finish().f)
    assert.equal(30, st.solve(TOUR, {time = 600, target = 30, seed = 1}).f)
  end)

  it("resumes in any turn as if it had never stopped", function()
    local chosen, path = {evals = 1500, seed = 2}, sandbox.file("run.ckpt")
    local whole = objectives.timeless(st.solve(MIXED, chosen))
    for _, iterations in ipairs {3, 60} do
      st.start(MIXED, chosen):step(iterations):save(path)
      assert.same(whole, objectives.timeless(st.resume(path, MIXED):finish()))
    end
  end)
end)

describe("anneal", function()
  local function solve(problem, evals, options)
    return st.solve(problem, {solver = tables.merge({"anneal"}, options), evals = evals, seed = 1})
  end

  it("gains by its guide", function()
    assert.is_true(solve(TOUR, 2000).f < solve(TOUR, 2000, {candidates = 0}).f)
  end)

  it("arranges several permutations at once", function()
    local result = solve({
      variables = {order_of(12), {type = "permutation", size = 2},
        {type = "permutation", size = 9}},
      objective = function(x) return disorder(x[1]) + disorder(x[2]) + disorder(x[3]) end,
    }, 2500)
    assert.equal(0, result.f)
  end)

  it("meets equalities that no single flip keeps", function()
    local result = solve({
      variables = {{name = "at", type = "binary", size = 25}},
      objective = function(x)
        local sum = 0
        for cell = 0, 24 do
          sum = sum + x.at[cell + 1] * (cell // 5 + 1) * (cell % 5 + 1)
        end
        return sum
      end,
      equalities = function(x)
        local sums = tables.filled(-1, 10)
        for cell = 0, 24 do
          sums[1 + cell // 5] = sums[1 + cell // 5] + x.at[cell + 1]
          sums[6 + cell % 5] = sums[6 + cell % 5] + x.at[cell + 1]
        end
        return sums
      end,
    }, 2000)
    assert.same({35, true}, {result.f, result.feasible})
  end)

  it("copes with failed and infinite values, and with constraints that come first", function()
    local problem = knapsack(30, {feasible_only = true})
    local worth = problem.objective
    problem.objective = function(x)
      if x.take[1] + x.take[2] + x.take[3] == 3 then return 0 / 0 end
      return x.take[4] + x.take[5] + x.take[6] == 3 and -math.huge or worth(x)
    end
    assert.is_true(solve(problem, 1000).f >= 900)
  end)

  it("takes answers in any order", function()
    local run = st.start({variables = TOUR.variables},
      {solver = "anneal", asynchronous = true, evals = 4000, seed = 1})
    while not run:done() do
      local points, tickets = run:ask(4)
      for index = #points, 1, -1 do
        run:tell {[tickets[index]] = round_trip(points[index].order)}
      end
    end
    assert.is_true(run.f < 32)
  end)
end)
