-- A shop's features in its charts, its commands and what is stored of it.
local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local json = require "starling.support.json"
local measures = require "starling.shop.measures"
local sandbox = require "tests.support.sandbox"
local stretches = require "starling.shop.stretches"
local tables = require "starling.support.tables"

-- Its best schedule is forced: the frozen bench, a changeover through the first closed period, the
-- top through the second, a wait that ends while the mill is closed, and the join.
local function joinery()
  return {
    name = "joinery",
    now = 1,
    machines = {{name = "Saw", closed = {{3, 4}, {6, 8}, {90, 99}}},
      {name = "Mill", closed = {{10, 12}}}},
    changeovers = {{from = "oak", to = "pine", duration = 2}},
    jobs = {
      {name = "Bench", operations = {
        {machines = {{"Saw", 2}}, family = "oak", frozen = {machine = "Saw", start = 0}},
      }},
      {name = "Table", due = 10, weight = 3, operations = {
        {name = "top", machines = {{"Saw", 2}}, family = "pine", wait = 1.5},
        {name = "legs", machines = {{"Mill", 1}}, after = {}},
        {name = "join", machines = {{"Mill", 2}}, after = {"top", "legs"}},
      }},
    },
  }
end

local function solved(shop)
  return st.solve(shop, {solver = "pso", evals = 40, seed = 1})
end

local function spans(figure, wanted)
  return tables.map(figure.marks, function(mark)
    return (mark.kind == wanted or mark[wanted]) and {mark.points[1][1], mark.points[2][1]} or nil
  end)
end

local function assert_whole(figure)
  assert.same({{10, 12}, {3, 4}, {6, 8}}, spans(figure, "closed"))
  assert.same({{4, 5}, {2, 3}}, spans(figure, "setup"))
  assert.same({{6, 8}}, spans(figure, "pause"))
  assert.same({{0, 2}}, spans(figure, "frozen"))
  assert.same({{12, 14}}, spans(figure, "late"))
  assert.same({{1, 1}}, spans(figure, "now"))
  assert.same({{0, 2}, {5, 6}, {8, 9}, {12, 14}}, spans(figure, "strong"))
end

describe("the chart of a shop with every feature", function()
  it("shows them all, from a result or its schedule", function()
    local result = solved(joinery())
    assert_whole(st.plot.gantt(result))
    assert_whole(st.plot.gantt(result.schedule))
    assert_whole(st.plot.gantt(json.decode(result:json())))

    local figure = st.plot.gantt(result)
    check.contains(tostring(figure), "░ closed", "╱ setup", "╌ paused", "▓ frozen", "! ends late",
      "┊ now, at 1", "▓╱", "╱░", "░╱", "╌╌", "█!")
    check.contains(figure:svg(), "Saw is closed from 6 to 8", "after a setup of 2", "; frozen",
      "due at 10; weight 3", "on a critical path")
  end)

  it("shows them for a member of a front", function()
    local shop = st.problem(joinery(), {objectives = {"makespan", "total_setup"}})
    assert_whole(st.plot.gantt(st.solve(shop, {solver = "nsga2", evals = 40, seed = 1}).front[1]))
  end)

  it("claims no critical path for a copy, whose shop it cannot know", function()
    local figure = st.plot.gantt(json.decode(json.encode(solved(joinery()).schedule)))
    assert.same({}, spans(figure, "strong"))
    assert.is_nil(figure:svg():find("critical"))
  end)

  it("does not lead the critical path through a job's parallel branch", function()
    local result = solved {jobs = {
      {{machines = {{"A", 2}}}, {machines = {{"B", 3}}, after = {}}},
      {{machines = {{"B", 2}}, frozen = {machine = "B", start = 0}}},
    }}
    assert.same({3, 2}, result.context.critical)
  end)

  it("draws frozen overtime as it stands", function()
    local result = solved {machines = {{name = "A", closed = {{2, 6}}}},
      jobs = {{{machines = {{"A", 3}}, frozen = {machine = "A", start = 1, finish = 4}}}}}
    assert.same({{1, 4}}, spans(st.plot.gantt(result), "frozen"))
  end)

  it("shows a machine that has closed for good", function()
    local result = solved {machines = {{name = "A", closed = {{3, math.huge}}}, "B"}, jobs = {
      {{machines = {{"A", 3}}, frozen = {machine = "A", start = 0}}, {{"A", 1}, {"B", 4}}},
    }}
    assert.same({{3, 7}}, spans(st.plot.gantt(result), "closed"))
  end)

  it("has nothing new for a plain shop", function()
    local result = solved {jobs = {{due = 1, {{"A", 2}}}}}
    assert.is_nil(result.context)
    assert.same({}, st.plot.gantt(result).legend)
  end)
end)

describe("in generated shops", function()
  local function generated(draw)
    local shop = st.problem(st.generate_shop {factory = true, jobs = 5, operations = 3,
      machines = 3, durations = {0, 9}, changeovers = {0, 6}, setups = {0, 3}, waits = {0, 3},
      day = 12, night = 5, now = 4, seed = math.random(1e6)})
    return shop, st.solve(shop, {solver = "pso", evals = 1, seed = draw.choice {1, 2, 3}})
  end

  local function length_in_open_time(list, periods)
    local total = 0
    for _, stretch in ipairs(list) do
      total = total + stretch[2] - stretch[1]
      for _, period in ipairs(periods or {}) do
        assert.is_true(math.min(stretch[2], period[2]) <= math.max(stretch[1], period[1]))
      end
    end
    return total
  end

  it("stretches and loads add up to the workload and the setups", function()
    check.property(60, function(draw)
      local shop, result = generated(draw)
      local closed, work, setup = measures.closed(result.context), 0, 0
      for _, entry in ipairs(result.schedule) do
        local periods = closed[entry.machine]
        assert.equal(entry.setup, length_in_open_time(stretches.of_setup(entry, periods), periods))
        setup = setup + entry.setup
        if not entry.frozen then length_in_open_time(stretches.of_work(entry, periods), periods) end
      end
      for number, entry in ipairs(result.schedule) do
        local modes = shop._shop:modes(number)
        for at = 1, #modes, 2 do
          local is_chosen = shop._shop.machine_names[modes[at]] == entry.machine
          if is_chosen then work = work + modes[at + 1] end
        end
      end

      for _, load in ipairs(measures.loads(result.schedule, result.context)) do
        assert.is_true(load.busy + load.setup <= load.open)
        work, setup = work - load.busy, setup - load.setup
      end
      assert.same({0, 0}, {work, setup})
    end)
  end)

  it("no operation of the critical path could start earlier by itself", function()
    local links = 0
    check.property(60, function(draw)
      local shop, result = generated(draw)
      local path = result.context.critical
      assert.equal(result.makespan, result.schedule[path[#path]].finish)

      for position = 2, #path do
        local earlier, later = result.schedule[path[position - 1]], result.schedule[path[position]]
        assert.is_true(earlier.machine == later.machine
          or tables.position(shop._shop:awaited(path[position]), path[position - 1]) ~= nil)

        local moved = tables.extend({}, result.schedule)
        moved[path[position]] = tables.merge(later, {start = later.start - 1,
          finish = later.finish - 1})
        assert.is_true(later.start == later.finish or #shop:check(moved) > 0)
        links = links + 1
      end
    end)
    assert.is_true(links > 200)
  end)
end)

describe("the commands", function()
  local function starling(status, ...)
    local outcome = sandbox.starling {...}
    assert.equal(status, outcome.status, outcome.err)
    return outcome.out .. outcome.err
  end

  local function json_shop(fields)
    return sandbox.file("shop.json", json.encode(tables.merge(joinery(), fields)))
  end

  local function lua_shop(line)
    return sandbox.file("shop.lua", ([[
      local shop = require("starling.support.json").decode(%q)
      %s
      return shop]]):format(json.encode(joinery()), line))
  end

  local function goal_of(shop, ...)
    local record = json.decode(starling(0, "schedule", shop, "--evals", "50", "--json", ...))
    return {record.goal or false, record.f}
  end

  it("give loads in open time, and lateness with its weight", function()
    local out = starling(0, "schedule", json_shop(), "--evals", "50")
    check.contains(out:gsub(" +", " "), "machine operations busy setup open load",
      "Mill 2 3 0 12 25%", "Saw 2 4 2 11 55%", "Table by 4 (weight 3)", "weighted tardiness is 12",
      "--objective weighted_tardiness")
    assert.is_nil(starling(0, "schedule", json_shop(), "--evals", "50", "--objective",
      "max_tardiness"):find("--objective", 1, true))
  end)

  it("write the new fields, in files that pass the check and draw the same", function()
    local shop, folder = json_shop(), sandbox.folder()
    for _, plan in ipairs {folder .. "/plan.csv", folder .. "/plan.json"} do
      starling(0, "schedule", shop, "--evals", "50", "--out", plan)
      check.contains(starling(0, "check", shop, plan, "--gantt", plan .. ".html"), "is valid",
        "Table by 4 (weight 3)")
      check.contains(files.read(plan .. ".html"), "Mill is closed from 10 to 12", "setup from",
        ">6 to 8<", "on the critical path", 'class="bar frozen', 'data-job="Table"')
    end
    check.contains(files.read(folder .. "/plan.csv"),
      "job,operation,machine,start,finish,setup,frozen,due,weight\nBench,1,Saw,0,2,0,true,,1\n",
      "Table,top,Saw,5,9,2,,,\n", "Table,join,Mill,12,14,0,,10,3\n")
  end)

  it("keep a definition's objective unless one is given", function()
    local own = {"weighted_tardiness", 12}
    assert.same(own, goal_of(json_shop {objectives = {"weighted_tardiness"}}))
    assert.same(own, goal_of(lua_shop 'shop.objectives = {"weighted_tardiness"}'))
    assert.same(own, goal_of(json_shop {objectives = "flow_time"}, "--objective", own[1]))

    local scripted = lua_shop "shop.objective = function() return 77 end"
    assert.same({false, 77}, goal_of(scripted))
    assert.same(own, goal_of(scripted, "--objective", own[1], "--set", "decoder=active"))
    assert.same(own, goal_of(lua_shop 'shop = require("starling").problem(shop)', "--objective",
      own[1]))
  end)

  it("start from a schedule, and refuse one that is not valid", function()
    local plan = sandbox.folder() .. "/plan.csv"
    local function makespan(...)
      return json.decode(starling(0, "schedule", "shops/machining", "--json", "--seed", "1", ...)).f
    end
    local good = makespan("--evals", "3000", "--out", plan)
    assert.is_true(makespan("--solver", "pso", "--evals", "1") > good)
    assert.equal(good, makespan("--solver", "pso", "--evals", "1", "--from", plan, "--out", plan))

    local early = sandbox.file("early.csv", "job,operation,machine,start,finish\nBench,1,Saw,1,3\n")
    check.contains(starling(1, "schedule", json_shop(), "--from", early), "--from " .. early,
      "not valid", "'starling check' lists all")
  end)
end)

describe("an experiment", function()
  local function run(shop, store)
    return st.experiment {solvers = {"pso"}, problems = {shop}, runs = 1, evals = 40, seed = 1,
      workers = 1, store = store}
  end

  it("keeps what the chart shows, for its report", function()
    local store = sandbox.file("runs.db")
    run(joinery(), store)
    local results = st.open(store)
    assert_whole(st.plot.gantt(results))
    assert_whole(st.plot.gantt(results:runs()[1].schedule))
    check.contains(files.read(results:report(sandbox.file("report.html"))), "Saw is closed from 3")
  end)

  it("does not take stored runs for those of a changed shop", function()
    local keys = {run(joinery())._cells[1].key}
    for _, change in ipairs {
      function(shop) shop.now = 2 end,
      function(shop) shop.machines[2].closed[1][2] = 13 end,
      function(shop) shop.changeovers[1].duration = 1 end,
      function(shop) shop.jobs[1].operations[1].frozen.finish = 1 end,
      function(shop) shop.jobs[1].operations[1].family = "pine" end,
      function(shop) shop.jobs[2].weight = 2 end,
      function(shop) shop.jobs[2].after = {"Bench"} end,
      function(shop) shop.jobs[2].operations[1].wait = 2.5 end,
      function(shop) shop.jobs[2].operations[1].pause = false end,
      function(shop) shop.jobs[2].operations[2].after = nil end,
      function(shop) shop.jobs[2].operations[2].setup = 1 end,
    } do
      local shop = joinery()
      change(shop)
      table.insert(keys, run(shop)._cells[1].key)
    end
    assert.same(keys, tables.distinct(keys))
  end)
end)
