-- Tells whether a Lua function has changed, from its code and its upvalues. It cannot see globals,
-- files, or anything else that the function reads while it runs.
local core = require "starling.core"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"

local fingerprint = {}

-- Even stripped bytecode says on which lines each function lies. Walking the format of Lua 5.4's
-- ldump.c leaves those out, so that an edit elsewhere in the file changes nothing.
local function code_without_lines(subject)
  local bytes, kept, from = string.dump(subject, true), {}, 1
  local at = 33 -- past the header and the count of upvalues
  local function size()
    local value = 0
    repeat
      local byte = bytes:byte(at)
      value, at = value << 7 | byte & 0x7f, at + 1
    until byte >= 0x80
    return value
  end
  local function skip(count) at = at + count end
  local function skip_text() skip(math.max(size() - 1, 0)) end
  local function walk()
    skip_text()
    kept[#kept + 1] = bytes:sub(from, at - 1)
    size()
    size()
    from = at
    skip(3)
    skip(4 * size())
    for _ = 1, size() do
      local kind = bytes:byte(at) & 0x0f
      skip(kind == 3 and 9 or 1) -- a number has 8 bytes
      if kind == 4 then skip_text() end
    end
    skip(3 * size())
    for _ = 1, size() do
      walk()
    end
    skip(4) -- empty debug tables
  end
  walk()
  return table.concat(kept) .. bytes:sub(from)
end

-- Starling and Lua's own libraries count by name: their insides are not the user's.
local function library_names()
  local names = {}
  for _, module in ipairs(tables.keys(package.loaded)) do
    local library = package.loaded[module]
    local own = type(module) == "string" and module:find("^starling%f[.%z]")
    if type(library) == "table" and (library == _G or module == "starling"
      or not own and _G[module] == library) then
      names[library] = module
      for _, name in ipairs(library == _G and {} or tables.keys(library)) do
        if type(library[name]) == "function" then
          names[library[name]] = names[library[name]] or module .. "." .. tostring(name)
        end
      end
    end
  end
  return names
end

local function upvalues(subject)
  local index = 0
  return function()
    index = index + 1
    return debug.getupvalue(subject, index)
  end
end

local function digest(value, names, seen, out)
  local kind = type(value)
  if kind == "userdata" or kind == "thread" then
    out[#out + 1] = kind
  elseif kind ~= "table" and kind ~= "function" then
    out[#out + 1] = serial.encode(value)
  elseif names[value] or seen[value] then
    out[#out + 1] = "@" .. (names[value] or seen[value])
  elseif kind == "table" then
    seen[value] = #out
    out[#out + 1] = "{"
    for _, key in ipairs(tables.keys(value)) do
      digest(key, names, seen, out)
      digest(rawget(value, key), names, seen, out)
    end
    out[#out + 1] = "}"
  elseif debug.getinfo(value, "S").source:find("^=starling/")
    or debug.getinfo(value, "S").what == "C" then
    out[#out + 1] = kind
  else
    seen[value] = #out
    out[#out + 1] = code_without_lines(value)
    for name, upvalue in upvalues(value) do
      if name ~= "_ENV" then digest(upvalue, names, seen, out) end
    end
  end
end

local function hash(value, names)
  local out = {}
  digest(value, names, {}, out)
  return core.hash(table.concat(out))
end

---A hash of any value, the functions inside it included.
---@param value any
---@return integer
function fingerprint.of(value)
  return hash(value, library_names())
end

---Separate hashes of a function's code and of each of its upvalues.
---@param subject function
---@return integer[]
function fingerprint.parts(subject)
  local names = library_names()
  if debug.getinfo(subject, "S").what == "C" then return {hash(subject, names)} end
  local parts = {core.hash(code_without_lines(subject))}
  for name, upvalue in upvalues(subject) do
    parts[#parts + 1] = name == "_ENV" and 0 or hash(upvalue, names)
  end
  return parts
end

return fingerprint
