local check = require "tests.support.check"
local serial = require "starling.support.serial"

describe("plain data", function()
  it("keeps a value under the key false", function()
    local value = {[false] = 1, [true] = {2}}
    assert.same(value, serial.decode(serial.encode(value)))
  end)

  it("is refused when it is cut anywhere, or has a key that cannot be", function()
    local bytes = serial.encode {1, 2.5, "text", key = {true}}
    for length = 0, #bytes - 1 do
      check.fails(function() serial.decode(bytes:sub(1, length)) end, "damaged data at byte")
    end
    check.fails(function() serial.decode("M\1\0\0\0nt") end, "damaged data")
  end)
end)
