-- The steps of a job in a sheet: which rows make one operation, and the order of the operations.
-- Until `steps.finish`, a job lists the first operation of each step, and that has any `others`.
local tables = require "starling.support.tables"
local layouts = require "starling.shop.layout"
local names = require "starling.shop.names"

local steps = {}

local numbered = names.numbered

---Adds an operation to a step.
---@param step DraftOperation
---@param line integer
---@return DraftOperation
function steps.add_operation(step, line)
  local operation = {name = step.name, place = line}
  step.others = step.others or {}
  table.insert(step.others, operation)
  return operation
end

-- A second column of numbers may only count a step's alternatives, unless the first is a sequence.
local function is_other_task(sheet, layout, step, task)
  return layout.has_tasks and numbered(step.name)
    and (not numbered(task) or sheet.headings[layout.operation]:lower():find("se[qc]"))
end

local function operation_of_task(sheet, layout, job, step, task, line)
  local parts = tables.extend({step}, step.others or {})
  local last = parts[#parts]
  if not (task and last.description) then return last end

  for _, operation in ipairs(parts) do
    if sheet.keys[operation.description] == sheet.keys[task] then return operation end
  end
  if sheet.readings.rows then return steps.add_operation(step, line) end

  if is_other_task(sheet, layout, step, task) then
    sheet:doubt(line, "step %s of job %s has both '%s' and '%s', so both are done, side by side; "
      .. "--rows side-by-side confirms that, --rows in-turn does one after the other, and --rows "
      .. "alternatives only one", step.name, job.name, last.description, task)
    return steps.add_operation(step, line)
  end
  sheet:doubt(line, "step %s of job %s has both '%s' and '%s', but only one is done; --rows "
    .. "alternatives confirms that, and --rows in-turn or --rows side-by-side does both", step.name,
    job.name, last.description, task)
  return last
end

---The operation that a row belongs to, which may be new.
---@param sheet Sheet
---@param layout Layout
---@param job table
---@param name Name? of the row's step
---@param task string? its description
---@param line integer
---@return DraftOperation operation
---@return DraftOperation step
function steps.place(sheet, layout, job, name, task, line)
  local rows = sheet.readings.rows
  local step = name and job.by_name[sheet.keys[name]]
    or not name and rows and rows ~= "in-turn" and job[1]
  if not step then
    step = {name = name, place = line}
    job[#job + 1], job.by_name[sheet.keys[name or ""]] = step, step
    return step, step
  end

  if layout.machine and name and step ~= job[#job] and not (numbered(name) or rows) then
    sheet:fail(line, "job %s comes back to '%s' of line %d: another visit, or another machine for "
      .. "it? Number the operations", job.name, name, step.place)
  end

  local operation = step
  if rows ~= "alternatives" and layout.description then
    operation = operation_of_task(sheet, layout, job, step, task, line)
  elseif rows and rows ~= "alternatives" then
    operation = steps.add_operation(step, line)
  end

  if operation[1] and not layout.machine and (rows ~= "alternatives" or layout.is_in_turn) then
    sheet:fail(line, "operation %s of job %s is also on line %d", name or 1, job.name,
      operation.place)
  end
  if operation[1] then layout.merged_line = layout.merged_line or line end
  return operation, step
end

-- One name such as 20a among numbers leaves a job in the order of its rows.
local function doubt_row_order(sheet, job)
  local numbers = tables.map(job, function(operation) return (numbered(operation.name)) end)
  local before
  for _, operation in ipairs(numbers[1] and job or {}) do
    local prefix, digits = tostring(operation.name):lower():match("^(%D*)(%d+)")
    if digits and before and tonumber(digits) < before.number
      and (prefix == before.prefix or prefix == "" or before.prefix == "") then
      return sheet:doubt(operation.place, "the operations of job %s are not all numbered alike, so "
        .. "they run in the order of their rows: %s before %s", job.name, before.name,
        operation.name)
    end
    if digits then before = {number = tonumber(digits), prefix = prefix, name = operation.name} end
  end
end

-- With names for steps, a second column may have their numbers.
local function doubt_other_numbers(sheet, layout, job)
  for position = 2, layout.has_tasks and #job or 0 do
    local before, own = numbered(job[position - 1].description), numbered(job[position].description)
    if before and own and own <= before then
      local heading = sheet.headings[layout.description]
      return sheet:doubt(job[position].place, "job %s runs in the order of its rows, and not by "
        .. "'%s'; for that, use %s", job.name, heading, layouts.remedy("operation", heading))
    end
  end
end

-- Steps that are all numbered alike run in that order; others in the order of their rows.
local function sort(sheet, layout, job)
  local _, first_prefix = numbered(job[1].name)
  for _, step in ipairs(job) do
    local number, prefix = numbered(step.name)
    if not number or prefix ~= first_prefix then
      doubt_other_numbers(sheet, layout, job)
      return doubt_row_order(sheet, job)
    end
    step.number = number
  end

  table.sort(job, function(a, b)
    return a.number < b.number or a.number == b.number and a.place < b.place
  end)
end

local function name_apart(sheet, layout, parts)
  local times = {}
  for _, operation in ipairs(parts) do
    local label = not layout.is_in_turn and operation.description or operation[1]
    local key = sheet.keys[label]
    times[key] = (times[key] or 0) + 1
    operation.step = operation.name
    operation.name = ("%s %s%s"):format(operation.step, label,
      times[key] > 1 and (" (%d)"):format(times[key]) or "")
  end
end

local function has_others(job)
  for _, step in ipairs(job) do
    if step.others then return true end
  end
  return false
end

---Leaves the job a list of all its operations, in order.
---@param sheet Sheet
---@param layout Layout
---@param job table
function steps.finish(sheet, layout, job)
  sort(sheet, layout, job)
  if not has_others(job) then return end
  layout.has_shared_steps = true

  local is_in_turn = layout.is_in_turn or sheet.readings.rows == "in-turn"
  local operations, awaited = {}, {}
  for _, step in ipairs(job) do
    local parts, own = tables.extend({step}, step.others or {}), {}
    if parts[2] and step.name then name_apart(sheet, layout, parts) end

    for index, operation in ipairs(parts) do
      table.insert(operations, operation)
      own[index] = tostring(operation.name or #operations)
      operation.follows = is_in_turn and own[index - 1] or nil
      operation.after = not is_in_turn and awaited or nil
    end
    awaited = own
  end
  table.move(operations, 1, #operations, 1, job)
end

return steps
