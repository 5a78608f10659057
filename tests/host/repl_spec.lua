local st = require "starling"
local check = require "tests.support.check"
local completion = require "starling.repl.completion"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

describe("the prompt", function()
  it("takes entries over several lines, prints values readably and survives errors", function()
    local outcome = sandbox.starling({"-i"}, {input = [[
function f(x)
  return x[1]^2
end
1 +
2
error("oops")
x = = 1
t = {1, 2.5, name = "a\n", {}}; t.loop = t
t
_.name .. "b"
st.solve({objective = f, bounds = {{1, 2}}}, {evals = 500, seed = 1})
help "tspso"
]]})
    check.contains(outcome.out, "... 3\n", [[{1, 2.5, {}, loop = <cycle>, name = "a\n"}]], "a\nb\n",
      "  f         1\n", "population = 40")
    assert.equal("stdin:1: oops\nstdin:1: unexpected symbol near '='\n", outcome.err)
    assert.equal(0, outcome.status)
  end)

  it("keeps an entry's top-level locals, helps without quotes, and leaves on request", function()
    local outcome = sandbox.starling({"-i"}, {input = [[
local a <const>, b = 2, "local c" -- local d
local function twice(x)
  local inner = x
  return 2 * inner
end
e = 1; local e local f = twice(a)
do local g = 1 end
a, b, e, f, g, inner
local type = 1
help tspso
exit
error("still here")
]]})
    check.contains(outcome.out, "2\tlocal c\tnil\t4\tnil\tnil\n", "population = 40")
    assert.matches("^[^\n]*'type' is one of Lua's own names[^\n]*\n$", outcome.err)
  end)

  it("takes the README's and the tutorial's examples as they are pasted", function()
    local pages = files.read("README.md") .. files.read("docs/tutorial.md")
    local examples = table.concat(tables.collect(pages:gmatch("```lua\n(.-)```")))
    local folder = sandbox.folder()
    for contents, name in pages:gmatch("```text\n(# (%S+)\n.-)```") do
      files.write(folder .. "/" .. name, contents)
    end
    assert.equal("", sandbox.starling({"-i"}, {input = examples, cwd = folder}).err)
  end)

  it("edits, completes, keeps its history and returns from Ctrl-C with everything intact",
    function()
    local env = {XDG_STATE_HOME = sandbox.folder()}
    local terminal <close> = sandbox.terminal({}, env)
    local function enter(keys, reply)
      terminal:expect("> ")
      terminal:send(keys)
      terminal:expect(reply)
    end
    enter("run = st.star\t('rastrig\t', {evals = 1e15})\n", "\n")
    enter("while true do run:step(1e9) end\n", "evals")
    terminal:send("\3")
    terminal:expect("interrupted")
    enter("half typed", "typed")
    terminal:send("\3")
    enter("run:step().evals > 0 and 6 * 7\n", "\n42")
    terminal:expect("> ")
    terminal:send("os.exit(0)\n")
    assert.is_nil(select(2, terminal:finish()))

    local later <close> = sandbox.terminal({}, env)
    later:expect("> ")
    later:send("\16\16")
    assert.equal("6 * 7", later:expect("(6 %* 7)"))
  end)

  for _, mode in ipairs {"bind -v", "bind -e", "starling:bind -v"} do
    it("completes and takes Ctrl-C after '" .. mode .. "' in .editrc, and obeys the rest",
      function()
      local home = sandbox.folder()
      files.write(home .. "/.editrc", "# it's mine\n" .. mode .. "\nbind -s ^T 21\nsh:bind -e\n")
      local terminal <close> = sandbox.terminal({}, {HOME = home})
      local function enter(keys, reply)
        terminal:expect("> ")
        terminal:send(keys)
        terminal:expect(reply)
      end

      enter("#st.solver\t() > 0 and 6 * 7\n", "\n42")
      enter("half typed\3", "%^C")
      enter("\20 * 3\n", "\n63")
      if mode:find("v$") then
        enter("in command mode\27\3", "%^C")
        enter("1 + 70\27" .. "0xi2\n", "\n72")
      end
    end)
  end

  it("lets .editrc give Tab another use", function()
    local path = sandbox.file("editrc", "bind -v\nbind -s ^I 21\n")
    local terminal <close> = sandbox.terminal({}, {EDITRC = path})
    terminal:expect("> ")
    terminal:send("\t * 2\n")
    terminal:expect("\n42")
  end)

  it("keeps its character set, and steps over history in another", function()
    local home = sandbox.folder()
    files.make_folder(home .. "/starling")
    files.write(home .. "/starling/history", "40 + 2\n'\xff'\n")
    local terminal <close> = sandbox.terminal({}, {XDG_STATE_HOME = home, LC_ALL = "C"})
    for _, exchange in ipairs {{"\16", "42"}, {"os.setlocale('C')", "C"}, {"#'Öl'", "3"}} do
      terminal:expect("> ")
      terminal:send(exchange[1] .. "\n")
      assert.equal(exchange[2], terminal:expect("\n(%w*)\r\n"))
    end
  end)
end)

describe("completion", function()
  local globals = {st = st, run = st.start("sphere"), t = {{alpha = 1, _hidden = 2}}, text = "a"}
  globals.trap = setmetatable({}, {__index = function() error("ran the user's code") end})

  it("knows globals, fields, methods, options and names in strings", function()
    for line, expected in pairs {
      ["x = ru"] = {"run"},
      ["st.sol"] = {"solve", "solvers"},
      ["run:s"] = {"save", "set", "step"},
      ["run.ev"] = {"evals"},
      ["run.problem:ev"] = {"evaluate"},
      ["t[1]."] = {"alpha"},
      ["'a' .. text:up"] = {"upper"},
      ["text..ru"] = {"run"},
      ["trap.a.b"] = {},
      ["run.problem:i"] = {"improve"},
      ["run.problem.n"] = {"name"},
      ["st.plot.box(f(t), {l"] = {"log"},
      ["r = st.experiment {solvers = {}, b"] = {"baseline"},
      ["st.solve({dim = 2}, {t"] = {"target", "target_error", "time"},
      ["st.solve({t"] = {"timeout", "tolerance"},
      ['st.solve({"cec2013/f1", '] = {"dim", "instance"},
      ['st.solve("rastr'] = {"rastrigin"},
      ['st.solve("sphere", {itera'] = {"iterations"},
      ['st.solve("sphere", {solver = {"tspso", coop'] = {"cooperation"},
      ['st.solve("sphere", {solver = {"pso", topology = "v'] = {"von-neumann"},
    } do
      assert.same(expected, (completion.candidates(line, globals)), line)
    end
  end)
end)
