-- Reads a plan from a workbook.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local tabular = require "starling.tabular"
local columns = require "starling.shop.columns"
local names = require "starling.shop.names"
local plan_dates = require "starling.shop.plan_dates"

local plan_sheet = {}

local NAMES, TIMES = {"job", "operation", "machine"}, {"start", "finish"}
local FIELDS = tables.extend(tables.extend({}, NAMES), TIMES)
local TITLE_ROWS = 40

---@param path string
---@return string name of the sheet that has the plan
function plan_sheet.find(path)
  local sheets = tabular.sheets(path)
  for _, name in ipairs(sheets) do
    if names.key(name) == "plan" then return name end
  end
  if #sheets == 1 then return sheets[1] end

  errors.fail("%s: which sheet has the plan, %s? Call it Plan", path,
    format.printable(format.series(sheets)))
end

local function columns_in(grid, row)
  local roles, ranks = columns.classify(row.cells)
  for _, field in ipairs(FIELDS) do
    if not roles[field] then return nil end
  end

  local at = {}
  for _, field in ipairs(FIELDS) do
    local first, second = table.unpack(roles[field])
    if second and ranks[first] == ranks[second] then
      grid:fail(row.line, "both '%s' and '%s' could be the %s; rename or remove one",
        row.cells[first], row.cells[second], field)
    end
    at[field] = first
  end
  return at
end

local function find_columns(grid, next_row)
  for _ = 1, TITLE_ROWS do
    local row = next_row()
    if not row then break end

    local at = columns_in(grid, row)
    if at then return at end
  end
  grid:fail(1, "expected a row with the headings %s", format.series(FIELDS, "and"))
end

local function read_entry(grid, row, at, shop)
  local function cell(field)
    local text = row.cells[at[field]] or ""
    if text ~= "" then return text end
    errors.fail("%s: the row has no %s", grid:place(row.line, at[field]), field)
  end

  local entry = {}
  for _, field in ipairs(NAMES) do
    entry[field] = names.parse(cell(field))
  end
  for _, field in ipairs(TIMES) do
    local text = cell(field)
    local time = plan_dates.is_date(text, shop) and text or tonumber(text)
    if not time or time == math.huge or time == -math.huge then
      errors.fail("%s: the %s must be a number or a date; got %s", grid:place(row.line, at[field]),
        field, errors.describe(text))
    end
    entry[field] = time
  end
  return entry
end

---@param path string
---@param shop Shop?
---@return Schedule
---@return fun(index: integer): string place where an entry stands in the file
function plan_sheet.read(path, shop)
  local grid = tabular.open_grid(path, {sheet = plan_sheet.find(path)})
  local next_row = grid.rows()
  local at = find_columns(grid, next_row)

  local schedule, lines = {}, {}
  for row in next_row do
    table.insert(schedule, read_entry(grid, row, at, shop))
    table.insert(lines, row.line)
  end

  plan_dates.settle(schedule, shop, path, function(index, field)
    return grid:place(lines[index], at[field])
  end)
  return schedule, function(index) return "row " .. lines[index] end
end

return plan_sheet
