-- The encoding of plain data. What it accepts, it must write and read again to the same bytes.
local mutate = require "tests.fuzz.mutate"
local seeds = require "tests.fuzz.seeds"
local serial = require "starling.support.serial"
local trial = require "tests.fuzz.trial"

local valid = serial.encode {1, 2.5, "text", {true, false, {}},
  key = {[0.5] = {{"deep"}}, [false] = 1}}

return {cases = 3000, attempt = function(path)
  local bytes = math.random(2) == 1 and mutate.bytes(valid) or valid:gsub(".", function()
    return math.random(80) == 1 and mutate.pick {"n", "t", "i", "d", "s", "L", "M", "\1", "\255"}
  end)
  seeds.put(path, bytes)
  local again = serial.encode(serial.decode(bytes))
  trial.demand(serial.encode(serial.decode(again)) == again, "it does not read back")
end}
