-- Usage: build/starling tests/formats/write.lua tests/formats/N FORMAT...
-- Writes files of the formats checkpoint, results or schedule. Do that when a version rises to N.
package.path = "./?.lua;" .. package.path
local st = require "starling"
local checkpoints = require "tests.support.checkpoints"
local files = require "starling.support.files"
local program = require "starling.support.program"
local samples = require "tests.formats.samples"
local tables = require "starling.support.tables"

local folder = assert(arg[1], "name a folder")
files.make_folder(folder)

local function new_path(name)
  local path = folder .. "/" .. name
  assert(not files.exists(path), "kept files are never replaced")
  return path
end

-- Raw state is large, and no other build reads it.
local function keep(run, name)
  local path = new_path(name .. ".ckpt")
  run:save(path)
  checkpoints.rewrite(path, function(contents)
    contents.private.build = "an earlier build"
    for _, holder in ipairs(checkpoints.holders(contents.private)) do
      holder.state = holder.state:sub(1, 64)
    end
  end)
end

local writers = {}

function writers.checkpoint()
  for name, sample in pairs(samples.checkpoints) do
    local options = {solver = sample.solver, evals = sample.evals or 2000, seed = 1}
    keep(st.start(sample.problem, options):step(3), name)
  end

  local run = st.start(samples.open.problem, samples.open.options)
  run:ask(4)
  keep(run:tell {[2] = 0.5, [4] = 0 / 0}, "open")
end

function writers.results()
  st.experiment(tables.merge(samples.experiment, {store = new_path("results.db")}))
  st.experiment(tables.merge(samples.recorded, {store = new_path("recorded.db")}))
  st.experiment(tables.merge(samples.factory, {store = new_path("factory.db")}))
end

function writers.schedule()
  for _, kind in ipairs {"csv", "json"} do
    assert(os.execute(program.quote {arg[-1], "schedule", samples.shop, "--evals", "100", "--seed",
      "1", "--out", new_path("schedule." .. kind)}))
  end
end

for index = 2, #arg do
  assert(writers[arg[index]], "no such format")()
end
