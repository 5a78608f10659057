-- What a column of a shop or a schedule holds, by its heading.
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local vocabulary = require "starling.shop.headings"
local names = require "starling.shop.names"

---@alias NamedColumns table<string, string[]> the headings that the user gave each role

local columns = {}

---The roles that a user may give to a column.
columns.roles = {"job", "operation", "machine", "duration", "release", "due", "description",
  "machines", "quantity", "per_piece", "setup", "family", "wait", "weight", "after"}

local LONGEST, GIVEN, LAST = 200, -1, 100
-- These may also mean a place in a sequence, unless another column holds that.
local TWO_WAYS = {order = true, ordre = true, orden = true}

local known, unit_of, suffixes = {}, {}, tables.extend({""}, vocabulary.suffixes)
for role, words in pairs(vocabulary.whole) do
  for rank, word in ipairs(words) do
    known[word] = {role = role, rank = rank, two_ways = TWO_WAYS[word]}
  end
end
for _, unit in ipairs(tables.keys(vocabulary.units)) do
  for _, word in ipairs(vocabulary.units[unit]) do
    unit_of[word] = unit
    suffixes[#suffixes + 1] = unit ~= "weeks" and word ~= "d" and word or nil
  end
end

local function mentions(squashed, words)
  return tables.map(words, function(word) return squashed:find(word, 1, true) end)[1] ~= nil
end

local function without(squashed, suffix)
  return squashed:sub(#squashed - #suffix + 1) == suffix and known[squashed:sub(1, -#suffix - 1)]
end

---@param heading string
---@return string? role "quantity", "setup" or "other" for what is surely no machine's name
---@return number? rank the lowest is the surest
---@return boolean? two_ways whether it could also number the operations
function columns.role(heading)
  local squashed = names.likeness((names.narrow(heading:sub(1, LONGEST)):gsub("%b()", "")
    :gsub("%b[]", ""):gsub("^[Nn]\xC2[\xB0\xBA] *", ""):gsub("^de ", ""))) -- as in "Nº de pedido"
  for _, suffix in ipairs(suffixes) do
    local found = without(squashed, suffix)
    if found then
      return found.role, found.rank + (suffix == "name" and LAST or 0), found.two_ways
    end
  end
  for _, rule in ipairs(vocabulary.partial) do
    if mentions(squashed, rule.words) then return rule.role, LAST end
  end
end

---@param heading string
---@return boolean
function columns.is_per_piece(heading)
  local text = heading:sub(1, LONGEST):gsub("/", " per ")
  return mentions(names.likeness(text), vocabulary.per_piece)
    or names.likeness(text):find("perst[uk]") ~= nil
    or text:lower():find("%f[%a]each%f[%A]") ~= nil
end

---What a plan lacks if it leaves a column out.
---@param heading string
---@return string? kind one of `headings.matters`, or a role such as "quantity" or "duration"
function columns.matter(heading)
  local role, squashed = columns.role(heading), names.likeness(heading:sub(1, LONGEST))
  if role and role ~= "other" and role ~= "duration" then return role end

  for _, rule in ipairs(vocabulary.matters) do
    if mentions(squashed, rule.words) then return rule.kind end
  end
  return (role == "duration" or columns.is_per_piece(heading)) and "duration" or nil
end

---The unit of time that a heading names.
---@param heading string
---@return string?
function columns.unit(heading)
  local unit
  for word in heading:sub(1, LONGEST):gmatch("[%w\128-\255]+") do
    unit = (#word > 1 or heading:find("[(%[]" .. word)) and unit_of[names.likeness(word)] or unit
  end
  return unit
end

---@param given table<string, string|string[]>? the option `columns`
---@param owner string
---@return NamedColumns?
function columns.check_named(given, owner)
  local named, taken = {}, {}
  for _, role in ipairs(tables.keys(given or {})) do
    if not tables.position(columns.roles, role) then
      errors.unknown("kind of column", role, columns.roles, owner)
    end
    local listed = role == "machines" and given[role] or {given[role]}
    if type(listed) == "string" then listed = tables.collect(listed:gmatch("[^,]+")) end
    named[role] = tables.map(tables.is_list(listed) and listed[1] and listed or {listed},
      function(heading)
        local key = names.key(options.argument(owner, "columns." .. role, "text", heading))
        if taken[key] then errors.fail("%s: the column '%s' is named twice", owner, heading) end
        taken[key] = true
        return heading
      end)
  end
  if named.machines and (named.machine or named.duration or named.per_piece) then
    errors.fail("%s: name the columns of the machines, or of machine and duration; not both", owner)
  end
  return next(named) and named or nil
end

---@param headings string[]
---@param named NamedColumns?
---@return table<string, integer[]> candidates for each role, the surest first
---@return number[] ranks by column; below 0 for those that were named
function columns.classify(headings, named)
  local candidates, ranks, given, unsure = {}, {}, {}, {}
  for role, listed in pairs(named or {}) do
    for _, heading in ipairs(listed) do
      given[names.key(heading)] = role
    end
  end
  for column, heading in ipairs(headings) do
    local role, rank, two_ways = named and given[names.key(heading)], GIVEN, false
    if not role then role, rank, two_ways = columns.role(heading) end
    if role then
      candidates[role], ranks[column] = candidates[role] or {}, rank
      table.insert(candidates[role], column)
      unsure[#unsure + 1] = two_ways and column or nil
    end
  end
  for _, column in ipairs(candidates.operation and {} or unsure) do
    ranks[column] = ranks[column] - known.order.rank + known.item.rank + 0.5
  end
  for _, list in pairs(candidates) do
    table.sort(list, function(a, b)
      return ranks[a] < ranks[b] or ranks[a] == ranks[b] and a < b
    end)
  end
  return candidates, ranks
end

return columns
