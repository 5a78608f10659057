-- A schedule as one web page that needs nothing else.
local core = require "starling.core"
local escape = require "starling.support.escape"
local tables = require "starling.support.tables"
local render = require "starling.report.render"
local schedule_chart = require "starling.report.schedule_chart"
local schedule_summary = require "starling.report.schedule_summary"
local schedule_tables = require "starling.report.schedule_tables"
local schedule_file = require "starling.shop.schedule_file"

local page = {}

local TEMPLATE = [[
<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>$title</title>
<style>
$style</style>
<body class="schedule">
<h1>$title</h1>
$summary
$chart
$sheets
<script>
$script</script>
</html>
]]

local function section(title, rows, labels)
  return "<section>" .. render.html {{title = title, header = table.remove(rows, 1), rows = rows,
    labels = labels, rules = {}, notes = {}, warnings = {}}} .. "</section>"
end

local function sheets_of(shown)
  local schedule, context = shown.schedule, shown.context
  local late = schedule_tables.late_rows(shown)
  local lists = tables.map(schedule_tables.work_lists(schedule, context), function(list)
    return section(("Work list: %s"):format(list.machine), list.rows, 2)
  end)

  local sheets = {late[2] and ('<div class="%s">%s</div>'):format(shown.findings and "causes" or "",
    section("Late jobs", late, 1))}
  table.insert(sheets, section("Machines", schedule_tables.load_rows(shown), 1))
  table.insert(sheets, '<div class="lists">' .. table.concat(lists) .. "</div>")
  table.insert(sheets, section("Operations", schedule_file.rows(schedule), 3))
  return table.concat(sheets, "\n")
end

-- The table of late jobs has their causes, which here would push the chart out of view.
local function paragraphs_of(summary, shown)
  local causes = shown.findings and schedule_summary.delays(shown.findings, shown.context) or {}
  return table.concat(tables.map(summary, function(text)
    if tables.position(causes, text) then return nil end
    return ('<p class="summary">%s</p>'):format(escape.xml(text))
  end), "\n")
end

---@param shown Shown
---@param figure Figure its Gantt chart
---@param summary string[] paragraphs
---@return string
function page.render(shown, figure, summary)
  return (TEMPLATE:gsub("%$(%a+)", {
    title = escape.xml(figure.title),
    style = core.embedded("lua/starling/report/page.css")
      .. core.embedded("lua/starling/report/gantt.css"),
    summary = paragraphs_of(summary, shown),
    chart = schedule_chart(shown, figure),
    sheets = sheets_of(shown),
    script = core.embedded("lua/starling/report/gantt.js"),
  }))
end

return page
