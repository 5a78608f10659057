-- Warnings for a sheet that can be read, but may well mean something else.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local columns = require "starling.shop.columns"
local layouts = require "starling.shop.layout"

local doubts = {}

local NOT_APPLIED = {
  {role = "quantity", text = "; a quantity is not applied: a duration must cover the whole batch"},
  {role = "setup", text = "; a setup time is not applied: add it to the duration"},
}

local function unused_columns(sheet, layout)
  local unused = layout.unused
  if not unused[1] then return end
  sheet:warn(sheet.line, "column%s %s %s not used%s", unused[2] and "s" or "",
    layouts.quoted(sheet, unused), unused[2] and "are" or "is",
    table.concat(tables.map(NOT_APPLIED, function(kind)
      return sheet.roles[kind.role] and kind.text
    end)))
end

local function routes(sheet, layout, jobs)
  if layout.machine or layout.operation then return end
  local has_choice = false
  for _, job in ipairs(jobs) do
    if job[2] then return end
    has_choice = has_choice or #job[1] > 2
  end
  if has_choice then
    sheet:doubt(sheet.line, "each job has one row, so it is one operation, and its machines "
      .. "are alternatives: only one of them is used. If it visits them in turn, give each a row")
  end
end

-- With every operation on its slowest machine, one after the other.
local function longest_plan(jobs)
  local total = 0.0
  for _, job in ipairs(jobs) do
    for _, operation in ipairs(job) do
      local longest = 0
      for at = 2, #operation, 2 do
        longest = math.max(longest, operation[at])
      end
      total = total + longest
    end
  end
  return total
end

local function is_day_and_month(cell, month_pattern)
  local day, month = cell:match("^(%d%d?)%.(" .. month_pattern .. ")%.?$")
  return day and tonumber(day) >= 1 and tonumber(day) <= 31 and tonumber(month) >= 1
    and tonumber(month) <= 12
end

-- A spreadsheet's count of days, or digits such as 20261221, in this century.
local function is_serial(time)
  return time >= 36526 and time <= 73050 or time >= 20000101 and time <= 20991231
end

local function dates(sheet, column, role, jobs)
  local dated = tables.map(jobs, function(job)
    return type(job[role]) == "number" and job[role] > 0 and job or nil
  end)
  local horizon, alike, suspect = dated[1] and longest_plan(jobs), 0, nil
  for _, job in ipairs(dated) do
    local cell = job.written[role].cell
    if is_serial(job[role]) and job[role] > 2 * horizon or is_day_and_month(cell, "%d%d") then
      alike = alike + 1
    end
    suspect = suspect or sheet.decimal[","] and is_day_and_month(cell, "%d%d?") and job
  end
  suspect = suspect or alike == #dated and dated[1]
  if suspect then
    sheet:doubt(suspect.written[role].line, "%s in '%s' looks like a date, but is read as a number; "
      .. "give the working time from the plan's start, in the unit of the durations",
      errors.describe(suspect.written[role].cell), sheet.headings[column])
  end
end

local function units(sheet, layout, column)
  local own = columns.unit(sheet.headings[column])
  local theirs = columns.unit(sheet.headings[layout.duration or layout.machines[1]])
  if own and theirs and own ~= theirs then
    sheet:doubt(sheet.line, "'%s' is in %s and the durations are in %s, but nothing is converted; "
      .. "give both in one unit", sheet.headings[column], own, theirs)
  end
end

---@param sheet Sheet
---@param layout Layout
---@param jobs DraftJob[] with the cell and line of their release and due date under `written`
function doubts.raise(sheet, layout, jobs)
  unused_columns(sheet, layout)
  routes(sheet, layout, jobs)
  for _, role in ipairs {"release", "due"} do
    if layout[role] then
      dates(sheet, layout[role], role, jobs)
      units(sheet, layout, layout[role])
    end
  end
end

return doubts
