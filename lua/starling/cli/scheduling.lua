-- What `schedule` and `check` share: how the shop is read, and how a schedule is drawn.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local plot = require "starling.plot"
local problems = require "starling.problems"
local Problem = require "starling.problems.problem"
local shops = require "starling.problems.shops"
local strays = require "starling.problems.strays"
local page = require "starling.report.schedule"
local summary = require "starling.report.schedule_summary"
local schedule_tables = require "starling.report.schedule_tables"
local columns = require "starling.shop.columns"
local readings = require "starling.shop.readings"
local solving = require "starling.cli.solving"

local scheduling = {PICTURES = {"svg", "pdf", "png", "html"}}

local LATENESS_GOALS = {late_jobs = true, total_tardiness = true, weighted_tardiness = true,
  max_tardiness = true}

---@param parser Parser
function scheduling.declare(parser)
  parser:argument("shop", "a shop file, a workbook or its folder, a .lua file, or a name from "
    .. "'starling list problems'")
  parser:option("--format", "the shop file's format, if its content misleads"):argname("NAME")
  parser:option("--encoding", "of a shop file that is not UTF-8, such as CP1251"):argname("NAME")
  solving.number_option(parser, "--instance", "which shop of a file that holds several, from 1")
  parser:option("--column", "name a column of the shop's sheet, as in job=Order; may be repeated. "
    .. "KIND is one of " .. table.concat(columns.roles, ", ")):argname("KIND=HEADING"):count("*")
  parser:option("--sheet", "the sheet of a workbook that has the shop"):argname("NAME")
  for _, option in ipairs(readings.options) do
    parser:option("--" .. option.name, option.help .. ": " .. format.series(option.choices))
      :argname("HOW")
  end
  parser:option("--start", "the date at which the plan begins, as in '2027-02-05 06:00'; times are "
    .. "then dates"):argname("DATE")
  parser:option("--unit", "of the durations, with --start: seconds, minutes, hours or days")
    :argname("UNIT")
  parser:option("--dates", "whether 05/02/2027 has the day or the month first: dmy or mdy")
    :argname("ORDER")
  parser:option("--plan", "plan again from this old plan, perhaps edited with what really "
    .. "happened: .csv, .json or .xlsx"):argname("FILE")
  parser:option("--now", "no work starts earlier; what the old plan starts earlier is frozen")
    :argname("TIME")
  parser:option("--freeze", "freeze the old plan for so long after --now too, as in 4, 4h or "
    .. "'2 days'"):argname("DURATION")
  parser:option("--gantt", "draw the schedule, as .svg, .pdf, .png or .html"):argname("FILE")
end

-- A .lua file that returns a shop. Objectives that are given take the place of a function in it.
local function script_entry(path)
  local function make(given)
    local defined = files.execute_lua(path, "a problem's definition")
    strays.refuse_experiment(path, defined)
    if not (defined.jobs or defined[1]) then
      errors.fail("%s is not a shop; try 'starling solve'", path)
    end

    if Problem.is(defined) and (given.objectives or given.plan or given.now) then
      if not given.objectives then
        given = tables.merge(given, {objectives = defined.objectives or defined.goal,
          objective = defined._objective, decoder = defined.decoder})
      end
      return shops.problem_of(defined._shop, defined.name, given)
    elseif given.objectives then
      defined = tables.merge(defined)
      defined.objective = nil
    end
    return problems.make(defined, given)
  end
  return {name = path, summary = "a shop defined in Lua", options = shops.options, make = make}
end

---@param name string a shop's name or path
---@return ProblemEntry
function scheduling.entry(name)
  return name:find("%.lua$") and script_entry(name) or problems.entry(name)
end

---@param args Arguments
---@return OptionValues options of the shop
function scheduling.shop_options(args)
  local named = {}
  for _, text in ipairs(args.column) do
    local role, heading = text:match("^([%a_]+)=(.+)$")
    if not role then errors.fail("--column takes KIND=HEADING, as in job=Order; got '%s'", text) end
    if named[role] then errors.fail("--column names the %s twice", role) end
    named[role] = heading
  end
  return {format = args.format, columns = next(named) and named or nil, instance = args.instance,
    sheet = args.sheet, rows = args.rows, across = args.across, cells = args.cells,
    start = args.start, unit = args.unit, dates = args.dates, encoding = args.encoding,
    plan = args.plan, now = args.now and (tonumber(args.now) or args.now), freeze = args.freeze}
end

---@alias Shown {schedule: Schedule, context: ScheduleContext?, findings: Findings?}

---A length of time in the shop's unit, which is named if it is known.
---@param shop Shop
---@param time number
---@return string
function scheduling.length(shop, time)
  return shop.origin and shop:describe_duration(time * shop.ticks_per_unit) or format.exact(time)
end

local function lateness_advice(schedule, goals)
  if tables.map(goals, function(goal) return LATENESS_GOALS[goal] end)[1] then return nil end

  local has_weights = tables.pluck(schedule, "weight")[1]
  return "For fewer, schedule with --objective late_jobs; for less delay in all, with "
    .. (has_weights and "--objective weighted_tardiness." or "--objective total_tardiness.")
end

---The late jobs and how to get fewer. With findings, also what holds them up, and the bottleneck.
---@param shown Shown
---@param goals string[] what the search minimised
---@return string[] lines
function scheduling.answers(shown, goals)
  local text, any_late = schedule_tables.late_text(shown.schedule, shown.context)
  local lines, found = {text}, shown.findings
  if found then tables.extend(lines, summary.delays(found, shown.context)) end
  lines[#lines + 1] = any_late and lateness_advice(shown.schedule, goals) or nil
  lines[#lines + 1] = found and summary.bottleneck(found.bottleneck)
  return lines
end

---@param shown Shown
---@param title string
---@return Figure
function scheduling.chart(shown, title)
  return plot.gantt({schedule = shown.schedule, context = shown.context}, {title = title})
end

---@param path string ending in one of PICTURES
---@param shown Shown
---@param title string
---@param lines string[] the summary, for a page
function scheduling.draw(path, shown, title, lines)
  local figure = scheduling.chart(shown, title)
  if path:lower():find("%.html$") then
    files.write(path, page.render(shown, figure, lines))
  else
    figure:save(path)
  end
end

return scheduling
