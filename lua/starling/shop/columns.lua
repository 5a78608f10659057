-- What a column of a shop or a schedule holds, by its heading.
local tables = require "starling.support.tables"
local names = require "starling.shop.names"

local columns = {}

-- Earlier synonyms win when a sheet has several.
local synonyms = {
  job = "job workorder productionorder wo ordernr lot routing product part item order article sku "
    .. "project auftrag",
  operation = "operationsequence operationseq opsequence opseq operationorder operationstep "
    .. "sequence seq operation op oper step task stage position process activity arbeitsgang",
  machine = "machine workcenter workcentre resource workstation station equipment mach maschine",
  description = "description operationdescription",
  release = "release releasetime releasedate arrival arrivaltime arrivaldate ready readytime "
    .. "earlieststart available",
  due = "due duedate duetime deadline",
  start = "start starttime begin begintime from",
  finish = "finish finishtime end endtime completion completiontime stop to",
  duration = "duration processingtime processtime proctime processing runtime time ptime pt dur "
    .. "dauer",
}

local known = {}
for role, words in pairs(synonyms) do
  for rank, word in ipairs(tables.collect(words:gmatch("%S+"))) do
    known[word] = {role = role, rank = rank}
  end
end

local LONGEST = 200
local SUFFIXES = {"", "s", "id", "no", "nr", "num", "number", "code", "index", "idx", "name"}
local UNITS = {"min", "mins", "minutes", "h", "hr", "hrs", "hours", "sec", "seconds", "days"}
local OTHER = {"setup", "changeover", "transport", "travel", "wait", "queue", "lead", "cost",
  "quantity", "qty", "priority", "weight", "note", "comment", "remark", "customer", "total", "size"}
local TIMES = {"duration", "time", "minutes", "hours", "seconds"}

local function mentions(squashed, words)
  return tables.map(words, function(word) return squashed:find(word, 1, true) end)[1] ~= nil
end

local function without(squashed, suffix)
  return squashed:sub(#squashed - #suffix + 1) == suffix and known[squashed:sub(1, -#suffix - 1)]
end

---@param heading string
---@return string? role "other" for what is surely no machine's name
---@return number? rank the lowest is the surest
function columns.role(heading)
  local squashed = names.narrow(heading:sub(1, LONGEST)):lower():gsub("%b()", "")
    :gsub("%b[]", ""):gsub("[^%w\128-\255]", "")
  for _, suffixes in ipairs {SUFFIXES, UNITS} do
    for _, suffix in ipairs(suffixes) do
      local found = without(squashed, suffix)
      if found then return found.role, found.rank + (suffix == "name" and 100 or 0) end
    end
  end
  if mentions(squashed, OTHER) then return "other" end
  if mentions(squashed, TIMES) then return "duration", 100 end
end

---@param headings string[]
---@return table<string, integer[]> candidates for each role, the surest first
---@return number[] ranks by column
function columns.classify(headings)
  local candidates, ranks = {}, {}
  for column, heading in ipairs(headings) do
    local role, rank = columns.role(heading)
    if role then
      candidates[role], ranks[column] = candidates[role] or {}, rank or 0
      table.insert(candidates[role], column)
    end
  end
  for _, list in pairs(candidates) do
    table.sort(list, function(a, b)
      return ranks[a] < ranks[b] or ranks[a] == ranks[b] and a < b
    end)
  end
  return candidates, ranks
end

return columns
