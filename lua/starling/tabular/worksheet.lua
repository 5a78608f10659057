-- A sheet of a workbook as a grid: which sheet, and which of its rows.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local Grid = require "starling.tabular.grid"

local worksheet = {}

local function listed(sheets)
  local names = tables.map(sheets, function(sheet)
    return errors.describe(sheet.name) .. (sheet.is_hidden and " (hidden)" or "")
  end)
  return format.clip(format.series(names, "and"), 400)
end

local function folded(name)
  return name:lower():match("^%s*(.*%S)") or ""
end

-- As in a spreadsheet, capitals do not matter.
local function sheet_named(book, wanted)
  local found = type(wanted) == "number" and book.sheets[wanted]
    or tables.named(book.sheets, wanted)
  for _, sheet in ipairs(book.sheets) do
    if not found and folded(sheet.name) == folded(tostring(wanted)) then found = sheet end
  end
  return found or errors.fail("%s: there is no sheet %s; the workbook has %s", book.path,
    errors.describe(wanted), listed(book.sheets))
end

-- Hidden and empty sheets are no rivals.
local function only_sheet(book, is_exact)
  local chosen, chosen_cells
  for _, sheet in ipairs(book.sheets) do
    local cells = not sheet.is_hidden and book:cells(sheet, is_exact)
    if cells and cells:row(0) then
      if chosen then
        errors.fail("%s: the workbook has the sheets %s; choose one, as in sheet = %s", book.path,
          listed(book.sheets), errors.describe(chosen.name))
      end
      chosen, chosen_cells = sheet, cells
    end
  end

  if not chosen then
    errors.fail("%s: no visible sheet has any cells; the workbook has %s", book.path,
      listed(book.sheets))
  end
  return chosen, chosen_cells
end

-- Only a row's one cell can be a comment by default, as "# of parts" is a heading.
local function mark_comment(row, sign)
  local first = row.cells[1]
  if sign == false or row.kinds[1] then return end
  if sign == nil then sign = not row.cells[2] and first:match("^#[ #]") end
  if not sign or first:sub(1, #sign) ~= sign then return end

  row.is_comment = true
  row.cells[1] = first:match("^%s*(.*)", #sign + 1)
end

---@param book Workbook
---@param given TableOptions
---@param is_exact boolean? numbers keep all their digits, and not the 15 that a spreadsheet shows
---@return Grid
function worksheet.open(book, given, is_exact)
  local sheet, cells
  if given.sheet then
    sheet = sheet_named(book, given.sheet)
    cells = book:cells(sheet, is_exact)
  else
    sheet, cells = only_sheet(book, is_exact)
  end

  local grid = Grid.new {origin = book.path, sheet = sheet.name, last_line = cells:last_line()}
  local is_skipped, has_warned = Grid.skipping(given.skip), false

  local function check(row)
    mark_comment(row, given.comment)
    if row.uncalculated and not row.is_comment then
      grid:fail_at(row.line, row.uncalculated, "the formula has not been calculated; open the "
        .. "workbook in a spreadsheet, calculate it and save it")
    end
    if row.is_hidden and not has_warned then
      has_warned = true
      grid:warn(row.line, "this row is hidden or filtered out, but all such rows are read")
    end
  end

  function grid.rows(keeps_none)
    local at, spare = 0, nil
    return function()
      local row, after = cells:row(at, spare)
      while row and is_skipped(row.line) do
        row, after = cells:row(after)
      end
      if not row then return nil end

      check(row)
      local is_marked = row.is_comment or row.is_hidden
      at, spare = after, keeps_none and not is_marked and row or nil
      return row
    end
  end
  return grid
end

return worksheet
