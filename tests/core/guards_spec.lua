-- Mistakes and corners that would otherwise give a wrong answer in silence.
local st = require "starling"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local function sphere(x) return x[1] ^ 2 + x[2] ^ 2 end

local function problem(fields)
  return tables.merge({dim = 2, bounds = {-1, 1}, objective = sphere}, fields)
end

local function pair(factor)
  return problem {objectives = 2, objective = function(x) return x[1], factor * (1 - x[1]) end}
end

describe("constraints", function()
  it("that a list would not hold are refused", function()
    for _, constraints in ipairs {function() return {-1, stress = 1} end,
      function() return {-1}, {5} end} do
      check.fails(function()
        st.solve(problem {constraints = constraints})
      end, "'constraints' must")
    end
  end)

  it("that are equalities are met before a stall ends the run", function()
    local result = st.solve(problem {equalities = function(x) return {x[1] + x[2] - 1} end},
      {stall = 50, seed = 1})
    assert.same({true, "stall"}, {result.feasible, result.stop})
  end)

  it("leave a front feasible once any point was, however early the run stops", function()
    check.property(20, function(draw, seed)
      local met = false
      local subject = tables.merge(pair(1), {tolerance = 1e-3, equalities = function(x)
        met = met or math.abs(x[2] - 0.3) <= 1e-3
        return {x[2] - 0.3}
      end})
      local result = st.start(subject, {solver = draw.choice {"ipso", "nsga2"}, seed = seed})
        :step(5):result()
      assert.equal(met, result.front[1].violation == 0)
    end)
  end)
end)

describe("a command", function()
  it("that prints a word beginning with inf has failed", function()
    check.fails(function()
      st.solve({dim = 1, bounds = {0, 1}, command = {"echo", "infeasible"}}, {evals = 2})
    end, "is not 1 number")
  end)

  it("takes no choice that is not one word", function()
    check.fails(function()
      st.problem {command = {"true"}, variables = {{name = "metal", choices = {"cast iron"}}}}
    end, "metal", "one word")
  end)
end)

describe("a checkpoint", function()
  it("notices a change in any objective", function()
    local path = sandbox.file("run.save", "")
    st.start(pair(1), {seed = 1}):step(2):save(path)
    check.fails(function() st.resume(path, pair(100)) end, "the objective has changed")
  end)

  it("keeps the work before an error", function()
    local path, calls = sandbox.folder() .. "/run.save", 0
    local fragile = problem {objective = function(x)
      calls = calls + 1
      return calls == 500 and error("broke") or sphere(x)
    end}
    check.fails(function() st.solve(fragile, {solver = "pso", checkpoint = path}) end, "broke")
    assert.equal(499, st.resume(path, fragile).evals)
  end)

  it("of nothing but failures does not block the repaired run", function()
    local options, value = {evals = 50, checkpoint = sandbox.folder() .. "/run.save"}, 0 / 0
    local repaired = problem {objective = function() return value end}
    check.fails(function() st.solve(repaired, options) end, "no point could be evaluated")
    value = 3
    assert.equal(3, st.solve(repaired, options).f)
  end)
end)

describe("a front", function()
  it("holds a start point exactly, also on a log scale", function()
    local front = st.solve({variables = {{name = "a", 1e-5, 1, scale = "log"}}, objectives = 2,
      objective = function(x) return x.a,
      x.a end, constraints = function(x) return {0.003 - x.a} end},
      {solver = "nsga2", start = {{a = 0.003}}, evals = 300, seed = 1}).front
    assert.equal(0.003, front[1].x.a)
  end)

  it("is bred by nsga2 without copies, unless they are to be kept", function()
    for rule, expected in pairs {mutate = false, keep = true} do
      local run = st.start({"dtlz2", dim = 12}, {solver = {"nsga2", copies = rule, crossover = 0},
        seed = 1})
      local seen, copied = {}, false
      for _, x in ipairs(run:ask()) do
        seen[table.concat(x, " ")] = true
      end
      for _, x in ipairs(run:step(1):ask()) do
        copied = copied or seen[table.concat(x, " ")] == true
      end
      assert.equal(expected, copied)
    end
  end)

  it("of a hybrid is as large as its parts'", function()
    assert.equal(150, #st.solve(pair(1), {solver = {"chain", {"ipso", archive = 150}, "nsga2"},
      evals = 3000, seed = 1}).front)
  end)
end)

describe("a solver of one's own", function()
  local all = require("starling.solvers").all
  local count = #all
  after_each(function() all[count + 1] = nil end)

  it("that evaluates nothing is stopped", function()
    st.define_solver("idle", function(evaluate)
      while true do evaluate {} end
    end)
    check.fails(function() st.solve("sphere", {solver = "idle"}) end, "nothing to evaluate")
  end)

  it("cannot have an option that a hybrid would take", function()
    check.fails(function() st.define_solver("heavy", {run = print, options = {weight = 1}}) end,
      "'weight'")
  end)

  it("cannot evaluate the swarm of another run, whose points may be longer", function()
    local kept
    st.define_solver("keeper", function(evaluate, search)
      kept = kept or search:swarm(4)
      evaluate(kept)
    end)
    st.start({"sphere", dim = 5000}, {solver = "keeper", evals = 1}):step()
    check.fails(function() st.solve(problem(), {solver = "keeper"}) end, "its own search")
  end)

  it("that has returned takes no more points", function()
    st.define_solver("brief", function(evaluate) evaluate {{0, 0}} end)
    local run = st.start(problem(), {solver = "brief"}):step(5)
    check.fails(function() run:inject {{1, 1}} end, "has returned")
  end)
end)

describe("auto", function()
  it("makes headway with a thousand variables", function()
    local result = st.solve({"sphere", dim = 1000}, {evals = 10000, seed = 1})
    assert.is_true(result.f < result.history[1].f / 5)
  end)

  it("plans again when its budget grows", function()
    local run = st.start({"rastrigin", dim = 10}, {evals = 100, seed = 1})
    run:finish()
    assert.is_true(run:set {evals = 100000}:finish().f < 1e-6)
  end)

  it("asks for whole batches if told their size", function()
    assert.equal(8, #st.start(problem(), {solver = {"auto", batch_size = 8}, evals = 100}):ask())
  end)
end)
