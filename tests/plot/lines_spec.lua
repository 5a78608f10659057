local st = require "starling"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

describe("a plot of points and a model", function()
  local MEASURED = {x = {4, 1, 2}, y = {15, 1, 5}, dots = true}

  local function square(x) return x * x end

  it("draws the points over a smooth line, which has no symbols to mistake for them", function()
    local figure = st.plot.lines {data = MEASURED, fit = {x = MEASURED.x, y = square}}
    local line, dots = table.unpack(figure.marks)
    assert.same({"dots", {{4, 15}, {1, 1}, {2, 5}}}, {dots.kind, dots.points})
    assert.same({{1, 1}, {2.5, 6.25}, {4, 16}},
      {line.points[1], line.points[101], line.points[201]})
    assert.same({"data", "fit"}, tables.pluck(figure.legend, "text"))

    local text = tostring(figure)
    assert.equal(4, select(2, text:gsub("●", "")))
    assert.is_nil(text:find("■"))
    assert.is_nil(figure:svg():find("h6v6", 1, true))
  end)

  it("keeps the symbols that tell several lines apart", function()
    check.contains(st.plot.lines {a = MEASURED, b = {{1, 1}, {4, 9}}, c = {x = {1, 4}, y = square}},
      "■ b", "▲ c")
  end)

  it("spaces a function's points evenly on a logarithmic axis", function()
    local figure = st.plot.lines({x = {1, 100}, y = square}, {log_x = true})
    check.close(10, figure.marks[1].points[101][1])
  end)

  it("still takes curves that are labelled x and y", function()
    local figure = st.plot.lines {x = {{0, 1}, {1, 2}}, y = {{0, 3}, {1, 4}}}
    assert.same({"x", "y"}, tables.pluck(figure.legend, "text"))
  end)

  it("refuses lists of two lengths, and a function that gives no number", function()
    check.fails(function() st.plot.lines {x = {1, 2}, y = {1}} end, "'x' has 2 numbers")
    check.fails(function() st.plot.lines {x = {1, 2}, y = tostring} end, "must return a number")
  end)
end)
