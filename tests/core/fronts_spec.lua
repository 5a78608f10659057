-- The contract with several objectives, for every solver that takes them.
local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local timeless = objectives.timeless

local function two(x) return x[1]^2 + x[2]^2, (x[1] - 2)^2 + x[2]^2 end

local function problem(fields)
  return tables.merge({objective = two, objectives = {"cost", "risk"}, dim = 2, bounds = {-5, 5}},
    fields)
end

for _, class in ipairs(tables.map(check.general_solvers(), function(class)
  return class.several_objectives and class or nil
end)) do
  local function options(more)
    return tables.merge({solver = class.name, evals = 1234, seed = 2}, more)
  end

  describe(class.name .. " with several objectives", function()
    it("returns evaluated points, none dominating another, for any budget", function()
      for _, evals in ipairs {1, 7, 150, 1234} do
        for _, subject in ipairs {st.problem(problem()), st.problem("dtlz2")} do
          local result = st.solve(subject, options {evals = evals})
          assert.is_true(result.evals == evals and #result.front >= 1 and result.f == nil)
          for _, member in ipairs(result.front) do
            assert.same({subject:evaluate(member.x)}, member.f)
            assert.same({}, tables.map(result.front, function(other)
              return check.dominates(other.f, member.f) or nil
            end))
          end
        end
      end
    end)

    it("finds the front among failures, and keeps a start point at its end", function()
      local result = st.solve(problem {objective = function(x)
        return two(x), x[2] > 1 and 0 / 0 or select(2, two(x))
      end}, options {evals = 6000, start = {{0, 0}}})
      assert.is_true(result.failed > 0 and st.indicators.igd(result.front,
        st.problem("sch1"):front()) < 0.06)
      assert.same({0, 4}, result.front[1].f)
    end)

    it("gives one result by lists, batches, workers, ask and tell, and across a checkpoint",
      function()
      local whole = timeless(st.solve(problem(), options()))
      local function listed(x) return {two(x)} end
      assert.same(whole, timeless(st.solve(problem {objective = listed}, options {workers = 2})))
      assert.same(whole, timeless(st.solve(problem {batch = true, objective = function(xs)
        return tables.map(xs, listed)
      end}, options())))
      local run, path = st.start(problem(), options()), sandbox.file("run.ckpt")
      run:tell(tables.map(run:ask(), listed)):step(2):save(path)
      assert.same(whole, timeless(st.resume(path, problem()):finish()))
    end)

    it("maximises an objective by the steps that minimise its negative", function()
      local mixed = problem {maximize = {false, true}, objective = function(x)
        return two(x), -select(2, two(x))
      end}
      local flipped = tables.map(st.solve(mixed, options()).front, function(member)
        return {member.f[1], -member.f[2]}
      end)
      assert.same(tables.pluck(st.solve(problem(), options()).front, "f"), flipped)
    end)
  end)
end

describe("several objectives", function()
  it("are refused where they do not fit", function()
    local function refused(fields, options, ...)
      check.fails(function() st.solve(problem(fields), options) end, ...)
    end
    refused({}, {solver = "pso"}, "pso takes one objective", "nsga2")
    refused({}, {target = 1}, "'target' is for one objective")
    refused({objectives = 3}, {}, "returned 2 values instead of 3")
    refused({objectives = 1}, {}, "returned 2 values", "'objectives'")
    refused({objective = function() return 1, "2" end}, {}, 'the text "2"')
    refused({maximize = {true}}, {}, "'maximize' must be")
  end)

  it("reach an experiment's tables, exports and report", function()
    local results = st.experiment {
      solvers = {"nsga2", "mopso"},
      problems = {"zdt1", problem()},
      runs = 5,
      evals = 3000,
      store = sandbox.file("e.db"),
    }
    local opened = st.open(results.path)
    local run, summary = opened:runs()[1], opened:summary()
    assert.same({"igd", "igd", "hypervolume", "hypervolume"}, tables.pluck(summary, "measure"))
    assert.equal(st.indicators.igd(run.front, st.problem("zdt1"):front()), run.igd)
    assert.is_true(summary[3].best > summary[3].worst and summary[3].best < 1.21)
    assert.equal("loss", opened:compare().problems[1].solvers.mopso.outcome)
    check.contains(require("starling.support.files").read(opened:report(sandbox.file("e.html"))),
      "true front", ">risk</text>")
    check.fails(function() opened:summary({measure = "igd"}) end, '"hypervolume"')
  end)
end)
