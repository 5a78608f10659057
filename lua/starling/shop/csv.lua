-- A shop in one sheet: a CSV file, or a sheet of a workbook.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local build = require "starling.shop.build"
local columns = require "starling.shop.columns"
local doubts = require "starling.shop.doubts"
local headings = require "starling.shop.headings"
local layouts = require "starling.shop.layout"
local limits = require "starling.shop.limits"
local machine_lists = require "starling.shop.machine_lists"
local names = require "starling.shop.names"
local predecessors = require "starling.shop.predecessors"
local sheet_size = require "starling.shop.sheet_size"
local steps = require "starling.shop.steps"

local csv = {}

local BLANK = {[""] = true, ["-"] = true, ["–"] = true, ["—"] = true}
local DATES, EXTRA_TIMES = {"release", "due"}, {"setup", "wait"}
local HEAVIEST = 1e15

local function number_in(sheet, cells, column, line)
  return not BLANK[cells[column] or ""] and sheet:time(cells, column, line) or nil
end

-- It may stand in a job's first row only.
local function quantity_of(sheet, layout, cells, line, job)
  if not layout.quantity then return 1 end

  job.quantity = number_in(sheet, cells, layout.quantity, line) or job.quantity
    or sheet:fail_at(line, layout.quantity, "the row has no quantity")
  return job.quantity + 0.0
end

local function long_modes(sheet, layout, cells, line, quantity)
  local machine = sheet:cell(cells, layout.machine, line)
    or sheet:fail_at(line, layout.machine, "the row has no machine")
  layout.first_lines[machine] = layout.first_lines[machine] or line

  local duration = layout.duration and sheet:time(cells, layout.duration, line)
  local per_piece = layout.per_piece and number_in(sheet, cells, layout.per_piece, line)
  if not (duration or per_piece) then
    sheet:fail_at(line, layout.duration or layout.per_piece, "the row has no duration")
  end
  return {sheet.names[machine],
    (duration or 0) * (layout.is_per_piece and quantity or 1) + (per_piece or 0) * quantity}
end

local function wide_modes(sheet, layout, cells, line, quantity)
  local modes = {}
  for _, column in ipairs(layout.machines) do
    local cell = cells[column] or ""
    if BLANK[cell] then
      layout.blanks[column] = true
    elseif layout.is_guessed and cell:find("^%a") then
      sheet:fail_at(line, column, "there is no machine or duration column, so this was taken for a "
        .. "wide sheet, with a column of times for each machine; but '%s' has %s. Name the "
        .. "columns with %s and %s, or with %s", sheet.headings[column], errors.describe(cell),
        layouts.flag("machine"), layouts.flag("duration"), layouts.flag("machines", "A,B"))
    else
      local time = sheet:time(cells, column, line)
      if time > 0 then
        tables.extend(modes, {sheet.names[sheet.headings[column]], time * quantity})
      end
    end
  end

  if not modes[1] then sheet:fail(line, "no machine can do this operation") end
  return modes
end

local function add_dates(sheet, layout, cells, line, job)
  for _, role in ipairs(DATES) do
    local cell = cells[layout[role]]
    local time = sheet.has_start and cell and dates.split(cell) and cell
      or layout[role] and cell ~= "-" and sheet:time(cells, layout[role], line) or nil
    if time and time ~= (job[role] or time) then
      sheet:fail(line, "job %s has two %s dates, %s and %s", job.name, role, job[role], time)
    end
    if time and not job[role] then
      job[role], job.written = time, job.written or {}
      job.written[role] = {cell = cells[layout[role]], line = line}
    end
  end
end

-- Two orders for one product, or two products in one order, must not become one job unnoticed.
local function watch_rivals(sheet, layout, cells, line, job, operation)
  for _, column in ipairs(layout.rivals) do
    local cell = cells[column] or ""
    for _, holder in ipairs(cell ~= "" and {operation, job} or {}) do
      holder.rivals = holder.rivals or {}
      local first = holder.rivals[column] or cell
      holder.rivals[column] = first
      if sheet.keys[first] ~= sheet.keys[cell] then
        local report = holder == operation and sheet.fail or sheet.doubt
        report(sheet, line, "job %s has both '%s' and '%s' in '%s'; if those are two jobs, give "
          .. "them two names in '%s', or use %s", job.name, first, cell, sheet.headings[column],
          sheet.headings[layout.job], layouts.remedy("job", sheet.headings[column]))
      end
    end
  end
end

-- The rows of one operation or job must agree on what the model has only once for it.
local function agree(sheet, holder, role, value, line)
  if value and holder[role] and sheet.keys[value] ~= sheet.keys[holder[role]] then
    sheet:fail(line, "the %s is %s here and %s in an earlier row, but there is only one for each "
      .. "%s", role, value, holder[role], role == "weight" and "job" or "operation")
  end
  holder[role] = holder[role] or value
end

local function add_extras(sheet, layout, cells, line, job, operation)
  for _, role in ipairs(EXTRA_TIMES) do
    agree(sheet, operation, role, number_in(sheet, cells, layout[role], line), line)
  end
  local family = sheet:cell(cells, layout.family, line)
  agree(sheet, operation, "family", family and not BLANK[family] and sheet.names[family] or nil,
    line)

  agree(sheet, job, "weight", number_in(sheet, cells, layout.weight, line), line)
  if (job.weight or 0) > HEAVIEST then
    sheet:fail_at(line, layout.weight, "a weight is at most %g", HEAVIEST)
  end
  if layout.after then
    operation.awaits = tables.extend(operation.awaits or {},
      predecessors.listed(sheet:cell(cells, layout.after, line)))
  end
end

local function watch_unused(sheet, layout, cells, line)
  for _, column in ipairs(layout.unused) do
    local cell, heading = cells[column] or "", sheet.headings[column]
    if not BLANK[cell] and cell ~= "0" then
      layout.filled[column] = layout.filled[column] or columns.matter(heading) or true
    end
    if layout.filled[column] == "after" and not layout.join and predecessors.are_several(cell) then
      layout.join = {heading = heading, line = line}
    end
  end
end

local function add_row(sheet, layout, cells, line, job, step_name, count)
  local task = sheet:cell(cells, layout.description, line)
  local operation, step = steps.place(sheet, layout, job, step_name, task, line)
  watch_rivals(sheet, layout, cells, line, job, operation)

  local read_modes = layout.machine and long_modes or wide_modes
  local modes = read_modes(sheet, layout, cells, line, quantity_of(sheet, layout, cells, line, job))
  local width = layout.is_in_turn and 2 or #modes
  for at = 1, #modes, width do
    if at > 1 then operation = steps.add_operation(step, line) end
    count(operation[1] and 0 or 1, width // 2)
    table.move(modes, at, at + width - 1, #operation + 1, operation)
    operation.description = operation.description or task
    if sheet.named then add_extras(sheet, layout, cells, line, job, operation) end
  end

  add_dates(sheet, layout, cells, line, job)
  watch_unused(sheet, layout, cells, line)
  layout.rows = layout.rows + 1
end

local function read_jobs(sheet, layout, count)
  local jobs, by_name, above = {}, {}, {}
  -- Merged cells are saved as one value with blanks below it.
  local function name_in(cells, role, line)
    local cell = sheet:cell(cells, layout[role], line)
    if cell then
      above[role] = sheet.names[cell]
    else
      layout.filled_line = layout.filled_line or line
    end
    return above[role] or sheet:fail_at(line, layout[role], "the row has no %s", role)
  end

  for cells, line in sheet:rows() do
    local name = name_in(cells, "job", line)
    local key = sheet.keys[name]
    if not by_name[key] and type(key) == "string" and not key:find("%d")
      and tables.position(headings.totals, names.likeness(key)) then
      sheet:fail(line, "this looks like a row of totals; remove it")
    end

    local job = by_name[key] or {name = name, by_name = {}}
    if not job[1] then jobs[#jobs + 1], by_name[key] = job, job end
    if job ~= above.owner then above.owner, above.operation = job, nil end
    add_row(sheet, layout, cells, line, job, layout.operation and name_in(cells, "operation", line),
      count)
  end

  if not jobs[1] then sheet:fail(sheet.line, "there are no rows below the header") end
  return jobs, by_name
end

---@param sheet Sheet
---@param choices ShopChoices
---@return Shop
function csv.read(sheet, choices)
  local dating = choices.dating or {}
  if dating.shifts then
    errors.fail("%s: a sheet gives no machine a shift, so it takes no 'shifts'", sheet.origin)
  end
  sheet.readings, sheet.has_start = choices.readings or {}, dating.start ~= nil
  sheet.taken_for = "a shop in one sheet"

  -- The layout also collects what the rows show about the columns.
  local layout = tables.merge(layouts.find(sheet),
    {first_lines = {}, blanks = {}, filled = {}, rows = 0})
  local reading = layouts.describe(sheet, layout)
  sheet.taken_for = "a sheet with " .. reading
  sheet_size.check(sheet, layout)

  local count = limits.counter(sheet.origin)
  local jobs, by_name = read_jobs(sheet, layout, count)
  local lists = machine_lists.find(sheet, layout.first_lines)
  for _, job in ipairs(jobs) do
    steps.finish(sheet, layout, job)
    if next(lists) then machine_lists.spread(job, lists, count) end
  end
  if layout.after then predecessors.resolve(sheet, jobs, by_name) end

  doubts.raise(sheet, layout, jobs)
  if layout.filled_line then
    sheet:warn(layout.filled_line, "an empty job or operation is taken from the row above")
  end

  local shop = build(jobs, sheet.origin, layout.machines[1] and #layout.machines,
    sheet.has_start and {start = dating.start, unit = dating.unit, dates = dating.dates} or nil)
  shop.style = sheet:style()
  shop.reading = ("%s is read with %s"):format(format.printable(sheet.origin), reading)
  shop.doubts = sheet.doubts[1] and sheet.doubts
  return shop
end

return csv
