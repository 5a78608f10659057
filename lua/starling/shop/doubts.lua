-- Doubts about a sheet that may well mean something else, and refusals where it probably does.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local columns = require "starling.shop.columns"
local vocabulary = require "starling.shop.headings"
local layouts = require "starling.shop.layout"
local machine_kinds = require "starling.shop.machine_kinds"
local names = require "starling.shop.names"

local doubts = {}

local UNUSED = {
  quantity = "a quantity is not applied: a duration must cover the whole batch, unless you give %s",
  setup = "a setup time is not applied, unless you give %s",
  wait = "an operation may start as soon as the one before it ends, unless you give %s",
  after = "operations follow only the order of their steps, unless you give %s",
  family = "no setup is saved within a family, unless you give %s",
  weight = "all jobs count the same, unless you give %s",
  priority = "all jobs count the same; a priority is no weight, as it does not say how much more "
    .. "a delay costs",
  duration = "its times are in no operation; if they are the durations, give %s",
  machine = "the plan takes no second machine into account; if these are the machines, give %s",
  release = "no job waits for it, unless you give %s",
  due = "no job is late by it, unless you give %s",
  means = "the plan takes it that only machines are scarce, and that they are always open",
}

local function unused_columns(sheet, layout)
  local unused = layout.unused
  if not unused[1] then return end
  sheet:warn(sheet.line, "column%s %s %s not used", unused[2] and "s" or "",
    layouts.quoted(sheet, unused), unused[2] and "are" or "is")

  for _, column in ipairs(unused) do
    local heading = sheet.headings[column]
    local kind = layout.filled[column] and columns.matter(heading)
    if UNUSED[kind] then
      local meaning = UNUSED[kind]:format(layouts.flag(kind, heading))
      sheet:doubt(sheet.line, (("without '%s', %s"):format(heading, meaning):gsub("%%", "%%%%")))
    end
  end
end

local function quantities(sheet, layout)
  local heading = sheet.headings[layout.duration or layout.machines[1]]
  if heading and columns.is_per_piece(heading) and not layout.quantity then
    sheet:doubt(sheet.line, "'%s' is a time per piece, but no quantity is applied, so the plan is "
      .. "for one piece of each job; name the quantities with %s", heading,
      layouts.flag("quantity"))
  end
  if heading and (heading:lower():find("%f[%a]per[ _]?%d") or heading:find("/ ?10+%f[%D]")) then
    sheet:doubt(sheet.line, "'%s' is a time for a number of pieces, which is not converted; give "
      .. "the time for the whole batch, or for one piece with %s", heading,
      layouts.flag("quantity"))
  end

  local is_unasked = layout.is_per_piece and not (sheet.named or {}).quantity
  if is_unasked and heading:lower():find("cycle") then
    sheet:doubt(sheet.line, "'%s' is multiplied by '%s', as if a cycle made one piece; %s confirms "
      .. "that. If it covers the batch, head it 'duration'", heading,
      sheet.headings[layout.quantity], layouts.flag("quantity", sheet.headings[layout.quantity]))
  end
  if layout.weight and columns.matter(sheet.headings[layout.weight]) == "priority" then
    sheet:doubt(sheet.line, "'%s' is read as a weight: a job with 2 counts twice as much as one "
      .. "with 1", sheet.headings[layout.weight])
  end
end

-- Whether some job has several rows, and nothing shows that they are steps.
local function may_be_alternatives(sheet, jobs)
  local has_several = false
  for _, job in ipairs(jobs) do
    local seen = {}
    for _, operation in ipairs(job) do
      local machine = sheet.keys[operation[1]]
      if seen[machine] then return false end
      seen[machine] = true
    end
    has_several = has_several or job[2] ~= nil and job[2].description == job[1].description
  end
  return has_several
end

-- The machines of a job with several rows, if every such job keeps to one kind of machine. Two
-- jobs that take two machines in opposite orders show routes.
local function alike_machines(jobs)
  local example, followers = nil, tables.cache(function() return {} end)
  for _, job in ipairs(jobs) do
    local machines = tables.pluck(job, 1)
    if job[2] and machine_kinds.compare(machines) ~= "alike" then return nil end

    for at = 2, #machines do
      if followers[machines[at]][machines[at - 1]] then return nil end
      followers[machines[at - 1]][machines[at]] = true
    end
    example = example or job[2] and {job = job, table.unpack(machines, 1, 2)}
  end
  return example
end

local function rows(sheet, layout, jobs)
  local chosen = sheet.readings.rows
  if chosen and chosen ~= "alternatives" and layout.merged_line and not layout.has_shared_steps then
    sheet:doubt(layout.merged_line, "rows with the same step and the same '%s' are still "
      .. "alternatives; to do them all, tell them apart there", sheet.headings[layout.description])
  end
  if chosen or not layout.machine then return end

  local label = tables.map(layout.unused, function(column)
    local heading = sheet.headings[column]
    return tables.position(vocabulary.labels, names.likeness(heading)) and heading or nil
  end)[1]
  if layout.merged_line and layout.join then
    sheet:fail(layout.merged_line, "this row shares its step with another, and '%s' names several "
      .. "predecessors on line %d; give --rows side-by-side if such rows are all done, or --rows "
      .. "alternatives if only one is", layout.join.heading, layout.join.line)
  elseif layout.merged_line and label and not layout.description then
    sheet:doubt(layout.merged_line, "of the rows of one step only one is done, whatever their "
      .. "'%s'; --rows alternatives confirms that, and --rows in-turn or --rows side-by-side does "
      .. "them all", label)
  elseif not (layout.operation or layout.after) and may_be_alternatives(sheet, jobs) then
    local alike = alike_machines(jobs)
    if alike then
      sheet:fail(alike.job[2].place, "there is no operation column, and job %s has rows for '%s' "
        .. "and '%s', which look like machines of one kind; give --rows alternatives if it needs "
        .. "only one of them, or --rows in-turn if it visits each", alike.job.name, alike[1],
        alike[2])
    end
    sheet:doubt(sheet.line, "there is no operation column, so a job's rows are all done, in turn; "
      .. "--rows in-turn confirms that, and --rows alternatives makes them a choice of machines")
  end
end

local function has_one_choice_each(jobs)
  local has_choice = false
  for _, job in ipairs(jobs) do
    if job[2] then return false end
    has_choice = has_choice or #job[1] > 2
  end
  return has_choice
end

local FEW_ROWS, MOST_CELLS = 3, 0.8

-- A route may skip a machine now and then, but unlike machines can seldom do each other's work.
local function is_mostly_filled(jobs, machines)
  local filled = 0
  for _, job in ipairs(jobs) do
    filled = filled + #job[1] // 2
  end
  return filled >= MOST_CELLS * #jobs * machines
end

-- Machines show by their numbers, or by the blanks of operations that they cannot do.
local function machine_columns(sheet, layout, jobs)
  if layout.machine or sheet.readings.across then return end

  local headings = tables.map(layout.machines, function(column) return sheet.headings[column] end)
  local full = tables.map(layout.machines, function(column)
    return not layout.blanks[column] and column or nil
  end)
  local lacks_evidence = layout.is_guessed and full[1] and not names.are_numbered_alike(headings)
  local unknown = tables.map(layout.machines, function(column)
    return not machine_kinds.is_named_in(sheet.headings[column]) and column or nil
  end)
  local timed = tables.map(unknown, function(column)
    local has_unit = full[2] and #full == #headings and columns.unit(sheet.headings[column])
    return (sheet.ranks[column] or has_unit) and column or nil
  end)
  local may_be_route = layout.has_corner or layout.is_guessed and not layout.operation
    and machine_kinds.compare(headings) == "different" and is_mostly_filled(jobs, #headings)

  if lacks_evidence and timed[1] then
    sheet:fail(sheet.line, "there is no machine column, and %s %s times; name the columns with "
      .. "%s and %s. If each is a machine's, give --across alternatives or --across in-turn",
      layouts.quoted(sheet, timed), timed[2] and "are" or "has", layouts.flag("machine"),
      layouts.flag("duration", sheet.headings[timed[1]]))
  elseif may_be_route and has_one_choice_each(jobs) then
    sheet:fail(sheet.line, "each job has one row of times; give --across in-turn if it visits all "
      .. "those machines, or --across alternatives if it needs only one")
  elseif has_one_choice_each(jobs) then
    sheet:doubt(sheet.line, "each job has one row, so it is one operation, and its machines are "
      .. "alternatives: only one of them is used; --across alternatives confirms that, and "
      .. "--across in-turn visits them all")
  elseif lacks_evidence and (#full == #headings or layout.rows > FEW_ROWS
    or #unknown == #headings) then
    sheet:doubt(sheet.line, "there is no machine column, so an operation runs on any one of %s; "
      .. "--across alternatives confirms that, --across in-turn visits them all, and %s says "
      .. "which are machines", format.clip(layouts.quoted(sheet, layout.machines), 200),
      layouts.flag("machines", "A,B"))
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
    sheet:doubt(suspect.written[role].line, "%s in '%s' looks like a date, but is read as "
      .. "a number; "
      .. "give the working time from the plan's start, in the unit of the durations",
      errors.describe(suspect.written[role].cell), sheet.headings[column])
  end
end

local function units(sheet, layout, column)
  local own = columns.unit(sheet.headings[column])
  local timed = layout.duration or layout.machines[1] or column
  local theirs = columns.unit(sheet.headings[timed])
  if own and theirs and own ~= theirs then
    sheet:doubt(sheet.line, "'%s' is in %s and the durations are in %s, but nothing is converted; "
      .. "give both in one unit", sheet.headings[column], own, theirs)
  end
end

---@param sheet Sheet
---@param layout Layout
---@param jobs DraftJob[] with the cell and line of their release and due date under `written`
function doubts.raise(sheet, layout, jobs)
  machine_columns(sheet, layout, jobs)
  rows(sheet, layout, jobs)
  unused_columns(sheet, layout)
  quantities(sheet, layout)
  for _, role in ipairs {"release", "due"} do
    if layout[role] then
      dates(sheet, layout[role], role, jobs)
    end
  end
  for _, role in ipairs {"release", "due", "setup", "wait", "per_piece"} do
    if layout[role] then units(sheet, layout, layout[role]) end
  end
end

return doubts
