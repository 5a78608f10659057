local check = require "tests.support.check"
local commands = require "starling.cli.commands"
local completion = require "starling.cli.completion"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local function offered(...)
  return (completion.candidates {...})
end

local function declared_flags(name)
  return tables.collect(commands.parser(name):get_help():gmatch("\n +(%-%-[%w-]+)"))
end

describe("completion in the shell", function()
  it("offers every command and every flag", function()
    assert.equal(#commands.names, #offered(""))
    for _, name in ipairs(commands.names) do
      for _, flag in ipairs(declared_flags(name)) do
        assert.equal(flag, offered(name, flag)[1])
      end
    end
  end)

  it("offers solvers, problems, shops and choices", function()
    assert.same({"tspso"}, offered("solve", "sphere", "--solver", "ts"))
    assert.same({"tspso"}, offered("solve", "--solver", "=", "ts"))
    assert.equal(#require("starling").solvers(), #offered("solve", "--solver", "="))
    assert.same({"rastrigin"}, offered("solve", "--dim", "3", "--json", "rastr"))
    assert.same({"cec2013/", "cec2017/", "cec2022/"}, offered("solve", "cec"))
    assert.same({"shops/"}, offered("schedule", "s"))
    assert.same({"shops/joinery"}, offered("check", "shops/j"))
    assert.same({"taillard"}, offered("schedule", "--format", "t"))
    assert.same({"hypervolume"}, offered("report", "--measure", "hy"))
    assert.same({"tspso"}, offered("help", "tsp"))
    assert.same({"cec2013", "cec2017", "cec2022", "dag", "fjsp", "jsp"},
      offered("data", "fetch", ""))
  end)

  it("offers the options of the chosen solver and problem, and their values", function()
    assert.same({"topology="}, offered("solve", "--solver", "pso", "--set", "top"))
    assert.same({"ring"}, offered("solve", "--solver", "=", "pso", "--set", "topology", "=", "ri"))
    assert.same({"instance="}, offered("solve", "cec2013/f1", "--set", "ins"))
    assert.same({"decoder="}, offered("schedule", "mine.csv", "--set", "dec"))
    assert.same({}, offered("solve", "--solver", "none", "--set", "top"))
  end)

  it("asks for files only where one fits", function()
    assert.same({{}, true}, {completion.candidates {"merge", "a.db", "b.db", ""}})
    assert.same({{}, true}, {completion.candidates {"report", "-o", ""}})
    assert.same({{}, true}, {completion.candidates {"script.lua", ""}})
    assert.same({{}, false}, {completion.candidates {"solve", "--evals", ""}})
  end)

  it("reaches bash, with names and files together", function()
    local folder = sandbox.file("rastr mine.lua", ""):match("^(.*)/")
    local outcome = sandbox.shell([[bash -c 'COMP_WORDS=(starling solve rastr -h)
      COMP_CWORD=2; _starling "$EXE" rastr; printf "%s\n" "${COMPREPLY[@]}"']], {
      cwd = folder,
      env = {BASH_ENV = files.absolute("scripts/package/starling.bash"), EXE = sandbox.executable},
    })
    assert.equal("rastrigin\nrastr mine.lua\n", outcome.out)
  end)
end)

describe("the man page", function()
  it("has every command with every flag", function()
    local page = sandbox.starling {"scripts/package/manpage.lua", "scripts/package/starling.1.in"}
    for _, name in ipairs(commands.names) do
      check.contains(page.out:match("\n%.SS " .. name .. "\n(.-)\n%.S[SH] "):gsub("\\%-", "-"),
        "starling " .. name, table.unpack(declared_flags(name)))
    end
  end)
end)
