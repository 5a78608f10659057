local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local schedule_tables = require "starling.report.schedule_tables"
local Run = require "starling.run"
local measures = require "starling.shop.measures"
local changes = require "starling.shop.replan.changes"
local schedule_file = require "starling.shop.schedule_file"
local outputs = require "starling.cli.outputs"
local scheduling = require "starling.cli.scheduling"
local solving = require "starling.cli.solving"

local schedule = {summary = "schedule a flexible job shop"}

local USUAL_SECONDS, MOST_LISTED, MOST_MACHINES_SHOWN = 10, 60, 100
local USUAL_COLUMNS = 6

---@param parser Parser
function schedule.declare(parser)
  scheduling.declare(parser)
  parser:option("-o --out", "write the schedule, as .csv or .json"):argname("FILE")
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
  if makespan <= shop.lower_bound then
    return ("The makespan of %s is optimal: no schedule is shorter."):format(format.exact(makespan))
  end
  if shop.lower_bound == 0 then return nil end

  local percent = ("%.2f"):format(100 * gap_of(makespan, shop.lower_bound)):gsub(",", ".")
  return ("No schedule is shorter than %s, so the gap to the optimum is at most %s%%.")
    :format(format.exact(shop.lower_bound), percent)
end

-- The bound is on the makespan, so it says nothing about another objective.
local function summary_of(shop, shown)
  local summary = {shop.goal == "makespan" and makespan_verdict(shop, shown.makespan) or nil}
  summary[#summary + 1] = scheduling.lateness(shown.schedule, shop.objectives or {shop.goal})
  return tables.extend(summary, changes.sentences(shop._shop, shown.changes))
end

local function title_of(shop, shown)
  local goals, values = shop.objectives or {shop.goal}, shop.objectives and shown.f or {shown.f}
  local pieces = tables.map(goals, function(goal, index)
    return goal .. " " .. (goal == "makespan" and format.exact(shown.makespan)
      or format.short(values[index], 12))
  end)
  if not tables.position(goals, "makespan") then
    pieces[#pieces + 1] = "makespan " .. format.exact(shown.makespan)
  end
  return table.concat(pieces, ", ")
end

local function table_text(rows)
  -- Past the usual columns, a description stands to the left.
  local right = tables.map(rows[1], function(heading, column)
    return column <= USUAL_COLUMNS or heading ~= "description"
  end)
  return format.columns(tables.map(rows, function(row)
    return tables.map(row, format.printable)
  end), {right = right})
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
  if listed then
    pieces[#pieces + 1] = table_text(schedule_file.rows(shown.schedule))
  end
  if shop.machines <= MOST_MACHINES_SHOWN then
    pieces[#pieces + 1] = tostring(scheduling.chart(shown, title_of(shop, shown)))
    pieces[#pieces + 1] = table_text(schedule_tables.load_rows(shown.schedule, shown.context))
  end
  local summary = tables.extend({tostring(result)}, summary_of(shop, shown))
  pieces[#pieces + 1] = table.concat(summary, "\n")
  print(table.concat(pieces, "\n\n"))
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
  local out, gantt = outputs.check(args, "out", args.out, {"csv", "json"}),
    outputs.check(args, "gantt", args.gantt, scheduling.PICTURES)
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
  local shown = result.front and result.front[1] or result
  local record = (args.json or out == "json") and json.encode(tables.merge(result, {
    format = schedule_file.VERSION, schedule = shown.schedule, makespan = shown.makespan,
    context = shown.context, changes = shown.changes,
    lower_bound = shop.lower_bound, gap = gap_of(shown.makespan, shop.lower_bound),
    jobs = shop.jobs, machines = shop.machines, operations = shop.operations,
    late = next(shop._shop.dues) and measures.late(shown.schedule),
  }))
  -- The files come first, as a closed pipe ends the process. If they fail, all is printed.
  local saved, cause = pcall(function()
    if out then
      files.write(args.out, out == "csv" and schedule_file.csv(shown.schedule, shop._shop.style)
        or record .. "\n")
    end
    if gantt then
      scheduling.draw(args.gantt, shown, shop.name .. ": " .. title_of(shop, shown),
        summary_of(shop, shown))
    end
  end)
  local listed = not saved or not out and #shown.schedule <= MOST_LISTED
  if args.json then print(record) else show(run, result, shown, listed) end
  if not (args.json or listed or out) then
    print("--out FILE.csv writes every operation's machine and times.")
  end
  if not saved then error(cause, 0) end
end

return schedule
