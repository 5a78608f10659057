-- A grid is the rows of a file, before any of them is taken for headings or any cell for a number.
local errors = require "starling.support.errors"
local format = require "starling.support.format"

---What a workbook says that a cell is, and its text among the cells of its row.
---@alias CellKind
---| "number" "12" or "1.5e-07": always with a decimal point, so `tonumber` reads it
---| "date" "2027-02-05" or "2027-02-05 14:30"
---| "time" a time of day or a duration: "06:00" or "36:00:15"
---| "boolean" "TRUE" or "FALSE"
---| "error" such as "#DIV/0!"

---@class GridRow
---@field cells string[] trimmed, without empty ones at the end
---@field kinds table<integer, CellKind>? by column, in a workbook; a cell without one is text
---@field line integer
---@field count integer of its cells; in a text file, with those empty ones
---@field is_hidden boolean? in a workbook
---@field is_comment boolean? its cells are then what follows the comment's sign

---@class Grid
---@field origin string for messages
---@field rows fun(keeps_none: boolean?): (fun(): GridRow?) goes through those that are not empty,
---from the first. If the caller keeps none of them, one table may serve for all.
---@field delimiter string? of a text file
---@field text string? likewise
---@field sheet string? its name, in a workbook
---@field last_line integer? likewise
local Grid = {}
Grid.__index = Grid

---@param fields Grid
---@return Grid
function Grid.new(fields)
  return setmetatable(fields, Grid)
end

---@param skip integer|integer[]|nil the first lines, or a list of lines
---@return fun(line: integer): boolean is_skipped
function Grid.skipping(skip)
  local listed = {}
  for _, line in ipairs(type(skip) == "table" and skip or {}) do
    listed[line] = true
  end
  local first = type(skip) == "number" and skip or 0
  return function(line) return line <= first or listed[line] end
end

---@param column integer
---@return string letters as a spreadsheet heads it: "A", "AB"
function Grid.letters(column)
  local letter = string.char(("A"):byte() + (column - 1) % 26)
  return column > 26 and Grid.letters((column - 1) // 26) .. letter or letter
end

---Names a line or a cell: "plan.xlsx: Routings!C7", or "Routings.csv:7, column C".
---@param line integer
---@param column integer?
---@return string
function Grid:place(line, column)
  local letters = column and Grid.letters(column)
  if not self.sheet then
    return ("%s:%d%s"):format(self.origin, line, letters and ", column " .. letters or "")
  end

  local sheet = format.printable(self.sheet)
  if letters then return ("%s: %s!%s%d"):format(self.origin, sheet, letters, line) end
  return ("%s: %s, row %d"):format(self.origin, sheet, line)
end

local function placed(grid, line, column, message, ...)
  local place = grid:place(line, grid.sheet and column)
  return ("%s: %s"):format(place, format.printable(message:format(...)))
end

---@param line integer
---@param message string
---@param ... any
function Grid:fail(line, message, ...)
  errors.fail("%s", placed(self, line, nil, message, ...))
end

---@param line integer
---@param message string
---@param ... any
function Grid:warn(line, message, ...)
  errors.warn("%s", placed(self, line, nil, message, ...))
end

function Grid:fail_empty()
  local empty = self.sheet and "the sheet " .. errors.describe(self.sheet) or "the file"
  errors.fail("%s: %s has no rows", self.origin, empty)
end

---As `fail`, but in a workbook it names the cell.
---@param line integer
---@param column integer
---@param message string
---@param ... any
function Grid:fail_at(line, column, message, ...)
  errors.fail("%s", placed(self, line, column, message, ...))
end

---@param line integer
---@param column integer
---@param message string
---@param ... any
function Grid:warn_at(line, column, message, ...)
  errors.warn("%s", placed(self, line, column, message, ...))
end

return Grid
