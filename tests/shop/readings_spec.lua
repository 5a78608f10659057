local st = require "starling"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local function makespan(path, given)
  return st.solve(sandbox.quietly(st.problem, path, given), {evals = 500, seed = 1}).makespan
end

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
