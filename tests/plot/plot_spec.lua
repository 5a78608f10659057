local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local format = require "starling.support.format"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"
local Axis = require "starling.plot.axis"

local function marks(figure, kind)
  return tables.map(figure.marks, function(mark) return mark.kind == kind and mark or nil end)
end

describe("an axis", function()
  it("has a few distinct ticks in order, whatever the values", function()
    check.property(400, function(draw)
      local base = draw.choice {0, 1, -1} * 10^draw.number(-200, 200)
      local values = draw.list(draw.integer(1, 4), function()
        return draw.choice {0, base, base * (1 + 10^draw.number(-16, 0)), 10^draw.number(-300, 308),
          math.huge}
      end)
      local ticks = Axis.fit({log = "auto"}, values):ticks(7)
      assert.is_true(#ticks >= 2 and #ticks <= 12)
      assert.equal(#ticks, #tables.distinct(tables.pluck(ticks, "text")))
      for index = 2, #ticks do
        assert.is_true(ticks[index - 1].place < ticks[index].place)
      end
    end)
  end)
end)

describe("a plot", function()
  it("of convergence has the median and the quartiles of each solver", function()
    local figure = st.plot.convergence(tables.map({1, 2, 3, 4, 50}, function(last)
      return {
        solver = "mine",
        history = {{evals = 1, f = 90, violation = 0},
          {evals = 10 * last, f = last, violation = 0}},
      }
    end))
    local median, band = marks(figure, "line")[1].points, marks(figure, "band")[1].points
    assert.same({{1, 90}, {500, 3}, {500, 2}, {500, 4}},
      {median[1], median[#median], band[#median], band[#median + 1]})
    check.contains(figure, "● mine", "evaluations")
  end)

  it("of boxes has quartiles, whiskers and outliers", function()
    local figure = st.plot.box {a = {1, 2, 3, 4, 50}}
    assert.same({2, 4}, tables.pluck(marks(figure, "bar")[1].points, 1))
    assert.same({{{1, 1}, {2, 1}}, {{50, 1}}},
      {marks(figure, "line")[1].points, marks(figure, "dots")[1].points})
  end)

  it("of a schedule has a bar for each operation", function()
    local result = st.solve("shops/bakery", {evals = 100})
    assert.equal(12, #marks(st.plot.gantt(result), "bar"))
    check.contains(st.plot.gantt(result.schedule):svg(), "<title>job 4, operation 3, on 5 from")
  end)

  it("of a landscape is lightest at the optimum, and has the swarm on it", function()
    local figure = st.plot.landscape(st.start({"sphere", dim = 2}, {solver = "pso", seed = 1})
      :step(), {resolution = 11})
    assert.equal(40, #marks(figure, "dots")[1].points)
    for _, shade in ipairs(marks(figure, "shade")) do
      assert.is_true(shade.level > 0 or math.abs(shade.points[1][2]) < 30)
    end
  end)

  it("of any kind saves as SVG and fits a terminal", function()
    local run = st.start({"ackley", dim = 2}, {seed = 1}):step(5)
    for _, figure in ipairs {
      st.plot.convergence(run, {along = "iterations", log_x = true}),
      st.plot.convergence(st.solve("sphere", {evals = 1})),
      st.plot.box {run:result()},
      st.plot.front {{0, 1}, {1, 0}},
      st.plot.front {a = {{0, 1, 2}, {1, 0, 3}}},
      st.plot.landscape("sinc_peaks"),
      st.plot.lines {w = {{0, 1}, {1, 1}}},
    } do
      local path = sandbox.file("figure.svg")
      figure:save(path)
      assert.truthy(files.read(path):find("^<svg xmlns=.*</svg>\n$"))
      assert.is_nil(files.read(path):find("nan") or files.read(path):find("inf"))
      for line in require("starling.plot.terminal").render(figure, 60):gmatch("[^\n]+") do
        assert.is_true(format.width(line) <= 60)
      end
    end
  end)

  it("says what it needs", function()
    check.fails(function() st.plot.convergence(3) end, "takes a result")
    check.fails(function() st.plot.gantt(st.solve("sphere", {evals = 1})) end, "a shop's result")
    check.fails(function() st.plot.box({1}):save("a.png") end, "SVG")
    check.fails(function()
      st.plot.box(st.experiment {problems = {"sphere", "step"}, runs = 1, evals = 1})
    end, '{problem = "step", dim = 30}')
  end)
end)
