-- A schedule as one web page that needs nothing else: the chart, the loads and every operation.
local escape = require "starling.support.escape"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local measures = require "starling.shop.measures"
local schedule_file = require "starling.shop.schedule_file"

local page = {}

local TEMPLATE = [[
<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>$title</title>
<style>
body { font: 15px system-ui, sans-serif; color: #1c2430; margin: 1.5em; }
#chart { overflow-x: auto; }
#chart .other { opacity: 0.2; }
#details { min-height: 1.4em; font-weight: 600; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 12px; text-align: right; border-bottom: 1px solid #e3e7ec; }
</style>
<h1>$title</h1>
<p>$summary</p>
<p id="details">Point at a bar for its details and the rest of its job.</p>
<div id="chart">$chart</div>
<h2>Machines</h2>
$loads
<h2>Operations</h2>
$operations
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

local function html_table(rows)
  return "<table>\n" .. table.concat(tables.map(rows, function(row, index)
    local tag = index == 1 and "th" or "td"
    return "<tr>" .. table.concat(tables.map(row, function(cell)
      return ("<%s>%s</%s>"):format(tag, escape.xml(cell), tag)
    end)) .. "</tr>\n"
  end)) .. "</table>"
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
---@param summary string
---@return string
function page.render(schedule, figure, summary)
  return (TEMPLATE:gsub("%$(%a+)", {
    title = escape.xml(figure.title),
    summary = escape.xml(summary),
    chart = figure:svg(),
    loads = html_table(page.load_rows(schedule)),
    operations = html_table(schedule_file.rows(schedule)),
    jobs = "[" .. table.concat(tables.pluck(figure.marks, "series"), ",") .. "]",
  }))
end

return page
