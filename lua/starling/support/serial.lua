-- Plain data as bytes, exactly. Reading never runs code. docs/formats.md gives the encoding.
local tables = require "starling.support.tables"

local serial = {}

local DEEPEST = 64

local function write(value, out, depth)
  local kind = math.type(value) or type(value)
  if kind == "float" then
    out[#out + 1] = ("<c1d"):pack("d", value)
  elseif kind == "integer" then
    out[#out + 1] = ("<c1i8"):pack("i", value)
  elseif kind == "string" then
    out[#out + 1] = ("<c1s8"):pack("s", value)
  elseif kind == "boolean" or kind == "nil" then
    out[#out + 1] = value == nil and "n" or value and "t" or "f"
  elseif kind ~= "table" or depth > DEEPEST then
    error("cannot store " .. (kind == "table" and "a table that contains itself" or "a " .. kind),
      0)
  else
    local is_list = tables.is_list(value)
    local keys = not is_list and tables.keys(value)
    local count = is_list and rawlen(value) or #keys
    out[#out + 1] = ("<c1I4"):pack(is_list and "L" or "M", count)
    for index = 1, count do
      local key = index
      if keys then
        key = keys[index]
        write(key, out, depth + 1)
      end
      write(rawget(value, key), out, depth + 1)
    end
  end
end

---Equal data gives equal bytes.
---@param value any nil, a boolean, a number, a string, or tables of those
---@return string
function serial.encode(value)
  local out = {}
  write(value, out, 0)
  return table.concat(out)
end

local scalars = {d = "<d", i = "<i8"}

local function damaged(at)
  error(("damaged data at byte %d"):format(at), 0)
end

local function read(bytes, at, depth)
  local tag, left = bytes:sub(at, at), #bytes - at
  if scalars[tag] and left >= 8 then return scalars[tag]:unpack(bytes, at + 1) end
  if tag == "s" and left >= 8 and not math.ult(left - 8, (("<i8"):unpack(bytes, at + 1))) then
    return ("<s8"):unpack(bytes, at + 1)
  end
  if tag == "n" then return nil, at + 1 end
  if tag == "t" or tag == "f" then return tag == "t", at + 1 end
  if tag ~= "L" and tag ~= "M" or left < 4 or depth > DEEPEST then damaged(at) end
  local value, count = {}
  count, at = ("<I4"):unpack(bytes, at + 1)
  for index = 1, count do
    local key = index
    if tag == "M" then
      key, at = read(bytes, at, depth + 1)
      if key == nil or key ~= key or type(key) == "table" then damaged(at) end
    end
    value[key], at = read(bytes, at, depth + 1)
  end
  return value, at
end

---Raises if the bytes are not one whole value.
---@param bytes string
---@return any
function serial.decode(bytes)
  local value, at = read(bytes, 1, 0)
  if at ~= #bytes + 1 then damaged(at) end
  return value
end

return serial
