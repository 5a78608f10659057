-- A shop in one sheet of a workbook: which sheet that is, and what the others mean for the plan.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local Workbook = require "starling.tabular.workbook"
local worksheet = require "starling.tabular.worksheet"
local csv = require "starling.shop.csv"
local Sheet = require "starling.shop.sheet"

local one_sheet = {}

local function listed(sheet_names)
  return format.clip(format.printable(format.series(tables.map(sheet_names, errors.describe),
    "and")), 400)
end

local function sheets_with_cells(book)
  return tables.map(book.sheets, function(sheet)
    return not sheet.is_hidden and book:cells(sheet):row(0) and sheet.name or nil
  end)
end

local function has_shop_headings(book, name, named)
  local is_read, header = errors.try(Sheet.find_grid_header, worksheet.open(book, {sheet = name}),
    named)
  local roles = is_read and header and header.roles or {}
  return roles.job and (roles.machines or roles.machine and (roles.duration or roles.per_piece))
end

local function choose(book, filled, named)
  if not filled[2] then return filled[1] end

  local fitting = tables.map(filled, function(name)
    return has_shop_headings(book, name, named) and name or nil
  end)
  if #fitting == 1 then return fitting[1] end

  errors.fail("%s: of the sheets %s, %s job, machine and duration columns; choose one with --sheet "
    .. "NAME, or in Lua the option 'sheet'. A shop that is spread over several sheets needs a "
    .. "script that joins them", book.path, listed(filled),
    fitting[1] and "several have" or "none has")
end

---@param bytes string for which `text.is_archive` holds
---@param path string
---@param choices ShopChoices
---@return Shop
function one_sheet.read(bytes, path, choices)
  if choices.format and choices.format ~= "csv" or (choices.instance or 1) > 1 then
    errors.fail("%s: this is a workbook, so it takes --sheet, and no --format or --instance", path)
  end

  local book = Workbook.open(bytes, path)
  local filled = book.sheets[2] and sheets_with_cells(book) or {}
  -- On the command line, a place is text like a name.
  local wanted = choices.sheet or choose(book, filled, choices.columns)
  if type(wanted) == "string" and not tables.named(book.sheets, wanted) then
    wanted = wanted:find("^%d+$") and math.tointeger(tonumber(wanted)) or wanted
  end

  local grid = worksheet.open(book, {sheet = wanted})
  local header = Sheet.find_grid_header(grid, choices.columns) or grid:fail(1, "read as a shop in "
    .. "one sheet, it needs a row of three or more headings, such as job, machine and duration")
  local sheet = Sheet.open(nil, ("%s: %s"):format(path, format.printable(grid.sheet)), header)

  local others = tables.map(filled, function(name) return name ~= grid.sheet and name or nil end)
  if others[1] then
    sheet:doubt(header.line, "only the sheet %s is read, so nothing in %s is in the plan",
      errors.describe(grid.sheet), listed(others))
  end
  return csv.read(sheet, choices)
end

return one_sheet
