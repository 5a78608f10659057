local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local summary = require "starling.report.schedule_summary"
local schedule_tables = require "starling.report.schedule_tables"
local workbook = require "starling.report.schedule_workbook"
local Run = require "starling.run"
local findings = require "starling.shop.findings"
local changes = require "starling.shop.replan.changes"
local schedule_file = require "starling.shop.schedule_file"
local xlsx_writer = require "starling.tabular.xlsx_writer"
local outputs = require "starling.cli.outputs"
local scheduling = require "starling.cli.scheduling"
local solving = require "starling.cli.solving"

local schedule = {summary = "schedule a flexible job shop"}

local USUAL_SECONDS, MOST_LISTED, MOST_MACHINES_SHOWN = 10, 60, 100
local MOST_CHARTED = 2000 -- operations; more would each get less than a letter
local USUAL_COLUMNS = 6

---@param parser Parser
function schedule.declare(parser)
  scheduling.declare(parser)
  parser:option("-o --out", "write the schedule, as .csv, .json or .xlsx"):argname("FILE")
  parser:option("--objective", "what to minimise, of " .. table.concat(core.shop_goals, ", ")
    .. "; by default the shop's own, or makespan"):argname("NAME[,NAME]")
  parser:option("--from", "start the search from this valid schedule: .csv, .json or .xlsx")
    :argname("FILE")
  solving.declare(parser)
  parser:epilog(([[
Without --evals, --iterations or --time, the search takes %d seconds. --seed repeats a run
only with a budget of --evals or --iterations, as the work done in a given time varies.

The makespan ignores due dates. Late jobs are listed; to heed the dates, use --objective
late_jobs, total_tardiness or max_tardiness. Only weighted_tardiness heeds the jobs' weights.
Several objectives give a front, and --out and --gantt take its member that is best in the
first.]]):format(USUAL_SECONDS))
end

-- Of a bound of 0 there is no share.
local function gap_of(makespan, bound)
  if makespan <= bound then return 0 end
  return bound > 0 and (makespan - bound) / bound or nil
end

local function makespan_verdict(shop, makespan)
  local model = shop._shop
  local proviso = model.doubts and " for the shop as it was read" or ""

  if makespan <= shop.lower_bound then
    local verdict = model.doubts and "No schedule is shorter than %s for the shop as it was read."
      or "The makespan of %s is optimal: no schedule is shorter."
    return verdict:format(scheduling.length(model, makespan))
  end
  if shop.lower_bound == 0 then return nil end

  local percent = ("%.2f"):format(100 * gap_of(makespan, shop.lower_bound)):gsub(",", ".")
  return ("No schedule is shorter than %s%s, so the gap to the optimum is at most %s%%.")
    :format(scheduling.length(model, shop.lower_bound), proviso, percent)
end

local function summary_of(shop, shown)
  local lines = scheduling.answers(shown, shop.objectives or {shop.goal})
  tables.extend(lines, summary.doubts(shop._shop.doubts))
  tables.extend(lines, changes.sentences(shop._shop, shown.changes))

  local end_date = shop._shop:date(shown.makespan)
  lines[#lines + 1] = end_date and ("All work ends at %s."):format(end_date)
  -- The bound is on the makespan, so it says nothing about another objective.
  lines[#lines + 1] = shop.goal == "makespan" and makespan_verdict(shop, shown.makespan) or nil
  return lines
end

local function title_of(shop, shown)
  local goals, values = shop.objectives or {shop.goal}, shop.objectives and shown.f or {shown.f}
  local makespan = "makespan " .. scheduling.length(shop._shop, shown.makespan)
  local pieces = tables.map(goals, function(goal, index)
    return goal == "makespan" and makespan
      or goal .. " " .. format.short(values[index], shop._shop.origin and 8 or 12)
  end)
  if not tables.position(goals, "makespan") then table.insert(pieces, makespan) end
  return table.concat(pieces, ", ")
end

local function table_text(rows)
  -- Past the usual columns, a description stands to the left.
  local right = tables.map(rows[1], function(heading, column)
    return column <= USUAL_COLUMNS or heading ~= "description"
  end)
  return format.columns(rows, {right = right})
end

local function front_text(result)
  return table_text(tables.extend({result.objectives}, tables.map(result.front, function(member)
    return tables.map(member.f, function(value) return format.short(value, 10) end)
  end))) .. "\n\nThe first of these:"
end

-- A solver that works on schedules has no use for the decoder.
local function heading(run)
  local text = tostring(run.problem)
  return run._solver.class.kind == "moves" and text:match("^(.*); %S+ decoder$") or text
end

local function show(run, result, shown, listed)
  local shop = run.problem
  local pieces = {heading(run), result.front and front_text(result)}
  table.insert(pieces, table.concat(summary_of(shop, shown), "\n"))
  if listed then table.insert(pieces, table_text(schedule_file.rows(shown.schedule))) end

  if shop.machines <= MOST_MACHINES_SHOWN then
    table.insert(pieces, shop.operations <= MOST_CHARTED
      and tostring(scheduling.chart(shown, title_of(shop, shown)))
      or "So many operations fit no chart here; --gantt FILE.html draws one that can be zoomed.")
    table.insert(pieces, table_text(schedule_tables.load_rows(shown)))
  end
  table.insert(pieces, tostring(result))
  print(table.concat(pieces, "\n\n"))
end

local function record_of(shop, result, shown)
  local found, has_dues = shown.findings, next(shop._shop.dues)
  return json.encode(tables.merge(result, {
    format = schedule_file.VERSION, schedule = shown.schedule, makespan = shown.makespan,
    context = shown.context, changes = shown.changes,
    lower_bound = shop.lower_bound, gap = gap_of(shown.makespan, shop.lower_bound),
    jobs = shop.jobs, machines = shop.machines, operations = shop.operations,
    late = has_dues and found.late, delays = has_dues and found.delays,
    bottleneck = found.bottleneck, doubts = shop._shop.doubts,
  }))
end

local function starting_schedule(shop, path)
  local violations, known = shop:review(schedule_file.read(path, shop))
  if violations[1] then
    errors.fail("--from %s: the schedule is not valid: %s%s", path, format.printable(violations[1]),
      violations[2] and ("; 'starling check' lists all %d violations"):format(#violations) or "")
  end
  return known
end

---@param args Arguments
function schedule.execute(args)
  local out, gantt = outputs.check(args, "out", args.out, {"csv", "json", "xlsx"}),
    outputs.check(args, "gantt", args.gantt, scheduling.PICTURES)
  if out == "xlsx" then xlsx_writer.check_available(args.out) end
  local shop, options = solving.prepare(args, scheduling.entry(args.shop),
    tables.merge(scheduling.shop_options(args), {objectives = args.objective}))
  if not shop._shop then errors.fail("%s is not a shop; try 'starling solve'", args.shop) end
  if shop._shop.reading then io.stderr:write("starling: ", shop._shop.reading, "\n") end
  if args.now and not args.plan then
    errors.warn("without --plan, nothing counts as begun: all work is planned from --now on")
  end
  if not (options.evals or options.iterations or options.time) then options.time = USUAL_SECONDS end
  options.start = args.from and {starting_schedule(shop._shop, args.from)}

  local run = Run.start(shop, options, {unsaved = true})
  local result = run:finish()
  local shown = tables.merge(result.front and result.front[1] or result)
  local explains_all = args.json or out == "json" or out == "xlsx" or gantt == "html"
  shown.findings = findings.of(shop._shop, shown,
    not explains_all and summary.MOST_EXPLAINED or nil)
  local record = (args.json or out == "json") and record_of(shop, result, shown)
  local title = shop.name .. ": " .. title_of(shop, shown)

  -- The files come first, as a closed pipe ends the process. If they fail, all is printed.
  local saved, cause = pcall(function()
    if out == "xlsx" then
      workbook.write(args.out, shown, title, summary_of(shop, shown))
    elseif out then
      files.write(args.out, out == "csv" and schedule_file.csv(shown.schedule, shop._shop.style)
        or record .. "\n")
    end
    if gantt then scheduling.draw(args.gantt, shown, title, summary_of(shop, shown)) end
  end)
  local listed = not saved or not out and #shown.schedule <= MOST_LISTED
  if args.json then print(record) else show(run, result, shown, listed) end
  if not (args.json or listed or out) then
    print("--out FILE.csv or FILE.xlsx writes every operation's machine and times.")
  end
  if not saved then error(cause, 0) end
end

return schedule
