-- What `schedule` and `check` share: how the shop is read, and how a schedule is drawn.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local tables = require "starling.support.tables"
local plot = require "starling.plot"
local page = require "starling.report.schedule"
local columns = require "starling.shop.columns"
local solving = require "starling.cli.solving"

local scheduling = {PICTURES = {"svg", "pdf", "png", "html"}}

---@param parser Parser
function scheduling.declare(parser)
  parser:argument("shop", "a shop file, or a name from 'starling list problems'")
  parser:option("--format", "the shop file's format, if its content misleads"):argname("NAME")
  solving.number_option(parser, "--instance", "which shop of a file that holds several, from 1")
  parser:option("--column", "name a column of the shop's sheet, as in job=Order; may be repeated. "
    .. "KIND is one of " .. table.concat(columns.roles, ", ")):argname("KIND=HEADING"):count("*")
  parser:option("--gantt", "draw the schedule, as .svg, .pdf, .png or .html"):argname("FILE")
end

---@param args Arguments
---@return OptionValues options of the shop
function scheduling.shop_options(args)
  local named = {}
  for _, text in ipairs(args.column) do
    local role, heading = text:match("^(%a+)=(.+)$")
    if not role then errors.fail("--column takes KIND=HEADING, as in job=Order; got '%s'", text) end
    if named[role] then errors.fail("--column names the %s twice", role) end
    named[role] = heading
  end
  return {format = args.format, columns = next(named) and named or nil, instance = args.instance}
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

---@param path string ending in one of PICTURES
---@param schedule Schedule
---@param title string
---@param summary string[] for a page
function scheduling.draw(path, schedule, title, summary)
  local figure = plot.gantt(schedule, {title = title})
  if path:lower():find("%.html$") then
    files.write(path, page.render(schedule, figure, summary))
  else
    figure:save(path)
  end
end

return scheduling
