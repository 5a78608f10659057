local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local ops, problem, timeless = st.operators, objectives.problem, objectives.timeless

local function define(run, fields)
  return st.define_solver("mine", tables.merge({run = run}, fields))
end

local function random_search(evaluate, search)
  while true do
    evaluate({search:random_point(), search:random_point(), search:random_point()})
  end
end

describe("a chain", function()
  it("splits the budget by weight, and hands on the best", function()
    local sizes = {}
    local run = st.start(problem(), {
      solver = {"chain", {"pso", population = 10, weight = 3}, {"pso", population = 7}},
      evals = 400,
      seed = 1,
    })
    while not run:done() do
      sizes[run.evals] = #run:ask()
      run:tell(tables.map(run:ask(), objectives.bowl))
    end
    assert.same({10, 2, 7}, {sizes[290], sizes[300], sizes[302]})
    assert.equal(run.f,
      math.min(table.unpack(tables.pluck(tables.pluck(run:population(), "best"), "f"))))
  end)

  it("nests, keeps schedules, and resumes from any iteration", function()
    local solver = {
      "chain",
      {"pso", inertia = function(s) return 0.9 - s / 2 end},
      {"islands", "cmaes", "sa", every = 2},
    }
    local options, path = {solver = solver, evals = 1500, seed = 1}, sandbox.file("run.ckpt")
    local whole = timeless(st.solve(problem(), options))
    for _, steps in ipairs {3, 19, 40} do
      st.start(problem(), options):step(steps):save(path):ask()
      assert.same(whole, timeless(st.resume(path, problem(), {solver = solver}):finish()))
    end
    check.fails(function() st.resume(path, problem()) end, "'parts' was a function, or held one")
  end)

  it("checks every part before it starts", function()
    check.fails(function()
      st.start("sphere", {solver = {"chain", "pso", "cmeas"}})
    end, "did you mean 'cmaes'?")
    check.fails(function()
      st.start("sphere", {solver = {"chain", "pso", {"sacpso", c1 = 0}}})
    end, "above 4")
    check.fails(function()
      st.start("zdt1", {solver = {"islands", "nsga2", "pso"}})
    end, "pso takes one objective")
  end)
end)

describe("islands", function()
  it("share the evaluations, and trade their best", function()
    local function frozen_best(every)
      local solver = {"islands", {"pso", vmax = 0, population = 50}, "cmaes", every = every}
      local run = st.start(problem(), {solver = solver, evals = 3000, seed = 1})
      repeat run:step() until run.evals > 2000 and #run:population() == 50
      return math.min(table.unpack(tables.pluck(run:population(), "f")))
    end
    assert.is_true(frozen_best(5) < 1e-6 and frozen_best(1e6) > 1e-2)
  end)
end)

describe("a solver defined in Lua", function()
  it("gets budgets, steps, seeds and the direction", function()
    local options = {solver = define(random_search), evals = 100, seed = 1}
    local low = st.solve(problem(), options)
    local run = st.start(problem {maximize = true, objective = function(x)
      return -objectives.bowl(x)
    end}, options):step(2)
    assert.same({9, 3}, {run.evals, #run:population()})
    assert.same({100, -low.f, low.x}, {run:finish().evals, run.f, run.x})
    check.fails(function() run:save(sandbox.file("run.ckpt")) end, "cannot be saved")
  end)

  it("sees minimised values of any number of points, clamped, and may return", function()
    local seen
    local result = st.solve({bounds = {{0, 1}}, maximize = true,
      objective = function(x) return x[1] == 0 and 0 / 0 or x[1] end},
      {solver = define(function(evaluate, search)
      seen = evaluate(tables.extend({{-3}, {search.options.at}}, tables.filled({9}, 3000)))
    end, {options = {at = 0.25}})})
    assert.same({math.huge, -0.25, -1, 3002, "finished"},
      {seen[1], seen[2], seen[3002], result.evals, result.stop})
  end)

  it("works in hybrids, where one that returns passes its budget on", function()
    local brief = define(function(evaluate) evaluate({{0.1, 0.2, 0.3}}) end)
    for _, hybrid in ipairs {"chain", "islands"} do
      local result = st.solve(problem(), {solver = {hybrid, brief, "pso"}, evals = 200})
      assert.same({0, 200}, {result.f, result.evals})
    end
  end)

  it("makes an experiment's runs stale when its code changes", function()
    local spec = {
      solvers = {"mine"},
      problems = {"sphere"},
      runs = 1,
      evals = 5,
      store = sandbox.file("e.db"),
    }
    define(random_search)
    assert.equal(5, st.experiment(spec):runs()[1].evals)
    define(function(evaluate, search) evaluate({search:random_point()}) end)
    assert.equal(1, st.experiment(spec):runs()[1].evals)
  end)

  it("goes stale with its version, also as a part, and keeps its seeds", function()
    local function cell(version)
      local solver = {"chain", (define(random_search, {version = version}))}
      local spec = {solvers = {solver}, problems = {"sphere"}, runs = 1, evals = 5}
      return st.experiment(spec)._cells[1]
    end
    local plain, versioned = cell(), cell(2)
    assert.are_not.equal(plain.key, versioned.key)
    assert.equal(plain.lineage, versioned.lineage)
  end)

  it("takes a schedule for a number, alone and as a part", function()
    local seen
    local scheduled = {define(function(evaluate, search)
      local options = search.options
      for index = 1, math.huge do
        seen[index] = options.rate
        evaluate {search:random_point()}
      end
    end, {options = {rate = 1}}), rate = function(share) return 8 * share end}
    for _, solver in ipairs {scheduled, {"chain", scheduled}} do
      seen = {}
      st.solve(problem(), {solver = solver, evals = 8})
      assert.same({0, 7}, {seen[1], seen[8]})
    end
  end)

  it("has its mistakes reported with their line", function()
    local function refused(run, ...)
      check.fails(function()
        st.solve("sphere", {solver = define(run)})
      end, "hybrids_spec.lua", ...)
    end
    refused(function(evaluate) evaluate({1, 2}) end, "a list of points")
    refused(function(evaluate) evaluate({{1, 2}}) end, "must have 30 values")
    refused(function(_, search) ops.move(search:swarm(5)) end, "call evaluate(swarm) first")
    refused(function(evaluate, search)
      local swarm = search:swarm(5)
      evaluate(swarm)
      ops.move(swarm, {inerta = 1})
    end, "did you mean 'inertia'?")
    refused(function(_, search) search.share() end, "with a colon")
    refused(function(_, search) search:swarm(5).size() end, "with a colon")
    refused(function(evaluate, search)
      local swarm = search:swarm(5)
      evaluate(swarm)
      ops.redraw(swarm, {redraw = true})
    end, '"rest" or "segment"')
    check.fails(function() st.define_solver("pso", random_search) end, "built-in")
  end)
end)

describe("an operator", function()
  -- Runs `steps` on an evaluated swarm whose particle i has the value values[i]; later points get
  -- 0.5.
  local function with_swarm(values, steps)
    local calls = 0
    st.solve({dim = 6, bounds = {-9, 9}, objective = function()
      calls = calls + 1
      return values[calls] or 0.5
    end}, {seed = 1, solver = define(function(evaluate, search)
      local swarm = search:swarm(#values)
      evaluate(swarm)
      steps(swarm, evaluate)
    end)})
  end

  local function values_of(swarm)
    return tables.map(tables.filled(true, swarm:size()), function(_, index)
      return (select(2, swarm:particle(index)))
    end)
  end

  it("divides a swarm as in TSPSO's Figure 1", function()
    with_swarm({5, 2, 9, 8, 3, 6, 4, 1, 10, 7}, function(swarm)
      assert.same({{8, 2, 5}, {10, 4, 9}}, {ops.subgroups(swarm, {4, 6, 10, 1, 9, 8, 5, 7, 2, 3})})
    end)
  end)

  it("keeps its subgroups true while a few particles change at a time", function()
    local function ranked(keys)
      local order = tables.map(keys, function(_, index) return index end)
      table.sort(order, function(a, b) return keys[a] < keys[b] end)
      return order
    end
    local rounds = 0
    st.define_solver("dividing", function(evaluate, search)
      local swarm, losses = search:swarm(101), {}
      evaluate(swarm)
      for index = 1, 101 do losses[index] = math.random() end
      while true do
        for _ = 1, math.random(0, 30) do swarm:set(math.random(101), search:random_point()) end
        losses[math.random(101)] = math.random()
        evaluate(swarm)
        local by_gain, superior, inferior = ranked(losses), {}, {}
        for rank, particle in ipairs(ranked(values_of(swarm))) do
          local gains_much = tables.position(by_gain, particle) <= 50
          if gains_much == (rank <= 50) then
            table.insert(gains_much and superior or inferior, particle)
          end
        end
        local gains = tables.map(losses, function(loss) return 1 - loss end)
        assert.same({superior, inferior}, {ops.subgroups(swarm, gains)})
        rounds = rounds + 1
      end
    end)
    st.solve({"sphere", dim = 2}, {solver = "dividing", evals = 2000, seed = 1})
    assert.is_true(rounds > 50)
  end)

  it("settles its trials by its own rule", function()
    with_swarm({0, 0.1, 0.2, 3, 4}, function(swarm, evaluate)
      evaluate(ops.mutate(ops.reconstruct(swarm, {2}, {1}), {3, 4}))
      assert.same({{0, 0.5, 0.2, 0.5, 4}, 2.5, 0}, {values_of(swarm), swarm:gain(4), swarm:gain(4)})
      evaluate(ops.mix(swarm))
      assert.same({0, 0.5, 0.2, 0.5, 0.5}, values_of(swarm))
    end)
  end)

  it("works on its own subgroups when given no lists", function()
    with_swarm({1, 2, 3, 4, 5, 6, 7, 8}, function(swarm, evaluate)
      assert.is_false(pcall(ops.mutate, swarm))
      ops.subgroups(swarm, {9, 9, 9, 0, 0, 0, 9, 0})
      evaluate(ops.mutate(ops.reconstruct(swarm)))
      assert.same({0.5, 0.5, 0.5, 4, 0.5, 0.5, 7, 0.5}, values_of(swarm))
    end)
  end)

  it("follows a leader for each particle, moved together or one by one", function()
    with_swarm({1, 2, 3, 4}, function(swarm, evaluate)
      local before = {swarm:particle(1), (swarm:particle(3))}
      local still = {inertia = 0, c1 = 0, leaders = {1, 1, before[2], 1}}
      for _, particle in ipairs {4, 1, 3} do
        ops.move(swarm, tables.merge(still, {particle = particle}))
      end
      check.fails(function() ops.move(swarm) end, "particle 1 has no value yet")
      check.fails(function() ops.mix(swarm) end, "call evaluate(swarm) first")
      evaluate(swarm)
      assert.same({0.5, 2, 0.5, 0.5}, values_of(swarm))
      assert.same(before, {swarm:particle(1), (swarm:particle(3))})
    end)
  end)

  it("leaves room to set particles, in the box, and to restart them", function()
    with_swarm({0, 0.1, 3}, function(swarm, evaluate)
      local far, speed = tables.filled(99, 6), {1, 2, 3, 4, 5, 6}
      evaluate(ops.move(swarm):set(1, far, speed))
      assert.same({tables.filled(9, 6), speed}, {swarm:particle(1), swarm:velocity(1)})
      assert.same({0, 1}, {select(2, swarm:best())})
      evaluate(swarm:restart(1, speed))
      assert.same({speed, 0.5, 1}, {swarm:best(1)})
      assert.same({0.1, 2}, {select(2, swarm:best())})
      check.fails(function() swarm:set(1, tables.filled(0 / 0, 6)) end, "finite")
    end)
  end)

  it("cannot change points that are being evaluated, but can choose the first ones", function()
    local swarm
    local run = st.start("sch1", {solver = define(function(evaluate, search)
      swarm = search:swarm(2):set(1, {1}):set(2, {3})
      evaluate(swarm)
      evaluate(swarm:restart(1, {5}))
    end, {several_objectives = true})})
    assert.same({{1}, {3}}, run:ask())
    check.fails(function() swarm:set(1, {0}) end, "points without values")
    assert.same({3, {5}}, {run:finish().evals, (swarm:best(1))})
  end)

  it("moves one particle or all, with parameters for each", function()
    with_swarm({1, 2, 3}, function(swarm, evaluate)
      assert.equal(1, ops.annealed_leader(swarm, 0))
      local second, third = swarm:particle(2), swarm:particle(3)
      evaluate(ops.move(swarm, {inertia = 0, c1 = 0, c2 = {0, 0, 1}}))
      assert.same(second, (swarm:particle(2)))
      assert.are_not.same(third, (swarm:particle(3)))
    end)
  end)
end)
