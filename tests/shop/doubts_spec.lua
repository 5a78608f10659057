local st = require "starling"
local check = require "tests.support.check"
local shops = require "tests.support.shops"

describe("a doubt", function()
  it("goes from a definition's notes to the result, and qualifies its optimum", function()
    local jobs = {{{"Saw", 2}}}
    local result = st.solve(st.problem {jobs = jobs, notes = {"no operators"}}, {evals = 50})
    assert.same({"no operators"}, result.doubts)
    check.contains(tostring(result), "for the shop as it was read", "no operators")
    check.contains(result:json(), "no operators")
    assert.is_nil(st.solve(st.problem {jobs = jobs}, {evals = 50}).doubts)
  end)

  it("stays with a sheet that may mean something else", function()
    check.contains(shops.parse("job,machine,Hours,Due (days)\nA,M,1,2\n").doubts[1], "in days")
    assert.is_nil(shops.parse("job,machine,Hours,Due (h)\nA,M,1,2\n").doubts)
  end)
end)
