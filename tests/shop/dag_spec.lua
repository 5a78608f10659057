local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"

-- Operations 0 and 3 come before 2; 1 and 4 are another job.
local SAMPLE = "# two jobs\n5 3 3\n0 2\n3 2\n4 1\n1 0 3\n1 2 1\n2 0 5 1 6\n1 1 4\n1 2 2.5\n"

-- As "before after", by the file's numbers, sorted.
local function arcs_of(shop)
  local arcs = {}
  for job, operations in ipairs(shop.jobs) do
    for position = 1, #operations do
      for _, before in ipairs(shop:predecessors(job, position)) do
        local from = shop.operation_names[before[1]][before[2]]
        arcs[from .. " " .. shop.operation_names[job][position]] = true
      end
    end
  end
  return tables.keys(arcs)
end

-- The text of a graph whose numbers are in no order, and its arcs.
local function random_graph(draw)
  local count, order, arcs = draw.integer(2, 9), {}, {}
  for operation = 0, count - 1 do
    table.insert(order, draw.integer(operation + 1), operation)
  end
  for _ = 1, draw.integer(0, count) do
    local later = draw.integer(2, count)
    arcs[order[draw.integer(later - 1)] .. " " .. order[later]] = true
  end
  arcs = tables.keys(arcs)

  local lines = tables.extend({("%d %d 3"):format(count, #arcs)}, arcs)
  for _ = 1, count do
    lines[#lines + 1] = draw.choice {"1 0 4", "1 2 7", "2 1 3 2 5"}
  end
  return table.concat(lines, "\n") .. "\n", arcs
end

describe("a file of precedence graphs", function()
  it("has a job for each connected part, and keeps the file's numbers", function()
    local problem = shops.read(SAMPLE)
    assert.same({2, 3, 5}, {problem.jobs, problem.machines, problem.operations})
    assert.same({{0, 2, 3}, {1, 4}}, problem._shop.operation_names)
    assert.same({"0 2", "3 2", "4 1"}, arcs_of(problem._shop))

    local result = st.solve(problem, {solver = "pso", evals = 300, seed = 1})
    assert.equal(9, result.makespan)
    assert.same({job = 1, operation = 2, machine = 0, start = 4, finish = 9}, result.schedule[2])
  end)

  it("has exactly the arcs that were written", function()
    check.property(300, function(draw)
      local text, arcs = random_graph(draw)
      local shop, warnings = shops.parse(text, {format = "dag"})
      assert.same({arcs, ""}, {arcs_of(shop), warnings})

      local guessed, doubts = shops.parse(text)
      if not doubts:find("valid as dag too") then assert.equal(shop:hash(), guessed:hash()) end
    end)
  end)

  it("gives the same shop however it is saved", function()
    for _, text in ipairs {
      "Week 12\n\n" .. SAMPLE, SAMPLE:sub(1, -2), (SAMPLE:gsub("\n", " # note\n\n")),
      (SAMPLE:gsub(" ", "\t")), (SAMPLE:gsub(" ", ",")), (SAMPLE:gsub(" ", ";"):gsub("%.", ",")),
    } do
      assert.equal(shops.parse(SAMPLE):hash(), shops.parse(text):hash(), text)
    end
  end)

  it("is refused with the line and the cause", function()
    for text, cause in pairs {
      [SAMPLE:gsub("5 3 3", "5 4 3")] = ":6: read as dag, arc 4 of 4 should be two operations",
      [SAMPLE:gsub("5 3 3", "5 2 3")] = ":5: read as dag, operation 0 should be a count and",
      [SAMPLE:gsub("5 3 3", "6 3 3")] = ":10: read as dag, expected operation 5, but the file ends",
      [SAMPLE:gsub("5 3 3", "5 3 2")] = ":7: read as dag, operation 1 has machine 2",
      [SAMPLE:gsub("5 3 3", "999999999999 3 3")] = "expected operation 5, but the file ends",
      [SAMPLE:gsub("5 3 3", "5 3 2000000")] = "passes the limit of 1,000,000 machines",
      [SAMPLE:gsub("0 2", "5 2")] = ":3: read as dag, arc 1 of 3 has operation 5; they are 0 to 4",
      [SAMPLE:gsub("2 0 5", "3 0 5")] = ":8: read as dag, operation 2 should be a count and",
      [SAMPLE:gsub("1 1 4", "1 1 -4")] = ':9: expected a number, got "-4"',
      [SAMPLE:gsub("3 2\n", "2 0\n")] = "cycle: '0' after '2' after '0'",
      [SAMPLE:gsub("3 2\n", "3 3\n")] = "cycle: '3' after '3'",
      [SAMPLE .. "1 0 1\n"] = ":11: read as dag, the file goes on after the last of its 5",
    } do
      check.fails(function() shops.parse(text) end, "my", cause)
    end
    check.fails(function() shops.parse("2 2\n0 1", {format = "dag"}) end,
      "my:1: expected the numbers of operations, arcs and machines")
  end)

  it("is never another shop in silence when it is cut or loses a line", function()
    check.property(25, function(draw)
      local text = random_graph(draw)
      for at = 1, #text - 2 do
        assert.is_false(pcall(shops.parse, text:sub(1, at)), text:sub(1, at))
      end
      for first, after in text:gmatch("%f[^\n]()[^\n]+\n()") do
        local damaged = text:sub(1, first - 1) .. text:sub(after)
        assert.is_false(pcall(shops.parse, damaged), damaged)
      end
    end)
  end)

  it("is not what a flexible job shop is taken for", function()
    local both = "2 1 2\n1 0\n1 0 4\n1 1 5\n"
    assert.same({"1 0"}, arcs_of(shops.parse(both)))
    check.fails(function() shops.parse("2 2 1\n1 1 1 3\n1 1 3 3\n") end, "a machine (0 to 2)")
  end)

  it("has schedules that are written and checked by its numbers", function()
    local path, plan = sandbox.file("graph.txt", SAMPLE), sandbox.file("plan.csv")
    sandbox.starling {"schedule", path, "--solver", "pso", "--evals", "100", "--out", plan}
    assert.equal(0, sandbox.starling({"check", path, plan}).status)

    files.write(plan, "job,operation,machine,start,finish\n"
      .. "1,0,0,0,3\n1,2,0,3,8\n1,3,1,0,4\n2,4,2,0,2.5\n2,1,2,2.5,3.5\n")
    check.contains(sandbox.starling({"check", path, plan}).out, "1 violation")
  end)

  check.given(check.data and files.is_folder(check.data .. "/dag"), "STARLING_DATA", it, pending)(
    "has the size of its header in all 50 official files", function()
    local count = 0
    for _, found in ipairs(require("starling.data").shops()) do
      if found.name:find("^dag/") then
        local text, problem = files.read_text(found.path), st.problem(found.name)
        local header = ("%d %d %d"):format(problem.operations, #arcs_of(problem._shop),
          problem.machines)
        assert.equal(text:match("%d+ %d+ %d+"), header)
        assert.equal(tonumber(text:match("Number of jobs: (%d+)")) or problem.jobs, problem.jobs)
        count = count + 1
      end
    end
    assert.equal(50, count)
  end)
end)
