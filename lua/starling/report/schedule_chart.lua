-- A Gantt chart as elements of a page. Places are shares of its width, so that gantt.js zooms it by
-- changing only that.
local escape = require "starling.support.escape"
local tables = require "starling.support.tables"
local style = require "starling.plot.style"
local measures = require "starling.shop.measures"
local time_words = require "starling.shop.time_words"

local TEMPLATE = [[
<div id="controls">
<button id="zoom-in">Zoom in</button> <button id="zoom-out">Zoom out</button>
<button id="zoom-fit">Whole plan</button>
<label>Job <input id="filter" type="search" list="jobs" placeholder="all"></label>
<datalist id="jobs">$jobs</datalist>
<label><input id="late-only" type="checkbox"> Late jobs only</label> <span id="count"></span>
</div>
<div id="chart" data-low="$low" data-high="$high" data-origin="$origin" data-scale="$scale">
<div id="sheet"><div class="row" id="head"><div class="name">$corner</div>
<div class="lane" id="axis"></div></div>
$rows
</div></div>
<p id="key">$key</p>
<p id="details">Point at a bar for its details, and click it to keep only its job.
Ctrl and the wheel zoom.</p>]]

local ROW = '<div class="row"><div class="name" title="%s">%s</div><div class="lane">%s</div></div>'

local KEY = {{"closed", "closed"}, {"setup", "setup"}, {"pause", "paused"}, {"frozen", "frozen"},
  {"late", "of a late job"}, {"critical", "on a critical path"}, {"now", "now"}}

local function numeral(number) return (("%.12g"):format(number):gsub(",", ".")) end

local function classes_of(mark, is_late)
  local classes = {mark.kind}
  classes[#classes + 1] = mark.frozen and "frozen" or nil
  classes[#classes + 1] = mark.strong and "critical" or nil
  classes[#classes + 1] = is_late and "late" or nil
  return classes
end

local function element(mark, axis, classes)
  local left, right = axis:place(mark.points[1][1]), axis:place(mark.points[2][1])
  local job = mark.series and escape.xml(tostring(mark.subject.job))
  return ('<div class="%s" style="left:%s%%;width:%s%%%s"%s%s>%s</div>'):format(
    table.concat(classes, " "), numeral(100 * left), numeral(100 * (right - left)),
    job and ";--job:" .. style.colour(mark.series) or "", job and ' data-job="' .. job .. '"' or "",
    mark.hint and ' title="' .. escape.xml(mark:hint()) .. '"' or "",
    mark.kind == "bar" and job or "")
end

local function rows_of(figure, late, used)
  local lanes = tables.map(figure.y.names, function() return {} end)
  for _, mark in ipairs(figure.marks) do
    local classes = classes_of(mark, mark.series and late[mark.subject.job])
    for _, class in ipairs(classes) do
      used[class] = true
    end

    local html = element(mark, figure.x, classes)
    for row = math.ceil(mark.points[1][2]), math.floor(mark.points[2][2]) do
      table.insert(lanes[row], html)
    end
  end

  return table.concat(tables.map(figure.y.names, function(name, row)
    local text = escape.xml(name)
    return ROW:format(text, text, table.concat(lanes[row], "\n"))
  end), "\n")
end

local function key_of(used, context)
  return table.concat(tables.map(KEY, function(entry)
    local class, text = entry[1], entry[2]
    if not used[class] then return nil end
    if class == "now" then text = "now, at " .. time_words.instant(context.now, context) end
    return ('<span><i class="%s"></i>%s</span>'):format(class, text)
  end), " ")
end

---@param shown Shown
---@param figure Figure its Gantt chart
---@return string html
return function(shown, figure)
  local late, used, context = {}, {}, shown.context
  for _, found in ipairs(measures.late(shown.schedule)) do
    late[found.job] = true
  end

  local rows, scale = rows_of(figure, late, used), time_words.scale(context)
  return (TEMPLATE:gsub("%$(%a+)", {
    jobs = table.concat(tables.map(measures.orders(shown.schedule), function(order)
      return ('<option value="%s">'):format(escape.xml(tostring(order.job)))
    end)),
    low = numeral(figure.x.low),
    high = numeral(figure.x.high),
    origin = scale and numeral(context.origin) or "",
    scale = scale or "",
    corner = scale and "date" or "time",
    rows = rows,
    key = key_of(used, context),
  }))
end
