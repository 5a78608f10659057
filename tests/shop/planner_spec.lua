-- The workbook, the plan's files and planning again, together.
local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local workbooks = require "tests.support.workbooks"

describe("a planner", function()
  local shop, plan

  local function starling(...)
    local outcome = sandbox.starling {...}
    return outcome.out .. outcome.err
  end

  local function again(now, freeze)
    return starling("schedule", shop, "--plan", plan, "--now", now, "--freeze", freeze,
      "--evals", "200")
  end

  before_each(function()
    shop = workbooks.folder {
      Routings = "product,operation,machine,duration,setup\nP,1,Saw,2,0\nP,2,Mill,3,1\n",
      Orders = "order,product,due\nA,P,13/02/2027 09:00\n",
      Settings = "setting,value\nstart,13/02/2027 06:00\nunit,hours\nobjective,total_tardiness\n",
    }
    plan = sandbox.folder() .. "/plan.xlsx"
    check.contains(starling("schedule", shop, "--evals", "200", "--out", plan), "Even alone")
  end)

  it("is told of the setup that frozen work still needs", function()
    check.contains(again("13/02/2027 06:30", "2h"),
      "job A (row 3) needs a setup of 1 hour on machine Mill before 2027-02-13 08:00")
    assert.is_nil(again("13/02/2027 08:30", "2h"):find("needs a setup"))
  end)

  it("writes now as the workbook writes dates, and hears no verdict on finished work", function()
    local text = again("05/03/2027", "0")
    check.contains(text, "Planned again at 2027-03-05 00:00", "Its frozen work ends")
    assert.is_nil(text:find("Even alone"))
  end)

  it("is told how an operation moves on its machine", function()
    files.write(shop .. "/Closed.csv", "from,to,machine\n13/02/2027 06:00,13/02/2027 09:00,Mill\n")
    check.contains(again("0", "0"), "moves from 2027-02-13 08:00 to 2027-02-13 10:00 on Mill")
  end)

  it("is not advised by check to take the objective that the workbook has", function()
    local text = starling("check", shop, plan)
    check.contains(text, "is valid", "is late")
    assert.is_nil(text:find("--objective", 1, true))
  end)

  it("is told when the plan is given for the shop", function()
    local text = starling("check", plan, shop)
    check.contains(text, "this is a plan, not a shop")
    assert.is_nil(text:find("warning"))
  end)

  it("finds no line in the Guide that needs wrapping", function()
    local path = sandbox.folder() .. "/week.xlsx"
    starling("template", path)
    local meanings = st.read_table(path, {sheet = "Guide"}):column("meaning")
    assert.is_true(#meanings > 40)
    for _, meaning in ipairs(meanings) do
      assert.is_true(#meaning <= 90, meaning)
    end
  end)
end)
