local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local plot = require "starling.plot"
local Run = require "starling.run"
local page = require "starling.shop.page"
local schedule_file = require "starling.shop.schedule_file"
local solving = require "starling.cli.solving"

local schedule = {summary = "schedule a flexible job shop"}

local USUAL_SECONDS, MOST_LISTED, MOST_MACHINES_SHOWN = 10, 60, 100

---@param parser table
function schedule.declare(parser)
  parser:argument("shop", "a shop file, or a name from 'starling list problems'")
  parser:option("--format", "the file's format, if its content misleads"):argname("NAME")
  parser:option("--out", "write the schedule, as .csv or .json"):argname("FILE")
  parser:option("--gantt", "draw it, as .svg or .html"):argname("FILE")
  solving.declare(parser)
  parser:epilog(("Without --evals, --iterations or --time, the search takes %d seconds.")
    :format(USUAL_SECONDS))
end

-- Before the search, so that none is wasted.
local function output_kind(args, flag, kinds)
  local path = args[flag]
  if not path then return nil end
  local kind, folder = path:lower():match("%.(%w+)$"), path:match("^(.+)/") or "."
  if not tables.position(kinds, kind) then
    errors.fail("--%s %s: the name must end in .%s", flag, path, table.concat(kinds, " or ."))
  elseif files.same(path, args.shop) then
    errors.fail("--%s %s: that is the shop itself", flag, path)
  elseif not files.is_folder(folder) or files.is_folder(path) then
    errors.fail("--%s %s: %s", flag, path, files.is_folder(path) and "that is a folder"
      or "there is no folder " .. folder)
  end
  files.check_writable(path)
  return kind
end

local function gap_of(makespan, bound)
  return makespan > bound and (makespan - bound) / bound or 0
end

local function verdict(shop, makespan)
  if makespan <= shop.lower_bound then
    return ("The makespan of %s is optimal: no schedule is shorter."):format(format.exact(makespan))
  end
  local percent = ("%.2f"):format(100 * gap_of(makespan, shop.lower_bound)):gsub(",", ".")
  return ("No schedule is shorter than %s, so the gap to the optimum is at most %s%%.")
    :format(format.exact(shop.lower_bound), percent)
end

local function table_text(rows)
  return format.columns(tables.map(rows, function(row)
    return tables.map(row, format.printable)
  end), {right = tables.filled(true, 6)})
end

local function front_text(result)
  return table_text(tables.extend({result.objectives}, tables.map(result.front, function(member)
    return tables.map(member.f, function(value) return format.short(value, 10) end)
  end))) .. "\n\nThe first of these:"
end

-- A solver that works on schedules has no use for the decoder.
local function heading(run)
  local text = tostring(run.problem)
  return run._engine.class.steps and text:match("^(.*); %S+ decoder$") or text
end

local function show(run, result, shown, listed)
  local shop = run.problem
  local parts = {heading(run), result.front and front_text(result)}
  if listed then
    parts[#parts + 1] = table_text(schedule_file.rows(shown.schedule))
  end
  if shop.machines <= MOST_MACHINES_SHOWN then
    parts[#parts + 1] = tostring(plot.gantt(shown.schedule))
    parts[#parts + 1] = table_text(page.load_rows(shown.schedule))
  end
  parts[#parts + 1] = ("%s\n%s"):format(result, verdict(shop, shown.makespan))
  print(table.concat(parts, "\n\n"))
end

---@param args table
function schedule.run(args)
  local out, gantt = output_kind(args, "out", {"csv", "json"}),
    output_kind(args, "gantt", {"svg", "html"})
  local shop, options = solving.prepare(args, args.shop, {format = args.format})
  if not shop._shop then errors.fail("%s is not a shop; try 'starling solve'", args.shop) end
  if not (options.evals or options.iterations or options.time) then options.time = USUAL_SECONDS end
  local run = Run.start(shop, options, {unsaved = true})
  local result = run:finish()
  local shown = result.front and result.front[1] or result
  local record = (args.json or out == "json") and json.encode(tables.merge(result, {
    format = schedule_file.VERSION, schedule = shown.schedule, makespan = shown.makespan,
    lower_bound = shop.lower_bound, gap = gap_of(shown.makespan, shop.lower_bound),
    jobs = shop.jobs, machines = shop.machines, operations = shop.operations,
  }))
  -- The files come first, as a closed pipe ends the process. If they fail, all is printed.
  local saved, cause = pcall(function()
    if out then
      files.write(args.out, out == "csv" and schedule_file.csv(shown.schedule) or record .. "\n")
    end
    if gantt then
      local figure = plot.gantt({problem = shop.name, schedule = shown.schedule})
      files.write(args.gantt, gantt == "svg" and figure:svg()
        or page.render(shown.schedule, figure, verdict(shop, shown.makespan)))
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
