local st = require "starling"
local check = require "tests.support.check"
local style = require "starling.plot.style"

describe("a plot", function()
  it("says so when it is given nil", function()
    for _, draw in pairs(st.plot) do
      check.fails(draw, "nothing to draw; got nil")
    end
  end)

  it("of a front takes labels, logarithms and objectives by name", function()
    local result = {history = {}, objectives = {"a", "b", "c"}, front = {{f = {1, 2, 3}}}}
    local figure = st.plot.front(result, {axes = {"c", "a"}, y_label = "cost", log = true})
    assert.same({{3, 1}}, figure.marks[1].points)
    assert.same({"c", "cost", true}, {figure.x.label, figure.y.label, figure.y.log})
    check.contains(figure:svg(), 'paint-order="stroke"')
    check.fails(function() st.plot.front(result, {axes = {"a", "d"}}) end, "a, b or c")
    check.fails(function() st.plot.front(result, {log = true}) end, "choose two 'axes'")
  end)

  it("of convergence takes labels", function()
    local figure = st.plot.convergence(st.solve("sphere", {evals = 9}),
      {x_label = "calls", y_label = "loss"})
    assert.same({"calls", "loss"}, {figure.x.label, figure.y.label})
  end)

  it("has another colour for the ninth series", function()
    assert.are_not.equal(style.colour(1), style.colour(9))
  end)
end)
