-- Schedules as CSV and JSON files. docs/formats.md gives both.
local errors = require "starling.support.errors"
local escape = require "starling.support.escape"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local columns = require "starling.shop.columns"
local names = require "starling.shop.names"
local Sheet = require "starling.shop.sheet"

local schedule_file = {VERSION = 1}

local FIELDS = {"job", "operation", "machine", "start", "finish"}
local EXTRAS = {"setup", "frozen", "due", "weight", "description"}

---The headings, and a row of text for each entry.
---@param schedule Schedule
---@param numeral (fun(number: number): string)?
---@return string[][]
function schedule_file.rows(schedule, numeral)
  local fields = tables.extend({}, FIELDS)
  for _, extra in ipairs(EXTRAS) do
    fields[#fields + 1] = tables.pluck(schedule, extra)[1] and extra
  end
  local texts = tables.cache(function(value)
    return type(value) == "number" and (numeral or format.exact)(value) or tostring(value)
  end)
  return tables.extend({fields}, tables.map(schedule, function(entry)
    local row = {}
    for column = 1, #fields do
      row[column] = texts[entry[fields[column]] or ""]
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

local function from_csv(text, path)
  local sheet, at, schedule, lines = Sheet.open(text, path), {}, {}, {}
  for _, field in ipairs(FIELDS) do
    at[field] = sheet:column(field, field ~= "finish" or not sheet.roles.duration)
  end
  for cells, line in sheet:rows() do
    local entry = {start = sheet:time(cells, at.start, line, true)}
    local length = not at.finish and sheet:time(cells, sheet:column("duration"), line)
    entry.finish = sheet:time(cells, at.finish, line, true) or entry.start and length
      and entry.start + length
    for _, field in ipairs(FIELDS) do
      entry[field] = entry[field] or (cells[at[field]] or "") ~= ""
        and names.parse(cells[at[field]])
        or sheet:fail(line, "the row has no %s", field)
    end
    schedule[#schedule + 1], lines[#lines + 1] = entry, line
  end
  return schedule, function(index) return "row " .. lines[index] end
end

local function from_json(text, path)
  local value = json.read(text, path)
  if type(value.format) == "number" and value.format > schedule_file.VERSION then
    errors.fail("%s: this schedule has format %s, from a newer Starling; this one reads up to %d",
      path, value.format, schedule_file.VERSION)
  end
  local listed = value.schedule or value
  if not tables.is_list(listed) then
    errors.fail("%s: expected a list of operations, or an object with a 'schedule'", path)
  end
  local roles = tables.cache(function(key) return columns.role(tostring(key)) or "other" end)
  return tables.map(listed, function(given, index)
    local entry = {}
    for _, key in ipairs(type(given) == "table" and tables.keys(given) or {}) do
      local role = roles[key]
      if entry[role] == nil or key == role then entry[role] = given[key] end
    end
    entry.finish = entry.finish or options.is_finite(entry.start)
      and options.is_finite(entry.duration) and entry.start + entry.duration
    for position, field in ipairs(FIELDS) do
      if not (options.is_finite(entry[field]) or position <= 3
        and type(entry[field]) == "string") then
        errors.fail("%s: entry %d has no valid %s", path, index, field)
      end
    end
    return entry
  end), function(index) return "entry " .. index end
end

---A schedule from anywhere: its columns may have any of their usual names.
---@param path string
---@return Schedule
---@return fun(index: integer): string place where an entry stands in the file
function schedule_file.read(path)
  local text = files.read_text(path)
  local is_json = text:find("^%s*[%[{]") or json.resembles(text)
  return (is_json and from_json or from_csv)(text, path)
end

return schedule_file
