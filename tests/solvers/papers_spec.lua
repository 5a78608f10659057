-- The distinctive steps of the other papers' solvers and of the comparators, seen through ask and
-- tell.
local st = require "starling"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

local function start(solver, dim, options)
  return st.start({dim = dim, bounds = {-100, 100}},
    tables.merge({solver = solver, iterations = 10, seed = 5}, options))
end

local function answer(run, values)
  local points = run:ask()
  run:tell(type(values) == "table" and values or tables.filled(values, #points))
  return points
end

-- The factor by which a lone particle's velocity changes in each iteration. It improves at each
-- step, so that it is its own best and nothing pulls it.
local function inertias(solver, count)
  local run, found = start(tables.merge({population = 1, vmax = 1e-4}, solver), 1), {}
  answer(run, 0)
  for step = 1, count do
    local before = run:population()[1].velocity[1]
    answer(run, -step)
    found[step] = run:population()[1].velocity[1] / before
  end
  return found
end

local function differing(a, b)
  return tables.map(a, function(value, d) return value ~= b[d] and d or nil end)
end

describe("tfvns", function()
  local plain = {"tfvns", hnsop = false, hnstp = false, hnsgbp = false}

  it("has the lifted cosine for its inertia", function()
    local expected = {1, 0.951057, 0.809017, 0.587785, 0.309017, 0.25, 0.309017, 0.587785}
    for step, weight in ipairs(inertias(plain, 8)) do
      assert.near(expected[step], weight, 1e-6)
    end
  end)

  it("has the lifted c2 = b sin^2, seen as the reach of the pull", function()
    local run = start(tables.merge(plain,
      {population = 2, start_range = {-1, 1}, start_velocity = {0, 0}}), 3000)
    local before, most = answer(run, {1, 2}), 0
    for d, x in ipairs(run:ask()[2]) do
      most = math.max(most, (x - before[2][d]) / (before[1][d] - before[2][d]))
    end
    assert.near(0.25, most, 1e-3)
  end)

  it("moves a particle until it beats its first move, at most m more times", function()
    local run = start(tables.merge(plain, {population = 3, hnsop = true}), 2)
    local sizes = tables.map({{9, 9, 9}, {5, 5, 5}, {4, 5, 6}, {7, 1}, {8}}, function(values)
      return #answer(run, values)
    end)
    assert.same({{3, 3, 3, 2, 1}, 1, {4, 8, 1}},
      {sizes, run.iterations, tables.pluck(run:population(), "f")})
  end)

  it("mixes a particle that has not moved, and draws afresh if that changes nothing", function()
    local run = start(tables.merge(plain, {population = 1, hnstp = true, vmax = 0}), 40)
    local x = answer(run, 3)[1]
    answer(run, 3)
    answer(run, 3)
    assert.same({x}, answer(run, 3))
    local drawn = differing(answer(run, 1)[1], x)
    assert.is_true(#drawn >= 1 and #drawn <= 38)
    assert.same({2, 1, 3}, {run.iterations, run:population()[1].f, run:population()[1].best.f})
  end)

  it("lets mixes of the global best displace the worst particles, m times", function()
    local run = start(tables.merge(plain, {population = 3, hnsgbp = true, vmax = 0}), 9)
    local x = answer(run, {1, 5, 3})
    answer(run, {1, 5, 3})
    local children = answer(run, {9, 2, 3})
    local d = differing(children[2], x[1])
    assert.same({1, x[2][d[1]]}, {#d, children[2][d[1]]})
    assert.same({{x[1], children[2], x[3]}, x[2]},
      {tables.pluck(run:population(), "x"), run:population()[2].best.x})
    assert.same({0, 0, 1}, {
      run.iterations,
      answer(run, 9) and run.iterations,
      answer(run, 9) and run.iterations,
    })
  end)
end)

describe("sacpso", function()
  it("draws its leader by the roulette weights", function()
    -- The first temperature is 1 / ln 5, so the values 1, 2 and 3 weigh 1, 1/5 and 1/25.
    local counts = {0, 0, 0}
    for seed = 1, 1500 do
      local run = start({"sacpso", population = 3, c1 = 0, c2 = 4.1, vmax = 1e-12}, 30,
        {seed = seed})
      local before = answer(run, {1, 2, 3})
      run:set({vmax = 1})
      for particle, x in ipairs(run:ask()) do
        counts[particle] = counts[particle] + (math.abs(x[1] - before[particle][1]) < 1e-9
          and 1 / 1500 or 0)
      end
    end
    for particle, share in ipairs {25 / 31, 5 / 31, 1 / 31} do
      assert.near(share, counts[particle], 0.025)
    end
  end)

  it("constricts by 0.72984", function()
    assert.near(0.72984, inertias({"sacpso"}, 1)[1], 5e-6)
  end)

  it("meets the paper's means with its medians in two variables", function()
    for name, printed in pairs {sphere = 1.33e-7, schwefel_2_22 = 2.8e-4, rastrigin = 3.06e-4,
      ackley = 4.34e-4} do
      assert.is_true(st.experiment {solvers = {"sacpso"}, problems = {{name, dim = 2}},
        iterations = 100}:summary()[1].median <= printed)
    end
  end)
end)

describe("sa", function()
  it("first accepts 80% of uphill trials, and in the end none", function()
    local run, accepted = start({"sa", trials = 400}, 1, {iterations = 4}), {0, 0, 0, 0}
    answer(run, 0)
    while not run:done() do
      local before, iteration = run:population()[1].f, run.iterations + 1
      answer(run, before + 1)
      accepted[iteration] = accepted[iteration] + (run:population()[1].f - before) / 400
    end
    assert.near(0.8, accepted[1], 0.06)
    assert.same({0, 0}, {accepted[3], accepted[4]})
  end)
end)

describe("ipso", function()
  it("has a falling inertia, or the rising one as printed", function()
    for direction, weight in pairs {
      falling = function(left) return 0.4 + left end,
      rising = function(left) return 0.9 - left end,
    } do
      for step, found in ipairs(inertias({"ipso", inertia = direction}, 6)) do
        check.close(weight(0.5 * (1 - (step - 1) / 10)^1.2), found)
      end
    end
  end)

  it("integrates Lorenz's system to the check value", function()
    local x, y, z = require("starling.core").lorenz(1, 1, 1, 100)
    assert.same({"-9.378616", "-8.357060", "29.362404"}, tables.map({x, y, z}, function(value)
      return ("%.6f"):format(value)
    end))
  end)

  it("prunes its archive by recomputed crowding", function()
    -- All at once, the close pair at 5 and 5.1 would both go.
    local run = st.start({dim = 1, bounds = {0, 1}, objectives = 2},
      {solver = {"ipso", population = 6, archive = 4}})
    answer(run, tables.map({0, 4, 5, 5.1, 6.5, 10}, function(f) return {f, 10 - f} end))
    assert.same({0, 4, 6.5, 10}, tables.pluck(tables.pluck(run.front, "f"), 1))
  end)

  it("reaches the paper's GD on ZDT3", function()
    local results = st.experiment {solvers = {"ipso"}, problems = {"zdt3"}, iterations = 50,
      runs = 9}
    assert.is_true(results:summary({measure = "gd"})[1].median <= 3.27e-4)
  end)
end)

describe("a comparator:", function()
  it("clpso evaluates nothing outside the box, and still ends", function()
    assert.equal(500, st.solve({"sphere", dim = 200},
      {solver = {"clpso", c = 100, vmax = 5}, evals = 500, seed = 1}).evals)
    assert.is_true(st.solve({"sphere", dim = 50},
      {solver = "clpso", iterations = 5, seed = 1}).evals < 240)
  end)

  it("clpso solves the separable Rastrigin, as its article reports", function()
    assert.is_true(st.solve({"rastrigin", dim = 10},
      {solver = {"clpso", population = 10}, evals = 30000, seed = 1}).f < 1e-6)
  end)

  it("srpso lets the best particle's inertia grow", function()
    local run = start({"srpso", population = 2, c1 = 0, c2 = 0, vmax = 0.05}, 1)
    answer(run, {1, 2})
    for step = 0, 3 do
      local before = run:population()
      answer(run, 9)
      for particle, sign in ipairs {1, -1} do
        check.close(1.05 + sign * 0.055 * step,
          run:population()[particle].velocity[1] / before[particle].velocity[1])
      end
    end
  end)

  it("fpso changes its inertia by the nine rules", function()
    -- q = 0 is wholly Low. At w = 0.9 only High holds, and at 0.88 also Medium: both say -0.02.
    for step, weight in ipairs(inertias({"fpso"}, 3)) do
      check.close(0.92 - 0.02 * step, weight)
    end
    -- q = 1 is wholly High, where High says no change.
    check.close(0.9, inertias({"fpso", f_min = -200, f_max = -100}, 3)[3])
  end)

  it("rpso spends one extra population on its trial move", function()
    assert.equal(20 * 7, st.solve("sphere", {solver = "rpso", iterations = 5}).evals)
  end)

  it("nsga2 keeps the best fronts of parents and children", function()
    check.property(40, function(draw)
      local count, size = draw.integer(2, 4), draw.integer(2, 12)
      local run = st.start({dim = 1, bounds = {0, 1}, objectives = count},
        {solver = {"nsga2", population = size}})
      local all = draw.list(2 * size, function()
        return draw.list(count, function() return draw.integer(4) end)
      end)
      answer(run, table.move(all, 1, size, 1, {}))
      answer(run, table.move(all, size + 1, 2 * size, 1, {}))
      local function rank(f)
        local worst = 0
        for _, other in ipairs(all) do
          worst = check.dominates(other, f) and math.max(worst, rank(other) + 1) or worst
        end
        return worst
      end
      local ranks = tables.map(all, rank)
      table.sort(ranks)
      assert.same(table.move(ranks, 1, size, 1, {}), tables.map(tables.pluck(run:population(), "f"),
        rank))
    end)
  end)
end)

describe("mbo's variant vns", function()
  -- Each operation takes 10 on the first machine and 11 on the second.
  local shop = st.problem {decoder = "active", jobs = tables.filled({{{1, 10}, {2, 11}}}, 4)}

  local function flock(options, subject)
    local solver = tables.merge({"mbo", variant = "vns", population = 3, tours = 1}, options)
    return st.start(subject or shop, {solver = solver, evals = 1e6, seed = 3})
  end

  local function changed_keys(a, b)
    return tables.map(a, function(key, d) return key ~= b[d] and d or nil end)
  end

  it("selects machines globally, locally or at random, and takes the best of 5 orders", function()
    local run = flock {population = 1001}
    local values = tables.map(tables.filled(0, 5005), function(_, k) return 90 + (k + 2) % 5 end)
    local points, shares = answer(run, values), {global = 0, ["local"] = 0, random = 0}
    for bird, member in ipairs(run:population()) do
      assert.same(points[5 * bird - 2], member.x)
      assert.same({1, 2, 3, 4}, changed_keys(points[5 * bird], member.x))
      local sum = member.x[5] + member.x[6] + member.x[7] + member.x[8]
      local selection = sum == 2 and "global" or sum == 1 and "local" or "random"
      shares[selection] = shares[selection] + 1 / 1001
    end
    for selection, share in pairs {global = 0.6, ["local"] = 0.3, random = 0.1} do
      assert.near(share, shares[selection], 0.04)
    end
  end)

  it("shakes the best bird in each neighbourhood in turn, until it improves", function()
    local run = flock()
    answer(run, {90, 90, 90, 90, 90, 80, 80, 80, 80, 80, 90, 90, 90, 90, 90})
    answer(run, 99)
    local kinds = {}
    for round = 1, 10 do
      local best = run:population()[2].x
      local changed = changed_keys(answer(run, round == 5 and 70 or 99)[1], best)
      kinds[round] = #changed == 2 and "swap" or changed[1] <= 4 and "order" or "machine"
      for _ = 1, 10 do
        assert.equal(1, #answer(run, 100))
      end
    end
    assert.equal("swap order machine swap order swap order machine swap order",
      table.concat(kinds, " "))
    assert.equal(70, run:population()[2].f)
  end)

  it("replaces every bird but the best at the end of its lifespan", function()
    local run = flock {lifespan = 2}
    answer(run, {90, 90, 90, 90, 90, 80, 80, 80, 80, 80, 90, 90, 90, 90, 90})
    local batches = {}
    while run.iterations < 2 do
      local size = #answer(run, 99)
      batches[#batches + 1] = size > 1 and size or nil
    end
    assert.same({7, 7, 10}, batches)
    assert.same({99, 80, 99}, tables.pluck(run:population(), "f"))
  end)

  it("skips the neighbourhoods that a shop lacks", function()
    local run = flock({}, st.problem {jobs = {{{1, 2}, {2, 3}}}})
    while run.iterations < 2 do
      for _, keys in ipairs(answer(run, 99)) do
        assert.equal(4, #keys)
      end
    end
    assert.is_true(run.evals >= 15 + 2 * (7 + 110))
  end)
end)
