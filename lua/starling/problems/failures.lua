-- Why evaluations failed. An objective notes a reason, and the run that is advancing counts it.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"

local failures = {}

local MOST_REASONS, OTHER, UNREADABLE = 10, "other reasons", "^the last line, "

local counts

---Sends the reasons to a table of counts from now on.
---@param into table<string, integer>?
---@return table? previous
function failures.collect_in(into)
  local previous = counts
  counts = into
  return previous
end

---@param reason string
function failures.note(reason)
  if not counts then return errors.warn("the evaluation failed: %s", reason) end
  for known in pairs(counts) do -- lines that cannot be read differ, but are one kind of failure
    if known:find(UNREADABLE) and reason:find(UNREADABLE) then reason = known end
  end
  if not counts[reason] and #tables.keys(counts) >= MOST_REASONS then reason = OTHER end
  counts[reason] = (counts[reason] or 0) + 1
end

---The commonest first; nil if there are none.
---@param collected table<string, integer>
---@return {reason: string, count: integer}[]?
function failures.listed(collected)
  local list = tables.map(tables.keys(collected), function(reason)
    return {reason = reason, count = collected[reason]}
  end)
  tables.sort(list, function(a, b)
    if (a.reason == OTHER) ~= (b.reason == OTHER) then return b.reason == OTHER end
    return a.count > b.count or a.count == b.count and a.reason < b.reason
  end)
  return list[1] and list
end

return failures
