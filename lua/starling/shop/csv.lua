-- A shop in a CSV file.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local dates = require "starling.support.dates"
local tables = require "starling.support.tables"
local build = require "starling.shop.build"
local doubts = require "starling.shop.doubts"
local headings = require "starling.shop.headings"
local layouts = require "starling.shop.layout"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"
local Sheet = require "starling.shop.sheet"

local csv = {}

local NOT_ELIGIBLE = {[""] = true, ["-"] = true, ["–"] = true, ["—"] = true}
local DATES = {"release", "due"}
local OR = {["or"] = ",", oder = ",", ou = ",", o = ","}

local function add_modes(sheet, layout, cells, line, operation)
  if layout.machine then
    local machine = cells[layout.machine] or ""
    if machine == "" then sheet:fail(line, "the row has no machine") end
    layout.first_lines[machine] = layout.first_lines[machine] or line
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

-- For each cell such as "M1/M2" whose pieces all stand alone elsewhere, those machines.
local function find_choices(sheet, first_lines)
  local cells, alone, choices = tables.keys(first_lines), {}, {}
  table.sort(cells, function(a, b) return first_lines[a] < first_lines[b] end)
  for _, cell in ipairs(cells) do
    alone[sheet.keys[cell]] = alone[sheet.keys[cell]] or sheet.names[cell]
  end
  for _, cell in ipairs(cells) do
    local listed = cell:gsub(" (%a+)%f[ ]", function(word) return OR[word:lower()] end)
    local pieces = tables.collect(listed:gmatch("[^,;|/]+"))
    local found = tables.map(pieces, function(piece) return alone[sheet.keys[piece]] end)
    if pieces[2] and #found == #pieces then
      choices[sheet.names[cell]] = found
      sheet:warn(first_lines[cell], "%s is read as a choice of machines, with one duration",
        errors.describe(cell))
    elseif pieces[2] then
      sheet:doubt(first_lines[cell], "%s is read as one machine; if it is several, give each a row",
        errors.describe(cell))
    end
  end
  return choices
end

local function spread_choices(job, choices, count)
  for _, operation in ipairs(job) do
    for at = 1, #operation, 2 do
      local machines = choices[operation[at]] or {operation[at]}
      count(0, #machines - 1)
      operation[at] = machines[1]
      for other = 2, #machines do
        tables.extend(operation, {machines[other], operation[at + 1]})
      end
    end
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

-- One name such as 20a among numbers leaves a job in the order of its rows.
local function warn_of_row_order(sheet, job)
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

-- Operations that are all numbered alike run in that order; others in the order of their rows.
local function sort_operations(sheet, job)
  local _, first_prefix = numbered(job[1].name)
  for _, operation in ipairs(job) do
    local number, prefix = numbered(operation.name)
    if not number or prefix ~= first_prefix then return warn_of_row_order(sheet, job) end
    operation.number = number
  end
  table.sort(job, function(a, b)
    return a.number < b.number or a.number == b.number and a.place < b.place
  end)
end

---@param text string
---@param origin string
---@param header SheetHeader? if it has been found already
---@param dating Dating? with a start, releases and due dates may be dates
---@return Shop
function csv.read(text, origin, header, dating)
  local sheet, count = Sheet.open(text, origin, header), limits.counter(origin)
  local layout = tables.merge(layouts.find(sheet), {first_lines = {}})
  sheet.has_start = dating and dating.start ~= nil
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
    if not by_name[key] and type(key) == "string" and not key:find("%d")
      and tables.position(headings.totals, names.likeness(key)) then
      sheet:fail(line, "this looks like a row of totals; remove it")
    end
    local job = by_name[key] or {name = name, by_name = {}}
    if not job[1] then jobs[#jobs + 1], by_name[key] = job, job end
    if job ~= above.owner then above.owner, above.operation = job, nil end
    local operation = find_operation(sheet, layout, job,
      layout.operation and name_in(cells, "operation", line), line)
    watch_rivals(sheet, layout, cells, line, job, operation)
    local before = #operation
    add_modes(sheet, layout, cells, line, operation)
    count(before == 0 and 1 or 0, (#operation - before) // 2)
    add_dates(sheet, layout, cells, line, job)
    operation.description = operation.description or cells[layout.description] ~= ""
      and cells[layout.description] or nil
  end
  if not jobs[1] then sheet:fail(sheet.line, "there are no rows below the header") end
  local choices = find_choices(sheet, layout.first_lines)
  for _, job in ipairs(jobs) do
    sort_operations(sheet, job)
    if next(choices) then spread_choices(job, choices, count) end
  end
  doubts.raise(sheet, layout, jobs)
  if filled_line then
    sheet:warn(filled_line, "an empty job or operation is taken from the row above")
  end
  local shop = build(jobs, origin, layout.machines[1] and #layout.machines,
    sheet.has_start and {start = dating.start, unit = dating.unit, dates = dating.dates} or nil)
  shop.style, shop.reading = sheet:style(), format.printable(layouts.describe(sheet, layout))
  shop.doubts = sheet.doubts[1] and sheet.doubts
  return shop
end

return csv
