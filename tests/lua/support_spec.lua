local dkjson = require "dkjson"
local check = require "tests.support.check"
local files = require "starling.support.files"
local fingerprint = require "starling.support.fingerprint"
local format = require "starling.support.format"
local json = require "starling.support.json"
local lfs = require "lfs"
local sandbox = require "tests.support.sandbox"
local serial = require "starling.support.serial"

local function any_double()
  local number = ("d"):unpack(("i8"):pack(math.random(0)))
  return number == number and number or 0.1
end

local function any_data(draw, depth)
  local kind = draw.integer(depth < 3 and 6 or 4)
  if kind == 5 then
    return draw.list(draw.integer(0, 4), function() return any_data(draw, depth + 1) end)
  end
  if kind == 6 then return {a = any_data(draw, depth + 1), [7] = any_data(draw, depth + 1)} end
  return ({any_double(), math.random(0), ("i8"):pack(math.random(0)), false})[kind]
end

describe("written numbers and data", function()
  it("read back to the same bits", function()
    check.property(500, function(draw)
      local number, value = any_double(), any_data(draw, 0)
      assert.equal(number, tonumber(format.exact(number)) + 0.0)
      assert.equal(number, dkjson.decode(json.encode({x = number})).x + 0.0)
      assert.same(value, serial.decode(serial.encode(value)))
    end)
  end)

  it("are valid JSON whatever they hold", function()
    assert.equal('{"a":[1e999,null,-0.0,0.1],"b":"\\"é\\n"}',
      json.encode({b = '"\xE9\n', a = {math.huge, 0 / 0, -0.0, 0.1}}))
  end)

  it("are easy to read", function()
    assert.same({"999", "1,000", "-100,000", "1 min 05 s"},
      {format.count(999), format.count(1000), format.count(-1e5), format.duration(65)})
  end)
end)

describe("a fingerprint", function()
  local function of(source) return fingerprint.of(load(source)()) end
  local base =
    "local k, cos = {2}, math.cos; return function(x) local g = function() return 'a', 1.5 end "
    .. "return k[1] * cos(x), g end"

  it("ignores where a function stands and what its locals are called", function()
    assert.equal(of(base), of(("\n"):rep(300) .. base:gsub("x", "y"):gsub(" end ", "\nend\n")))
  end)

  it("changes with the code, a constant or an upvalue", function()
    for from, to in pairs {
      ["%*"] = "/",
      ["1.5"] = "1.6",
      ["'a'"] = "'b'",
      ["{2}"] = "{3}",
      ["math.cos"] = "math.sin",
    } do
      assert.are_not.equal(of(base), of((base:gsub(from, to))))
    end
  end)

  it("changes with a module that is kept in a global, and with a field of _G", function()
    finally(function() _G.model, package.loaded.model = nil, nil end)
    for _, source in ipairs {"model.cost()", "_G.model.cost()", "G['model'].cost()"} do
      local function with(cost)
        _G.model = {cost = load("return " .. cost)}
        package.loaded.model = _G.model
        return fingerprint.of(load("local G = _G; return function() return " .. source .. " end",
          "=model", "t", package.loaded._G)())
      end
      assert.equal(with(1), with(1))
      assert.are_not.equal(with(1), with(2))
    end
  end)
end)

describe("replacing a file", function()
  it("keeps its permissions, and a link to it", function()
    local path = sandbox.file("real", "old")
    os.execute("chmod 640 " .. sandbox.quote(path))
    lfs.link(path, path .. ".link", true)
    files.write(path .. ".link", "new")
    assert.same({"new", "rw-r-----"}, {files.read(path), lfs.attributes(path, "permissions")})
  end)
end)
