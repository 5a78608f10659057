-- What `schedule` and `check` share: how the shop is read, and how a schedule is drawn.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local tables = require "starling.support.tables"
local plot = require "starling.plot"
local page = require "starling.report.schedule"
local columns = require "starling.shop.columns"

local scheduling = {}

---@param parser table
function scheduling.declare(parser)
  parser:argument("shop", "a shop file, or a name from 'starling list problems'")
  parser:option("--format", "the shop file's format, if its content misleads"):argname("NAME")
  parser:option("--column", "name a column of the shop's sheet, as in job=Order; may be repeated. "
    .. "KIND is one of " .. table.concat(columns.roles, ", ")):argname("KIND=HEADING"):count("*")
  parser:option("--gantt", "draw the schedule, as .svg or .html"):argname("FILE")
end

---@param args table
---@return table options of the shop
function scheduling.shop_options(args)
  local named = {}
  for _, text in ipairs(args.column) do
    local role, heading = text:match("^(%a+)=(.+)$")
    if not role then errors.fail("--column takes KIND=HEADING, as in job=Order; got '%s'", text) end
    if named[role] then errors.fail("--column names the %s twice", role) end
    named[role] = heading
  end
  return {format = args.format, columns = next(named) and named or nil}
end

---Checks an output file before any work, so that none is wasted.
---@param args table
---@param flag "out"|"gantt"
---@return string? kind its extension, if the flag is given
function scheduling.output_kind(args, flag)
  local path, kinds = args[flag], flag == "out" and {"csv", "json"} or {"svg", "html"}
  if not path then return nil end
  local kind, folder = path:lower():match("%.(%w+)$"), path:match("^(.+)/") or "."
  if not tables.position(kinds, kind) then
    errors.fail("--%s %s: the name must end in .%s", flag, path, table.concat(kinds, " or ."))
  end
  for _, input in ipairs {"shop", "schedule"} do
    if args[input] and files.same(path, args[input]) then
      errors.fail("--%s %s: that is the %s itself", flag, path, input)
    end
  end
  if not files.is_folder(folder) or files.is_folder(path) then
    errors.fail("--%s %s: %s", flag, path, files.is_folder(path) and "that is a folder"
      or "there is no folder " .. folder)
  end
  files.check_writable(path)
  return kind
end

---The late jobs, and how to get fewer.
---@param schedule Schedule
---@param goals string[] what the search minimised
---@return string? nil without due dates
function scheduling.lateness(schedule, goals)
  local text, any = page.late_text(schedule)
  local heeded = tables.position(goals, "late_jobs") or tables.position(goals, "total_tardiness")
  return any and not heeded and text .. "\nFor fewer, schedule with --objective late_jobs; for "
    .. "less delay in all, with --objective total_tardiness." or text
end

---@param path string ending in .svg or .html
---@param schedule Schedule
---@param title string
---@param summary string[] for a page
function scheduling.draw(path, schedule, title, summary)
  local figure = plot.gantt(schedule, {title = title})
  files.write(path, path:lower():find("%.svg$") and figure:svg()
    or page.render(schedule, figure, summary))
end

return scheduling
