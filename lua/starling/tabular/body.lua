-- Gathers the cells below the headings into columns.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local csv = require "starling.tabular.csv"
local header = require "starling.tabular.header"

local body = {}

local MOST_CELLS = 20000000

local DELIMITER_NAMES = {[","] = "commas", [";"] = "semicolons", ["\t"] = "tabs", ["|"] = "bars",
  [csv.SPACES] = "spaces"}

local function fail_width(grid, row, width, source)
  if grid.sheet then
    grid:fail_at(row.line, #row.cells, "the row has %s, but %s has %d; see the options 'header', "
      .. "'columns' and 'skip'", format.quantity(#row.cells, "cell"), source, width)
  end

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
  grid:fail_empty()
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

local function new_column(key, position)
  return {key = key, position = position, cells = {}, kinds = {}}
end

-- In a workbook nothing can have shifted, so a cell beyond the headings just has none.
local function widen(columns, keys, width)
  for position = #keys + 1, width do
    keys[position] = position
    columns[position] = new_column(position, position)
  end
end

local function add_row(columns, index, row)
  local cells, kinds = row.cells, row.kinds
  for position = 1, #cells do
    local cell, column = cells[position], columns[position]
    if cell ~= "" then
      column.cells[index] = cell
      if kinds and kinds[position] then column.kinds[index] = kinds[position] end
    end
  end
end

---@param grid Grid
---@param given TableOptions
---@return Body
function body.read(grid, given)
  local headings = header.find(grid, given)
  local keys, source = keys_of(grid, headings, given)
  local columns = tables.map(keys, new_column)
  local top, named = headings and headings.line or 0, last_named(keys)

  local lines, short = {}, nil
  for row in grid.rows(true) do
    if row.line > top and not row.is_comment then
      if grid.sheet and not given.columns then widen(columns, keys, #row.cells) end

      -- Between spaces, nothing shows which cell of a short row is the empty one.
      if #row.cells > #keys or grid.delimiter == csv.SPACES and row.count < #keys then
        fail_width(grid, row, #keys, source)
      end
      if row.count < named and not grid.sheet then short = short or row end

      local index = #lines + 1
      if index * #keys > MOST_CELLS then
        grid:fail(row.line, "the table passes the limit of %s", format.quantity(MOST_CELLS, "cell"))
      end
      lines[index] = row.line
      add_row(columns, index, row)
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
