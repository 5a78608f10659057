local st = require "starling"
local dkjson = require "dkjson"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"

local starling = sandbox.starling

describe("as lua does, starling", function()
  it("runs a script with its arguments and LuaFileSystem", function()
    local script = sandbox.file("args.lua",
      "#!/usr/bin/env starling\nprint(arg[0]:match('[^/]*$'), arg[-1], type(require('lfs').dir), "
      .. "st, ...)")
    assert.same({status = 0, out = "args.lua\t--\tfunction\tnil\t-e\tb c\n", err = ""},
      starling {"--", script, "-e", "b c"})
  end)

  it("takes -e, -l, -i, -E, standard input and LUA_INIT", function()
    assert.equal("1\ntable\n",
      starling({"-eprint(1)", "-l", "json=dkjson", "-e", "print(type(json))"}).out)
    assert.equal("a\n", starling({"-", "a"}, {input = "print(...)"}).out)
    assert.equal("2\n", starling({}, {input = "print(2)"}).out)
    check.contains(starling({"-e", "x = 21", "-i"}, {input = "x * 2"}).out, "> 42\n")
    assert.equal("3\n", starling({"-e", "print(x)"}, {env = {LUA_INIT = "x = 3"}}).out)
    assert.equal("nil\n",
      starling({"-E", "-e", "print(x)"}, {env = {LUA_INIT = "x = 3", LUA_PATH = "none"}}).out)
  end)

  it("reports an error with the user's own frames, and passes on an exit status", function()
    local outcome = sandbox.lua("\nlocal function inner() error('boom') end\ninner()")
    assert.equal(1, outcome.status)
    check.contains(outcome.err, "script.lua:2: boom", "stack traceback", "script.lua:3:")
    assert.is_nil(outcome.err:find("starling/cli"))
    assert.equal(7, starling({"-e", "os.exit(7)"}).status)
  end)
end)

describe("starling solve", function()
  it("prints JSON that holds every bit of the result", function()
    local outcome = starling {
      "solve", "rastrigin", "--dim", "4", "--solver", "pso", "--set", "population=7", "--set",
      "bounds=-2,3", "--evals", "1e3", "--seed", "-5", "--json",
    }
    local expected = st.solve({"rastrigin", dim = 4, bounds = {-2, 3}},
      {solver = {"pso", population = 7}, evals = 1000, seed = -5})
    local printed = dkjson.decode(outcome.out)
    expected.seconds = printed.seconds
    assert.same({expected, ""}, {printed, outcome.err})
  end)

  it("solves a problem in a Lua file, from any folder", function()
    local path = sandbox.file("mine.lua",
      "return {objective = function(x) return x[1] end, bounds = {{2, 3}}}")
    check.contains(starling({"solve", "mine.lua", "--evals", "900", "--seed", "1"},
      {cwd = path:match("^(.*)/")}).out, "on mine\n  f  ", " 2\n  x  ", "900")
  end)
end)

describe("starling schedule", function()
  it("prints the schedule, its bound and the shop's size", function()
    local printed = dkjson.decode(starling({"schedule", "shops/bakery", "--evals", "3000", "--seed",
      "1", "--json"}).out)
    assert.same({4, 5, 12, 12, printed.f}, {
      printed.jobs,
      printed.machines,
      printed.operations,
      #printed.schedule,
      printed.makespan,
    })
    assert.is_true(printed.lower_bound <= printed.makespan)
    check.contains(starling({"schedule", "shops/bakery", "--evals", "50"}).out,
      "job  operation  machine", "makespan")
  end)
end)

describe("the command line", function()
  it("lists and explains from the declarations", function()
    check.contains(starling({"list"}).out, "tspso", "rastrigin", "cec2013/f28", "shops/bakery")
    check.contains(starling({"help", "tspso"}).out, 'cooperation = "particle"', "population = 40",
      "vmax = 0.1")
    check.contains(starling({"help", "solve"}).out, "--evals")
    check.contains(starling({"--help"}).out, "starling schedule")
    for _, name in ipairs(require("starling.help").names()) do
      assert.is_true(#require("starling.help").text(name) > 40)
    end
  end)

  it("exits with 1 for bad input and 2 for wrong usage, and prints only to standard error",
    function()
    for _, case in ipairs {
      {1, "did you mean 'sphere'?", "solve", "spere"},
      {1, "did you mean 'population'?", "solve", "sphere", "--solver", "pso", "--set",
        "popultion=3"},
      {1, "'evals' must be", "solve", "sphere", "--evals", "0"},
      {1, "missing.fjs", "schedule", "missing.fjs"},
      {1, "starling data fetch", "schedule", "fjsp/brandimarte/mk01"},
      {1, "not a shop", "schedule", "sphere"},
      {1, "missing.lua", "missing.lua"},
      {2, "problem", "solve"},
      {2, "--evals", "solve", "sphere", "--evalz", "3"},
      {2, "--evals takes a number", "solve", "sphere", "--evals", "many"},
      {2, "KEY=VALUE", "solve", "sphere", "--set", "3"},
      {2, "did you mean 'solve'?", "slove"},
      {2, "unknown option '-x'", "-x"},
    } do
      local outcome = starling {table.unpack(case, 3)}
      assert.same({case[1], ""}, {outcome.status, outcome.out})
      check.contains(outcome.err, case[2])
      assert.is_nil(outcome.err:find("traceback"))
    end
  end)

  it("fails when its output cannot be written", function()
    assert.equal(1, sandbox.shell(sandbox.quote(sandbox.executable) .. " list > /dev/full").status)
  end)
end)

describe("starling schedule", function()
  it("names the decoder only if the solver uses it", function()
    for solver, ending in pairs {auto = "operations", tabu = "operations", pso = "decoder"} do
      assert.equal(ending, sandbox.starling {"schedule", "shops/bakery", "--evals", "50",
        "--solver", solver}.out:match("(%a+)\n"))
    end
  end)
end)
