-- A schedule as bars on each machine's timeline, coloured by job.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local Results = require "starling.experiment.results"
local contexts = require "starling.shop.context"
local critical_path = require "starling.shop.critical_path"
local measures = require "starling.shop.measures"
local names = require "starling.shop.names"
local time_words = require "starling.shop.time_words"
local Figure = require "starling.plot.figure"
local gantt_marks = require "starling.plot.gantt_marks"
local sources = require "starling.plot.sources"

local SCHEDULE = {tables.merge((require "starling.shop.entry"), {operation = shape.anything})}
local LETTERS_PER_PIXEL, MOST_IN_LEGEND, SHORT_NAME = 0.1, 100, 3

-- Of an experiment, the best run.
local function run_of(source, given)
  if not Results.is(source) then return sources.settled(source) end
  local best, best_cell
  for run, cell in sources.one_problem(source, given, "gantt"):_each() do
    if run.f and (not best or run.f < best.f) then best, best_cell = run, cell end
  end
  return best and source:_run(best_cell, best.run)
end

-- The distinct values of a field in order, and the position of each.
local function numbered(schedule, field)
  local positions = {}
  for _, entry in ipairs(schedule) do
    positions[entry[field]] = true
  end
  local values = names.sort(tables.keys(positions))
  for position, value in ipairs(values) do
    positions[value] = position
  end
  return values, positions
end

-- Whether numbers and a legend serve better than names that a quarter of the bars cannot hold.
local function needs_legend(schedule, job_count, width)
  local letters, cramped = LETTERS_PER_PIXEL * width / measures.makespan(schedule), 0
  for _, entry in ipairs(schedule) do
    local length = format.width(tostring(entry.job))
    if length > SHORT_NAME and length > letters * (entry.finish - entry.start) then
      cramped = cramped + 1
    end
  end
  return job_count <= MOST_IN_LEGEND and cramped > #schedule / 4
end

local function legend_of(schedule, job_names)
  local late = {}
  for _, found in ipairs(measures.late(schedule)) do
    late[found.job] = " (late)"
  end
  return tables.map(job_names, function(name, number)
    return {kind = "bar", series = number,
      text = ("%d: %s%s"):format(number, format.clip(tostring(name), 45), late[name] or "")}
  end)
end

-- Whether a list shows that it is not from a plain shop: by a field, or by parallel work in a job.
local function shows_features(schedule)
  local last_of = {}
  for _, entry in ipairs(schedule) do
    local last = last_of[entry.job]
    if entry.setup or entry.frozen then return true end
    if last and entry.start < last.finish and last.start < entry.finish then return true end
    last_of[entry.job] = entry
  end
  return false
end

local function critical_entries(schedule, context)
  if not context then return shows_features(schedule) and {} or critical_path.of_plain(schedule) end

  local critical = {}
  for _, position in ipairs(context.critical) do
    if schedule[position] then critical[schedule[position]] = true end
  end
  return critical
end

local function time_axis(schedule, context)
  local from = measures.beginning(schedule, context and context.now)
  local to = measures.makespan(schedule)
  if not (time_words.moment(from, context) and time_words.moment(to, context)) then
    return {label = "time", tight = true}
  end

  return {label = time_words.instant(from, context) .. " to " .. time_words.instant(to, context),
    tight = true, holds = {from},
    dates = {origin = context.origin, scale = time_words.scale(context)}}
end

---@param source any
---@param given PlotOptions
---@return Figure
return function(source, given)
  local run = run_of(source, given)
  local schedule = type(run) == "table" and (run.schedule or run)
  if shape.flaw(schedule, SCHEDULE) or not schedule[1] then
    errors.fail(
      "gantt takes a shop's result, or a list of {job, operation, machine, start, finish}")
  end
  local machines, rows = numbered(schedule, "machine")
  local job_names, jobs = numbered(schedule, "job")
  local width = math.min(2400, math.max(800, 40 * #schedule // #machines + 200))
  local legend = needs_legend(schedule, #job_names, width) and legend_of(schedule, job_names) or nil

  local context = contexts.recall(schedule) or run.context
  if shape.flaw(context, shape.optional(contexts.shape)) then
    errors.fail("gantt: the result's 'context' is not as a run gives it")
  end
  local critical = critical_entries(schedule, context)
  local marks, symbols = gantt_marks {schedule = schedule, context = context, critical = critical,
    rows = rows, jobs = jobs, by_number = legend ~= nil}

  local has_path = next(critical) ~= nil
  return Figure.new {
    title = given.title or ("%smakespan %s"):format(run.problem and ("%s: "):format(run.problem)
      or "",
      format.exact(measures.makespan(schedule))),
    caption = "Bars are coloured and labelled by job."
      .. (has_path and " Those with a dark outline form a critical path." or ""),
    width = width,
    legend = tables.extend(legend or {}, symbols),
    key = has_path and {{kind = "bar", plain = true, strong = true, text = "on a critical path"}}
      or nil,
    x = time_axis(schedule, context),
    y = {label = "machine", names = tables.map(machines, tostring)},
    marks = marks,
  }
end
