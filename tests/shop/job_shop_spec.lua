local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local json = require "starling.support.json"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"

-- Per job and operation {machine from 0, duration}, as the shop has them.
local function routes_of(shop)
  return tables.map(shop.jobs, function(job)
    return tables.map(job, function(modes)
      return {shop.machine_names[modes[1]], shop:time(modes[2])}
    end)
  end)
end

local function text_of(jobs, machines, ending)
  local lines = tables.map(jobs, function(job)
    return table.concat(tables.map(job, function(pair) return pair[1] .. " " .. pair[2] end), " ")
      .. ending
  end)
  return ("%d %d\n%s"):format(#jobs, machines, table.concat(lines))
end

local function uneven_jobs(draw, machines)
  return draw.list(draw.integer(2, 8), function()
    return draw.list(draw.integer(1, 7), function()
      return {draw.integer(0, machines - 1), draw.integer(10, 99)}
    end)
  end)
end

local function classic_jobs(draw, machines)
  return draw.list(draw.integer(5, 8), function()
    local job = {}
    for machine = 0, machines - 1 do
      table.insert(job, draw.integer(machine + 1), {machine, draw.integer(1, 9)})
    end
    return job
  end)
end

describe("a job shop with a line for each job", function()
  local uneven = "3 4\n0 3 1 2 0 5\n3 4.5\n2 1 3 6 2 2 1 1 0 9\n"
  local routes = {{{0, 3}, {1, 2}, {0, 5}}, {{3, 4.5}}, {{2, 1}, {3, 6}, {2, 2}, {1, 1}, {0, 9}}}
  local closed = uneven:gsub("\n", " -1 -1\n"):gsub(" %-1 %-1", "", 1)

  it("may have jobs of any length, which return to a machine", function()
    for _, text in ipairs {
      uneven, closed, closed:sub(1, -2), "Week 12\n# plan\n" .. closed:gsub("\n", " # end\n\n"),
      (closed:gsub(" ", ",")), (closed:gsub(" ", ";"):gsub("%.", ",")), (closed:gsub(" ", "\t")),
    } do
      local shop, warnings = shops.parse(text)
      assert.same({routes, "", 4}, {routes_of(shop), warnings, shop.machines}, text)
    end
  end)

  it("is read as it was written, whatever its lengths", function()
    check.property(300, function(draw)
      local machines = draw.integer(2, 6)
      local jobs = uneven_jobs(draw, machines)
      local shop, warnings = shops.parse(text_of(jobs, machines, " -1 -1\n"))
      assert.same({jobs, ""}, {routes_of(shop), warnings})

      shop, warnings = shops.parse(text_of(jobs, machines, "\n"), {format = "jsp"})
      if not warnings:find("differ in length") then assert.same(jobs, routes_of(shop)) end
    end)
  end)

  it("is refused with the line and the cause", function()
    for text, cause in pairs {
      [uneven:gsub("^3", "4")] = ":4: read as jsp, 4 jobs need a line each; the file has 3",
      [uneven:gsub("^3", "2")] = ":4: read as jsp, 2 jobs need a line each; the file has 3",
      [closed:gsub("^3", "999999999999")] = "need a line each; the file has 3",
      [uneven:gsub(" 9\n", "\n")] = ":4: read as jsp, job 3 has 9 numbers",
      [uneven:gsub("3 4.5", "4 4.5")] = ":3: read as jsp, job 2 has machine 4; they are 0 to 3",
      [uneven:gsub("3 4.5", "3 x")] = ':3: expected a number, got "x"',
      [closed:gsub("4.5 %-1 %-1", "4.5")] = ":3: read as jsp, job 2 does not end in -1 -1",
      [closed:gsub("3 4.5 ", "")] = ':3: expected a number, got "-1"',
      [closed:gsub("\n3 4.5", " 3 4.5")] = ':2: expected a number, got "-1"',
      [closed:gsub("^3 4", "3 4000000")] = "passes the limit of 1,000,000 machines",
      ["2 7\n0 3 1 2\n1 4 0 5\n"] = ":1: the header has 7 machines, but each job visits just the",
      ["2 3\n2 2 2 3 1 2\n1 2 1 2 2 1\n"] = ":2: read as jsp, job 1 visits machine 2 twice",
      ["2 9\n1 1 3 4\n1 2 3 4\n"] = "expected a machine (0 to 9) for operation 1 of job 2",
    } do
      check.fails(function() shops.parse(text) end, "my", cause)
    end
    check.fails(function() shops.parse("1 87 0 63\n1 76 0 8\n", {format = "jsp"}) end, "my:2:")
  end)

  it("is refused wherever it is cut, if its lines are closed or it is classic", function()
    check.property(12, function(draw)
      local machines = draw.integer(2, 5)
      local classic = text_of(classic_jobs(draw, machines), machines, "\n")
      for _, text in ipairs {text_of(uneven_jobs(draw, machines), machines, " -1 -1\n"), classic} do
        for length = 1, #text - 2 do
          assert.is_false(pcall(shops.parse, text:sub(1, length)), text:sub(1, length))
        end
      end
    end)
  end)

  it("is never what a classic file with wrapped lines silently becomes when it is cut", function()
    check.property(12, function(draw)
      local text = text_of(classic_jobs(draw, 3), 3, "\n"):gsub("(\n%d %d %d %d) ", "%1\n")
      for length = 1, #text - 2 do
        local is_read, _, warnings = pcall(shops.parse, text:sub(1, length))
        if is_read then check.contains(warnings, "cut short") end
      end
    end)
  end)

  it("gets a warning where an open last line may have been cut", function()
    check.contains(select(2, shops.parse(uneven:sub(1, -6))), "my:4:", "may be cut short")
  end)

  it("is not what a classic file becomes when it loses an operation", function()
    local text = "5 2\n0 1 1 2\n1 3 0 4\n0 5\n0 7 1 8\n1 9 0 1\n"
    check.fails(function() shops.parse(text) end, "my:4: job 3 has 1 operation", "--format jsp")

    local shop, warnings = shops.parse(text, {format = "jsp"})
    assert.equal(9, shop.operations)
    check.contains(warnings, "my:4:", "end each line in -1 -1")

    shop, warnings = shops.parse("3 3\n0 3 1 2 2 2\n0 2 2 1 1 4\n1 4 2 3\n")
    assert.equal(8, shop.operations)
    check.contains(warnings, "my:4: job 3")
  end)

  it("leaves a classic file free to wrap its lines", function()
    local classic = {{{0, 3}, {1, 2}}, {{1, 4}, {0, 5}}}
    local shop, warnings = shops.parse("2 2\n0 3\n1 2\n1 4\n0 5\n")
    assert.same({classic, ""}, {routes_of(shop), warnings})

    shop, warnings = shops.parse("2 2\n0 3\n1 2 1 4 0 5\n")
    assert.same(classic, routes_of(shop))
    check.contains(warnings, "the lines differ in length")
  end)

  check.given(check.data and files.is_folder(check.data .. "/jsp"), "STARLING_DATA", it, pending)(
    "has the published size and bound under its official name", function()
    for name, size in pairs {
      la01 = {10, 5, 50, 666},
      bel00 = {792, 48, 5372, 766329},
      ["dct-short-1000-10000-1"] = {2882, 1000, 10000, 600000},
    } do
      local shop = st.problem("jsp/" .. name)
      assert.same(size, {shop.jobs, shop.machines, shop.operations, shop.lower_bound})
    end
  end)
end)

describe("a file of several shops, as Taillard's are", function()
  -- The optimum of shop k is 10 k + 2.
  local function shop_text(k)
    return "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
      .. ("  2  2  840612802  398197754  99  1\nTimes\n %d 2\n 1 1\nMachines\n 1 2\n 2 1\n")
        :format(10 * k)
  end
  local text = table.concat(tables.map({1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, shop_text))

  it("says how many it holds, and gives the one that is asked for", function()
    local path = sandbox.file("tai2_2.txt", text)
    check.fails(function() st.problem(path) end, "tai2_2.txt holds 10 shops", "--instance")
    check.fails(function() st.problem(path, {instance = 11}) end, "there is no instance 11")
    for _, k in ipairs {1, 4, 10} do
      local result = st.solve(st.problem(path, {instance = k}), {evals = 100, seed = 1})
      assert.same({10 * k + 2, k, ("%s (instance %d)"):format(path, k)},
        {result.makespan, result.instance, result.problem})
    end
  end)

  it("needs no titles", function()
    assert.equal(32, shops.parse(text:gsub("Nb[^\n]*\n", ""), {instance = 3}):lower_bound())
  end)

  it("is refused if any of its shops is damaged", function()
    check.fails(function() shops.parse(text:gsub(" 20 2", " 20"), {instance = 3}) end,
      "my:16: 2 jobs on 2 machines need 8 numbers; the file has 7")
    check.fails(function() shops.parse(text:sub(1, -6), {instance = 1}) end, "my:79:")
  end)

  it("is the only kind that has an instance after the first", function()
    assert.equal(12, shops.parse(shop_text(1), {instance = 1}):lower_bound())
    check.fails(function() shops.parse("1 1\n1 1 1 7", {instance = 2}) end, "holds one shop")
    check.fails(function() st.problem({jobs = {{{1, 2}}}}, {instance = 1}) end, "only a file")
  end)

  it("takes --instance in every command", function()
    local path, plan = sandbox.file("tai.txt", text), sandbox.file("plan.csv")
    local function status_of_check(instance)
      return sandbox.starling({"check", path, plan, "--instance", instance}).status
    end

    sandbox.starling {"schedule", path, "--instance", "2", "--evals", "100", "--out", plan}
    assert.same({0, 1}, {status_of_check("2"), status_of_check("3")})
    local solved = sandbox.starling {"solve", path, "--instance", "5", "--evals", "100", "--json"}
    assert.equal(52, json.decode(solved.out).f)
  end)

  it("gives an experiment a problem for each instance", function()
    local folder = sandbox.folder()
    local function run(problems)
      files.write(folder .. "/e.lua",
        ("return {solvers = {'pso'}, runs = 2, evals = 50, problems = {%s}}"):format(problems))
      return sandbox.starling({"run", "e.lua"}, {cwd = folder})
    end
    files.write(folder .. "/tai.txt", text)

    check.contains(run("{'tai.txt', instance = 2}, {'tai.txt', instance = 7}").out,
      "(instance 2)", "22", "(instance 7)", "72")
    check.contains(run("{'tai.txt', instance = 'run'}").err, "list each instance")
  end)
end)
