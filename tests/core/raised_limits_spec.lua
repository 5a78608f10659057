-- No solver loses its progress when a limit is raised.
local st = require "starling"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"

local SEEDS = 5

local function digits(value)
  return -math.log(math.max(value, 1e-12), 10)
end

local function raise_live(run, limits)
  return run:set(limits)
end

local function raise_by_checkpoint(run, limits)
  local path = sandbox.file("run.ckpt")
  run:save(path)
  return st.resume(path, run.problem, limits)
end

describe("with its budget raised,", function()
  for _, class in ipairs(check.general_solvers()) do
    -- An unbroken run shows what the budget is worth. A solver that starts again, or is stuck with
    -- its old plan, gains little of what that one gains over the first leg.
    it(class.name .. " gets about as far as an unbroken run", function()
      check.property(4, function(draw, case)
        local problem = st.problem("cec2013/f1", {dim = draw.choice {2, 5, 10}, instance = case})
        local first = problem.dim * draw.choice {20, 45, 150}
        local total = first * draw.choice {2, 3, 10}
        local raise = draw.choice {raise_live, raise_by_checkpoint}

        local before, raised, unbroken = {}, {}, {}
        for seed = 1, SEEDS do
          local run = st.start(problem, {solver = class.name, evals = first, seed = seed})
          before[seed] = digits(run:finish().error)

          local result = raise(run, {evals = total}):finish()
          assert.equal(total, result.evals)
          raised[seed] = digits(result.error)
          assert.is_true(raised[seed] >= before[seed])
          unbroken[seed] =
            digits(st.solve(problem, {solver = class.name, evals = total, seed = seed}).error)
        end

        local start = st.stats.mean(before)
        local gained, possible = st.stats.mean(raised) - start, st.stats.mean(unbroken) - start
        assert(gained >= 0.6 * possible - 0.3,
          ("%d to %d evals: %.1f digits of %.1f"):format(first, total, gained, possible))
      end)
    end)
  end

  it("auto keeps its first descent", function()
    local valley = {guess = {-1.2, 1},
      residuals = function(x) return {10 * (x[2] - x[1]^2), 1 - x[1]} end}
    local run = st.start(valley, {evals = 10, seed = 1})
    assert.is_true(run:finish().f > 1e-3)
    assert.equal(st.solve(valley, {evals = 17, seed = 1}).f, run:set({evals = 17}):finish().f)
  end)

  it("auto goes on from its rounds and its polish, with constraints too", function()
    for _, name in ipairs {"spring", "welded_beam"} do
      local run = st.start(name, {evals = 1500, seed = 1})
      run:finish()
      assert.is_true(run:set({evals = 30000}):finish().error < 1e-4 * run.problem.optimum)
    end
  end)

  it("lshade gets its population back", function()
    local run = st.start({"rastrigin", dim = 5}, {solver = "lshade", evals = 2000, seed = 1})
    run:finish()
    assert.is_true(#run:population() < 6)
    assert.is_true(#run:set({evals = 40000}):step(2):population() > 80)
    assert.is_true(run:finish().f < 1e-8)
  end)

  it("a shop's solver goes on from its best schedule", function()
    for _, solver in ipairs {"memetic", "tabu", "hga", "mbo"} do
      local run = st.start("shops/machining", {solver = solver, iterations = 3, seed = 1})
      local first = run:finish().f
      assert.is_true(run:set({iterations = 6}):finish().f <= first)
      assert.is_true(run.iterations == 6 or run.stop == "optimal")
    end
  end)
end)

describe("with its iterations raised,", function()
  for _, class in ipairs(check.general_solvers()) do
    it(class.name .. " goes on improving", function()
      local problem = {"cec2013/f1", dim = 6, instance = 1}
      local run = st.start(problem, {solver = class.name, iterations = 8, seed = 1})
      local first = run:finish().error
      assert.is_true(run:set({iterations = 120}):finish().error <= first / 3)
    end)
  end
end)
