-- A schedule's late jobs, loads and work lists, as sentences and as rows of text.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local summary = require "starling.report.schedule_summary"
local measures = require "starling.shop.measures"
local schedule_file = require "starling.shop.schedule_file"
local stretches = require "starling.shop.stretches"
local time_words = require "starling.shop.time_words"

local schedule_tables = {}

local MOST_NAMED = 10

-- For what was worked out from times, and so has their rounding.
local function amount(time) return format.short(time, 10) end

local function lateness(late) return late.finish - late.due end

local function weighted_total(late)
  local total = 0
  for _, found in ipairs(late) do
    total = total + found.weight * lateness(found)
  end
  return total
end

---How many jobs are late, and the latest of them.
---@param schedule Schedule
---@param context ScheduleContext?
---@return string? text nil without due dates
---@return boolean? any whether a job is late
function schedule_tables.late_text(schedule, context)
  local dated, late = #tables.pluck(schedule, "due"), measures.late(schedule)
  if not late[1] then return dated > 0 and "No job is late." or nil end

  local named = tables.map(table.move(late, 1, MOST_NAMED, 1, {}), function(found)
    return ("%s by %s%s"):format(found.job, time_words.elapsed(lateness(found), context),
      found.weight and (" (weight %s)"):format(format.exact(found.weight)) or "")
  end)
  named[#named + 1] = #late > #named and format.count(#late - #named) .. " more" or nil

  local text = ("%s of %s with a due date %s late: %s."):format(format.count(#late),
    format.quantity(dated, "job"), late[2] and "are" or "is", format.series(named, "and"))
  if late[1].weight then
    text = ("%s The weighted tardiness is %s%s."):format(text, amount(weighted_total(late)),
      time_words.scale(context) and " " .. context.unit or "")
  end
  return format.printable(text), true
end

---The headings, and a row for each late job.
---@param shown Shown
---@return string[][]
function schedule_tables.late_rows(shown)
  local context, delays = shown.context, shown.findings and shown.findings.delays
  local late = delays or measures.late(shown.schedule)
  local rows = {{"job", "due", "finish", "late by"}}
  if late[1] and late[1].weight then tables.extend(rows[1], {"weight", "weighted"}) end
  if delays then table.insert(rows[1], "what holds it up") end

  for _, found in ipairs(late) do
    local row = {tostring(found.job), time_words.instant(found.due, context),
      time_words.instant(found.finish, context), time_words.elapsed(lateness(found), context)}
    if found.weight then
      tables.extend(row, {format.exact(found.weight), amount(found.weight * lateness(found))})
    end
    if delays then table.insert(row, summary.causes(found, context)) end
    table.insert(rows, row)
  end
  return rows
end

---The headings, and a row for each machine. Its load is the share of its open time that work and
---setups take.
---@param shown Shown
---@return string[][]
function schedule_tables.load_rows(shown)
  local schedule, context = shown.schedule, shown.context
  local loads = shown.findings and shown.findings.loads or measures.loads(schedule, context)
  local times = {"busy"}
  if schedule[1] and schedule[1].setup then table.insert(times, "setup") end
  if context and (context.closed[1] or context.now) then table.insert(times, "open") end

  local rows = {tables.extend({"machine", "operations"}, times)}
  table.insert(rows[1], "load")
  for _, load in ipairs(loads) do
    local row = {format.printable(tostring(load.machine)), format.count(load.operations)}
    for _, time in ipairs(times) do
      table.insert(row, time_words.span(load[time], context))
    end
    table.insert(row, ("%.0f%%"):format(100 * measures.share(load)))
    table.insert(rows, row)
  end
  return rows
end

local function setup_start(entry, periods, context)
  local setup = stretches.of_setup(entry, periods)
  if not setup[1] then return "" end

  local start = setup[#setup][1]
  return time_words.scale(context) and time_words.instant(start, context) or amount(start)
end

local function pauses(entry, periods, context)
  local worked = stretches.of_work(entry, periods)
  return table.concat(tables.map(worked, function(stretch, position)
    local following = worked[position + 1]
    return following and time_words.instant(stretch[2], context) .. " to "
      .. time_words.instant(following[1], context)
  end), ", ")
end

-- A column that would be empty is left out.
local function add_column(rows, heading, cells)
  if table.concat(cells) == "" then return end

  table.insert(rows[1], heading)
  for position, cell in ipairs(cells) do
    table.insert(rows[position + 1], cell)
  end
end

local function work_list(lane, periods, context)
  local rows = schedule_file.rows(lane)
  local machine = tables.position(rows[1], "machine")
  for _, row in ipairs(rows) do
    table.remove(row, machine)
  end

  local function cells(text_of)
    return tables.map(lane, function(entry) return text_of(entry, periods, context) end)
  end
  add_column(rows, "setup from", cells(setup_start))
  add_column(rows, "paused", cells(pauses))
  return rows
end

---For each machine, the headings and a row for each of its operations, in order.
---@param schedule Schedule
---@param context ScheduleContext?
---@return {machine: Name, rows: string[][]}[]
function schedule_tables.work_lists(schedule, context)
  local closed = measures.closed(context)
  return tables.map(measures.lanes(schedule), function(lane)
    local machine = lane[1].machine
    return {machine = machine, rows = work_list(lane, closed[machine], context)}
  end)
end

return schedule_tables
