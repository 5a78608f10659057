-- The plain data of checkpoints, behind a valid checksum, from this build and from another.
local mutate = require "tests.fuzz.mutate"
local saved_runs = require "tests.fuzz.saved_runs"
local serial = require "starling.support.serial"
local trial = require "tests.fuzz.trial"

return {cases = 400, attempt = function(path)
  local contents, run = saved_runs.make(path)
  if math.random(3) == 1 then contents.private.build = "another" end
  if math.random(8) == 1 then
    local accepted, cause = pcall(saved_runs.continue, path, serial.encode(contents), run.problem)
    return trial.demand(accepted, "a sound checkpoint is refused: " .. tostring(cause))
  end
  local search = contents.private.search
  for _ = 1, math.random(2) do
    mutate.data(search and math.random(2) == 1 and search or contents)
  end
  local body = serial.encode(contents)
  saved_runs.continue(path, math.random(20) == 1 and mutate.bytes(body) or body, run.problem)
end}
