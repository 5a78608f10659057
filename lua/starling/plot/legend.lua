-- The legend of a picture, in as many columns as fit.
local tables = require "starling.support.tables"
local lettering = require "starling.plot.lettering"
local shapes = require "starling.plot.shapes"

---@alias LegendEntry {text: string, series: integer?, kind: string, strong: boolean?,
---  bare: boolean?, frozen: boolean?, late: boolean?}

local legend = {}

local LINE_SAMPLE, OTHER_SAMPLE, SPACE, GAP, MOST_LINES = 32, 14, 5, 10, 3
local BOXED = {bar = true, closed = true, setup = true, pause = true, now = true}

local function sample(entry, left, right, y)
  local draw = shapes.draw
  if entry.kind == "dots" then return draw.dots(entry, {{right - 7, y}}) end
  if BOXED[entry.kind] then
    return draw[entry.kind](entry, {{right - 14, y - 5}, {right, y + 5}})
  end

  local symbol = entry.series and not entry.bare and draw.dots(entry, {{right - 3, y}}) or ""
  return shapes.stroke(entry, {{left, y}, {right - 3, y}}) .. symbol
end

-- The entries run down each column in turn.
local function arrange(items, rows)
  local columns, width = {}, -GAP
  for first = 1, #items, rows do
    local column = table.move(items, first, math.min(first + rows - 1, #items), 1, {width = 0})
    for _, item in ipairs(column) do
      column.width = math.max(column.width, item.width)
    end
    table.insert(columns, column)
    width = width + column.width + GAP
  end
  return columns, width
end

---@param entries LegendEntry[]
---@param left number
---@param top number
---@param room number its greatest width
---@return string elements
---@return number height
function legend.draw(entries, left, top, room)
  if not entries[1] then return "", 0 end

  local has_lines = tables.position(tables.pluck(entries, "kind"), "line")
  local indent = (has_lines and LINE_SAMPLE or OTHER_SAMPLE) + SPACE
  local items = tables.map(entries, function(entry)
    local lines = lettering.lines(entry.text, room - indent, MOST_LINES)
    return {entry = entry, lines = lines, width = indent + lettering.widest(lines)}
  end)

  local columns, width
  for rows = 1, #items do
    columns, width = arrange(items, rows)
    if width <= room then break end
  end

  local out, height, x = {}, 0, left + (room - width) / 2
  for _, column in ipairs(columns) do
    local y = top + SPACE
    for _, item in ipairs(column) do
      table.insert(out, sample(item.entry, x, x + indent - SPACE, y + lettering.LINE / 2)
        .. shapes.lines(x + indent, y, item.lines, "start"))
      y = y + math.max(#item.lines, 1) * lettering.LINE
    end
    height = math.max(height, y - top)
    x = x + column.width + GAP
  end
  return table.concat(out, "\n"), height
end

return legend
