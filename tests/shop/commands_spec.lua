local check = require "tests.support.check"
local files = require "starling.support.files"
local json = require "starling.support.json"
local measures = require "starling.shop.measures"
local sandbox = require "tests.support.sandbox"

local SHOP = 'job,machine,duration,release\n"=1+1, <b>",Saw,1.1,0.2\n"=1+1, <b>",Drill,2.2,\n'
  .. "B,Saw,3,\n"

describe("starling schedule", function()
  it("writes files that check accepts, in which names stay text", function()
    local shop, folder = sandbox.file("plan.csv", SHOP), sandbox.folder()
    for out, gantt in pairs {["/s.csv"] = "/g.svg", ["/s.json"] = "/g.html"} do
      check.contains(sandbox.starling {"schedule", shop, "--evals", "500", "--out", folder .. out,
        "--gantt", folder .. gantt}.out, "makespan 4.3", "Drill", "95%", "at most")
      check.contains(sandbox.starling {"check", shop, folder .. out}.out, "valid", "makespan 4.3")
      check.contains(files.read(folder .. gantt), "&lt;b&gt;", "on the critical path")
      assert.is_nil(files.read(folder .. gantt):find("<b>", 1, true))
    end
    check.contains(files.read(folder .. "/s.csv"), "\"'=1+1, <b>\",1,Saw,0.2,1.3")
  end)

  it("refuses a bad output before it searches, and never replaces the shop", function()
    local shop = sandbox.file("plan.csv", SHOP)
    for path, cause in pairs {[shop] = "the shop itself", ["a.txt"] = ".csv or .json",
      ["none/a.csv"] = "no folder"} do
      check.contains(sandbox.starling {"schedule", shop, "--out", path}.err, cause)
    end
    assert.equal(SHOP, files.read(shop))
  end)

  it("gives a front for several objectives", function()
    local result = json.decode(sandbox.starling {"schedule", "shops/joinery", "--evals", "2000",
      "--set", "objectives=makespan,total_workload", "--json"}.out)
    assert.equal(result.front[1].f[1], result.makespan)
  end)
end)

describe("starling check", function()
  local function verdict(text)
    return sandbox.starling {"check", sandbox.file("plan.csv", SHOP), sandbox.file("mine", text)}
  end

  it("takes another program's columns, case and rounding", function()
    assert.equal(0, verdict("Task;Job;Resource;Begin;Duration\n1;=1+1, <b>;SAW;0,2;1,1\n"
      .. "2;=1+1, <b>;drill;1,3000000001;2,2\n1;b;saw;1,3;3\n").status)
  end)

  it("names every violation, and fails", function()
    local outcome =
      verdict('[{"job": "=1+1, <b>", "op": 1, "machine": "Saw", "start": 0, "end": 1.1},'
      .. '{"job": "B", "op": 1, "machine": "Saw", "start": 1, "end": 4.01}]')
    assert.equal(1, outcome.status)
    check.contains(outcome.out, "4 violations", "released at 0.2", "is missing", "takes 3",
      "overlaps")
  end)

  check.given(check.data, "STARLING_DATA", it, pending)("confirms the kept records", function()
    local bounds = files.read("scripts/bench/shop_bounds.csv")
    for _, file in ipairs(files.list("scripts/bench/records")) do
      local name, makespan = file:match("^(%w+)%-(%d+)")
      local shop, best_known = bounds:match("(%w+/" .. name .. "),%d+,(%d+)")
      assert.is_true(tonumber(makespan) < tonumber(best_known))
      check.contains(sandbox.starling({"check", "fjsp/" .. shop, "scripts/bench/records/" .. file},
        {env = {STARLING_DATA = check.data}}).out, "is valid", "makespan " .. makespan .. ".")
    end
  end)

  it("refuses a damaged schedule by line", function()
    check.contains(verdict("job,operation,machine,start,finish\nB,1,Saw,,3\n").err,
      "mine:2: the row has no start")
  end)
end)

describe("the critical path", function()
  it("runs back through jobs and machines without a pause", function()
    local a, b, c, slack = {job = 1, machine = 1, start = 0, finish = 2},
      {job = 2, machine = 1, start = 2, finish = 5}, {job = 2, machine = 2, start = 5, finish = 6},
      {job = 3, machine = 3, start = 0, finish = 5}
    assert.same({[a] = true, [b] = true, [c] = true}, measures.critical_path {slack, c, a, b})
  end)
end)
