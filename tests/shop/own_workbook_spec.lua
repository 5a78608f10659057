local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local workbooks = require "tests.support.workbooks"

local ROUTINGS = "product,operation,machine,duration\nP,1,M,2\n"

local function shop_of(texts, options)
  return sandbox.quietly(st.problem, workbooks.folder(texts), options)._shop
end

local function refuses(texts, ...)
  check.fails(function() shop_of(texts) end, ...)
end

describe("the template", function()
  it("is planned and checked, and overwrites nothing", function()
    local options = {cwd = sandbox.folder()}
    local function starling(...) return sandbox.starling({...}, options) end
    for _, name in ipairs {"week.xlsx", "week"} do
      assert.equal(0, starling("template", name).status)
      check.contains(starling("template", name).err, "is there already")
      assert.equal("", starling("schedule", name, "--evals", "200", "--out", "plan.csv").err)
      check.contains(starling("check", name, "plan.csv").out, "is valid: 22 operations")
    end
  end)

  it("is the same shop as CSV files, and with German or American dates and numbers", function()
    local path = sandbox.file("week.xlsx")
    sandbox.starling {"template", path}
    local function german(text)
      return text:gsub(",(%S)", ";%1"):gsub(",(%S)", ";%1"):gsub(",\n", ";\n")
        :gsub("(%d)%.(%d)", "%1,%2"):gsub("(%d+)-(%d+)-(%d+)", "%3.%2.%1"):gsub("Mon%-Thu", "Mo-Do")
    end
    local function american(text)
      return text:gsub("(%d+)-0(%d)-(%d+)", "%2/%3/%1"):gsub("14:00", "2:00 PM")
    end

    for _, rewrite in ipairs {false, german, american} do
      local rewritten = st.problem(workbooks.template(rewrite))
      assert.equal(st.problem(path)._shop:hash(), rewritten._shop:hash())
    end
  end)
end)

describe("a workbook", function()
  it("means what its definition does", function()
    local defined = st.problem {jobs = {
      {name = "X", due = 9, weight = 2, {{"A", 7}, {"B", 14}, {"C", 3}}, {"C", 1}},
      {name = "Y", after = {"X"}, {{"A", 3}, {"B", 6}, {"C", 3}}, {"C", 1}},
    }}
    assert.equal(defined._shop:hash(), shop_of({
      Routings = "Artikel;Vorgang;Maschine;Dauer;Stückzeit\nP;20;C;1\nP;10;G;1;2\nP;10;C;3\n",
      Orders = "order,product,qty,due,Priority,after\nX,P,3,9,2\nY,P,1,,,X\n",
      Machines = "machine,group,efficiency\nA,G\nB,G,50%\nC\n",
    }, {columns = {weight = "Priority"}}):hash())
  end)

  it("lists its errors at once, by cell", function()
    refuses({
      Routings = "product,operation,machine,duration,after,setup\nP,1,Sew,x,2\nP,2,Saw,1,,5\n"
        .. "P,2,Mill,1,,6\n",
      Orders = "order,product,due\nA,Q\nA,P,2027-02-30\n",
      Machines = "machine,shift\nSaw,Night\nMill\n",
    }, "has 8 errors", 'Routings.csv:2, column C: "Sew"', "did you mean 'Saw'", "is not a number",
      "cycle: 1 after 2 after 1", "share their 'setup'", "no product", "is also in row 2",
      "not a day of the calendar", "no shift")
  end)

  it("reads numbers and dates by the evidence of all its sheets, or refuses them", function()
    local texts = {Routings = "product;operation;machine;per piece\nP;1;M;2\n",
      Orders = "order;product;quantity;due\nA;P;1.200;03/04/2027\n",
      Settings = "setting;value\nstart;2027-01-01\nunit;seconds\n"}
    refuses(texts, "decimals or thousands", "day or the month first")

    texts.Routings = texts.Routings:gsub(";2\n", ";0,5\n")
    texts.Closed = "from;to\n25/12/2027;26/12/2027\n"
    local shop = shop_of(texts)
    assert.same({1, 600}, shop:modes(1))
    assert.equal("2027-04-04 00:00", shop:date(shop.dues[1]))
  end)

  it("names what it does not use", function()
    local doubts = shop_of {Routings = ROUTINGS, Tools = "tool\nT\n",
      Orders = "order,product,Quanity,Priority,note\nA,P,2,1,x\n"}.doubts
    assert.equal(3, #doubts)
    check.contains(table.concat(doubts), "Tools.csv", "did you mean 'quantity'", "weight=Priority")
  end)

  it("names a shift that no machine has", function()
    local folder = workbooks.template(function(text) return text:gsub("Early,Fri", "Erly,Fri") end)
    check.contains(sandbox.quietly(st.problem, folder)._shop.doubts[1], "'Erly' of Shifts.csv:3")
  end)

  it("is refused past the size limit before its orders are made into jobs", function()
    local steps, orders = {ROUTINGS}, {"order,product\n"}
    for number = 2, 4000 do
      steps[number], orders[number] = ("P,%d,M,1\n"):format(number), number .. ",P\n"
    end
    refuses({Routings = table.concat(steps), Orders = table.concat(orders)}, "passes the limit")
  end)
end)

describe("a script for another layout", function()
  it("joins an export, and tells what it leaves out", function()
    local outcome = sandbox.starling({"schedule", "shop.lua", "--evals", "100"},
      {cwd = files.absolute("scripts/examples/export")})
    check.contains(outcome.out, "3 jobs, 3 machines, 6 operations", "operators")
  end)
end)
