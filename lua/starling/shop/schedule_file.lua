-- Schedules as CSV and JSON files, and from workbooks. docs/formats.md gives them.
local errors = require "starling.support.errors"
local escape = require "starling.support.escape"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local encodings = require "starling.tabular.encodings"
local columns = require "starling.shop.columns"
local ENTRY = require "starling.shop.entry"
local names = require "starling.shop.names"
local plan_dates = require "starling.shop.plan_dates"
local plan_sheet = require "starling.shop.plan_sheet"
local Sheet = require "starling.shop.sheet"

local schedule_file = {VERSION = 1}

local WORKBOOKS = {xlsx = true, xlsm = true, xls = true, ods = true}

local NAMES = {"job", "operation", "machine"}
local FIELDS = {"job", "operation", "machine", "start", "finish"}
local EXTRAS = {"setup", "frozen", "due", "weight", "description"}
local DATES = {start = "start_date", finish = "finish_date", due = "due_date"}

---The columns of a plan: the usual ones, and those that some entry has.
---@param schedule Schedule
---@return string[]
function schedule_file.fields(schedule)
  local fields = tables.extend({}, FIELDS)
  for _, extra in ipairs(EXTRAS) do
    for index = 1, #schedule do
      if schedule[index][extra] then
        table.insert(fields, extra)
        break
      end
    end
  end
  return fields
end

---The headings, and a row of text for each entry. Times are dates where it has those.
---@param schedule Schedule
---@param numeral (fun(number: number): string)?
---@return string[][]
function schedule_file.rows(schedule, numeral)
  local fields = schedule_file.fields(schedule)
  local texts = tables.cache(function(value)
    return type(value) == "number" and (numeral or format.exact)(value) or tostring(value)
  end)
  return tables.extend({fields}, tables.map(schedule, function(entry)
    local row = {}
    for column = 1, #fields do
      local field = fields[column]
      row[column] = texts[entry[DATES[field]] or entry[field] or ""]
    end
    return row
  end))
end

---@param schedule Schedule
---@param style SheetStyle? that of the shop's sheet, so that the same spreadsheet opens both
---@return string
function schedule_file.csv(schedule, style)
  local delimiter = style and style.delimiter or ","
  local function numeral(number)
    local text = format.exact(number):gsub("%.", style.mark)
    -- With the other convention's mark, three decimals would look like thousands.
    return style.is_unusual and text:find("[.,]%d%d%d$") and text .. "0" or text
  end
  local escaped = tables.cache(function(text)
    local safe = escape.csv(text)
    if delimiter ~= "," and text:find("^%d+,%d+$") then return text end
    return safe:find("^[^\"]") and safe:find(delimiter, 1, true) and '"' .. safe .. '"' or safe
  end)
  local function cell(text) return escaped[text] end
  local rows = schedule_file.rows(schedule, style and numeral)
  local text = table.concat(tables.map(rows, function(row)
    return table.concat(tables.map(row, cell), delimiter) .. "\n"
  end))
  return escape.needs_mark(text) and escape.BYTE_ORDER_MARK .. text or text
end

-- A duration may stand in for the finish.
local function missing_field(entry, shop)
  for _, field in ipairs(NAMES) do
    if not ENTRY[field](entry[field]) then return field end
  end

  local function is_instant(time)
    return options.is_finite(time) or plan_dates.is_date(time, shop)
  end
  if not is_instant(entry.start) then return "start" end
  if entry.finish then return not is_instant(entry.finish) and "finish" or nil end
  return not options.is_finite(entry.duration) and "finish" or nil
end

local function from_csv(text, path, shop)
  local sheet, at, schedule, lines = Sheet.open(text, path), {}, {}, {}
  for _, field in ipairs(FIELDS) do
    at[field] = sheet:column(field, field ~= "finish" or not sheet.roles.duration)
  end
  local function instant(cells, column, line)
    return plan_dates.is_date(cells[column], shop) and cells[column]
      or sheet:time(cells, column, line, true)
  end

  for cells, line in sheet:rows() do
    local entry = {start = instant(cells, at.start, line), finish = instant(cells, at.finish, line)}
    entry.duration = not at.finish and sheet:time(cells, sheet:column("duration"), line) or nil
    for _, field in ipairs(NAMES) do
      entry[field] = (cells[at[field]] or "") ~= "" and names.parse(cells[at[field]]) or nil
    end

    local missing = missing_field(entry, shop)
    if missing then sheet:fail(line, "the row has no %s", missing) end
    schedule[#schedule + 1], lines[#lines + 1] = entry, line
  end

  plan_dates.settle(schedule, shop, path, function(index)
    return ("%s:%d"):format(path, lines[index])
  end)
  return schedule, function(index) return "row " .. lines[index] end
end

local function by_roles(given, roles)
  local entry = {}
  for _, key in ipairs(tables.keys(given)) do
    local role = roles[key]
    if entry[role] == nil or key == role then entry[role] = given[key] end
  end
  return entry
end

---@param text string
---@param path string
---@return table value a list of entries, or an object that has one
function schedule_file.parse_json(text, path)
  local value = json.read(text, path)
  if type(value.format) == "number" and value.format > schedule_file.VERSION then
    errors.fail("%s: this schedule has format %s, from a newer Starling; this one reads up to %d",
      path, value.format, schedule_file.VERSION)
  end
  return value
end

local function from_json(text, path, shop)
  local value = schedule_file.parse_json(text, path)
  local listed = value.schedule or value
  if not tables.is_list(listed) then
    errors.fail("%s: expected a list of operations, or an object with a 'schedule'", path)
  end

  local roles = tables.cache(function(key) return columns.role(tostring(key)) or "other" end)
  local date_of = shop and shop.origin and plan_dates.twin_reader(value.context, shop, path)
  local schedule = tables.map(listed, function(given, index)
    given = type(given) == "table" and given or {}
    local entry = by_roles(given, roles)
    if date_of then
      entry.start = date_of(given, "start", index) or entry.start
      entry.finish = date_of(given, "finish", index) or entry.finish
    end

    local missing = missing_field(entry, shop)
    if missing then errors.fail("%s: entry %d has no valid %s", path, index, missing) end
    return entry
  end)

  plan_dates.settle(schedule, shop, path, function(index)
    return ("%s: entry %d"):format(path, index)
  end)
  return schedule, function(index) return "entry " .. index end
end

---@param path string
---@return boolean
function schedule_file.is_workbook(path)
  return WORKBOOKS[path:lower():match("%.(%a+)$")] or false
end

---A schedule from anywhere: its columns may have any of their usual names.
---@param path string
---@param shop Shop? from whose start its dates count
---@return Schedule
---@return fun(index: integer): string place where an entry stands in the file
function schedule_file.read(path, shop)
  if schedule_file.is_workbook(path) then return plan_sheet.read(path, shop) end

  local text = encodings.decode(files.read(path), path, nil, "save it as UTF-8")
  local is_json = text:find("^%s*[%[{]") or json.resembles(text)
  return (is_json and from_json or from_csv)(text, path, shop)
end

return schedule_file
