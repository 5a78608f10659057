-- Usage: build/starling tests/formats/write.lua tests/formats/N
-- Writes one file of each format into a new folder. Do that when a format's version rises.
package.path = "./?.lua;" .. package.path
local st = require "starling"
local checkpoints = require "tests.support.checkpoints"
local files = require "starling.support.files"
local program = require "starling.support.program"
local samples = require "tests.formats.samples"
local tables = require "starling.support.tables"

local folder = assert(arg[1], "name a folder")
assert(not files.exists(folder), "kept files are never replaced")
files.make_folder(folder)

for name, sample in pairs(samples.checkpoints) do
  local path = ("%s/%s.ckpt"):format(folder, name)
  st.start(sample.problem, {solver = sample.solver, evals = sample.evals or 2000, seed = 1})
    :step(3):save(path)
  -- Raw state is large, and no other build reads it.
  checkpoints.rewrite(path, function(contents)
    contents.private.build = "an earlier build"
    for _, holder in ipairs(checkpoints.holders(contents.private)) do
      holder.state = holder.state:sub(1, 64)
    end
  end)
end
st.experiment(tables.merge(samples.experiment, {store = folder .. "/results.db"}))
for _, kind in ipairs {"csv", "json"} do
  assert(os.execute(program.quote {arg[-1], "schedule", samples.shop, "--evals", "100", "--seed",
    "1", "--out", folder .. "/schedule." .. kind}))
end
