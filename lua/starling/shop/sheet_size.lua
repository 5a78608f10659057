-- Refuses a sheet past the limits before its rows are read, which would take seconds. What these
-- counts miss, the readers find.
local core = require "starling.core"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"

local sheet_size = {}

-- See src/shop/sizes.h.
local function role_letters(job, operation, machines)
  local roles = {[job] = "j", [operation or 0] = "o"}
  local last = math.max(job, operation or 0)
  for _, column in ipairs(machines) do
    roles[column], last = "m", math.max(last, column)
  end

  local letters = {}
  for column = 1, last do
    letters[column] = roles[column] or "-"
  end
  return table.concat(letters)
end

local function steps_in_text(grid, below, job, operation)
  local at = 0
  for _ = 1, below do
    at = grid.text:find("\n", at + 1, true) or #grid.text
  end

  local rows, _, steps = core.sheet_size(grid.text, at + 1, grid.delimiter,
    role_letters(job, operation, {}))
  return operation and steps or rows
end

local function steps_in_cells(grid, below, job, operation)
  if grid.last_line - below <= core.most_operations then return 0 end

  local keys = setmetatable({}, {__index = function(known, name)
    known[name] = names.key(name)
    return known[name]
  end})

  local count, steps_of, steps, above = 0, {}, nil, nil
  for row in grid.rows(true) do
    local name, step = row.cells[job] or "", row.cells[operation] or ""
    local is_data = row.line > below and not row.is_comment
    if is_data and operation and name ~= "" and name ~= above then
      local key = names.key(name)
      steps_of[key] = steps_of[key] or {}
      steps, above = steps_of[key], name
    end

    if is_data and not operation then
      count = count + 1
    elseif is_data and steps and step ~= "" and not steps[keys[step]] then
      steps[keys[step]], count = true, count + 1
    end
  end
  return count
end

---@param grid Grid
---@param below integer the line of the headings
---@param job integer its column
---@param operation integer? without this column, each row is a step
---@param origin string
function sheet_size.check_grid(grid, below, job, operation, origin)
  if grid.text and not (grid.delimiter or ""):find("^[^ ]$") then return end

  local count = grid.text and steps_in_text or steps_in_cells
  limits.check(origin, {operations = count(grid, below, job, operation)})
end

---@param sheet Sheet
---@param layout Layout
function sheet_size.check(sheet, layout)
  local reading = sheet.readings.rows
  if sheet.grid then
    if reading and not layout.operation then return end
    return sheet_size.check_grid(sheet.grid, sheet.line, layout.job, layout.operation, sheet.origin)
  end

  local rows, times, steps = core.sheet_size(sheet.text, sheet.body, sheet.delimiter,
    role_letters(layout.job, layout.operation, layout.machines))
  local are_rows_steps = not (reading or layout.operation)
    or reading and reading ~= "alternatives" and not layout.description
  limits.check(sheet.origin, {
    operations = layout.is_in_turn and times or are_rows_steps and rows or steps,
    modes = math.max(rows, times),
  })
end

return sheet_size
