-- Every command and function that writes a file, and a folder in which to try them.
local experiments = require "tests.support.experiments"
local files = require "starling.support.files"
local program = require "starling.support.program"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local writers = {}

local SCHEDULE = "schedule shops/bakery --evals 50 "

local function lua(source) return "-e " .. program.quote {source} end

-- Arguments for a shell, and the file that they write. Those called old.* are there already.
writers.all = {
  {"solve sphere --evals 50 --checkpoint new.ckpt", "new.ckpt"},
  {SCHEDULE .. "--out old.csv", "old.csv"},
  {SCHEDULE .. "--out new.json", "new.json"},
  {SCHEDULE .. "--gantt old.svg", "old.svg"},
  {SCHEDULE .. "--gantt old.html", "old.html"},
  {"run e.lua --fresh", "e.db"},
  {"run e.lua --store new.db", "new.db"},
  {"merge new.db e.db", "new.db"},
  {"report e.db -o old.html", "old.html"},
  {"export e.db --csv -o old.csv", "old.csv"},
  {"export e.db --ioh ioh", "ioh"},
  {lua "st.start('sphere'):save('old.ckpt')", "old.ckpt"},
  {lua "st.plot.box {a = {1, 2}}:save('old.svg')", "old.svg"},
  {lua "st.open('e.db'):export('latex', 'old.tex')", "old.tex"},
  {lua "st.experiment {problems = {'sphere'}, evals = 5, store = 'new.db'}", "new.db"},
}

-- A folder with e.lua, its results and the old files.
function writers.folder()
  local starling, folder = experiments.project()
  assert(starling("run", "e.lua").status == 0)
  for _, kind in ipairs {"csv", "svg", "html", "ckpt", "tex"} do
    files.write(folder .. "/old." .. kind, "old")
  end
  return folder
end

-- The files that hold anything, with their contents.
function writers.contents(folder)
  local found = {}
  for _, name in ipairs(files.list(folder)) do
    local path = folder .. "/" .. name
    local held = files.is_folder(path) and writers.contents(path) or files.read(path)
    found[name] = held ~= "" and (type(held) == "string" or next(held)) and held or nil
  end
  return found
end

-- Each writer, run by `attempt`, must fail with its file's name and a cause, and change nothing.
function writers.all_refuse(folder, causes, attempt)
  local before = writers.contents(folder)
  for _, writer in ipairs(writers.all) do
    local outcome = attempt(sandbox.quote(sandbox.executable) .. " " .. writer[1])
    local story = ("%s: status %d\n%s"):format(writer[1], outcome.status, outcome.err)
    assert(outcome.status == 1 and outcome.err:find(writer[2], 1, true), story)
    assert(tables.map(causes, function(cause) return outcome.err:match(cause) end)[1], story)
    require("luassert").same(before, writers.contents(folder), story)
  end
end

return writers
