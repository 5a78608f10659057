-- Gathers the cells below the headings into columns.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local csv = require "starling.tabular.csv"
local header = require "starling.tabular.header"

local body = {}

local MOST_CELLS = 20000000

local DELIMITER_NAMES = {[","] = "commas", [";"] = "semicolons", ["\t"] = "tabs", ["|"] = "bars",
  [csv.SPACES] = "spaces"}

local function fail_width(grid, row, width, source)
  local delimiter = grid.delimiter or ","
  grid:fail(row.line, "cut at %s, the row has %s, but %s has %d%s; see the options 'delimiter', "
    .. "'header', 'columns' and 'skip'", DELIMITER_NAMES[delimiter],
    format.quantity(#row.cells, "cell"), source, width,
    delimiter == "," and #row.cells > width and " (is there a decimal comma?)" or "")
end

local function first_row(grid)
  for row in grid.rows() do
    if not row.is_comment then return row end
  end
  errors.fail("%s: the file has no rows", grid.origin)
end

-- The keys of the columns, and what gave their number.
local function keys_of(grid, headings, given)
  if given.columns then
    if headings and #headings.cells > #given.columns then
      fail_width(grid, headings, #given.columns, "'columns'")
    end
    return given.columns, "'columns'"
  end
  if headings then
    return header.keys(grid, headings), ("the header on line %d"):format(headings.line)
  end

  local first = first_row(grid)
  return header.keys(grid, {cells = {}, count = first.count}), ("line %d"):format(first.line)
end

local function last_named(keys)
  for column = #keys, 1, -1 do
    if type(keys[column]) == "string" then return column end
  end
  return 0
end

---@param grid Grid
---@param given TableOptions
---@return Body
function body.read(grid, given)
  local headings = header.find(grid, given)
  local keys, source = keys_of(grid, headings, given)
  local columns = tables.map(keys, function(key) return {key = key, cells = {}} end)
  local top, named = headings and headings.line or 0, last_named(keys)

  local lines, short = {}, nil
  for row in grid.rows() do
    if row.line > top and not row.is_comment then
      -- Between spaces, nothing shows which cell of a short row is the empty one.
      if #row.cells > #keys or grid.delimiter == csv.SPACES and row.count < #keys then
        fail_width(grid, row, #keys, source)
      end
      if row.count < named then short = short or row end

      local index = #lines + 1
      if index * #keys > MOST_CELLS then
        grid:fail(row.line, "the table passes the limit of %s", format.quantity(MOST_CELLS, "cell"))
      end
      lines[index] = row.line
      for column, cell in ipairs(row.cells) do
        if cell ~= "" then columns[column].cells[index] = cell end
      end
    end
  end

  if short then
    grid:warn(short.line, "the row has only %d of %d cells; the last ones are taken to be empty",
      short.count, named)
  end
  return {grid = grid, lines = lines, columns = tables.map(columns, function(column)
    return (type(column.key) == "string" or next(column.cells)) and column or nil
  end)}
end

return body
