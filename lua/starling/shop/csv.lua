-- A shop in a CSV file: long, with a row per operation and machine, or wide, with a column per
-- machine.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local build = require "starling.shop.build"
local limits = require "starling.shop.limits"
local Sheet = require "starling.shop.sheet"

local csv = {}

local NOT_ELIGIBLE = {[""] = true, ["-"] = true, ["–"] = true, ["—"] = true}
local DATES = {"release", "due"}
local TOTALS = {total = true, totals = true, sum = true, subtotal = true, ["grand total"] = true}

local function find_layout(sheet)
  local layout, used = {job = sheet:column("job", true), machines = {}}, {}
  local is_long = sheet.roles.machine or #(sheet.roles.duration or {}) == 1
  for _, role in ipairs {"operation", "release", "due"} do
    layout[role] = sheet:column(role)
  end
  layout.description = (sheet.roles.operation or {})[2] or sheet:column("description")
  if is_long then
    layout.machine, layout.duration = sheet:column("machine", true), sheet:column("duration", true)
  end
  for _, column in pairs(layout) do
    used[column] = true
  end
  local unused = tables.map(sheet.headings, function(heading, column)
    if used[column] then return nil end
    if is_long or heading == "" or sheet.ranks[column]
      and not tables.position(sheet.roles.duration or {}, column) then
      return heading == "" and "number " .. column or ("'%s'"):format(format.printable(heading))
    end
    layout.machines[#layout.machines + 1] = column
  end)
  if not (is_long or layout.machines[1]) then sheet:column("machine", true) end
  return layout, unused
end

local function add_modes(sheet, layout, cells, line, operation)
  if layout.machine then
    local machine = cells[layout.machine] or ""
    if machine == "" then sheet:fail(line, "the row has no machine") end
    if not layout.warned and machine:find("%w%s*[,;|]%s*%w") then
      errors.warn("%s:%d: %s is read as one machine; if it is several, give each a row",
        sheet.origin, line, errors.describe(machine))
      layout.warned = true
    end
    operation[#operation + 1] = sheet.names[machine]
    operation[#operation + 1] = sheet:time(cells, layout.duration, line)
      or sheet:fail(line, "the row has no duration")
  end
  for _, column in ipairs(layout.machines) do
    local time = not NOT_ELIGIBLE[cells[column] or ""] and sheet:time(cells, column, line)
    if time and time > 0 then
      tables.extend(operation, {sheet.names[sheet.headings[column]], time})
    end
  end
  if not operation[1] then sheet:fail(line, "no machine can do this operation") end
end

local function add_dates(sheet, layout, cells, line, job)
  for _, role in ipairs(DATES) do
    local time = layout[role] and cells[layout[role]] ~= "-"
      and sheet:time(cells, layout[role], line) or nil
    if time and time ~= (job[role] or time) then
      sheet:fail(line, "job %s has two %s dates, %s and %s", job.name, role, job[role], time)
    end
    job[role] = time or job[role]
  end
end

-- The number in 10, "Op 10" or "O10", and what stands before it.
local function numbered(name)
  local prefix, digits = tostring(name):lower():match("^(%D*)(%d+%f[%D]%.?%d*)$")
  return tonumber(digits or ""), prefix
end

local function find_operation(sheet, layout, job, name, line)
  local operation = name and job.by_name[sheet.keys[name]]
  if operation and not layout.machine then
    sheet:fail(line, "operation %s of job %s is also on line %d", name, job.name, operation.place)
  elseif operation and operation ~= job[#job] and not numbered(name) then
    sheet:fail(line, "job %s comes back to '%s' of line %d: another visit, or another machine for "
      .. "it? Number the operations", job.name, name, operation.place)
  elseif not operation then
    operation = {name = name, place = line}
    job[#job + 1], job.by_name[sheet.keys[name or ""]] = operation, operation
  end
  return operation
end

-- Operations that are all numbered alike run in that order; others in the order of their rows.
local function sort_operations(job)
  local _, first_prefix = numbered(job[1].name)
  for _, operation in ipairs(job) do
    local number, prefix = numbered(operation.name)
    if not number or prefix ~= first_prefix then return end
    operation.number = number
  end
  table.sort(job, function(a, b)
    return a.number < b.number or a.number == b.number and a.place < b.place
  end)
end

---@param text string
---@param origin string
---@param header table? if it has been found already
---@return Shop
function csv.read(text, origin, header)
  local sheet, count = Sheet.open(text, origin, header), limits.counter(origin)
  local layout, unused = find_layout(sheet)
  local jobs, by_name, above, filled_line = {}, {}, {}, nil
  -- Merged cells are saved as one value with blanks below it.
  local function name_in(cells, role, line)
    if (cells[layout[role]] or "") ~= "" then
      above[role] = sheet.names[cells[layout[role]]]
    else
      filled_line = filled_line or line
    end
    return above[role] or sheet:fail(line, "the row has no %s", role)
  end
  for cells, line in sheet:rows() do
    local name = name_in(cells, "job", line)
    local key = sheet.keys[name]
    if TOTALS[key] then sheet:fail(line, "this looks like a row of totals; remove it") end
    local job = by_name[key] or {name = name, by_name = {}}
    if not job[1] then jobs[#jobs + 1], by_name[key] = job, job end
    if job ~= above.owner then above.owner, above.operation = job, nil end
    local operation = find_operation(sheet, layout, job,
      layout.operation and name_in(cells, "operation", line), line)
    local before = #operation
    add_modes(sheet, layout, cells, line, operation)
    count(before == 0 and 1 or 0, (#operation - before) // 2)
    add_dates(sheet, layout, cells, line, job)
    operation.description = operation.description or cells[layout.description] ~= ""
      and cells[layout.description] or nil
  end
  if not jobs[1] then sheet:fail(sheet.line, "there are no rows below the header") end
  for _, job in ipairs(jobs) do
    sort_operations(job)
  end
  if unused[1] then
    errors.warn("%s:%d: column%s %s not used", origin, sheet.line, unused[2] and "s" or "",
      format.series(unused, "and") .. (unused[2] and " are" or " is"))
  end
  if filled_line then
    errors.warn("%s:%d: an empty job or operation is taken from the row above", origin, filled_line)
  end
  return build(jobs, origin, layout.machines[1] and #layout.machines)
end

return csv
