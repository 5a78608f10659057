local st = require "starling"
local check = require "tests.support.check"
local critical_path = require "starling.shop.critical_path"
local files = require "starling.support.files"
local json = require "starling.support.json"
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
    for path, cause in pairs {[shop] = "the shop itself", ["a.txt"] = ".json or .xlsx",
      ["none/a.csv"] = "no folder"} do
      check.contains(sandbox.starling {"schedule", shop, "--out", path}.err, cause)
    end
    assert.equal(SHOP, files.read(shop))
  end)

  it("gives a front for several objectives", function()
    local result = json.decode(sandbox.starling {"schedule", "shops/joinery", "--evals", "2000",
      "--set", "objectives=makespan,total_workload", "--json"}.out)
    for _, member in ipairs(result.front) do
      assert.is_true(result.makespan <= member.f[1])
    end
    assert.equal(result.front[1].f[1], result.makespan)
  end)
end)

describe("due dates", function()
  local DATED = "Ticket;Machine;Hours;Due\nA long name;Saw;1,5;1,5\nB;Saw;1;1\nC;Saw;1;2\n"
  local function starling(command, ...)
    return sandbox.starling {command, sandbox.file("dated.csv", DATED), "--column", "job=Ticket",
      ...}
  end

  it("that are missed are reported, with the objective that heeds them", function()
    local outcome = starling("schedule", "--evals", "50")
    check.contains(outcome.err, "dated.csv is read with job 'Ticket'", "due 'Due'")
    check.contains(outcome.out, "of 3 jobs with a due date", "--objective late_jobs", "is optimal")
  end)

  it("can be the goal, which then heads the page", function()
    local folder = sandbox.folder()
    local out = starling("schedule", "--evals", "300", "--seed", "1", "--objective", "late_jobs",
      "-o", folder .. "/p.csv", "--gantt", folder .. "/p.html").out
    check.contains(out, "1 of 3 jobs with a due date is late: A long name by 2.")
    assert.is_nil(out:find("shorter") or out:find("--objective", 1, true))
    check.contains(files.read(folder .. "/p.html"), ": late_jobs 1, makespan 3.5</h1>",
      "Late jobs", "Work list: Saw")
    check.contains(files.read(folder .. "/p.csv"), "A long name;1;Saw;2;3,5;1,5")
  end)

  it("are checked in an edited plan, whose faults have their rows, and which is drawn", function()
    local picture = sandbox.folder() .. "/p.svg"
    local plan = sandbox.file("p.csv",
      "job,op,machine,start,end\nb,1,Saw,0,1\nC,1,Saw,0.5,2.5\n\na long name,1,Sow,0,1.5\n")
    starling("check", plan, "--gantt", picture .. ".pdf")
    check.contains(files.read(picture .. ".pdf"), "%PDF")
    check.contains(starling("check", plan, "--gantt", picture).out,
      "row 5: operation 1 of job a long name cannot run on machine Sow: no such machine; did you "
      .. "mean 'Saw'?", "takes 1 on machine Saw in the shop, but 2 here",
      "row 3: operation 1 of job C, from 0.5 to 2.5, overlaps", "from 0 to 1 (row 2)", "C by 0.5")
    check.contains(files.read(picture), "not valid", "job B, operation 1")
    assert.same({{job = "C", finish = 2.5, due = 2}},
      json.decode(starling("check", plan, "--json").out).late)
  end)
end)

describe("a Gantt chart", function()
  it("numbers the jobs whose names do not fit, and gives a legend", function()
    local schedule = {{job = "Walnut table", machine = 1, start = 0, finish = 1, due = 0},
      {job = "Z", machine = 1, start = 1, finish = 99}}
    local figure = st.plot.gantt(schedule)
    assert.equal("1", figure.marks[1].text)
    check.contains(figure:svg(), "1: Walnut table (late)", "2: Z")
    schedule[1].finish = 50
    assert.same({}, st.plot.gantt(schedule).legend)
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
    assert.same({[a] = true, [b] = true, [c] = true}, critical_path.of_plain {slack, c, a, b})
  end)

  it("takes each of many operations without duration once", function()
    local schedule = {}
    for job = 1, 20000 do
      schedule[job] = {job = job, machine = 1, start = 0, finish = 0}
    end
    assert.is_true(critical_path.of_plain(schedule)[schedule[20000]])
  end)
end)
