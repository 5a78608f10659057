-- A schedule as one web page that needs nothing else.
local core = require "starling.core"
local escape = require "starling.support.escape"
local tables = require "starling.support.tables"
local render = require "starling.report.render"
local schedule_tables = require "starling.report.schedule_tables"
local schedule_file = require "starling.shop.schedule_file"

local page = {}

local CHART_WIDTH = 1100

local TEMPLATE = [[
<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>$title</title>
<style>
$style</style>
<body class="schedule">
<h1>$title</h1>
$summary
<p id="details">Point at a bar for its details and the rest of its job.</p>
<div id="chart" class="scroll">$chart</div>
$sheets
<script>
const bars = [...document.querySelectorAll("#chart g")];
const jobs = $jobs;
const show = job =>
  bars.forEach((bar, k) => bar.classList.toggle("other", !!job && !!jobs[k] && jobs[k] != job));
bars.forEach((bar, k) => {
  bar.onmouseenter = () => {
    document.getElementById("details").textContent = bar.querySelector("title").textContent;
    show(jobs[k]);
  };
  bar.onmouseleave = () => show(0);
});
</script>
</html>
]]

local function section(title, rows, labels)
  return "<section>" .. render.html {{title = title, header = table.remove(rows, 1), rows = rows,
    labels = labels, rules = {}, notes = {}, warnings = {}}} .. "</section>"
end

local function sheets_of(schedule, context)
  local late = schedule_tables.late_rows(schedule)
  local lists = tables.map(schedule_tables.work_lists(schedule, context), function(list)
    return section(("Work list: %s"):format(list.machine), list.rows, 2)
  end)

  local sheets = {late[2] and section("Late jobs", late, 1)}
  table.insert(sheets, section("Machines", schedule_tables.load_rows(schedule, context), 1))
  table.insert(sheets, '<div class="lists">' .. table.concat(lists) .. "</div>")
  table.insert(sheets, section("Operations", schedule_file.rows(schedule), 3))
  return table.concat(sheets, "\n")
end

-- For each mark that can be pointed at, its job's number, or 0.
local function jobs_of(figure)
  return tables.map(figure.marks, function(mark) return mark.hint and (mark.series or 0) end)
end

---@param schedule Schedule
---@param figure Figure its Gantt chart
---@param summary string[] paragraphs
---@param context ScheduleContext?
---@return string
function page.render(schedule, figure, summary, context)
  figure.width = math.max(figure.width, CHART_WIDTH)
  return (TEMPLATE:gsub("%$(%a+)", {
    title = escape.xml(figure.title),
    style = core.embedded("lua/starling/report/page.css"),
    summary = table.concat(tables.map(summary, function(text)
      return ("<p>%s</p>"):format(escape.xml(text))
    end), "\n"),
    chart = figure:svg(),
    sheets = sheets_of(schedule, context),
    jobs = "[" .. table.concat(jobs_of(figure), ",") .. "]",
  }))
end

return page
