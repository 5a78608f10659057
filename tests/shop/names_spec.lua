local st = require "starling"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"
local schedule_file = require "starling.shop.schedule_file"
local shops = require "tests.support.shops"

local function warnings(...)
  local path = sandbox.file("shop.csv",
    "job,machine,duration\n" .. table.concat({...}, ",M,1\n") .. ",M,1\n")
  return sandbox.lua(("st.problem(%q)"):format(path)).err
end

describe("names", function()
  it("are the same with an accent apart from its letter, or with a data frame's .0", function()
    local shop = shops.read("job,operation,machine,duration\nCafé,1,7,2\nCafe\u{301},2,7,1\n")
    assert.equal(1, shop.jobs)
    assert.same({}, shop:check(schedule_file.read(sandbox.file("plan.csv",
      "job,operation,machine,start,finish\ncafe\u{301},1.0,7.0,0,2\nCafé,2.0,7.0,2,3\n"))))
  end)

  it("of jobs that look alike get a warning", function()
    for _, other in ipairs {"Table.", "Ｔａｂｌｅ", "Tablé"} do
      check.contains(warnings("Table", other), "shop.csv:3", "two jobs")
    end
    assert.equal("", warnings("1.1", "11", "Table", "Tables"))
  end)

  it("of columns may have full-width brackets", function()
    assert.equal(1, shops.read("job,operation,Saw,Due（h）\nA,1,2,9\n").machines)
  end)
end)

describe("a schedule", function()
  it("that starts too late to count is refused as keys", function()
    check.fails(function()
      st.problem {jobs = {{{1, 0}}}}
        :encode {{job = 1, operation = 1, machine = 1, start = 1e30, finish = 1e30}}
    end, "too late")
  end)
end)
