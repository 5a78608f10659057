-- Reads the fields of a shop's definition, and says where one is wrong.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local json = require "starling.support.json"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"

---@class FieldReader
---@field origin string
---@field has_start boolean?
---@field is_json boolean?
---@field unused table<string, string> for each field that means nothing, the kind of its owner
local Reader = {}
Reader.__index = Reader

local MEANINGS = {
  shop = {machines = "machines", jobs = "list", name = "name", changeovers = "changeovers",
    now = "now", objectives = "objectives", start = "start", unit = "unit", dates = "dates",
    shifts = "shifts", notes = "notes"},
  job = {name = "name", id = "name", release = "release", due = "due", operations = "list",
    weight = "weight", after = "after"},
  operation = {name = "name", id = "name", description = "description", machines = "list",
    after = "after", family = "family", setup = "setup", wait = "wait", pause = "pause",
    frozen = "frozen"},
  mode = {machine = "machine", processing = "duration", duration = "duration", time = "duration"},
  machine = {name = "name", id = "name", closed = "closed", family = "family", shift = "shift",
    shifts = "shift"},
  shift = {name = "name", shift = "name", days = "days", from = "from", to = "to"},
  period = {from = "from", to = "to"},
  changeover = {machine = "machine", from = "from", to = "to", duration = "duration",
    time = "duration"},
  frozen = {machine = "machine", start = "start", finish = "finish"},
}

-- An operation that is written as its only machine and duration.
MEANINGS.short = tables.merge(MEANINGS.operation, MEANINGS.mode)
MEANINGS.short.machines = nil
MEANINGS.short.description = nil

-- For any other field, false is the same as leaving it out.
local KEEPS_FALSE = {pause = true, after = true}

local JSON_ITEMS = {
  shop = 'an array of jobs, as in {"jobs": [{"name": "Gate", "operations": [...]}]}',
  job = 'an array of operations, as in {"operations": [{"machine": "Saw", "duration": 2}]}',
  operation = 'an array of machines, as in {"machines": [{"machine": "Saw", "duration": 2}]}',
}

local NULL = json.null

---@param origin string
---@return FieldReader
function Reader.new(origin)
  return setmetatable({origin = origin, unused = {}}, Reader)
end

local function describe_json(value)
  if type(value) ~= "table" then return errors.describe(value) end
  if tables.is_list(value) then return value[1] and "an array" or "nothing in the brackets" end
  return "an object with the key " .. errors.describe(tables.keys(value)[1])
end

---@param place string
---@param expected string
---@param value any
---@param meant string? what may have been meant
function Reader:fail(place, expected, value, meant)
  local describe = self.is_json and describe_json or errors.describe
  errors.fail("%s: %s: expected %s; got %s%s%s", self.origin, place, expected,
    value == NULL and "null" or describe(value),
    meant and ("; did you mean '%s'?"):format(meant) or "",
    self.is_json and " (read as a shop in JSON)" or "")
end

---The named fields that mean something, by their meanings.
---@param value any
---@param kind string
---@param place string
---@return table<string, any>
function Reader:fields(value, kind, place)
  if type(value) ~= "table" then self:fail(place, "a list or a table", value) end

  local meanings, fields, count = MEANINGS[kind], {}, 0
  for key, item in pairs(value) do
    local meaning = meanings[key] or type(key) == "string" and meanings[key:lower()]
    if meaning then
      if fields[meaning] ~= nil then self:fail(place, "one " .. meaning, value) end
      if item ~= NULL and (item or KEEPS_FALSE[meaning]) then fields[meaning] = item end
    elseif math.type(key) == "integer" then
      count = count + 1
    else
      self.unused[tostring(key)] = kind
    end
  end

  if count ~= #value then self:fail(place, "one list, without holes", value) end
  return fields
end

---As `fields`, for something that has items: under a field of their own, or else its table's.
---@param value any
---@param kind string
---@param place string
---@return table<string, any> fields
---@return any[] items
function Reader:collection(value, kind, place)
  local fields = self:fields(value, kind, place)
  if self.is_json and not tables.is_list(fields.list or value) then
    self:fail(place, JSON_ITEMS[kind], fields.list or value)
  elseif fields.list and (#value > 0 or not tables.is_list(fields.list)) then
    self:fail(place, "one list, without holes", value)
  end

  local items = fields.list or value
  if not items[1] then self:fail(place, "a list that is not empty", value) end
  return fields, items
end

---As `fields`, for something that has no items.
---@param value any
---@param kind string
---@param place string
---@param form string what it should look like
---@return table<string, any>
function Reader:record(value, kind, place, form)
  if type(value) ~= "table" or value == NULL or value[1] ~= nil then
    self:fail(place, form, value)
  end
  return self:fields(value, kind, place)
end

---@param value any
---@param place string
---@param what string?
---@return Name?
function Reader:name(value, place, what)
  if value == nil then return nil end
  if not (type(value) == "string" and value:find("%S") or options.is_finite(value)) then
    self:fail(place, "a name or a number" .. (what and " for " .. what or ""), value)
  end
  return names.parse(value)
end

---@param value any
---@param what string
---@param place string
---@param required boolean?
---@return number?
function Reader:time(value, what, place, required)
  if value == nil and not required then return nil end
  if type(value) == "number" and value >= 0 and value < math.huge then return value end

  local is_quoted = type(value) == "string" and tonumber(value)
  self:fail(place, ("a %s of 0 or more%s"):format(what, is_quoted and ", without quotes" or ""),
    value)
end

---As `time`, or a date. With a start, it may be before that.
---@param value any
---@param what string
---@param place string
---@param required boolean?
---@return Instant?
function Reader:instant(value, what, place, required)
  local is_text = type(value) == "string" and not tonumber(value)
  if is_text and (self.has_start or dates.split(value)) then return value end
  if self.has_start and options.is_finite(value) then return value end
  return self:time(value, what, place, required)
end

function Reader:warn_of_unused()
  for _, key in ipairs(tables.keys(self.unused)) do
    local meant = errors.nearest(key, tables.keys(MEANINGS[self.unused[key]]))
    local hint = meant and meant ~= key and ("; did you mean '%s'?"):format(meant) or ""
    errors.warn("%s: the field %s is not used%s", self.origin, errors.describe(key), hint)
  end
end

return Reader
