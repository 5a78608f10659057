-- Reads a table of other people's results, from a CSV file, a workbook or a list of rows.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local encodings = require "starling.tabular.encodings"
local Workbook = require "starling.tabular.workbook"
local worksheet = require "starling.tabular.worksheet"
local Sheet = require "starling.shop.sheet"
local measures = require "starling.experiment.measures"

---@class PublishedRow
---@field solver string
---@field problem string
---@field dim integer
---@field mean number
---@field std number?
---@field runs integer?
---@field evals integer? the budget
---@field measure string? the problem's usual one, if it is missing
---@field place string where it stands, for messages

local published = {}

local fields = {
  {name = "solver", kind = "text"},
  {name = "problem", kind = "text"},
  {name = "suite", kind = "text"},
  {name = "function", kind = "count", low = 1},
  {name = "dim", kind = "count", low = 1},
  {name = "mean", kind = "number"},
  {name = "mean_error", kind = "number", low = 0},
  {name = "std", kind = "number", low = 0},
  {name = "runs", kind = "count", low = 1},
  {name = "evals", kind = "count", low = 1},
  {name = "measure", kind = "choice", choices = measures.names},
}

local ALIASES = {algorithm = "solver", d = "dim", dimension = "dim", sd = "std", budget = "evals",
  evaluations = "evals", maxfes = "evals", max_fes = "evals"}

local BLANK = {[""] = true, ["-"] = true, ["–"] = true, ["—"] = true, na = true, ["n/a"] = true}

local TITLE_LINES = 40

local NEEDED = "solver, problem (or suite and function), dim and mean (or mean_error)"

local function field_name(heading)
  local name = tostring(heading):lower():gsub("%s+", "_")
  return ALIASES[name] or name
end

local function missing_field(has)
  if not (has.problem or has.suite and has["function"]) then
    return has["function"] and "suite" or "problem"
  end
  return not has.solver and "solver" or not has.dim and "dim"
    or not (has.mean or has.mean_error) and "mean" or nil
end

local function checked_row(given, place)
  local row = options.check(fields, given, place)
  local missing = missing_field(row)
  if missing then errors.fail("%s: the row has no '%s'; it needs %s", place, missing, NEEDED) end
  if row.mean_error and (row.mean or (row.measure or "error") ~= "error") then
    errors.fail("%s: 'mean_error' cannot stand beside 'mean' or another 'measure'", place)
  elseif row.problem and row.suite then
    errors.fail("%s: give 'problem', or 'suite' and 'function', but not both", place)
  end

  if row.mean_error then row.mean, row.measure = row.mean_error, "error" end
  row.solver = text.valid(row.solver)
  row.problem = row.problem or ("%s/f%d"):format(row.suite:lower(), row["function"])
  row.place = place
  return row
end

local function rows_of_list(list)
  if not tables.is_list(list) then
    errors.fail("'published' must be a path, or a list of rows with %s; got %s", NEEDED,
      errors.describe(list))
  end
  return tables.map(list, function(row, index)
    local place, named = ("published[%d]"):format(index), {}
    for key, value in pairs(options.argument(place, "a row", "table", row)) do
      named[type(key) == "string" and field_name(key) or key] = value
    end
    return checked_row(named, place)
  end)
end

local function names_solver(headings)
  return tables.position(tables.map(headings, field_name), "solver")
end

-- A title or comments may stand above the headings.
local function open_sheet(source, path)
  local skipped = 0
  for at, line in source:gmatch("()([^\n]*\n?)") do
    local header = Sheet.find_header(line)
    if header and names_solver(header.headings) then
      header.body = header.body + at - 1
      header.line, header.body_line = header.line + skipped, header.body_line + skipped
      return Sheet.open(source, path, header)
    end

    skipped = skipped + 1
    if skipped == TITLE_LINES then break end
  end
  errors.fail("%s:1: expected the headings %s", path, NEEDED)
end

local function columns_by_field(headings, place)
  local columns = {}
  for column, heading in ipairs(headings) do
    local name = field_name(heading)
    if columns[name] then errors.fail("%s: two columns are the '%s'", place, name) end
    columns[name] = tables.named(fields, name) and column
  end

  local missing = missing_field(columns)
  if missing then
    errors.fail("%s: there is no '%s' among the headings %s; a published table needs %s", place,
      missing, format.printable(format.clip(table.concat(headings, ", "), 400)), NEEDED)
  end
  return columns
end

-- Text that is no number stays text, and is then refused by name.
local function value_of(field, cell, delimiter)
  if field.kind == "text" or field.kind == "choice" then return cell ~= "" and cell or nil end
  if BLANK[cell:lower()] then return nil end

  local numeral = cell:gsub("−", "-")
  if field.name == "function" then numeral = numeral:gsub("^[Ff]", "") end
  if delimiter == ";" then numeral = numeral:gsub(",", ".") end
  return not numeral:find("[,xX]") and tonumber(numeral) or cell
end

local function add_row(rows, columns, cells, place, delimiter)
  local given = {}
  for _, field in ipairs(fields) do
    given[field.name] = value_of(field, cells[columns[field.name]] or "", delimiter)
  end

  -- A paper's table may have gaps.
  if given.mean or given.mean_error then table.insert(rows, checked_row(given, place)) end
end

local function rows_of_text(source, path)
  local sheet, rows = open_sheet(source, path), {}
  local columns = columns_by_field(sheet.headings, ("%s:%d"):format(path, sheet.line))
  for cells, line in sheet:rows() do
    add_row(rows, columns, cells, ("%s:%d"):format(path, line), sheet.delimiter)
  end
  return rows
end

-- Returns whether the grid has such a table.
local function add_rows_of_grid(rows, grid)
  local columns
  for row in grid.rows() do
    if columns then
      add_row(rows, columns, row.cells, grid:place(row.line))
    elseif row.line > TITLE_LINES then
      break
    elseif names_solver(row.cells) then
      columns = columns_by_field(row.cells, grid:place(row.line))
    end
  end
  return columns ~= nil
end

-- Every visible sheet with the headings counts, as there is often one for each dimension.
local function rows_of_workbook(book)
  local rows, has_table = {}, false
  for index, sheet in ipairs(book.sheets) do
    if not sheet.is_hidden then
      has_table = add_rows_of_grid(rows, worksheet.open(book, {sheet = index}, true)) or has_table
    end
  end
  if not has_table then errors.fail("%s: no sheet has the headings %s", book.path, NEEDED) end
  return rows
end

local function rows_of_file(path)
  local bytes = files.read(path)
  if text.is_archive(bytes) then return rows_of_workbook(Workbook.open(bytes, path)) end

  return rows_of_text(encodings.decode(bytes, path, nil, "save it as UTF-8"), path)
end

local function only(rows, quote)
  local wanted = tables.is_list(quote) and quote[1] and quote or {quote}
  local known = tables.distinct(tables.pluck(rows, "solver"))
  for _, name in ipairs(wanted) do
    if not tables.position(known, options.argument("published", "quote", "text", name)) then
      errors.unknown("solver", name, known, "the published table")
    end
  end
  return tables.map(rows, function(row) return tables.position(wanted, row.solver) and row end)
end

---@param source string|table<string, string|number>[] a path, or rows by the same headings
---@param quote (string|string[])? the solvers to keep
---@return PublishedRow[]
function published.read(source, quote)
  local is_path = type(source) == "string"
  local rows = is_path and rows_of_file(options.argument("published", "path", "text", source))
    or rows_of_list(source)
  if not rows[1] then
    errors.fail("%s has no row with a mean", is_path and format.printable(source) or "'published'")
  end
  return quote ~= nil and only(rows, quote) or rows
end

return published
