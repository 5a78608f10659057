local st = require "starling"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local schedule_file = require "starling.shop.schedule_file"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local function makespan(path, given)
  return st.solve(sandbox.quietly(st.problem, path, given), {evals = 500, seed = 1}).makespan
end

describe("a plan's file", function()
  it("gets a note of the encoding that is assumed", function()
    local shop = sandbox.file("s.csv", "job,op,machine,time\nTür,1,M,4\n")
    local plan = sandbox.file("p.csv", "job,operation,machine,start,finish\nT\xFCr,1,M,0,4\n")
    local warn = stub(errors, "warn")
    finally(function() warn:revert() end)

    assert.equal("Tür", schedule_file.read(plan, st.problem(shop)._shop)[1].job)
    assert.matches("not UTF%-8", warn.calls[1].vals[1])
  end)
end)

describe("a sheet with two readings", function()
  it("gives the plan of the one that is chosen", function()
    local tasks = "job,task,seq,machine,time\nB,Cover,1,A,5\nB,Pages,1,B,8\nB,Bind,2,C,3\n"
    for index, case in ipairs {
      {11, tasks}, {16, tasks, {rows = "in-turn"}}, {8, tasks, {rows = "alternatives"}},
      {11, ",Cut,Drill,Paint\nGate,4,2,3\nRail,1,5,2\n", {across = "in-turn"}},
      {10, "job,op,machine,time\nA,1,[1 2],5\nB,1,[2],5\nC,1,[1],5\n"},
      {5, "job,machine,time per piece,qty\nA,M,0.5,10\n"},
      {6, "job,op,machine,time,p\nA,1,L,5,\nA,2,M,3,\nA,3,N,1,1;2\n", {columns = {after = "p"}}},
      {7, "job,op,machine,time,s\nA,1,L,5,2\n", {columns = {setup = "s"}}},
    } do
      assert.equal(case[1], makespan(sandbox.file("s.csv", case[2]), case[3]), index)
    end
  end)

  it("is refused if its columns are times and no machines", function()
    check.fails(function() shops.parse("job,task,work_hours,carry_hours\nG,cut,4,1\n") end,
      "no machine column", "--across")
  end)

  it("is refused if its names speak against the usual reading, until a flag chooses", function()
    for _, case in ipairs {
      {30, "rows", "alternatives", "job,machine,time\nA,Oven 1,40\nA,Oven 2,30\nB,Oven 1,20\n"},
      {4, "rows", "alternatives", "Order;Resource;Hours\n7;Press-A;4\n7;Press-B;6\n8;Saw;1\n"},
      {5, "rows", "side-by-side",
        "job,op,machine,time,requires\nA,1,L,4,\nA,1,R,3,\nA,2,J,1,L and R\n"},
      {11, "across", "in-turn", "Part,Cut,Drill,Paint\nGate,4,2,3\nRail,1,5,2\n"},
      {10, "across", "in-turn", "Job,Stage 1,Stage 2,Stage 3\nA,4,2,3\nB,1,,2\n"},
      {5, "across", "in-turn", "job,task,cutting_min,drying_min\nG,cut,4,1\n"},
    } do
      local expected, option, choice, text = table.unpack(case)
      local path = sandbox.file("s.csv", text)
      check.fails(function() makespan(path) end, ("--%s %s"):format(option, choice))
      assert.equal(expected, makespan(path, {[option] = choice}), text)
    end
  end)

  it("keeps the usual reading if its names do not", function()
    for text, expected in pairs {
      ["job,machine,time\nA,M1,4\nA,M2,3\n"] = 7,
      ["job,machine,time\nA,Saw,4\nA,Mill,3\n"] = 7,
      ["job,machine,time\nA,Press 1,4\nA,Press 2,3\nB,Press 2,1\nB,Press 1,1\n"] = 7,
      ["job,Oven 1,Oven 2\nA,4,3\n"] = 3,
      ["job,Saw,Mill,Router\nA,4,3,\nB,,,1\n"] = 3,
      ["job,step,Saw hours,Mill hours\nA,1,4,3\nA,2,1,\n"] = 4,
    } do
      assert.equal(expected, makespan(sandbox.file("s.csv", text)), text)
    end
  end)

  it("gets a doubt where data that matters would be passed over", function()
    for text, doubt in pairs {
      ["job,task,work,carry\nA,cut,4,1\nA,weld,3,\n"] = "no machine column",
      ["job,seq,name,machine,time\nA,1,Cover,L,4\nA,1,Pages,R,3\n"] = "only one is done",
      ["job,op,machine,time\nA,1,Saw Mill,4\nB,1,Saw,4\nC,1,Mill,4\n"] = "as one machine",
      ["job,op,machine,time\nA,1,M1+M2,4\n"] = "cannot hold two",
      ["job,op,machine,Minutes each\nA,1,M,4\n"] = "time per piece",
      ["job,op,machine,Hours per 100\nA,1,M,4\n"] = "a number of pieces",
    } do
      local shop = sandbox.quietly(st.problem, sandbox.file("s.csv", text))
      assert.matches(doubt, st.solve(shop, {evals = 10}).doubts[1])
    end
  end)

  it("is never called optimal", function()
    local path = sandbox.file("s.csv", "job,machine,time\nA,M1,4\nA,M2,3\n")
    local run = st.start(sandbox.quietly(st.problem, path), {evals = 50})
    local doubted = run:finish()
    assert.same({"bound", "bound"}, {run.stop, doubted.stop})
    assert.is_nil((doubted:json() .. tostring(doubted)):find("optimal"))
    assert.is_nil(sandbox.starling({"schedule", path, "--evals", "50"}).out:find("optimal"))
    assert.matches("which is in doubt", tostring(doubted))

    local told = st.solve(st.problem(path, {rows = "in-turn"}), {evals = 50})
    assert.same({"optimal"}, {told.stop, told.doubts})
  end)

  it("heeds further columns once they are named", function()
    local pieces = sandbox.file("p.csv", "job,op,machine,time,p,n\nA,1,L,5,0.5,10\n")
    assert.equal(5, makespan(pieces, {columns = {per_piece = "p", quantity = "n"}}))
    assert.equal(10,
      makespan(pieces, {columns = {duration = "time", per_piece = "p", quantity = "n"}}))

    local waits = sandbox.file("w.csv", "job,op,machine,time,w\nA,1,L,5,4\nA,2,M,1,\n")
    assert.equal(6, makespan(waits))
    assert.equal(10, makespan(waits, {columns = {wait = "w"}}))

    local colours = sandbox.file("f.csv", "job,op,machine,time,s,f\nA,1,L,5,2,red\nB,1,L,1,2,red\n")
    assert.equal(10, makespan(colours, {columns = {setup = "s"}}))
    assert.equal(8, makespan(colours, {columns = {setup = "s", family = "f"}}))

    local weights = sandbox.file("g.csv", "job,op,machine,time,due,w\nA,1,L,5,3,4\n")
    local shop = st.problem(weights, {columns = {weight = "w"}, objectives = "weighted_tardiness"})
    assert.equal(8, st.solve(shop, {evals = 50}).f)
  end)

  it("doubts that a cycle makes one piece, until the quantity is named", function()
    local path = sandbox.file("s.csv", "job,op,machine,cycle time,qty\nA,1,Oven,2,10\n")
    assert.matches("a cycle made one piece", sandbox.quietly(st.problem, path)._shop.doubts[1])
    assert.is_nil(st.problem(path, {columns = {quantity = "qty"}})._shop.doubts)
  end)

  it("has lists or names in its cells, as told", function()
    local path = sandbox.file("s.csv", "job,op,machine,time\nA,1,Saw/Mill,5\nB,1,Saw/Mill,5\n")
    assert.equal(5, makespan(path, {cells = "lists"}))
    assert.equal(10, makespan(path, {cells = "names"}))
  end)

  it("takes a workbook's date cells, given a start", function()
    local path = sandbox.file("s.xlsx", "")
    local columns = {{heading = "job"}, {heading = "machine"}, {heading = "time"},
      {heading = "release"}}
    local release = {moment = dates.parse("2027-02-05 10:30")}
    xlsx_writer.write(path, {{name = "Work", columns = columns, rows = {{"A", "M", 2, release}}}})
    assert.equal(6.5, makespan(path, {start = "2027-02-05 06:00", unit = "hours"}))
    check.fails(function() makespan(path) end, "Work!D2", "--start")
  end)

  it("says what a foreign workbook was taken for, and the ways on", function()
    local path = sandbox.file("s.xlsx", "")
    local columns, rows = {{heading = "a"}}, {{1}}
    xlsx_writer.write(path, {{name = "Orders", columns = columns, rows = rows},
      {name = "Presses", columns = columns, rows = rows}})
    check.fails(function() makespan(path) end, "taken for Starling's own", "--sheet", "Lua script")
  end)

  it("may be in a workbook, whose errors name the cell", function()
    local path = sandbox.file("s.xlsx", "")
    local columns = {{heading = "job"}, {heading = "machine"}, {heading = "time"}}
    xlsx_writer.write(path, {{name = "Good", columns = columns, rows = {{"A", "M", 1.125}}},
      {name = "Bad", columns = columns, rows = {{"A", "M", "soon"}}}})
    assert.equal(1.125, makespan(path, {sheet = "Good"}))
    check.fails(function() makespan(path, {sheet = "Bad"}) end, "Bad!C2")
    check.fails(function() makespan(path) end, "--sheet")
  end)
end)
