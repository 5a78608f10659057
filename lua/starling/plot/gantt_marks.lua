-- The marks of a Gantt chart: closed time, setups, work with its pauses, and now.
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local measures = require "starling.shop.measures"
local stretches = require "starling.shop.stretches"
local time_words = require "starling.shop.time_words"

---@class Gantt
---@field schedule Schedule
---@field context ScheduleContext?
---@field critical table<ScheduleEntry, boolean>
---@field rows table<Name, integer> by machine
---@field jobs table<Name, integer> their numbers
---@field by_number boolean whether bars are labelled with those

local HALF_BAR, HALF_ROW = 0.38, 0.5

local function corners(from, to, row, half)
  return {{from, row - half}, {to, row + half}}
end

local function is_late(entry)
  return options.is_finite(entry.due) and entry.finish > entry.due
end

local function has_setup(entry)
  return options.is_finite(entry.setup) and entry.setup > 0
end

local function work_hint(mark)
  local entry, context = mark.subject, mark.context
  return ("job %s, operation %s%s, on %s from %s to %s%s%s%s%s%s"):format(entry.job,
    entry.operation, entry.description and (" (%s)"):format(entry.description) or "", entry.machine,
    time_words.instant(entry.start, context), time_words.instant(entry.finish, context),
    has_setup(entry) and "; after a setup of " .. time_words.span(entry.setup, context) or "",
    entry.frozen and "; frozen" or "",
    options.is_finite(entry.due) and "; due at " .. time_words.instant(entry.due, context) or "",
    options.is_finite(entry.weight) and "; weight " .. format.exact(entry.weight) or "",
    mark.strong and "; on the critical path" or "")
end

local function setup_hint(mark)
  local entry = mark.subject
  return ("a setup of %s on %s, for job %s, operation %s"):format(
    time_words.span(entry.setup, mark.context), entry.machine, entry.job, entry.operation)
end

local function closed_hint(mark)
  return ("%s is closed from %s to %s"):format(mark.subject,
    time_words.instant(mark.points[1][1], mark.context),
    time_words.instant(mark.points[2][1], mark.context))
end

local function closed_marks(gantt)
  local marks = {}
  for _, closed in ipairs(gantt.context and gantt.context.closed or {}) do
    local row = gantt.rows[closed.machine]
    for _, period in ipairs(row and closed.periods or {}) do
      marks[#marks + 1] = {kind = "closed", hint = closed_hint, subject = closed.machine,
        points = corners(period[1], period[2], row, HALF_ROW), context = gantt.context}
    end
  end
  return marks
end

local function add_setup(marks, gantt, entry, periods)
  local series, row = gantt.jobs[entry.job], gantt.rows[entry.machine]
  for _, stretch in ipairs(stretches.of_setup(entry, periods)) do
    marks[#marks + 1] = {kind = "setup", series = series, hint = setup_hint, subject = entry,
      points = corners(stretch[1], stretch[2], row, HALF_BAR), context = gantt.context}
  end
end

-- A bar for each open stretch, and a pause between two.
local function add_work(bars, pauses, gantt, entry, periods)
  local series, row = gantt.jobs[entry.job], gantt.rows[entry.machine]
  local worked = stretches.of_work(entry, periods)
  for position, stretch in ipairs(worked) do
    local following = worked[position + 1]
    bars[#bars + 1] = {
      kind = "bar",
      series = series,
      text = tostring(gantt.by_number and series or entry.job),
      points = corners(stretch[1], stretch[2], row, HALF_BAR),
      hint = work_hint,
      subject = entry,
      context = gantt.context,
      strong = gantt.critical[entry],
      frozen = entry.frozen,
      late = gantt.context and not following and is_late(entry) or nil,
    }
    pauses[#pauses + 1] = following and {kind = "pause", series = series, hint = work_hint,
      subject = entry, points = corners(stretch[2], following[1], row, HALF_BAR),
      context = gantt.context}
  end
end

local function now_mark(gantt, now)
  local rows = #tables.keys(gantt.rows)
  return {kind = "now", points = {{now, 1 - HALF_ROW}, {now, rows + HALF_ROW}}}
end

-- Only what the chart holds.
local function legend_of(marks, context)
  local shown, now = {}, context and context.now
  for _, mark in ipairs(marks) do
    shown[mark.kind] = true
    shown.frozen = shown.frozen or mark.frozen
    shown.late = shown.late or mark.late
  end

  local legend = {}
  local function add(key, entry) legend[#legend + 1] = shown[key] and entry or nil end
  add("closed", {kind = "closed", text = "closed"})
  add("setup", {kind = "setup", text = "setup"})
  add("pause", {kind = "pause", text = "paused"})
  add("frozen", {kind = "bar", frozen = true, text = "frozen"})
  add("late", {kind = "bar", plain = true, late = true, text = "ends late"})
  add("now", {kind = "now", text = now and "now, at " .. time_words.instant(now, context)})
  return legend
end

---@param gantt Gantt
---@return Mark[] marks from the back to the front
---@return LegendEntry[] legend
return function(gantt)
  local closed = measures.closed(gantt.context)
  local marks, bars = closed_marks(gantt), {}
  for _, entry in ipairs(gantt.schedule) do
    if has_setup(entry) then add_setup(marks, gantt, entry, closed[entry.machine]) end
    add_work(bars, marks, gantt, entry, closed[entry.machine])
  end
  tables.extend(marks, bars)

  local now = gantt.context and gantt.context.now
  marks[#marks + 1] = now and now_mark(gantt, now)
  return marks, legend_of(marks, gantt.context)
end
