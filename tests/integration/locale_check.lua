-- A German locale, generated for the occasion: it has a decimal comma, and its own order of words.
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local writers = require "tests.support.writers"

local GERMAN = "de_DE.UTF-8"

local SHOP = "job,operation,machine,duration\nb,1,Öfen,1.5\nb,2,a-c,2.25\nA,1,Z_,0.5\nA,2,ab,0.5\n"

local WRITE_EVERYTHING = [[
  assert(os.setlocale(os.getenv("CHOSEN")))
  local weights = {Beta = 1.5, alpha = 0.25, _z = 2}
  local own = {name = "own",
    variables = {{name = "Z", 0.5, 2.5}, {name = "a", choices = {0.5, 1.5}}},
    objective = function(x) return x.Z * weights.Beta + x.a end}
  local program = {name = "program", bounds = {{0.25, 1}}, evals = 3,
    command = {"sh", "-c", "read x; echo $x"}}
  local results = st.experiment {solvers = {st.sweep("pso", {c1 = {0.5, 1.25}})}, runs = 3,
    evals = 100, problems = {own, program, "shop.csv"}}
  results._store:_query("UPDATE runs SET seconds = 0.5")
  print(results)
  results:report("report.html")
  for _, kind in ipairs {"csv", "json", "latex", "markdown", "ioh"} do
    results:export(kind, kind)
  end
  st.plot.gantt(st.solve("shop.csv", {seed = 1, evals = 50})):save("gantt.svg")
  st.plot.front(st.solve("zdt1", {seed = 1, evals = 200})):save("front.svg")
  st.start(own, {seed = 1, evals = 200}):step(2):save("../" .. os.getenv("CHOSEN"))
  print(require("starling.support.json").encode(st.resume("../C", own):finish().x))
  require("starling.cli").main {"schedule", "shops/joinery", "--evals", "1", "--seed", "1",
    "--gantt", "schedule.html"}]]

describe("a German locale", function()
  local locales, parent = sandbox.folder(), sandbox.folder()
  local made = sandbox.shell("localedef -i de_DE -f UTF-8 ./" .. GERMAN, {cwd = locales})
  local it = check.given(made.status == 0, "the package locales", it, pending)

  local function written(inherited, chosen)
    local folder = ("%s/%s-%s"):format(parent, inherited, chosen)
    files.make_folder(folder)
    files.write(folder .. "/shop.csv", SHOP)
    local outcome = sandbox.starling({"-e", WRITE_EVERYTHING},
      {cwd = folder, env = {LOCPATH = locales, LC_ALL = inherited, CHOSEN = chosen}})
    assert.same({0, ""}, {outcome.status, outcome.err})
    return {(outcome.out:gsub("\n  evals [^\n]*", "")), writers.contents(folder)}
  end

  it("changes no result and no file, from the environment or from a script", function()
    local expected = written("C", "C")
    assert.same(expected, written(GERMAN, "C"))
    assert.same(expected, written("C", GERMAN))
  end)
end)
