-- The two kinds of CEC2013 data file.
local core = require "starling.core"
local cec2013 = require "starling.data.cec2013"
local mutate = require "tests.fuzz.mutate"
local seeds = require "tests.fuzz.seeds"
local trial = require "tests.fuzz.trial"

local texts = {["shift_data.txt"] = (" -2.1984809693e+001 1.5e+001\r\n"):rep(500),
  ["M_D2.txt"] = ("6.0e-001 8.0e-001\n-8.0e-001 6.0e-001\n"):rep(10)}

return {cases = 300, attempt = function(path)
  local folder, damaged = path:match("^(.*)/"), mutate.pick {"shift_data.txt", "M_D2.txt"}
  for name, text in pairs(texts) do
    seeds.put(folder .. "/" .. name, name == damaged and mutate.bytes(text) or text)
  end
  collectgarbage() -- forgets the data of the last case
  local numbers = trial.reading(folder, cec2013.load, folder, 2)
  for number = 1, #core.cec2013_functions do
    core.cec2013(number, 2, numbers.shifts, numbers.matrices):evaluate {1, -2}
  end
end}
