-- A sheet of the workbook, and its cells as values. A cell that is wrong adds a fault and is nil.
local core = require "starling.core"
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"
local timeline = require "starling.shop.timeline"
local numerals = require "starling.tabular.numerals"

---@class BookSheet
---@field kind BookSheetKind
---@field label string
---@field grid Grid?
---@field header GridRow?
---@field rows GridRow[] none if the workbook lacks the sheet
---@field columns table<string, integer> by role
---@field factors table<string, number> by role, from the unit in its heading to the workbook's
---@field is_unreadable boolean? so nothing can be said of what it lacks
---@field faults Faults
---@field conventions Conventions
local Sheet = {NEEDS_START = "give a start and a unit in Settings, or --start and --unit"}
Sheet.__index = Sheet

local LARGEST = 1e15
local NO_VALUE = {["-"] = true, ["–"] = true, ["—"] = true}
local SPREADSHEET_EPOCH, NEAR_DAYS = dates.moment(1899, 12, 30), 3650

local ANSWERS = {}
for word in ("yes y true 1 ja j wahr oui vrai si verdadero"):gmatch("%S+") do
  ANSWERS[word] = true
end
for word in ("no n false 0 nein falsch non faux falso"):gmatch("%S+") do
  ANSWERS[word] = false
end

---@param kind BookSheetKind
---@param found SheetSource?
---@param faults Faults
---@return BookSheet
function Sheet.new(kind, found, faults)
  return setmetatable({kind = kind, label = found and found.label or kind.name, rows = {},
    columns = {}, factors = {}, faults = faults, grid = found and found.open()}, Sheet)
end

---Takes in the rows, if the workbook has this sheet.
function Sheet:load()
  if not self.grid then return end

  local rows = self.rows
  for row in self.grid.rows() do
    if not row.is_comment then rows[#rows + 1] = row end
    if #rows > core.most_modes then limits.check(self.faults.origin, {modes = #rows}) end
  end
end

function Sheet:give_up()
  self.rows = {}
  self.is_unreadable = true
end

---A row in words, to follow the workbook's name.
---@param row GridRow
---@return string
function Sheet:place(row)
  return (self.grid.sheet and "%s, row %d" or "%s:%d"):format(self.label, row.line)
end

---@param row GridRow
---@param column string|integer|nil a role, or a column's number
---@param message string
---@param ... any a function stands for its result
function Sheet:fault(row, column, message, ...)
  local arguments = {...}
  self.faults:add(self.label .. "!" .. tostring(column), function()
    local values = tables.map(arguments, function(value)
      return type(value) == "function" and value() or value
    end)
    local number = math.type(column) and column or self.columns[column]
    return self.grid:place(row.line, number) .. ": " .. message:format(table.unpack(values))
  end)
end

---A fault that begins with the cell's text.
---@param row GridRow
---@param role string
---@param cause string
---@param ... any
function Sheet:reject(row, role, cause, ...)
  self:fault(row, role, "%s " .. cause, errors.describe(row.cells[self.columns[role]]), ...)
end

---@param row GridRow
---@param role string
---@return CellKind?
function Sheet:kind_of(row, role)
  return row.kinds and row.kinds[self.columns[role]]
end

---@param row GridRow
---@param role string
---@return boolean
function Sheet:is_empty(row, role)
  local cell = row.cells[self.columns[role]]
  return cell == nil or cell == "" or NO_VALUE[cell] == true
end

---Whether the cells are filled. Each that is not is a fault.
---@param row GridRow
---@param ... string roles
---@return boolean
function Sheet:demand(row, ...)
  local has_all = true
  for _, role in ipairs {...} do
    if self:is_empty(row, role) then
      self:fault(row, role, "'%s' is empty", role)
      has_all = false
    end
  end
  return has_all
end

---@param row GridRow
---@param role string
---@return string?
function Sheet:text(row, role)
  if self:is_empty(row, role) then return nil end

  local cell = row.cells[self.columns[role]]
  if self:kind_of(row, role) == "error" or cell == "#N/A" or cell:find("^#[%u/0]+[!?]$") then
    return self:reject(row, role, "is a formula's error")
  end
  return cell
end

---@param row GridRow
---@param role string
---@return Name?
function Sheet:name(row, role)
  local text = self:text(row, role)
  return text and names.parse(text)
end

---@param row GridRow
---@param role string
---@return boolean?
function Sheet:answer(row, role)
  local text = self:text(row, role)
  local answer = text and ANSWERS[names.likeness(text)]
  if text and answer == nil then self:reject(row, role, "is neither yes nor no") end
  return answer
end

-- Between commas, 1.125 has decimals. But a quantity of 1.200 is as likely a whole number.
local function decimal_mark(sheet, role, text, form)
  if form == "." or form == "," then return form end
  if form == "grouped" then return text:find(",", 1, true) and "." or "," end
  if form ~= "either" then return "." end

  local is_usual = sheet.grid.delimiter == "," and role ~= "quantity" and not text:find(",")
  return sheet.conventions.decimal or is_usual and "." or nil
end

---A number of 0 or more.
---@param row GridRow
---@param role string
---@param may_be_percent boolean?
---@return number?
function Sheet:number(row, role, may_be_percent)
  local text = self:text(row, role)
  if not text then return nil end

  local percent = may_be_percent and text:match("^(.-) ?%%$")
  local number = self:kind_of(row, role) == "number" and tonumber(text)
  if not number then
    text = percent or text
    local form = numerals.form(text)
    local mark = decimal_mark(self, role, text, form)
    if not mark then
      return self:reject(row, role, "could have decimals or thousands; in Settings, set decimal "
        .. "to point or comma")
    end
    number = form and numerals.read(text, mark)
  end

  if not number then return self:reject(row, role, "is not a number") end
  if number < 0 then return self:reject(row, role, "is below 0") end
  if number > LARGEST then return self:reject(row, role, "is too large") end
  return percent and number / 100 or number
end

---In the workbook's unit.
---@param row GridRow
---@param role string
---@return number?
function Sheet:duration(row, role)
  local unit = self.conventions.unit
  if unit and self:kind_of(row, role) == "time" then
    local hours, minutes, seconds = self:text(row, role):match("^(%d+):(%d+):?([%d.]*)$")
    if hours then
      return (3600.0 * hours + 60 * minutes + (tonumber(seconds) or 0)) / timeline.SECONDS[unit]
    end
  end

  local number = self:number(row, role)
  return number and number * (self.factors[role] or 1)
end

-- A date that has lost its format is a count of days, and some systems write 20270205.
local function resembles_date(number, origin)
  local year = dates.civil(origin)
  return math.abs(number - (origin - SPREADSHEET_EPOCH) / dates.DAY) < NEAR_DAYS
    or math.abs(number // 10000 - year) <= 1
end

local function numeric_instant(sheet, row, role)
  local number, origin = sheet:duration(row, role), sheet.conventions.origin
  if not (number and origin) then return number, number end

  if resembles_date(number, origin) then
    return sheet:reject(row, role, "may be a date without its format; write it as 2027-02-05")
  end
  return number, origin + number * timeline.SECONDS[sheet.conventions.unit or "seconds"]
end

---@param row GridRow
---@param role string
---@param is_end boolean? whether a date alone means the end of that day
---@return Instant? instant a date is ISO text
---@return number? position by which instants can be compared
function Sheet:instant(row, role, is_end)
  local text, conventions = self:text(row, role), self.conventions
  if not text then return nil end
  if numerals.form(text) then return numeric_instant(self, row, role) end

  local moment, detail = dates.parse(text, conventions.order)
  if not moment then return self:reject(row, role, "%s", detail) end
  if not conventions.has_start then
    return self:reject(row, role, "is a date, so " .. Sheet.NEEDS_START)
  end

  local has_time = detail
  if has_time then return dates.format(moment), moment end
  return dates.format_day(moment), moment + (is_end and dates.DAY or 0)
end

---@param row GridRow
---@param role string
---@return string? time of day, as "06:00"
function Sheet:time_of_day(row, role)
  local text = self:text(row, role)
  if not text then return nil end

  local seconds, cause = dates.parse_time(text:find("^%d%d?$") and text .. ":00" or text)
  if not seconds then return self:reject(row, role, "%s", cause) end
  return dates.format_time(seconds)
end

return Sheet
