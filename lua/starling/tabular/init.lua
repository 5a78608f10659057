-- st.read_table. A file becomes a grid of cells, the grid a body of columns below its headings,
-- their cells values, and those a list of rows. Only the first step knows the file's format.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local body = require "starling.tabular.body"
local csv = require "starling.tabular.csv"
local delimited = require "starling.tabular.delimited"
local encodings = require "starling.tabular.encodings"
local Rows = require "starling.tabular.rows"
local values = require "starling.tabular.values"
local Workbook = require "starling.tabular.workbook"
local worksheet = require "starling.tabular.worksheet"

---@class TableOptions
---@field header integer|false|nil
---@field columns string[]?
---@field skip integer|integer[]|nil
---@field comment string|false|nil
---@field delimiter string?
---@field decimal "."|","|nil
---@field dates DateOrder?
---@field types table<ColumnKey, "number"|"date"|"text">?
---@field missing string[]?
---@field drop_missing boolean|ColumnKey[]|nil
---@field encoding string?
---@field sheet string|integer|nil

local tabular = {}

local OWNER = "read_table"

---@type Option[]
tabular.declared = {
  {name = "header", kind = "any", absent = "found below any title",
    help = "the line of the headings, or false if there are none"},
  {name = "columns", kind = "table", absent = "the headings",
    help = "names for a file without headings; with 'header', in place of those"},
  {name = "skip", kind = "any", help = "how many lines to pass over at first, or a list of lines"},
  {name = "comment", kind = "any", absent = "# and a space",
    help = "what a comment line begins with, or false if there are none"},
  {name = "delimiter", kind = "choice", choices = tables.extend({csv.SPACES}, csv.DELIMITERS),
    absent = "told from the file", help = "between cells; a space stands for any white space"},
  {name = "decimal", kind = "choice", choices = {".", ","}, absent = "told from the file",
    help = "the decimal mark"},
  {name = "dates", kind = "choice", choices = {"dmy", "mdy"}, absent = "told from the file",
    help = "the order in 05/02/2027"},
  {name = "types", kind = "table", absent = "told from each column",
    help = '"number", "date" or "text" by heading, as in {id = "text"}'},
  {name = "missing", kind = "any", help = 'further marks for no value, as in {"-999", "n.d."}'},
  {name = "drop_missing", kind = "any",
    help = "leave out rows that lack a value in one of these columns; true for all columns"},
  encodings.option,
  {name = "sheet", kind = "any", absent = "the only one with cells",
    help = "of a workbook: its name, or its place from 1"},
}

local function line_number(name, value, low)
  return options.argument(OWNER, name, "count", value, {low = low})
end

-- One item may stand for a list of it.
local function checked_list(name, value, check_item)
  local list = type(value) == "table" and value or {value}
  if not tables.is_list(list) then
    errors.fail("%s: '%s' must be a list; got %s", OWNER, name, errors.describe(value))
  end
  return tables.map(list, check_item)
end

local function checked_names(names)
  local seen = {}
  return checked_list("columns", names, function(name, index)
    options.argument(OWNER, ("columns[%d]"):format(index), "text", name)
    if seen[name] then errors.fail("%s: 'columns' has %s twice", OWNER, errors.describe(name)) end
    seen[name] = true
    return name
  end)
end

local function checked_mark(mark)
  if type(mark) == "number" then return format.exact(mark) end
  return options.argument(OWNER, "missing", "text", mark)
end

local function check_comment(sign)
  if not options.argument(OWNER, "comment", "text", sign):find("^%S+$") then
    errors.fail([[%s: 'comment' must be a sign such as "%%", or false; got %s]], OWNER,
      errors.describe(sign))
  end
end

local function checked_options(given)
  given = options.check(tabular.declared, given, OWNER)
  if given.header then given.header = line_number("header", given.header, 1) end
  if given.columns then given.columns = checked_names(given.columns) end
  if given.comment then check_comment(given.comment) end
  if given.sheet ~= nil and type(given.sheet) ~= "string" then
    given.sheet = line_number("sheet", given.sheet, 1)
  end
  given.missing = checked_list("missing", given.missing or {}, checked_mark)

  if type(given.skip) == "table" then
    given.skip = checked_list("skip", given.skip, function(line)
      return line_number("skip", line, 1)
    end)
  elseif given.skip ~= nil then
    given.skip = line_number("skip", given.skip, 0)
  end

  for _, kind in pairs(given.types or {}) do
    options.argument(OWNER, "types", "choice", kind, {choices = {"number", "date", "text"}})
  end
  return given
end

-- Each format of file has one function that opens it as a grid.
local function open_grid(path, given, is_exact)
  local bytes = files.read(path)
  if text.is_archive(bytes) then
    return worksheet.open(Workbook.open(bytes, path), given, is_exact)
  end
  return delimited.open(bytes, path, given)
end

---A CSV file, or a sheet of a workbook, as a grid of cells. Numbers have the 15 digits that a
---spreadsheet shows, so that =0.1*3 is 0.3.
---@param path string
---@param given TableOptions? such as `sheet` and `encoding`
---@return Grid
function tabular.open_grid(path, given)
  return open_grid(path, checked_options(given))
end

---The names of a workbook's sheets, in order.
---@param path string
---@return string[] names
---@return table<string, true> hidden those of them that are hidden
function tabular.sheets(path)
  options.argument("sheets", "path", "text", path)
  local bytes = files.read(path)
  if not text.is_archive(bytes) then
    errors.fail("%s: this is not a workbook, so it has no sheets", path)
  end

  local names, hidden = {}, {}
  for index, sheet in ipairs(Workbook.open(bytes, path).sheets) do
    names[index] = sheet.name
    hidden[sheet.name] = sheet.is_hidden or nil
  end
  return names, hidden
end

---A file's rows, keyed by heading, with `columns` in order.
---@param path string
---@param given TableOptions?
---@return Rows
function tabular.read(path, given)
  options.argument(OWNER, "path", "text", path)
  given = checked_options(given)

  local found = body.read(open_grid(path, given, true), given)
  local keys = tables.pluck(found.columns, "key")
  local function checked_key(key)
    Rows._check_key(keys, key, path)
    return key
  end

  for _, key in ipairs(tables.keys(given.types or {})) do
    checked_key(key)
  end
  local needed = given.drop_missing == true and keys
    or checked_list("drop_missing", given.drop_missing or {}, checked_key)

  values.convert(found, given)
  return Rows.new(found, needed)
end

return tabular
