-- Writes tables as the sheets of a workbook. Text stays text: no cell ever becomes a formula.
local core = require "starling.core"
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local Grid = require "starling.tabular.grid"
local xlsx_text = require "starling.tabular.xlsx_text"

---@alias CellStyle "late"|"frozen"|"good"|"note"|"bold"|"wrap"|"heading"|"percent"|"decimal"

---@class RichCell one of `value`, `moment`, `day` and `time`, or none for an empty cell
---@field value WrittenCell
---@field moment integer? a date with its time
---@field day integer? a moment that is shown as its date alone
---@field time number? seconds: a time of day, or a duration
---@field style CellStyle?

---@alias WrittenCell string|number|boolean|RichCell|nil

---@class WrittenSheet
---@field name string it is made legal and unique
---@field columns {heading: string, width: number?}[] a width is in letters; by default it fits
---@field rows WrittenCell[][]

local xlsx_writer = {}

local MOST_ROWS, MOST_COLUMNS = (1 << 20) - 1, 1 << 14
local NARROWEST, WIDEST, FILTER_BUTTON, MEASURED_ROWS = 8, 60, 3, 1000
local LARGEST_WHOLE = 999999999999999 -- a spreadsheet keeps 15 digits

-- Before March 1900 spreadsheets disagree about the day.
local EPOCH, FIRST_MOMENT = dates.moment(1899, 12, 30), dates.moment(1900, 3, 1)
local END_OF_DATES = dates.moment(10000, 1, 1)

local STYLES = {
  plain = {},
  heading = {is_bold = true, fill = 0xDDE3EC},
  bold = {is_bold = true},
  late = {ink = 0x9C0006, fill = 0xFFC7CE},
  good = {ink = 0x006100, fill = 0xC6EFCE},
  frozen = {ink = 0x404040, fill = 0xE4E4E4},
  note = {ink = 0x595959},
  wrap = {wraps = true},
  percent = {number_format = "0%"},
  decimal = {number_format = "0.00"},
}

-- Each of these returns what is stored, its number format, and the text that it is as wide as.
local function stored_date(moment, has_time)
  local shown = has_time and dates.format(moment) or dates.format_day(moment)
  if moment < FIRST_MOMENT or moment >= END_OF_DATES then return shown, "@", shown end

  local clock = moment % 60 == 0 and " hh:mm" or " hh:mm:ss"
  return (moment - EPOCH) / dates.DAY, "yyyy-mm-dd" .. (has_time and clock or ""), shown
end

local function stored_time(seconds)
  local shown = dates.format_time(math.floor(math.abs(seconds) + 0.5))
  if seconds < 0 then return "-" .. shown, "@", shown end -- Excel shows no negative times

  local hours = seconds < dates.DAY and "hh" or "[h]"
  return seconds / dates.DAY, hours .. (seconds % 60 == 0 and ":mm" or ":mm:ss"), shown
end

local function stored_value(value)
  if type(value) == "string" then return value, "@", value end
  if type(value) ~= "number" then return value, nil, "FALSE" end

  local is_too_long = math.type(value) == "integer" and math.abs(value + 0.0) > LARGEST_WHOLE
  if is_too_long or value - value ~= 0 then return stored_value(format.exact(value)) end
  return value, nil, "-1234.567"
end

local function stored(cell)
  if type(cell) ~= "table" then return stored_value(cell) end
  if cell.moment then return stored_date(cell.moment, true) end
  if cell.day then return stored_date(cell.day - cell.day % dates.DAY, false) end
  if cell.time then return stored_time(cell.time) end
  return stored(cell.value)
end

-- Returns a function that gives the writer's number for a style with a number format.
local function style_numbers(writer)
  local known = {}
  return function(name, number_format)
    local key = name .. (number_format or "")
    if not known[key] then
      local style = STYLES[name] or errors.unknown("style", name, tables.keys(STYLES))
      known[key] = writer:add_style(tables.merge(style, {number_format = number_format}))
    end
    return known[key]
  end
end

local function fitting_width(sheet, column)
  local width = format.width(text.valid(sheet.columns[column].heading)) + FILTER_BUTTON
  for row = 1, math.min(#sheet.rows, MEASURED_ROWS) do
    local _, _, shown = stored(sheet.rows[row][column])
    width = math.max(width, format.width(text.valid(shown)) + 2)
  end
  return math.max(NARROWEST, math.min(width, WIDEST))
end

local function check_size(sheet, grid)
  if #sheet.rows > MOST_ROWS or #sheet.columns > MOST_COLUMNS then
    errors.fail("cannot write %s: the sheet %s has %s and %s, and a workbook takes 1,048,575 and "
      .. "16,384; write CSV instead", grid.origin, errors.describe(grid.sheet),
      format.quantity(#sheet.rows, "row"), format.quantity(#sheet.columns, "column"))
  end
end

local function add_sheet(writer, style_number, sheet, grid)
  local function put(line, column, cell)
    local value, number_format = stored(cell)
    if type(value) == "string" then
      value = xlsx_text.of_cell(value) or errors.fail("cannot write %s: the text is longer than "
        .. "the 32,767 letters that a cell takes", grid:place(line, column))
    end

    local style = type(cell) == "table" and cell.style or "plain"
    writer:put(line, column, value, style_number(style, number_format))
  end

  check_size(sheet, grid)
  local widths = tables.map(sheet.columns, function(column, index)
    return column.width or fitting_width(sheet, index)
  end)
  writer:add_sheet(grid.sheet, widths, #sheet.rows)

  for index, column in ipairs(sheet.columns) do
    put(1, index, {value = column.heading, style = "heading"})
  end
  for index, row in ipairs(sheet.rows) do
    for column = 1, #sheet.columns do
      if row[column] ~= nil then put(index + 1, column, row[column]) end
    end
  end
end

local function open_writer(path, scratch)
  local writer, cause = core.workbook_writer(scratch)
  return writer or errors.fail("cannot write %s: %s", path, cause)
end

---Raises now, before long work, if the library is missing. It changes nothing.
---@param path string
function xlsx_writer.check_available(path)
  open_writer(path, path)
end

---Replaces the file atomically. Each sheet gets a bold row of headings, frozen and with a filter.
---@param path string
---@param sheets WrittenSheet[]
function xlsx_writer.write(path, sheets)
  -- The library can only write to a file of its own.
  local scratch = os.tmpname()
  core.finally(function()
    local writer = open_writer(path, scratch)
    local style_number = style_numbers(writer)
    local names = xlsx_text.sheet_names(tables.pluck(sheets, "name"))
    for index, sheet in ipairs(sheets) do
      add_sheet(writer, style_number, sheet, Grid.new {origin = path, sheet = names[index]})
    end

    local closed, cause = writer:close()
    if not closed then errors.fail("cannot write %s: %s", path, cause) end
    files.write(path, files.read(scratch))
  end, function() os.remove(scratch) end)
end

return xlsx_writer
