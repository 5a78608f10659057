-- A CSV file or a sheet of a workbook, whose header is known by the roles that it names, and whose
-- numbers are times.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local csv = require "starling.tabular.csv"
local columns = require "starling.shop.columns"
local names = require "starling.shop.names"

---@alias SheetStyle {delimiter: string, mark: string, is_unusual: boolean?} with the decimal mark

---@class SheetHeader
---@field headings string[]
---@field line integer of the headings
---@field roles table<string, integer[]> the candidate columns for each role
---@field ranks number[]
---@field named NamedColumns?
---@field delimiter string
---@field grid Grid? of a workbook, which has no text

---@class Sheet: SheetHeader
---@field origin string
---@field readings Readings
---@field doubts string[]
---@field taken_for string? told with any refusal
---@field names table<string, Name> by cell; most occur many times
---@field keys table<Name, any> likewise
local Sheet = {}
Sheet.__index = Sheet

local TITLE_LINES, LONGEST_HEADER = 40, 100000

-- The cells as a header, if they name more roles than the best so far.
local function better_header(cells, named, best)
  if not (cells and #cells >= 3 and table.concat(cells):find("%a")) then return nil end

  local roles, ranks = columns.classify(cells, named)
  local score = #tables.keys(roles) + (roles.job and 1 or 0)
  if best and score <= best.score then return nil end
  return {headings = cells, roles = roles, ranks = ranks, score = score, named = named}
end

---Among the first lines, the one that names the most roles.
---@param text string
---@param named NamedColumns?
---@return SheetHeader?
function Sheet.find_header(text, named)
  local best, at, head = nil, 1, text:sub(1, LONGEST_HEADER)
  for line = 1, TITLE_LINES do
    for _, delimiter in ipairs(head:find("^%s*#%s", at) and {} or csv.DELIMITERS) do
      local cells, after, lines = csv.read_row(head, at, delimiter)
      local header = better_header(cells, named, best)
      if header then
        best = tables.merge(header,
          {line = line, delimiter = delimiter, body = after, body_line = line + lines})
      end
    end
    at = head:match("\n()", at)
    if not at then break end
  end
  return best
end

---As `find_header`, in a workbook.
---@param grid Grid
---@param named NamedColumns?
---@return SheetHeader?
function Sheet.find_grid_header(grid, named)
  local best, next_row = nil, grid.rows()
  for _ = 1, TITLE_LINES do
    local row = next_row()
    if not row then break end

    local header = not row.is_comment and better_header(row.cells, named, best)
    if header then best = tables.merge(header, {line = row.line, delimiter = ",", grid = grid}) end
  end
  return best
end

---Whether it has a header that no other format would have as a title.
---@param text string
---@param header SheetHeader
---@return boolean
function Sheet.is_certain(text, header)
  if text:sub(1, LONGEST_HEADER):lower():find("\n[ \t]*times%s*\n") then
    return false -- Taillard's
  end
  local roles = header.roles
  local first_row = csv.read_row(text, text:find("[^\n]", header.body) or #text + 1,
    header.delimiter)
  return roles.job and (roles.operation or roles.duration) and first_row and first_row[2] ~= nil
    and not text:find("^%s*#", text:sub(1, header.body - 2):match("^.*\n()") or 1) or false
end

---Whether it has a line of headings, with a row below it that fits them.
---@param text string
---@param header SheetHeader
---@return boolean
function Sheet.resembles(text, header)
  local row = csv.read_row(text, header.body, header.delimiter)
  if not row then return false end

  local may_end_in_blanks = #row >= 2 and #row < #header.headings and next(header.roles) ~= nil
  return #row == #header.headings or header.roles.job ~= nil or may_end_in_blanks
end

---@param text string? none for a workbook
---@param origin string
---@param header SheetHeader? if it has been found already
---@return Sheet
function Sheet.open(text, origin, header)
  local sheet = header or Sheet.find_header(text) or errors.fail("%s:1: expected a row of three or "
    .. "more headings, such as job,operation,machine,duration", origin)
  sheet.text, sheet.origin, sheet.doubtful, sheet.decimal, sheet.warned = text, origin, {}, {}, {}
  sheet.doubts, sheet.readings = {}, {}
  sheet.names, sheet.keys = tables.cache(names.parse), tables.cache(names.key)
  return setmetatable(sheet, Sheet)
end

local function place_of(sheet, line, column)
  return sheet.grid and sheet.grid:place(line, column) or ("%s:%d"):format(sheet.origin, line)
end

---As `fail`, but in a workbook it names the cell.
---@param line integer
---@param column integer?
---@param message string
---@param ... any
function Sheet:fail_at(line, column, message, ...)
  errors.fail("%s: %s%s", place_of(self, line, column), format.printable(message:format(...)),
    self.taken_for and (" (read as %s)"):format(self.taken_for) or "")
end

---@param line integer
---@param message string
---@param ... any
function Sheet:fail(line, message, ...)
  self:fail_at(line, nil, message, ...)
end

---Each message is given once, for its first line.
---@param line integer
---@param message string
---@param ... any
function Sheet:warn(line, message, ...)
  if self.warned[message] then return end
  self.warned[message] = true
  errors.warn("%s: %s", place_of(self, line), format.printable(message:format(...)))
end

---A warning that the plan may not be the one that is meant. The shop keeps it.
---@param line integer
---@param message string
---@param ... any
function Sheet:doubt(line, message, ...)
  if self.warned[message] then return end
  self:warn(line, message, ...)
  table.insert(self.doubts, format.printable(message:format(...)))
end

---@return string
function Sheet:listed_headings()
  return format.clip(format.printable(table.concat(self.headings, ", ")), 80)
end

---The column for a role, if there is one.
---@param role string
---@param required boolean?
---@param remedy string? for a column that is missing or in doubt
---@return integer?
function Sheet:column(role, required, remedy)
  local first, second = table.unpack(self.roles[role] or {})
  if required and not first then
    self:fail(self.line, "there is no %s column among the headings: %s; %s", role,
      self:listed_headings(), remedy or ("call one '%s'"):format(role))
  elseif second and self.ranks[first] == self.ranks[second] then
    self:fail(self.line, "both '%s' and '%s' could be the %s; %s", self.headings[first],
      self.headings[second], role, remedy or "rename or remove one")
  end
  return first
end

-- 1.400 is a decimal only if other numbers, or else the delimiter, show that the point marks those.
local function check_marks(sheet)
  for _, marks in ipairs {{".", ","}, {",", "."}} do
    local mark, other = table.unpack(marks)
    local doubt, usual = sheet.doubtful[mark], (mark == ",") == (sheet.delimiter == ";")
    if doubt and not sheet.decimal[mark] and (sheet.decimal[other] or not usual) then
      sheet:fail(doubt.line, "%s could be thousands or decimals; save numbers without thousands "
        .. "separators", doubt.cell)
    end
  end
end

local function grid_rows(sheet)
  local next_row = sheet.grid.rows()
  return function()
    for row in next_row do
      if row.line > sheet.line and not row.is_comment then
        if #row.cells > #sheet.headings then
          sheet:fail_at(row.line, #row.cells, "this cell has no heading above it")
        end
        sheet.kinds = row.kinds
        return row.cells, row.line
      end
    end
    check_marks(sheet)
  end
end

---The rows that are not empty, with their lines.
---@return fun(): string[]?, integer?
function Sheet:rows()
  if self.grid then return grid_rows(self) end

  local at, next_line = self.body, self.body_line
  return function()
    while at <= #self.text do
      local line, cells, after, lines = next_line, csv.read_row(self.text, at, self.delimiter)
      if not cells then self:fail(line, "a quote is never closed") end
      if #cells > #self.headings then
        self:fail(line, "the row has %d cells, and the header %d%s", #cells, #self.headings,
          self.delimiter == "," and "; is there a decimal comma?" or "")
      end
      at, next_line = after, line + lines
      if cells[1] then return cells, line end
    end
    check_marks(self)
  end
end

---How the rows that were read write their cells.
---@return SheetStyle
function Sheet:style()
  local usual, other = ".", ","
  if self.delimiter == ";" then usual, other = other, usual end
  local mark = self.decimal[other] and not self.decimal[usual] and other or usual
  return {delimiter = self.delimiter, mark = mark, is_unusual = mark ~= usual}
end

local function conversion(cell)
  if cell:find("^%d+[/.-]%d+[/.-]%d") or cell:find("^%d+/%d+$")
    or cell:find("^%d+[.-] ?[%a\128-\255][%a\128-\255][%a\128-\255]") then
    return ". For a date as a release or a due date, give --start and --unit, and write it as "
      .. "2027-02-05"
  end
  return cell:find("^%d+:%d%d") and ". Write 1:30 as 1.5 hours or 90 minutes: in a spreadsheet, "
    .. "multiply by 24 or 1440 and format as a number" or ""
end

---A cell of the current row that is not empty, nor a workbook's error.
---@param cells string[]
---@param column integer?
---@param line integer
---@return string?
function Sheet:cell(cells, column, line)
  local cell = cells[column]
  if self.kinds and self.kinds[column] == "error" then
    self:fail_at(line, column, "'%s' has the error %s", self.headings[column], cell)
  end
  return cell ~= "" and cell or nil
end

---A time; nil if the cell is empty.
---@param cells string[]
---@param column integer?
---@param line integer
---@param signed boolean?
---@return number?
function Sheet:time(cells, column, line, signed)
  local cell = cells[column] or ""
  if cell == "" then return nil end
  if #cell < 16 and not cell:find("%D") then return tonumber(cell) end
  local mark = not (self.kinds and self.kinds[column] == "number") and cell:match("[.,]")
  if mark and cell:find("^[1-9]%d?%d?[.,]%d%d%d$") then
    self.doubtful[mark] = self.doubtful[mark] or {line = line, cell = cell}
  elseif mark then
    self.decimal[mark] = true
  end
  local time = cell:find("^%-?[%d.,]+%f[^%d.,][eE]?[+-]?%d*$")
    and tonumber((cell:gsub(",", ".")))
  if not time or math.abs(time) == math.huge or time < 0 and not signed then
    self:fail_at(line, column, "'%s' must be a number%s; got %s%s", self.headings[column],
      signed and "" or ", 0 or more, in the unit of the durations", errors.describe(cell),
      conversion(cell))
  end
  return time
end

return Sheet
