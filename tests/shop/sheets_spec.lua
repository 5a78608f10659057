local st = require "starling"
local check = require "tests.support.check"
local columns = require "starling.shop.columns"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local schedule_file = require "starling.shop.schedule_file"
local shops = require "tests.support.shops"
local sandbox = require "tests.support.sandbox"

-- The shop, and its warnings.
local function read(text, named)
  local warn, said = errors.warn, {}
  local _ <close> = setmetatable({}, {__close = function() errors.warn = warn end})
  errors.warn = function(message, ...) said[#said + 1] = message:format(...) end
  return shops.read(text, {columns = named}, "s.csv")._shop, table.concat(said, "\n")
end

local function warnings(text) return (select(2, read(text))) end

describe("a sheet's job", function()
  it("is the order rather than the product", function()
    for _, head in ipairs {"Order,Product", "Order No,Item", "Auftrag,Part", "Nº de pedido,SKU"} do
      assert.same({1, 2}, read(head .. ",Step,Machine,Hours\n1,T,10,M,2\n2,T,10,M,3\n").job_names)
    end
  end)

  it("never swallows another in silence", function()
    local shop, said = read("Product,Order,Machine,Hours\nT,1,M,2\nT,2,N,3\n")
    assert.same({"T"}, shop.job_names)
    check.contains(said, ":3: job T has both '1' and '2' in 'Order'", "--column job=Order")
    check.fails(function() read("Order,Part,Step,Machine,Hours\n1,T,10,M,2\n1,C,10,N,3\n") end,
      ":3: job 1 has both 'T' and 'C'")
  end)
end)

describe("a sheet's columns", function()
  it("have every heading that the manual lists", function()
    local count = 0
    for role, listed in files.read("docs/shop-files.md"):match("## Columns.-\n## ")
      :gmatch("\n| `(%a+)` | ([^|]+)") do
      for heading in listed:gsub("or a second[^;]*", ""):gmatch("[^,; ][^,;]*") do
        assert.equal(role, (columns.role(heading)), heading)
        count = count + 1
      end
    end
    assert.is_true(count > 100)
  end)

  it("are machines only if they mean nothing else", function()
    local shop, said = read("Order;Step;Stück;Säge;Prio;Week;Rüstzeit;Termin\nA;1;20;5;1;3;2;12\n")
    assert.same({"Säge"}, shop.machine_names)
    check.contains(shop.reading, "job 'Order', operation 'Step', due 'Termin', machines 'Säge'")
    check.contains(said, "must cover the whole batch", "a setup time is not applied")
  end)

  it("can be named", function()
    local text = "Plan,of,job\nTicket,Finish,Saw,Shelf,Ship by\nA,2,3,4,9\n"
    local shop = read(text, {job = "ticket", due = "Ship by", machines = {"Finish", "Saw"}})
    assert.same({{"A"}, {9}, {"Finish", "Saw"}}, {shop.job_names, shop.dues, shop.machine_names})
    for cause, named in pairs {["no column 'Tick' for the job"] = {job = "Tick"},
      ["did you mean 'job'"] = {jobs = "Ticket"}, ["named twice"] = {job = "Saw", due = "saw"},
      ["must be text"] = {machines = {}}, ["not both"] = {machine = "Saw", machines = "Shelf"}} do
      check.fails(function() read("Ticket,Saw,Shelf\nA,1,2\n", named) end, cause)
    end
    check.fails(function() read("Ticket,Machine,Hours\nA,M,2\n") end, "--column job=HEADING")
    check.fails(function() read('{"jobs": [[[1, 2]]]}', {job = "a"}) end, "only a CSV file")
  end)
end)

describe("a sheet's cells", function()
  it("may offer several machines that stand alone elsewhere", function()
    for _, cell in ipairs {"M1/M2", "m1 or M2", "M1, M2", "M1 oder M2"} do
      local shop, said = read("job;machine;time\nA;" .. cell .. ";3\nB;M1;1\nB;M2;1\n")
      assert.same({{"M1", "M2"}, {{1, 3, 2, 3}}}, {shop.machine_names, shop.jobs[1]})
      check.contains(said, ":2:", "a choice of machines")
      check.contains(warnings("job;machine;time\nA;" .. cell .. ";3\nB;M1;1\n"), "--cells names")
    end
  end)

  it("get a warning where they may mean something else, and only there", function()
    for text, cause in pairs {
      ["Order,Saw,Mill\nA,2,3\nB,1,\n"] = "its machines are alternatives",
      ["Order,Saw,Mill\nA,2,3\nA,1,\n"] = false,
      ["job;machine;time;due\nA;M;1,5;30\nB;M;1;21.3\n"] = ':3: "21.3" in \'due\' looks like',
      ["job,machine,time,due\nA,M,1,21.12\nB,M,1,05.01\n"] = "looks like a date",
      ["job,machine,time,due\nA,M,1,21.12\nB,M,1,21.5\n"] = false,
      ["job,machine,time,release\nA,M,1,46377\n"] = "looks like a date",
      ["job,machine,time,due\nA,M,40000,46377\n"] = false,
      ["job,machine,Time (min),Due (days)\nA,M,1,2\n"] = "in days and the durations are in minutes",
      ["job,machine,Hours,Due (h)\nA,M,1,2\n"] = false,
      ["job,op,machine,time\nA,30,M,1\nA,20a,M,1\n"] = "order of their rows: 30 before 20a",
      ["job,op,machine,time\nA,10,M,1\nA,20a,M,1\n"] = false,
    } do
      if cause then check.contains(warnings(text), cause) else assert.equal("", warnings(text)) end
    end
  end)

  it("are refused with a way to mend them", function()
    for row, cause in pairs {["A;M;1:30;"] = "1.5 hours", ["A;M;1;21/12/2026"] = "--start",
      ["A;M;1;21. Dez"] = "For a date", ["Summe:;;1;"] = "totals",
      ["Total général;;1;"] = "totals"} do
      check.fails(function() read("job;machine;time;due\n" .. row) end, ":2:", cause)
    end
  end)
end)

describe("a plan", function()
  it("is written in the style of its sheet, and reads back", function()
    for text, expected in pairs {
      ["job,machine,time\nA,M,1.5"] = "job,operation,machine,start,finish\nA,1,M,0,1.5\n",
      ["job;machine;time\nA;S\xE4ge;1,5"] =
        "\u{FEFF}job;operation;machine;start;finish\nA;1;Säge;0;1,5\n",
      ["job;machine;time\nA;M;0.5\nA;M;0.625"] = "A;2;M;0.5;1.1250\n",
      ['job,machine,time\nA,M,"1,5"'] = 'A,1,M,0,"1,5"\n',
      ['job|machine|time\n"A|B"|M|1.5'] = '"A|B"|1|M|0|1.5\n',
    } do
      local shop = shops.read(text)
      local plan = schedule_file.csv(st.solve(shop, {evals = 1}).schedule, shop._shop.style)
      assert.equal(expected, expected:find("job") and plan or plan:sub(-#expected))
      assert.same({}, shop:check(schedule_file.read(sandbox.file("plan.csv", plan))))
    end
  end)

  it("may have lost leading zeros, unless that leaves a doubt", function()
    local head, plan = "job,op,machine,time\n007,010,04,1\n",
      {{job = 7, operation = 10, machine = 4, start = 0, finish = 1}}
    assert.same({}, read(head):violations(plan))
    check.contains(read(head .. "07,1,04,1\n"):violations(plan)[1], "the shop has no")
    plan[2] = {job = "B", operation = 1, machine = "04", start = 0, finish = 1}
    check.contains(read(head .. "B,1,04,1\n"):violations(plan)[1], "overlaps")
  end)
end)
