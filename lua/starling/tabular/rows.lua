-- What st.read_table returns: a plain list of rows, which also gives a column and prints itself.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local Grid = require "starling.tabular.grid"

---@alias Row table<ColumnKey, Cell>

---@class Rows
---@field [integer] Row
---@field columns ColumnKey[]
local Rows = {}
Rows.__index = Rows
Rows.__name = "starling.table"

local FIRST_SHOWN, LAST_SHOWN, WIDEST_CELL, WIDTH = 10, 5, 24, 100
local MOST_ROOM = 32 -- for a row at first, as a wide table may be mostly empty

-- For each list, its file and the line of each row. They are kept apart, so that the list holds
-- only data, and may be sorted.
local sources = setmetatable({}, {__mode = "k"})

local function is_complete(row, keys)
  for _, key in ipairs(keys) do
    if row[key] == nil then return false end
  end
  return true
end

---@param body Body
---@param needed ColumnKey[] a row without a value for each of these is left out
---@return Rows
function Rows.new(body, needed)
  local rows, lines = {columns = tables.pluck(body.columns, "key")}, {}
  local keys, cells = rows.columns, tables.pluck(body.columns, "cells")
  local room = math.min(#keys, MOST_ROOM)
  for index, line in ipairs(body.lines) do
    local row = core.record(room)
    for column = 1, #keys do
      row[keys[column]] = cells[column][index]
    end
    if is_complete(row, needed) then rows[#rows + 1], lines[row] = row, line end
  end

  local grid = body.grid -- It holds the whole file, so it is not kept.
  sources[rows] = {place = Grid.new {origin = grid.origin, sheet = grid.sheet}, lines = lines}
  return setmetatable(rows, Rows)
end

---Raises unless there is such a column.
---@param columns ColumnKey[]
---@param key any
---@param origin string
function Rows._check_key(columns, key, origin)
  if tables.position(columns, key) then return end
  if type(key) ~= "string" and type(key) ~= "number" then
    errors.fail("%s: a column is named by its heading; got %s", origin, errors.describe(key))
  end

  local names = tables.map(columns, function(name) return format.printable(tostring(name)) end)
  local listed = tables.map(names, function(name, index)
    return type(columns[index]) == "string" and ('"%s"'):format(name) or name
  end)
  errors.fail("%s: there is no column %s; there are %s", origin, errors.describe(key),
    format.clip(format.series(listed, "and"), 400))
end

local function fail_at(rows, index, message, ...)
  local source = sources[rows]
  local line = source.lines[rows[index]]
  local place = line and source.place:place(line) or source.place.origin .. ", row " .. index
  errors.fail("%s: %s", place, format.printable(message:format(...)))
end

---One column as a list. It has a value for each row, and does not mix numbers with text.
---@param key ColumnKey
---@return (string|number|boolean)[]
function Rows:column(key)
  errors.check_self(self, Rows, "rows", "column")
  Rows._check_key(self.columns, key, sources[self].place.origin)

  local list, first = {}, {}
  for index, row in ipairs(self) do
    local value = row[key]
    if value == nil then
      fail_at(self, index, "column '%s' has no value; read with drop_missing = {%q} to leave out "
        .. "such rows", key, key)
    end
    list[index] = value
    first[type(value)] = first[type(value)] or index
  end

  if first.number and first.string then
    fail_at(self, first.string, "%s in column '%s' is not a number; see the options 'missing', "
      .. "'skip' and 'types'", errors.describe(list[first.string]), key)
  end
  return list
end

local function cell_text(value)
  if value == nil then return "" end
  return type(value) == "number" and format.short(value, 10)
    or format.clip(tostring(value), WIDEST_CELL)
end

-- The rows to show, with a row of dots in place of the middle of a long table.
local function shown_rows(rows)
  if #rows <= FIRST_SHOWN + LAST_SHOWN + 1 then return rows end
  local shown = table.move(rows, 1, FIRST_SHOWN, 1, {})
  table.insert(shown, tables.cache(function() return "…" end))
  return table.move(rows, #rows - LAST_SHOWN + 1, #rows, #shown + 1, shown)
end

---@return string
function Rows:__tostring()
  local shown = shown_rows(self)
  local lines, right, used = {{}}, {}, 0
  for column, key in ipairs(self.columns) do
    local texts = {tostring(key)}
    local width = format.width(texts[1])
    for index, row in ipairs(shown) do
      local value = row
      if type(row) == "table" then value = row[key] end -- A script may have put anything there.
      texts[index + 1] = cell_text(value)
      width = math.max(width, format.width(texts[index + 1]))
      right[column] = right[column] or type(value) == "number"
    end

    used = used + width + 2
    if used > WIDTH and column > 1 then break end
    for index, text in ipairs(texts) do
      lines[index] = lines[index] or {}
      lines[index][column] = text
    end
  end

  local hidden = table.concat(self.columns, ", ", #lines[1] + 1)
  return ("%s\n%s, %s%s"):format(format.columns(lines, {right = right}),
    format.quantity(#self, "row"), format.quantity(#self.columns, "column"),
    hidden ~= "" and "; not shown: " .. format.clip(format.printable(hidden), 60) or "")
end

return Rows
