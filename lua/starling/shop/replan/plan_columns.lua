-- Which column of an old plan holds what. Beside the planned ones, it may have actual ones.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local columns = require "starling.shop.columns"
local names = require "starling.shop.names"

local plan_columns = {REQUIRED = {"job", "operation", "machine", "start"}}

local function set_of(text)
  local set = {}
  for word in text:gmatch("%S+") do
    set[word] = true
  end
  return set
end

local ACTUAL_WORDS = set_of [[actual actually act real really ist tatsachlich tatsachlicher
  tatsachliche tatsachliches reel reelle]]
local PLANNED_WORDS = set_of "planned plan scheduled soll geplant prevu prevue previsto"
local FILLERS = set_of "date at on"
local WHOLE_HEADINGS = {started = "actual_start", iststart = "actual_start",
  istbeginn = "actual_start", actualstart = "actual_start", finished = "actual_finish",
  ended = "actual_finish", istende = "actual_finish", actualfinish = "actual_finish",
  actualend = "actual_finish", actualmachine = "actual_machine", frozen = "frozen"}
local HAS_ACTUAL = set_of "start finish machine"
local USED = set_of "job operation machine start finish duration due"

-- Returns the field and its rank; or nil and true for something actual that has no field.
local function field_of(heading)
  local words, is_actual = {}, false
  for word in heading:gsub("[()%[%]]", " "):gmatch("[%w\128-\255]+") do
    local plain = names.likeness(word)
    if ACTUAL_WORDS[plain] then
      is_actual = true
    elseif not (PLANNED_WORDS[plain] or FILLERS[plain]) then
      table.insert(words, word)
    end
  end

  local rest = table.concat(words, " ")
  local whole = WHOLE_HEADINGS[names.likeness(rest)]
  if whole then return whole, 0 end

  local role, rank = columns.role(rest)
  if is_actual then
    if HAS_ACTUAL[role] then return "actual_" .. role, 0 end
    return nil, true
  end

  if not USED[role] then role, rank = columns.role(heading) end
  return USED[role] and role or nil, USED[role] and rank
end

---@class PlanColumns
---@field at table<string, integer> by field
---@field unused string[] the headings that a plan of our own does not have
---@field flaw string? why the plan cannot be read by these headings

local OWN_EXTRAS = set_of "setup weight description late"

---@param headings string[]
---@return PlanColumns
function plan_columns.find(headings)
  local found, ranks = {at = {}, unused = {}}, {}
  for column, heading in ipairs(headings) do
    local field, rank = field_of(heading)
    if field and rank == ranks[field] then
      found.flaw = ("both '%s' and '%s' could be the %s; rename or remove one")
        :format(headings[found.at[field]], heading, (field:gsub("_", " ")))
    elseif field and rank < (ranks[field] or math.huge) then
      found.at[field], ranks[field] = column, rank
    elseif not field and rank then
      found.flaw = ("%s is not understood; what happened goes under 'actual start', 'actual "
        .. "finish' and 'actual machine'"):format(errors.describe(heading))
    elseif not field and heading ~= "" and not OWN_EXTRAS[names.key(heading)] then
      table.insert(found.unused, heading)
    end
  end
  return found
end

---@param found PlanColumns
---@return boolean
function plan_columns.are_complete(found)
  local present = tables.map(plan_columns.REQUIRED, function(field) return found.at[field] end)
  return #present == #plan_columns.REQUIRED
end

return plan_columns
