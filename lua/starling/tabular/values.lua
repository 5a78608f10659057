-- Turns the text of cells into numbers and dates. A column is judged as a whole, and what it leaves
-- open, such as the meaning of 1,234, is decided by the rest of the file or else refused.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local dates = require "starling.tabular.dates"
local numerals = require "starling.tabular.numerals"

---@alias Cell string|number|boolean|nil

---@class Column
---@field key ColumnKey
---@field cells Cell[] by row, with holes where they are empty
---@field kinds table<integer, CellKind> by row, what a workbook says that they are
---@field position integer in the grid
---@field kind "number"|"date"|"text"|nil
---@field first table<string, integer>? the first row with each form of that kind

---@class Body the part of a grid below its headings
---@field grid Grid
---@field columns Column[]
---@field lines integer[] of each row

local values = {}

local REMEMBERED = 4000

local MISSING = {"", "NA", "na", "N/A", "n/a", "n.a.", "NaN", "nan", "NAN", "-nan", "#N/A", "NULL",
  "null", "None", "-", "–", "—"}

-- Per kind: how cells are read, the option that decides how, and the two conventions.
local KINDS = {
  number = {cells = numerals, option = "decimal", ".", ",",
    doubt = "could have decimals or thousands"},
  date = {cells = dates, option = "dates", "dmy", "mdy",
    doubt = "could have the day or the month first"},
}

---What stands for no value among numbers or dates, as a set.
---@param more string[]? the user's own marks
---@return table<string, boolean>
function values.missing_marks(more)
  local marks = {}
  for _, mark in ipairs(tables.extend(tables.extend({}, MISSING), more or {})) do
    marks[mark] = true
  end
  return marks
end

local function describe(column, row)
  return ("%s in column '%s'"):format(errors.describe(column.cells[row]), column.key)
end

local function typing(column, kind)
  local key = type(column.key) == "string" and column.key:match("^[%a_][%w_]*$")
  return ('types = {%s = "%s"}'):format(key or ("[%q]"):format(column.key), kind)
end

-- Dates and names recur, and are slow to judge. Measurements do not, so the memory is small.
local function remembering(judge, convention)
  local known, room = {}, REMEMBERED
  return function(cell)
    local verdict = known[cell]
    if verdict ~= nil then return verdict end

    verdict = judge(cell, convention) or false
    if room > 0 then known[cell], room = verdict, room - 1 end
    return verdict
  end
end

-- The first row with each form, and whether at least half of the cells have one. What a workbook
-- has typed needs no judging, and its errors have no say.
local function survey(body, column, kind, missing, is_demanded)
  local form_of = remembering(KINDS[kind].cells.form)
  local cells, kinds, count = column.cells, column.kinds, #body.lines
  local first, lead = {}, 0
  for row = 1, count do
    local cell, typed = cells[row], kinds[row]
    if cell and not missing[cell] and typed ~= "error" then
      local form = typed == kind and "plain" or not typed and form_of(cell)
      if form and not first[form] then first[form] = row end
      lead = lead + (form and 1 or -1)
      if lead < row - count and not is_demanded then break end -- the rest cannot make up for it
    end
  end
  return first, next(first) ~= nil and lead >= 0
end

local function classify(body, column, wanted, missing)
  column.kind = "text"
  for _, kind in ipairs(wanted and {KINDS[wanted] and wanted} or {"number", "date"}) do
    local first, is_usual = survey(body, column, kind, missing, wanted ~= nil)
    if wanted or is_usual and not first.code then
      column.kind, column.first = kind, first
      return
    end
  end
end

-- The convention that the columns of a kind show, if they agree; and whether any shows one.
local function shown_by_file(body, kind)
  local shown = {}
  for _, column in ipairs(body.columns) do
    for _, convention in ipairs(column.kind == kind and KINDS[kind] or {}) do
      if column.first[convention] then shown[convention] = true end
    end
  end
  local found = tables.keys(shown)
  return #found == 1 and found[1] or nil, #found > 0
end

-- Where no number shows the mark, the delimiter does, if the doubtful cells use its usual one.
-- But 950 above 1.200 looks like thousands, unless commas are taken up as delimiters.
local function mark_by_delimiter(body, column)
  local delimiter, first = body.grid.delimiter, column.first
  if body.grid.sheet then return nil end

  local usual = delimiter == ";" and "," or "."
  if first.grouped then return numerals.read(column.cells[first.grouped], usual) and usual end
  if first.plain and delimiter ~= "," then return nil end

  for row = first.either, #body.lines do
    local cell = column.cells[row]
    local is_unusual = cell and not cell:find(usual, 1, true)
    if is_unusual and numerals.form(cell) == "either" then return nil end
  end
  return usual
end

local function convention_of(body, column, file)
  local kind, first = KINDS[column.kind], column.first
  local one, other = first[kind[1]], first[kind[2]]
  local choice = ('%s = "%s" or "%s"'):format(kind.option, kind[1], kind[2])
  if one and other then
    local earlier, later = math.min(one, other), math.max(one, other)
    body.grid:fail_at(body.lines[later], column.position,
      "%s is not written like %s on line %d; mend one, or say %s",
      describe(column, later), errors.describe(column.cells[earlier]), body.lines[earlier],
      typing(column, "text"))
  end
  if one or other then return one and kind[1] or kind[2] end

  local doubt = first.either or first.grouped
  if not doubt then return kind[1] end
  return file.convention
    or column.kind == "number" and not file.shows_any and mark_by_delimiter(body, column)
    or body.grid:fail_at(body.lines[doubt], column.position, "%s %s; say %s, or %s",
      describe(column, doubt), first.either and kind.doubt or "could be a number or a list",
      choice, typing(column, "text"))
end

local function warn_of_lists(body, column)
  local row = column.first[","]
  if row and body.grid.delimiter == "," then
    body.grid:warn(body.lines[row], '%s is read with a decimal comma; say decimal = ",", or %s if '
      .. "it is a list", describe(column, row), typing(column, "text"))
  end
end

local function typed_value(cell, typed)
  if typed == "number" then return tonumber(cell) end
  return cell
end

-- Returns the first row whose cell has to stay text.
local function convert(body, column, convention, missing)
  local read = remembering(KINDS[column.kind].cells.read, convention)
  local cells, kinds, stray = column.cells, column.kinds, nil
  for row = 1, #body.lines do
    local cell, typed = cells[row], kinds[row]
    if missing[cell] then
      cells[row] = nil
    elseif typed == column.kind then
      cells[row] = typed_value(cell, typed)
    elseif cell then
      local value = not typed and read(cell)
      cells[row] = value or cell
      if not value then stray = stray or row end
    end
  end
  return stray
end

local function report_stray(body, column, row, is_demanded)
  local line, grid = body.lines[row], body.grid
  local report = is_demanded and grid.fail_at or grid.warn_at
  report(grid, line, column.position, "%s is not a %s%s; if it means no value, list it in "
    .. "'missing'; skip = {%d} leaves out the line%s", describe(column, row), column.kind,
    is_demanded and "" or ", and stays text", line,
    is_demanded and "" or (", and %s keeps the column as text"):format(typing(column, "text")))
end

-- Among text, a workbook's booleans keep their type, and its errors must not pass for names.
local function convert_among_text(body, column, missing, is_demanded)
  local cells, first_error = column.cells, math.huge
  for row, typed in pairs(column.kinds) do
    if typed == "boolean" and not is_demanded then
      cells[row] = cells[row] == "TRUE"
    elseif typed == "error" and missing[cells[row]] then
      cells[row] = nil
    elseif typed == "error" then
      first_error = math.min(first_error, row)
    end
  end

  if cells[first_error] then
    body.grid:warn_at(body.lines[first_error], column.position, "%s is an error, and stays text; "
      .. "if it means no value, list it in 'missing'", describe(column, first_error))
  end
end

---Changes the cells in place.
---@param body Body
---@param given TableOptions
function values.convert(body, given)
  local missing, types = values.missing_marks(given.missing), given.types or {}
  for _, column in ipairs(body.columns) do
    classify(body, column, types[column.key], missing)
  end

  local files = {}
  for kind in pairs(KINDS) do
    local convention, shows_any = shown_by_file(body, kind)
    files[kind] = {convention = convention, shows_any = shows_any}
  end

  for _, column in ipairs(body.columns) do
    if column.kind == "text" then
      convert_among_text(body, column, missing, types[column.key] ~= nil)
    else
      local convention = given[KINDS[column.kind].option]
      if not convention then
        convention = convention_of(body, column, files[column.kind])
        warn_of_lists(body, column)
      end

      local stray = convert(body, column, convention, missing)
      if stray then report_stray(body, column, stray, types[column.key] ~= nil) end
    end
  end
end

return values
