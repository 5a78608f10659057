local core = require "starling.core"
local dkjson = require "dkjson"
local check = require "tests.support.check"
local json = require "starling.support.json"
local mutate = require "tests.fuzz.mutate"
local serial = require "starling.support.serial"

local SAMPLE = [[ {"a": [1, -2.5, 3e2, 1E-3, 1e999, 9223372036854775808, true, false, null], "": {},
  "b\n": "\"\u00e9\\", "a2": [[], {"c": "é", "c": 0}], "long": []] .. ("7, "):rep(70) .. "8]} "

local function natively(text)
  return core.parse_json(text, "null", dkjson.decode)
end

describe("the native reader of JSON", function()
  it("gives just what dkjson gives, or else nothing", function()
    local accepted = 0
    check.property(3000, function(_, case)
      local text = case == 1 and SAMPLE or mutate.bytes(SAMPLE)
      local value = natively(text)
      assert(value or case > 1, "the sample is left to dkjson")
      if value ~= nil then
        accepted = accepted + 1
        assert(serial.encode(value) == serial.encode((dkjson.decode(text, 1, "null"))), text)
      end
    end)
    assert.is_true(accepted > 300)
  end)

  it("leaves comments, slips and deep nesting to dkjson", function()
    for _, text in ipairs {"[1, /* two */ 2]", "[1, 2,]", ("["):rep(99) .. ("]"):rep(99)} do
      assert.is_nil((natively(text)))
      assert.same(dkjson.decode(text), json.read(text, "text"))
    end
  end)
end)
