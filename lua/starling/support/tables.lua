-- Helpers for lists and tables.
local tables = {}

local DEEPEST = 100

---A shallow copy of the first table, with the fields of the others laid over it.
---@generic K, V
---@param ... table<K, V>?
---@return table<K, V>
function tables.merge(...)
  local merged = {}
  for index = 1, select("#", ...) do
    for key, value in pairs(select(index, ...) or {}) do
      merged[key] = value
    end
  end
  return merged
end

---@generic T, U
---@param list T[]
---@param transform fun(item: T, index: integer): U? an item that gives nil is left out
---@return U[]
function tables.map(list, transform)
  local mapped = {}
  for index, item in ipairs(list) do
    mapped[#mapped + 1] = transform(item, index)
  end
  return mapped
end

---The field `name` of each item.
---@generic K, V
---@param list table<K, V>[]
---@param name K
---@return V[]
function tables.pluck(list, name)
  return tables.map(list, function(item) return item[name] end)
end

---@param list any[]
---@param wanted any
---@return integer?
function tables.position(list, wanted)
  for index, item in ipairs(list) do
    if item == wanted then return index end
  end
end

---The first item whose field `name` is `wanted`.
---@generic T: {name: any}
---@param list T[]
---@param wanted any
---@return T?
function tables.named(list, wanted)
  for _, item in ipairs(list) do
    if item.name == wanted then return item end
  end
end

---Appends the items of `more` to `list`.
---@generic T
---@param list T[]
---@param more T[]
---@return T[] list
function tables.extend(list, more)
  return table.move(more, 1, #more, #list + 1, list)
end

---@generic T
---@param value T
---@param count integer
---@return T[]
function tables.filled(value, count)
  local list = {}
  for index = 1, count do
    list[index] = value
  end
  return list
end

---The list without its repeats.
---@generic T
---@param list T[]
---@return T[]
function tables.distinct(list)
  return tables.pluck(tables.group(list, function(item) return item end), 1)
end

---The items with equal keys together, in the order in which the keys first occur.
---@generic T
---@param list T[]
---@param key_of fun(item: T): any
---@return T[][]
function tables.group(list, key_of)
  local groups, by_key = {}, {}
  for _, item in ipairs(list) do
    local key = key_of(item)
    if not by_key[key] then
      by_key[key] = {}
      groups[#groups + 1] = by_key[key]
    end
    table.insert(by_key[key], item)
  end
  return groups
end

---A table that computes each entry when it is first read.
---@generic K, V
---@param compute fun(key: K): V
---@return table<K, V>
function tables.cache(compute)
  return setmetatable({}, {__index = function(cache, key)
    cache[key] = compute(key)
    return rawget(cache, key)
  end})
end

---@generic T
---@param iterator fun(): T?
---@return T[]
function tables.collect(iterator)
  local list = {}
  for item in iterator do
    list[#list + 1] = item
  end
  return list
end

---A deep copy with `false` for each function, and whether there was any.
---@param value any
---@param depth integer? of the value itself
---@return any plain
---@return boolean had_functions
function tables.without_functions(value, depth)
  if type(value) ~= "table" then
    return type(value) ~= "function" and value, type(value) == "function"
  end
  if depth == DEEPEST then error("an option holds a table that contains itself", 0) end
  local plain, any = {}, false
  for key, item in pairs(value) do
    local had
    plain[key], had = tables.without_functions(item, (depth or 0) + 1)
    any = any or had
  end
  return plain, any
end

---As `table.sort`, but `<` orders text by its bytes, whatever locale a script has chosen.
---@generic T
---@param list T[]
---@param before fun(a: T, b: T): boolean
function tables.sort(list, before)
  local collation = os.setlocale(nil, "collate")
  if collation == "C" then return table.sort(list, before) end
  local _ <close> = setmetatable({}, {__close = function() os.setlocale(collation, "collate") end})
  os.setlocale("C", "collate")
  table.sort(list, before)
end

local function precedes(a, b)
  local kind = type(a)
  if kind ~= type(b) then return kind < type(b) end
  if kind == "number" or kind == "string" then return a < b end
  return tostring(a) < tostring(b)
end

---The keys in an order that is the same in every process, which that of `pairs` is not.
---@generic K
---@param subject table<K, any>
---@return K[]
function tables.keys(subject)
  local keys = {}
  for key in next, subject do
    keys[#keys + 1] = key
  end
  tables.sort(keys, precedes)
  return keys
end

---Whether the value is a table with the keys 1 to n and no others.
---@param value any
---@return boolean
function tables.is_list(value)
  if type(value) ~= "table" then return false end
  local count = 0
  for _ in next, value do
    count = count + 1
    if rawget(value, count) == nil then return false end
  end
  return true
end

---Whether two lists have the same items.
---@param first any[]
---@param second any[]
---@return boolean
function tables.equal(first, second)
  for index = 1, math.max(#first, #second) do
    if first[index] ~= second[index] then return false end
  end
  return true
end

return tables
