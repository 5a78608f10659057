-- JSON through dkjson, with every digit of each number and the keys in a fixed order.
local dkjson = require "dkjson"
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local text = require "starling.support.text"

local json = {}

local Literal = {__tojson = function(literal) return literal.text end}

-- JSON has no infinity, but 1e999 is valid and reads back as one.
local function number_text(number)
  if number ~= number then return "null" end
  if math.abs(number) == math.huge then return number > 0 and "1e999" or "-1e999" end
  return number == 0 and 1 / number < 0 and "-0.0" or format.exact(number)
end

-- Points and histories are most of what is written, and need nothing of dkjson.
local function numbers_text(list)
  local texts = {}
  for index, value in ipairs(list) do
    if type(value) ~= "number" then return nil end
    texts[index] = number_text(value)
  end
  return "[" .. table.concat(texts, ",") .. "]"
end

local function prepare(value)
  if type(value) == "number" then return setmetatable({text = number_text(value)}, Literal) end
  if type(value) == "string" then return text.valid(value) end
  if type(value) ~= "table" then return type(value) == "function" and "<function>" or value end
  if tables.is_list(value) then
    local numbers = numbers_text(value)
    return numbers and setmetatable({text = numbers}, Literal) or tables.map(value, prepare)
  end
  local prepared, order = {}, {}
  for index, key in ipairs(tables.keys(value)) do
    order[index] = tostring(key)
    prepared[order[index]] = prepare(value[key])
  end
  return setmetatable(prepared, {__jsonorder = order})
end

---@param value any
---@return string
function json.encode(value)
  return dkjson.encode(prepare(value))
end

-- JSON's keys are text, so the name in a spec such as {"pso", c1 = 2} was written under "1".
local function restore_positions(value)
  if type(value) ~= "table" or type(value[1]) == "number" then return value end
  local restored = {}
  for key, item in pairs(value) do
    restored[math.tointeger(tonumber(key)) or key] = restore_positions(item)
  end
  return restored
end

---@param source string
---@return any
function json.decode(source)
  local parsed, value, _, cause = pcall(dkjson.decode, source, 1, nil, nil, nil)
  if not parsed or cause then errors.fail("damaged JSON: %s", cause or "it cannot be read") end
  return restore_positions(value)
end

---What `json.read` gives for null.
json.null = dkjson.null

---Whether one of the first lines opens an object.
---@param source string
---@return boolean
function json.resembles(source)
  return ("\n" .. source:sub(1, 1000)):find('\n%s*{%s*"') ~= nil
end

---A user's file, which holds one object or list.
---@param source string
---@param origin string
---@return table<string|integer, any>
function json.read(source, origin)
  local function decode()
    local well_formed = core.parse_json(source, json.null, dkjson.decode)
    if type(well_formed) == "table" then return {well_formed, #source + 1} end
    return table.pack(dkjson.decode(source, 1, json.null, nil, nil))
  end
  local parsed, outcome, kind = errors.try(decode)
  if kind == "memory" then errors.fail("%s: there is not enough memory to read it", origin) end
  if not parsed then errors.fail("%s:1: damaged JSON: it is nested too deeply", origin) end

  local function refuse(at, cause)
    local _, breaks = source:sub(1, at):gsub("\n", "")
    errors.fail("%s:%d: damaged JSON: %s", origin, breaks + 1, cause)
  end

  local value, after, cause = table.unpack(outcome, 1, 3)
  if cause then refuse(after or 0, cause) end
  local rest = source:find("%S", after)
  if rest then refuse(rest, "more follows its end") end
  if type(value) ~= "table" then refuse(after, "expected an object or a list") end
  return value
end

return json
