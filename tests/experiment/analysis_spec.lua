local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local ranking = require "starling.experiment.ranking"
local record = require "starling.experiment.record"
local sandbox = require "tests.support.sandbox"
local scaling = require "starling.experiment.scaling"
local tables = require "starling.support.tables"

local stored = require("tests.support.experiments").stored

local function reported(results)
  return files.read(results:report(sandbox.file("report.html")))
end

describe("infeasible runs", function()
  local function results()
    return stored {
      few = {{f = 5}, {f = 7}, {f = 6}, {f = 0, violation = 1}},
      many = {{f = 1}, {violation = 1}, {violation = 1}, {violation = 1}},
      near = {{f = 4}, {f = 5}, {f = 6}, {violation = 1}},
      none = tables.filled({violation = 1}, 4),
    }
  end

  it("rank a solver by their share, and then by the mean of the others", function()
    assert.same({2, 3, 1, 4}, tables.pluck(results():compare().solvers, "rank"))
    assert.same({false, false, true, false}, tables.pluck(results():summary(), "leads"))
  end)

  it("outweigh any difference of means in the signed-rank test", function()
    local test = ranking.signed_rank({{0.05, 0.05, 9}, {0, 0, 1e9}, {0, 0, 3}, {0, 0, 1}},
      {{0.85, 0.85, 1}, {0, 0, 1}, {0, 0, 5}, {0, 0, 1}})
    assert.same(st.stats.signed_rank({-3, 2, -1, 0}, {0, 0, 0, 0}), test)
  end)

  it("show in the comparison and in the report's banner", function()
    check.contains(results():compare(), "6 (1) [1/4]", "– [4/4]", "runs were infeasible")
    check.contains(reported(results()), "9 of 16 runs ended infeasible", "many [3/4]</text>")
  end)
end)

describe("effort as the measure", function()
  it("ranks the runs that missed their target last, and prints as a count", function()
    local results = stored({
      quits = {{evals = 10, stop = "stall"}, {evals = 20, stop = "target"}},
      works = {{evals = 1470, stop = "target"}, {evals = 1490, stop = "target"}},
    }, {target = -1})
    local summary = results:summary {measure = "evals"}
    assert.same({1, 20, true}, {summary[1].unsuccessful, summary[1].mean, summary[2].leads})
    check.contains(results:compare {measure = "evals"}, "*1,480 (14)", "[1/2]")
    assert.same({2, 1}, tables.pluck(results:compare {measure = "seconds"}.solvers, "rank"))
  end)
end)

describe("a table", function()
  it("has the digits that tell values apart, and no more", function()
    check.contains(stored {a = {{f = 1.882728e-14}, {f = 5.123456e-14}}}:summary(), " 1.88e-14 ")
    check.contains(stored {a = {{f = 6059.714}}, b = {{f = 6059.768}}}:summary(), "6059.714")
    check.contains(stored {a = {{f = 1234}, {f = 9876}}}:summary(), " 1234 ")
  end)
end)

describe("a front's measure", function()
  it("ignores points that are not finite", function()
    local front = {{f = {0, math.huge}}, {f = {0, 1}}, {f = {1, 0}}}
    assert.same({spacing = 0, gd = 0, igd = 0, igd_plus = 0},
      record.quality(front, {{0, 1}, {1, 0}}))
    assert.same({}, record.quality({front[1]}))
  end)

  it("may be missing from a run that is feasible", function()
    local row = stored {a = {{front = {{0, math.huge}}}}}:summary {measure = "spacing"}[1]
    assert.same({0, 1}, {row.infeasible, row.unmeasured})
  end)

  it("is the same hypervolume beside a weak solver, and in a selection", function()
    local results = stored {
      good = {{front = {{0, 1}, {1, 0}}}},
      inner = {{front = {{0.5, 0.5}}}},
      weak = {{front = {{100, 200}}}},
    }
    for index, expected in ipairs {0.21, 0.36, 0} do
      check.close(expected, results:summary()[index].mean)
    end
    check.close(0.36, results:select {solver = "inner"}:summary()[1].mean)
    check.contains(reported(results), "non-dominated points", "f1 from 0 to 1")
  end)

  it("is scaled by the extent of the non-dominated points", function()
    check.property(50, function(draw)
      local vectors = draw.list(30, function() return draw.point(3, 0, 1) end)
      local best = tables.map(vectors, function(vector)
        for _, other in ipairs(vectors) do
          if check.dominates(other, vector) then return nil end
        end
        return vector
      end)
      for index, range in ipairs(#best > 1 and scaling.ranges(vectors) or {}) do
        assert.same({st.stats.quantile(tables.pluck(best, index), 0, 1)}, {range.low, range.high})
      end
    end)
    assert.same({{low = 1, high = 3}, {low = 2, high = 5}}, scaling.ranges {{1, 2}, {3, 5}})
  end)
end)
