local core = require "starling.core"
local check = require "tests.support.check"
local shops = require "tests.support.shops"

local TOO_MANY = core.most_operations + 1

describe("the count before a shop is read", function()
  it("finds operations and modes in each form of JSON, and none in its texts", function()
    local text = [=[{"machines": ["a", "b"], "notes": ["[[[1]]] \" ]"], "jobs": [
      {"name": "]}", "operations": [{"name": "x", "machines": [["a", 3], ["b", 1]]}, [["b", 2]]]},
      [[{"machine": "b", "duration": 4}]]]}]=]
    assert.same({3, 4}, {core.json_size(text)})
    for length = 0, #text do
      assert.is_true(core.json_size(text:sub(1, length)) <= 3)
    end
  end)

  it("finds a sheet's rows and times, past quotes and empty rows", function()
    assert.same({2, 3, 0}, {core.sheet_size('h\n"A,\n1",2,0\n,,\n\nB,0.5,3', 3, ",", "jmm")})
  end)

  it("takes the spellings of a step for one", function()
    local rows = 'Tür,7\n" tür",7.0\nTu\u{308}r,\n,7\nB,7\n'
    assert.equal(2, select(3, core.sheet_size(rows:rep(TOO_MANY // 5 + 1), 1, ",", "jo")))
  end)

  it("leaves out comments and the -1 that ends a line", function()
    assert.equal(4, core.count_numbers("2 1 # 3 4\n0 2.5 -1 -1\n"))
  end)

  it("refuses each format ahead of the flaw in its body", function()
    for _, text in ipairs {
      '{"jobs": [[' .. ("[],"):rep(TOO_MANY) .. "]]}",
      "job,machine,time\n" .. ("A,M,x\n"):rep(TOO_MANY),
      TOO_MANY .. " 1\n0 5\nx\n" .. ("0 5\n"):rep(TOO_MANY),
      TOO_MANY .. " 1 1\n0 1\nx\n" .. ("1 0 5\n"):rep(TOO_MANY),
    } do
      check.fails(function() shops.parse(text) end, "passes the limit of 1,000,000 operations")
    end
  end)
end)
