-- A schedule for people: its loads and late jobs, and one web page that needs nothing else.
local core = require "starling.core"
local escape = require "starling.support.escape"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local render = require "starling.report.render"
local measures = require "starling.shop.measures"
local schedule_file = require "starling.shop.schedule_file"

local page = {}

local MOST_NAMED, CHART_WIDTH = 10, 1100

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
  bars.forEach((bar, k) => bar.classList.toggle("other", !!job && jobs[k] != job));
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

local function lateness(late) return format.short(late.finish - late.due, 10) end

---How many jobs are late, and the latest of them.
---@param schedule Schedule
---@return string? text nil without due dates
---@return boolean? any whether a job is late
function page.late_text(schedule)
  local dated, late = #tables.pluck(schedule, "due"), measures.late(schedule)
  if not late[1] then return dated > 0 and "No job is late." or nil end
  local named = tables.map(late, function(found, rank)
    return rank <= MOST_NAMED and ("%s by %s"):format(found.job, lateness(found)) or nil
  end)
  named[#named + 1] = #late > #named and format.count(#late - #named) .. " more" or nil
  return format.printable(("%s of %s with a due date %s late: %s."):format(format.count(#late),
    format.quantity(dated, "job"), late[2] and "are" or "is", format.series(named, "and"))), true
end

local function late_section(schedule)
  local rows = tables.map(measures.late(schedule), function(late)
    return {tostring(late.job), format.exact(late.due), format.exact(late.finish), lateness(late)}
  end)
  table.insert(rows, 1, {"job", "due", "finish", "late by"})
  return rows[2] and section("Late jobs", rows, 1)
end

local function work_lists(schedule)
  local lanes = tables.cache(function() return {} end)
  for _, entry in ipairs(schedule) do
    table.insert(lanes[entry.machine], entry)
  end
  return tables.map(measures.loads(schedule), function(load)
    local lane = lanes[load.machine]
    table.sort(lane, function(a, b) return a.start + a.finish < b.start + b.finish end)
    local rows = schedule_file.rows(lane)
    local machine = tables.position(rows[1], "machine")
    for _, row in ipairs(rows) do
      table.remove(row, machine)
    end
    return section(("Work list: %s"):format(load.machine), rows, 2)
  end)
end

---The headings, and a row of text for each machine.
---@param schedule Schedule
---@return string[][]
function page.load_rows(schedule)
  local makespan = measures.makespan(schedule)
  return tables.extend({{"machine", "operations", "busy", "load"}},
    tables.map(measures.loads(schedule), function(load)
      return {
        format.printable(tostring(load.machine)),
        format.count(load.operations),
        format.short(load.busy, 10),
        ("%.0f%%"):format(makespan > 0 and 100 * load.busy / makespan or 0),
      }
    end))
end

---@param schedule Schedule
---@param figure Figure its Gantt chart
---@param summary string[] paragraphs
---@return string
function page.render(schedule, figure, summary)
  local sheets = {late_section(schedule)}
  sheets[#sheets + 1] = section("Machines", page.load_rows(schedule), 1)
  sheets[#sheets + 1] = '<div class="lists">' .. table.concat(work_lists(schedule)) .. "</div>"
  sheets[#sheets + 1] = section("Operations", schedule_file.rows(schedule), 3)
  figure.width = math.max(figure.width, CHART_WIDTH)
  return (TEMPLATE:gsub("%$(%a+)", {
    title = escape.xml(figure.title),
    style = core.embedded("lua/starling/report/page.css"),
    summary = table.concat(tables.map(summary, function(text)
      return ("<p>%s</p>"):format(escape.xml(text))
    end), "\n"),
    chart = figure:svg(),
    sheets = table.concat(sheets, "\n"),
    jobs = "[" .. table.concat(tables.pluck(figure.marks, "series"), ",") .. "]",
  }))
end

return page
