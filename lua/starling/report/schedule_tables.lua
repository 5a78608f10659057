-- A schedule's late jobs, loads and work lists, as sentences and as rows of text.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local measures = require "starling.shop.measures"
local names = require "starling.shop.names"
local schedule_file = require "starling.shop.schedule_file"
local stretches = require "starling.shop.stretches"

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
---@return string? text nil without due dates
---@return boolean? any whether a job is late
function schedule_tables.late_text(schedule)
  local dated, late = #tables.pluck(schedule, "due"), measures.late(schedule)
  if not late[1] then return dated > 0 and "No job is late." or nil end

  local named = tables.map(table.move(late, 1, MOST_NAMED, 1, {}), function(found)
    return ("%s by %s%s"):format(found.job, amount(lateness(found)),
      found.weight and (" (weight %s)"):format(format.exact(found.weight)) or "")
  end)
  named[#named + 1] = #late > #named and format.count(#late - #named) .. " more" or nil

  local text = ("%s of %s with a due date %s late: %s."):format(format.count(#late),
    format.quantity(dated, "job"), late[2] and "are" or "is", format.series(named, "and"))
  if late[1].weight then
    text = ("%s The weighted tardiness is %s."):format(text, amount(weighted_total(late)))
  end
  return format.printable(text), true
end

---The headings, and a row for each late job.
---@param schedule Schedule
---@return string[][]
function schedule_tables.late_rows(schedule)
  local late = measures.late(schedule)
  local rows = {{"job", "due", "finish", "late by"}}
  if late[1] and late[1].weight then tables.extend(rows[1], {"weight", "weighted"}) end

  for _, found in ipairs(late) do
    local row = {tostring(found.job), format.exact(found.due), format.exact(found.finish),
      amount(lateness(found))}
    if found.weight then
      tables.extend(row, {format.exact(found.weight), amount(found.weight * lateness(found))})
    end
    table.insert(rows, row)
  end
  return rows
end

---The headings, and a row for each machine. Its load is the share of its open time that work and
---setups take.
---@param schedule Schedule
---@param context ScheduleContext?
---@return string[][]
function schedule_tables.load_rows(schedule, context)
  local times = {"busy"}
  if schedule[1] and schedule[1].setup then table.insert(times, "setup") end
  if context and (context.closed[1] or context.now) then table.insert(times, "open") end

  local rows = {tables.extend({"machine", "operations"}, times)}
  table.insert(rows[1], "load")
  for _, load in ipairs(measures.loads(schedule, context)) do
    local row = {format.printable(tostring(load.machine)), format.count(load.operations)}
    for _, time in ipairs(times) do
      table.insert(row, amount(load[time]))
    end
    local percent = load.open > 0 and 100 * (load.busy + load.setup) / load.open or 0
    table.insert(row, ("%.0f%%"):format(percent))
    table.insert(rows, row)
  end
  return rows
end

local function setup_start(entry, periods)
  local setup = stretches.of_setup(entry, periods)
  return setup[1] and amount(setup[#setup][1]) or ""
end

local function pauses(entry, periods)
  local worked = stretches.of_work(entry, periods)
  return table.concat(tables.map(worked, function(stretch, position)
    local following = worked[position + 1]
    return following and format.exact(stretch[2]) .. " to " .. format.exact(following[1])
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

local function work_list(lane, periods)
  table.sort(lane, function(a, b) return a.start + a.finish < b.start + b.finish end)
  local rows = schedule_file.rows(lane)
  local machine = tables.position(rows[1], "machine")
  for _, row in ipairs(rows) do
    table.remove(row, machine)
  end

  local function cells(text_of)
    return tables.map(lane, function(entry) return text_of(entry, periods) end)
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
  local closed, lanes = measures.closed(context), tables.cache(function() return {} end)
  for _, entry in ipairs(schedule) do
    table.insert(lanes[entry.machine], entry)
  end
  return tables.map(names.sort(tables.keys(lanes)), function(machine)
    return {machine = machine, rows = work_list(lanes[machine], closed[machine])}
  end)
end

return schedule_tables
