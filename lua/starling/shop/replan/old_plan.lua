-- Reads an old plan, as a planner may have edited it: with empty cells, and with actual times.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local tabular = require "starling.tabular"
local Draft = require "starling.shop.draft"
local names = require "starling.shop.names"
local plan_dates = require "starling.shop.plan_dates"
local plan_sheet = require "starling.shop.plan_sheet"
local schedule_file = require "starling.shop.schedule_file"
local Faults = require "starling.shop.replan.faults"
local plan_columns = require "starling.shop.replan.plan_columns"

---Times are in the shop's unit. Any field but the first two may be missing.
---@class OldRow
---@field index integer
---@field place string such as "row 7"
---@field job Name?
---@field operation Name?
---@field machine Name?
---@field actual_machine Name?
---@field start number?
---@field finish number?
---@field actual_start number?
---@field actual_finish number?
---@field due number?
---@field frozen boolean? it is marked so
---@field is_faulty true?

---@class OldPlan
---@field origin string
---@field rows OldRow[]
---@field has table<string, any> the fields for which it has a column
---@field unused string[] its other columns
---@field date_order DateOrder?
---@field faults Faults

local old_plan = {}

local NAMES = {"job", "operation", "machine", "actual_machine"}
local TIMES = {"start", "finish", "actual_start", "actual_finish"}
local MARKS = {["true"] = true, yes = true, x = true, [1] = true, [true] = true, wahr = true,
  vrai = true, verdadero = true}
local TITLE_ROWS, LARGEST_TIME = 40, 2 ^ 53

local function find_columns(grid, next_row)
  for _ = 1, TITLE_ROWS do
    local row = next_row()
    if not row then break end

    local found = plan_columns.find(row.cells)
    if plan_columns.are_complete(found) then
      if found.flaw then grid:fail(row.line, "%s", found.flaw) end
      return found
    end
  end
  grid:fail(1, "expected a plan, with the headings job, operation, machine, start and finish")
end

local function read_grid(plan, grid)
  local next_row = grid.rows()
  local found = find_columns(grid, next_row)
  plan.has, plan.unused = found.at, found.unused
  plan.unusual_mark = grid.delimiter and (grid.delimiter == ";" and "." or ",")

  for given in next_row do
    local row = {index = #plan.rows + 1, place = "row " .. given.line}
    for field, column in pairs(found.at) do
      row[field] = given.cells[column] ~= "" and given.cells[column] or nil
    end
    table.insert(plan.rows, row)
  end
end

local function is_twin(key)
  return key == "start_date" or key == "finish_date" or key == "due_date"
end

local function read_entries(plan, holder, shop)
  local listed = holder.schedule or holder
  if not tables.is_list(listed) then
    errors.fail("%s: expected a list of operations, or an object with a 'schedule'", plan.origin)
  end

  local fields = tables.cache(function(key)
    local found = plan_columns.find {tostring(key)}
    if found.flaw then errors.fail("%s: %s", plan.origin, found.flaw) end
    tables.extend(plan.unused, found.unused)
    return next(found.at) or false
  end)
  local date_of = shop.origin and plan_dates.twin_reader(holder.context, shop, plan.origin)

  for index, given in ipairs(listed) do
    local row = {index = index, place = "entry " .. index}
    given = type(given) == "table" and given or {}
    for _, key in ipairs(tables.keys(given)) do
      local field = not is_twin(key) and fields[key]
      if field and (row[field] == nil or key == field) and given[key] ~= "" then
        row[field], plan.has[field] = given[key], true
      end
    end
    if date_of then
      row.start = date_of(given, "start", index) or row.start
      row.finish = date_of(given, "finish", index) or row.finish
      row.due = given.due_date or row.due
    elseif given.start_date then
      errors.fail("%s has dates, but the shop has none; give %s", plan.origin, Draft.DATING)
    end
    plan.rows[index] = row
  end
end

local function read_file(plan, path, shop)
  if schedule_file.is_workbook(path) then
    return read_grid(plan, tabular.open_grid(path, {sheet = plan_sheet.find(path)}))
  end

  local text = files.read_text(path)
  if text:find("^%s*[%[{]") or json.resembles(text) then
    return read_entries(plan, schedule_file.parse_json(text, path), shop)
  end
  read_grid(plan, tabular.open_grid(path, {comment = false}))
end

local function date_texts(plan, shop)
  local texts = {}
  for _, row in ipairs(plan.rows) do
    for _, field in ipairs(TIMES) do
      if plan_dates.is_date(row[field], shop) then table.insert(texts, row[field]) end
    end
  end
  return texts
end

-- Returns the time, or nil and what is wrong with the value.
local function time_of(value, plan, shop)
  if plan_dates.is_date(value, shop) then
    local moment, cause = dates.parse(value, plan.date_order)
    if not moment then return nil, cause end
    return shop:time_at(moment)
  end

  if type(value) == "string" then
    local mark = value:match("^[1-9]%d?%d?([.,])%d%d%d$")
    if mark and mark == plan.unusual_mark then return nil, "could be thousands or decimals" end
    value = tonumber((value:gsub(",", ".")))
  end
  if not options.is_finite(value) then return nil, "is not a number" end
  if math.abs(value * (shop.ticks_per_unit + 0.0)) >= LARGEST_TIME then
    return nil, "is too large"
  end
  return value
end

local function settle_row(row, plan, shop)
  for _, field in ipairs(NAMES) do
    local is_name = type(row[field]) == "string" or options.is_finite(row[field])
    row[field] = is_name and names.parse(row[field]) or nil
  end
  if not (row.job and row.operation) then
    plan.faults:add(row, "it has no %s", row.job and "operation" or "job")
  end

  for _, field in ipairs(TIMES) do
    local value, cause = row[field], nil
    if value ~= nil then row[field], cause = time_of(value, plan, shop) end
    if cause then
      plan.faults:add(row, "the %s %s %s", field:gsub("_", " "), errors.describe(value), cause)
    end
  end

  -- Neither of these two is needed, so one that cannot be read is passed over.
  row.due = row.due and time_of(row.due, plan, shop)
  local duration = not plan.has.finish and row.duration and time_of(row.duration, plan, shop)
  if duration and row.start then row.finish = row.start + duration end
  row.frozen = row.frozen and MARKS[names.key(row.frozen)]
end

---What is wrong with single rows is left in the plan's `faults`.
---@param source string|table a path, a schedule, or a result that has one
---@param shop Shop
---@return OldPlan
function old_plan.read(source, shop)
  local origin = type(source) == "string" and source or "'plan'"
  local plan = {origin = origin, rows = {}, has = {}, unused = {}, faults = Faults.new(origin)}
  if type(source) == "string" then
    read_file(plan, source, shop)
  elseif type(source) == "table" then
    read_entries(plan, source, shop)
  else
    errors.fail("'plan' must be a path or a schedule; got %s", errors.describe(source))
  end
  if not plan.rows[1] then errors.fail("%s has no operations", origin) end

  local texts = date_texts(plan, shop)
  if texts[1] and not shop.origin then
    errors.fail("%s: %s is a date, but the shop has none; give %s", origin,
      format.printable(errors.describe(texts[1])), Draft.DATING)
  end
  plan.date_order = shop.date_order or dates.order_of(texts) or shop.shown_date_order
  if texts[1] then plan_dates.warn_of_lost_seconds(texts, shop, origin) end

  for _, row in ipairs(plan.rows) do
    settle_row(row, plan, shop)
  end
  return plan
end

---@param plan OldPlan
---@return number[] times all that it has
function old_plan.times(plan)
  local times = {}
  for _, row in ipairs(plan.rows) do
    for _, field in ipairs(TIMES) do
      times[#times + 1] = row[field]
    end
  end
  return times
end

return old_plan
