local st = require "starling"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

local indicators = st.indicators

describe("the problems with several objectives", function()
  it("have values worked out by hand", function()
    local function at(name, options, x, ...)
      for index, value in ipairs {st.problem(name, options):evaluate(x)} do
        check.close(select(index, ...), value)
      end
    end
    at("sch1", {}, {3}, 9, 1)
    for x, first in pairs {[-1] = 1, [2] = 0, [3.5] = 0.5, [6] = 2} do
      at("sch2", {}, {x}, first, (x - 5)^2)
    end
    at("zdt1", {dim = 2}, {0.25, 1 / 3}, 0.25, 3)
    at("zdt2", {dim = 2}, {1, 1}, 1, 9.9)
    at("zdt3", {dim = 2}, {0.25, 0}, 0.25, 0.25)
    at("zdt4", {dim = 2}, {0.5, 1}, 0.5, 1)
    at("zdt6", {dim = 2}, {0, 1}, 1, 9.9)
    at("dtlz1", {dim = 3}, {0.5, 0.25, 0.6}, 0.125, 0.375, 0.5)
    at("dtlz2", {dim = 3}, {1 / 3, 0, 1}, 1.25 * math.sqrt(0.75), 0, 0.625)
    at("dtlz7", {dim = 3}, {0.5, 1, 0}, 0.5, 1, 5)
  end)

  it("reach their true fronts at the optimum, wherever that is put", function()
    for _, name in ipairs(tables.pluck(require("starling.problems.multi").entries(), "name")) do
      local moved = not name:find("^sch") and {optimum_at = 0.35} or {}
      local problem, reached = st.problem(name, moved), {}
      math.randomseed(1)
      for index = 1, 4000 do
        local x = tables.filled(0.35, problem.dim)
        for d = 1, #problem.objectives - 1 do
          x[d] = problem.lower[d]
            + (problem.upper[d] - problem.lower[d]) * math.random()^(name == "dtlz4" and 0.01 or 1)
        end
        reached[index] = {problem:evaluate(x)}
      end
      local front = problem:front(600)
      assert.is_true(indicators.igd(reached, front) < 0.025, name)
      assert.is_true(indicators.igd_plus(front, reached) < 0.04, name)
    end
  end)
end)

describe("an indicator:", function()
  it("hypervolume is the count of dominated cells, on any points", function()
    check.property(150, function(draw)
      local count = draw.integer(5)
      local points = draw.list(draw.integer(0, 9), function()
        return draw.list(count, function() return draw.integer(-2, 3) end)
      end)
      local cells = 0
      for code = 0, (1 << 2 * count) - 1 do
        local centre = draw.list(count, function(k) return (code >> 2 * k - 2 & 3) - 1.5 end)
        cells = cells + (tables.map(points, function(point)
          return check.dominates(point, centre) or nil
        end)[1] and 1 or 0)
      end
      assert.equal(cells, indicators.hypervolume(points, tables.filled(2, count)))
    end)
  end)

  it("the distances and the spacing follow their definitions", function()
    local points, front = {{3, 4}, {0, 12}}, {{0, 0}, {9, -4}}
    assert.same({6.5, 7.5, 6.5}, {
      indicators.gd(points, front),
      indicators.igd(points, front),
      indicators.igd_plus(points, front),
    })
    check.close(math.sqrt(4 / 3), indicators.spacing({{0, 3}, {1, 2}, {3, 0}}))
  end)

  it("each refuses what it cannot measure", function()
    check.fails(function()
      indicators.hypervolume({{1, 2, 3}}, {4, 4})
    end, "points[1] must have 2 values")
    check.fails(function() indicators.igd({}, {{1, 2}}) end, "at least one point")
    check.fails(function() indicators.spacing({{1, math.huge}}) end, "finite")
  end)
end)
