-- Tells whether a Lua function has changed, from its code, its upvalues and the globals that it
-- names. It cannot see files, or anything else that the function finds while it runs.
local core = require "starling.core"
local serial = require "starling.support.serial"
local tables = require "starling.support.tables"

local fingerprint = {}

local OP_GETTABUP, QUICK_VALUES = 11, 200000

local LIBRARIES = {
  "coroutine", "debug", "io", "math", "os", "package", "starling", "string", "table", "utf8",
}

-- Even stripped bytecode says on which lines each function lies. Walking the format of Lua 5.4's
-- ldump.c leaves those out, so that an edit elsewhere in the file changes nothing.
-- Also returns the names read by OP_GETTABUP, which is how a function reads a global, and
-- all of its constant strings.
local function code_without_lines(subject)
  local bytes, kept, from, globals = string.dump(subject, true), {}, 1, {}
  local texts = {}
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
  local function read_text()
    local length = math.max(size() - 1, 0)
    skip(length)
    return bytes:sub(at - length, at - 1)
  end
  local function walk()
    read_text()
    kept[#kept + 1] = bytes:sub(from, at - 1)
    size()
    size()
    from = at
    skip(3)
    local named = {}
    for _ = 1, size() do
      local instruction = ("=I4"):unpack(bytes, at)
      if instruction & 0x7f == OP_GETTABUP then named[instruction >> 24] = true end
      skip(4)
    end
    for constant = 0, size() - 1 do
      local kind = bytes:byte(at) & 0x0f
      skip(kind == 3 and 9 or 1) -- a number has 8 bytes
      local text = kind == 4 and read_text()
      if text then texts[text] = true end
      if text and named[constant] then globals[text] = true end
    end
    skip(3 * size())
    for _ = 1, size() do
      walk()
    end
    skip(4) -- empty debug tables
  end
  walk()
  return table.concat(kept) .. bytes:sub(from), tables.keys(globals), texts
end

-- Starling and Lua's own libraries count by name: their insides are not the user's.
local function library_names()
  local names = {[_G] = "_G"}
  for _, module in ipairs(LIBRARIES) do
    local library = package.loaded[module] or {}
    names[library] = module
    for _, name in ipairs(tables.keys(library)) do
      if type(library[name]) == "function" then
        names[library[name]] = names[library[name]] or module .. "." .. tostring(name)
      end
    end
  end
  return names
end

-- A function's code, and then each value that it can reach by name.
local function ingredients(subject)
  local code, globals, texts = code_without_lines(subject)
  local found = {code}
  for index = 1, debug.getinfo(subject, "u").nups do
    local name, value = debug.getupvalue(subject, index)
    local reached = name == "_ENV" and type(value) == "table"
      and tables.map(globals, function(global) return {rawget(value, global)} end)
    tables.extend(found, reached or {{value}})
  end
  -- With _G in hand, any of its strings may name a global.
  if tables.position(tables.pluck(table.move(found, 2, #found, 1, {}), 1), _G) then
    found[#found + 1] = tables.map(tables.keys(texts), function(text) return {rawget(_G, text)} end)
  end
  return found
end

local function is_users(subject)
  local info = debug.getinfo(subject, "S")
  return info.what ~= "C" and not info.source:find("^=starling/")
end

-- Nil if there are more than `budget` values.
local function hash(root, names, budget)
  local out, seen = {}, {}
  local function digest(value)
    local kind = type(value)
    if #out > budget then return end
    if kind == "number" then
      out[#out + 1] = (math.type(value) == "float" and "<d" or "<xi8"):pack(value)
    elseif kind == "string" or kind == "boolean" then
      out[#out + 1] = serial.encode(value)
    elseif names[value] or seen[value] then
      out[#out + 1] = "@" .. (names[value] or seen[value])
    elseif kind == "function" and is_users(value) then
      seen[value] = #out
      digest(ingredients(value))
    elseif kind == "table" then
      seen[value], out[#out + 1] = #out, "{"
      local keys = not tables.is_list(value) and tables.keys(value)
      for index = 1, keys and #keys or rawlen(value) do
        if keys then digest(keys[index]) end
        digest(rawget(value, keys and keys[index] or index))
      end
      local metatable = debug.getmetatable(value)
      local name = metatable and rawget(metatable, "__name")
      digest(type(name) == "string" and name:find("^starling%.") and name or metatable)
    else
      out[#out + 1] = kind
    end
  end
  digest(root)
  return #out <= budget and core.hash(table.concat(out)) or nil
end

---A hash of any value, the functions inside it included.
---@param value any
---@return integer
function fingerprint.of(value)
  return hash(value, library_names(), math.huge)
end

---As `of`, but nil for a value so large that hashing it would be a noticeable wait.
---@param value any
---@return integer?
function fingerprint.quick(value)
  return hash(value, library_names(), QUICK_VALUES)
end

return fingerprint
