local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local json = require "starling.support.json"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"
local tables = require "starling.support.tables"

local samples = {
  fjs = "2 3\n3 1 1 3 1 2 2.5 1 3 1\n3 1 3 4 1 1 1 1 2 6\n",
  jsp = "# two jobs\n2 3\n0 3 1 2.5 2 1\n2 4 0 1 1 6\n",
  taillard = "2 3\n3 2.5 1\n4 1 6\n1 2 3\n3 1 2\n",
  labelled = "Nb of jobs, Nb of Machines, Time seed\n2 3 840612802\nTimes\n3 2.5 1\n4 1 6\n"
    .. "Machines\n1 2 3\n3 1 2\n",
  long = "Machine,Job ID,Step,Duration (min)\nm3,b\u{E9},30,1\nm1,b\u{E9},10,3\nm2,b\u{E9},20,2.5\n"
    .. "m3,a,1,4\nm1,a,2,1\nm2,a,3,6\n",
  unnumbered = "part,work center,run_hours\nx,a,3\nx,b,2.5\nx,c,1\ny,c,4\ny,a,1\ny,b,6\n",
  wide = "job,operation,m1,m2,m10\n1,cut,3,,\n1,weld,-,2.5,0\n1,paint,,,1\n2,cut,,,4\n2,weld,1\n"
    .. "2,paint,,6,\n",
  json = '{"machines": 3, "jobs": [[[{"machine": 0, "processing": 3}], [[1, 2.5]], [[2, 1]]],\n'
    .. '{"name": "b", "operations": [[[2, 4]], {"machines": [[0, 1]]}, [[1, 6]]]}]}',
}
local JOBS = {{{1, 30}, {2, 25}, {3, 10}}, {{3, 40}, {1, 10}, {2, 60}}}

local function utf16(text, order)
  return (("\u{FEFF}" .. text):gsub(utf8.charpattern, function(letter)
    return (order .. "I2"):pack(utf8.codepoint(letter))
  end))
end

local function is_sheet(name) return name == "long" or name == "unnumbered" or name == "wide" end

local savings = {
  function(text) return text end,
  function(text) return "\u{FEFF}" .. text:gsub("\n", "\r\n") end,
  function(text) return (text:gsub("\n", "\r")) end,
  function(text) return utf16(text, "<") end,
  function(text) return utf16(text, ">") end,
  function(text) return (text:gsub("\u{E9}", "\xE9")) end,
  function(text) return text:upper() end,
  function(text) return (text:gsub("\n", " \n\n "):gsub(",", " , ")) end,
  function(text, name) return name == "json" and text or "Week 12, plan 3\n\n" .. text end,
  function(text, name)
    return name == "json" and text or text:gsub(is_sheet(name) and "," or " ", "\t")
  end,
  function(text, name)
    return name == "json" and text or text:gsub(is_sheet(name) and "," or " ", ";"):gsub("%.", ",")
  end,
  function(text, name)
    return is_sheet(name) and text:gsub("[^,\n]+", '"%0"'):gsub("%.", ",") .. ",,,\n" or text
  end,
}

local function warnings(text)
  return sandbox.lua(("st.problem(%q)"):format(sandbox.file("shop.csv", text))).err
end

describe("a shop file", function()
  for _, name in ipairs(tables.keys(samples)) do
    it("in the format " .. name .. " gives the same shop however it is saved", function()
      for index, save in ipairs(savings) do
        assert.same(JOBS, shops.read(save(samples[name], name), nil, "shop")._shop.jobs, index)
      end
    end)
  end

  it("keeps its names, dates and descriptions", function()
    local shop = shops.read("order;seq;operation name;machine;time;release;due\n"
      .. '"Müller; ""A""";10;Cut;007;2;1,5;9\n"Müller; ""A""";20;Weld;Rig 2;3;;\n')
    assert.same({
      {job = 'Müller; "A"', operation = 10, machine = "007", start = 1.5, finish = 3.5,
        description = "Cut"},
      {job = 'Müller; "A"', operation = 20, machine = "Rig 2", start = 3.5, finish = 6.5, due = 9,
        description = "Weld"},
    }, st.solve(shop).schedule)
  end)

  it("warns of all that it drops or takes for granted", function()
    local head = "job,operation,machine,duration"
    check.contains(warnings(head .. ",Setup time\na,1,m,2,5\n"), "shop.csv:1:", "'Setup time'")
    check.contains(warnings("job,op,A,B,Priority\na,1,2,3,1\n"), "'Priority' is not used")
    check.contains(warnings(head .. "\na,1,m,2\na,1,m,1\n"), "listed twice")
    check.contains(warnings(head .. "\na,1,m,2\n,2,M,1\n"), ":3: an empty job", "taken to be 'm'")
    check.contains(warnings(head .. "\na,1,m,0.333333333333\n"), ":2:", "rounded")
    check.contains(warnings('{"jobs": [[[{"machine": 1, "time": 2, "setup": 1}]]]}'), '"setup"')
    check.contains(warnings("2 2\n1 1 0 4\n1 1 0 3"), "valid as jsp too")
    check.contains(warnings(head .. '\na,1,"saw,mill",1\n'), ":2:", "read as one machine")
    check.contains(warnings(head .. "\na,1,Saw,1\na,2,Saw.,1\n"), ":3:", "two machines")
    assert.equal("", warnings("job;machine;time\na;m;1,125\n"))
    assert.equal("", warnings(head .. "\na,1,m,0.30000000000000004\n"))
  end)

  it("is refused with the place and the cause", function()
    local head = "job,operation,machine,duration\n"
    for text, cause in pairs {
      [head] = ":1: there are no rows",
      [head .. "a,1,m,2,5\n"] = ":2: the row has 5 cells",
      [head .. "a,1,m,2\na,2,m,1:30\n"] = ":3: 'duration' must be a number",
      [head .. "a,1,m,-2\n"] = "0 or more",
      [head .. 'a,1,m,"1,000"\n'] = "thousands or decimals",
      ["job;machine;time\na;m;2,5\na;m;1.400\n"] = ":3: 1.400 could be thousands",
      ["job,op,A,B\na,1,2,3\nTotal,1,2,3\n"] = ":3: this looks like a row of totals",
      [head .. "a,1,,2\n"] = ":2: the row has no machine",
      [head .. 'a,1,m,2\n"b,1,m,2\n'] = ":3: a quote is never closed",
      [head .. "a,cut,m,2\na,weld,n,2\na,cut,m,2\n"] = ":4: job a comes back to 'cut'",
      [head .. "a,1,m,1e300\n"] = "too large",
      ["job,operation,duration\na,1,2\n"] = "no machine column",
      ["job,machine,min time,max time\na,m,1,2\n"] = "could be the duration",
      ["job,op,A,B\na,1,0,-\n"] = ":2: no machine can do",
      ["job,machine,time,due\na,m,1,4\na,m,1,5\n"] = ":3: job a has two due dates",
      ["2 3\n0 3 1 2 2 1\n2 4 0 1 7 6\n"] = ":3: read as jsp, job 2 has machine 7",
      ["2 3\n3 2 1\n4 1 6\n1 2 3\n3 1\n"] = "need 12 numbers; the file has 11",
      ["2 3\n3 2 1\n4 1 6\n1 2 3\n3 1 1\n"] = ":5: read as taillard, job 2 visits machine 1 twice",
      ['{"jobs": [[[[1, 2]]]]}\n]'] = ":2: damaged JSON",
      ['{"jobs": [[[[1, 2]], null]]}'] = "job 1, operation 2",
      ['{"machines": 2, "jobs": [[[[0, 2], [2, 1]]]]}'] = "one of 2 machines",
      ['{"jobs": [[[{"machine": 1}]]]}'] = "a duration",
    } do
      check.fails(function() shops.read(text) end, "shop.fjs", cause)
    end
  end)

  it("is read in the format given", function()
    assert.same({{{1, 3}, {1, 2}}}, shops.read("1 2\n0 3 0 2", {format = "jsp"})._shop.jobs)
  end)

  it("that is mangled is read or refused by name, and never crashes the reader", function()
    check.property(1500, function(draw)
      local text = samples[draw.choice(tables.keys(samples))]
      local at = draw.integer(#text)
      text = text:sub(1, at - 1) .. draw.choice {"", ",", "\n", '"', "9", "x", "-", "[", "1e99"}
        .. text:sub(at + draw.choice {0, 1, 5, 999})
      local read, cause = pcall(sandbox.quietly, require("starling.shop.formats").read, text, "my")
      assert.is_true(read or cause:find("my:") ~= nil, cause)
    end)
  end)

  check.given(check.reference, "STARLING_REFERENCE", it, pending)("as published is read with its "
    .. "size and optimum, or refused", function()
    local refused = {stray = "unexpected", sheets = "--sheet", wide = "--across"}
    local index = files.read_text(check.reference .. "/shops/INDEX.csv"):gsub('"[^"]*"', "")
    local count = 0
    for name, jobs, machines, operations, optimum in
      index:gmatch("\n([^,]+),[^,]*,(%d+),(%d+),(%d+),[^,]*,([^,]*),") do
      local outcome = sandbox.starling {"schedule", check.reference .. "/shops/" .. name, "--json",
        "--seed", "1", "--evals", "3e6", "--target", optimum == "" and "0" or optimum}
      if refused[name:match("^%a+")] then
        check.contains(outcome.err, name, refused[name:match("^%a+")])
      else
        local result = json.decode(outcome.out)
        assert.same(tables.map({jobs, machines, operations, optimum}, function(text)
          return tonumber(text)
        end), {result.jobs, result.machines, result.operations, result.makespan}, name)
      end
      count = count + 1
    end
    assert.equal(16, count)
  end)
end)

describe("a shop as a table", function()
  it("is the same as its file", function()
    assert.same(JOBS, st.problem {jobs = {{{1, 3}, {{2, 2.5}}, {machine = 3, duration = 1}},
      {name = "b", {{3, 4}}, {name = "x", {1, 1}}, {{2, 6}}}}}._shop.jobs)
  end)

  it("can be generated from a seed", function()
    local size = {jobs = 7, machines = 4, operations = 3, releases = 9, slack = 1.5, seed = 5}
    local shop = st.problem(st.generate_shop(size))
    assert.same({7, 4, 21}, {shop.jobs, shop.machines, shop.operations})
    assert.same(st.generate_shop(size), st.generate_shop(size))
    assert.are_not.same(st.generate_shop(size).jobs,
      st.generate_shop(tables.merge(size, {seed = 6})).jobs)
  end)
end)
