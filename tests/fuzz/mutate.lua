-- Random damage to bytes and to plain data. All of it follows math.random.
local tables = require "starling.support.tables"

local mutate = {}

local random = math.random

function mutate.pick(list)
  return list[random(#list)]
end

local WORDS = {
  "0", "1", "2", "-1", "-0", "0.5", "1,5", "1.400", "007", "1e3", "1e-320", "1e308", "1e999",
  "0.0000000001", "0.333333333333", "999999", "1000001", "4294967296", "1125899906842623",
  "9223372036854775807", "9223372036854775808", "-9223372036854775808", ("9"):rep(400), "nan",
  "inf", "0x10", "", " ", "\n", "\r", "\t", ",", ";", "|", '"', '""', "'", "#", "-", ".", "%", "%s",
  "(", "[", "]", "{", "}", ":", "[]", "{}", "[[]]", "null", "true", "false", "\\", "\\u0000",
  "\\ud800", "\0", "\27", "\xFF", "\xFF\xFE", "\xEF\xBB\xBF", "\u{A0}", "é", "job", "operation",
  "machine", "machines", "duration", "release", "due", "start", "finish", "name", "total", "Times",
}

local function span(bytes, pattern)
  local first, last = bytes:find(pattern, random(#bytes + 1))
  return first or #bytes + 1, last or #bytes
end

local PIECES = {"[%w._]+", "[%w._]+", "[%w._]+", "", ".", "\n[^\n]*", '"[^"]*"', "%[[^][]*%]"}

local changes = {
  function() return mutate.pick(WORDS) end,
  function() return mutate.pick(WORDS) end,
  function() return tostring(random(0, 9)) end,
  function() return "" end,
  function(piece) return piece .. piece end,
  function(piece) return piece .. mutate.pick(WORDS) end,
  function() return string.char(random(0, 255)) end,
  function(_, bytes) return bytes:sub(span(bytes, mutate.pick(PIECES))) end,
}

function mutate.bytes(bytes)
  for _ = 1, random(random(4)) do
    local first, last = span(bytes, mutate.pick(PIECES))
    local piece = mutate.pick(changes)(bytes:sub(first, last), bytes)
    -- A long run shows a pattern that backtracks.
    if random(150) == 1 then piece = piece:rep(90000 // (#piece + 1) * 2) end
    bytes = bytes:sub(1, first - 1) .. piece .. (random(40) > 1 and bytes:sub(last + 1) or "")
  end
  return bytes
end

local NONE = {}
local VALUES = {
  NONE, NONE, true, false, 0, 1, 2, -1, 7, 0.5, -0.5, 1e-320, 1e308, -1e308, 0 / 0, math.huge,
  -math.huge, math.maxinteger, math.mininteger, "", "x", "1", "%s", "\xFF\0", "pso", "chain",
}

local function places(value, found)
  for _, key in ipairs(tables.keys(value)) do
    -- The later items of a list are like its first ones.
    if type(key) ~= "number" or key <= 2 or key == #value then
      found[#found + 1] = {owner = value, key = key}
      if type(value[key]) == "table" then places(value[key], found) end
    end
  end
  return found
end

-- Replaces or removes one field somewhere in a table.
function mutate.data(root)
  local all = places(root, {})
  if #all == 0 then return root end
  local place, other, value = mutate.pick(all), mutate.pick(all), mutate.pick(VALUES)
  if value == NONE then value = nil end
  local kind = random(8)
  if kind == 1 then value = random(2) == 1 and {} or {value} end
  if kind == 2 then value = tables.without_functions(other.owner[other.key]) end
  place.owner[place.key] = value
  return root
end

return mutate
