-- Lays a figure out as text: its panels, their axes and their legends.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local Canvas = require "starling.plot.canvas"
local lettering = require "starling.plot.lettering"

local terminal = {}

local HEIGHT, NARROWEST_PANEL, PANEL_GAP = 16, 42, 3

local function bottom_axis(figure, width, indent)
  local rule, labels = tables.filled("─", width), ""
  for _, tick in ipairs(figure.x:ticks(width // 12)) do
    local column = Canvas.slot(tick.place, width)
    local text = lettering.clip(tick.text, figure.x.names and width // #figure.x.names + 3 or width)
    local length = lettering.cells(text)
    local start = #indent + 1 + math.min(column - length // 2, width - length)
    if start > lettering.cells(labels) then
      rule[column + 1], labels = "┬", labels .. (" "):rep(start - lettering.cells(labels)) .. text
    end
  end
  local label = lettering.clip(figure.x.label or "", width)
  return {
    indent .. "└" .. table.concat(rule),
    labels,
    indent .. (" "):rep((width - lettering.cells(label)) // 2) .. label,
  }
end

local function legend_lines(figure, canvas, indent)
  local lines, used = {}, math.huge
  for _, entry in ipairs(figure.legend) do
    local label = lettering.clip(entry.text, canvas.width - 1)
    local item = canvas:sample(entry) .. " " .. label
    used = used + 5 + lettering.cells(label)
    if used > canvas.width + 1 then
      lines[#lines + 1], used = indent .. item, 2 + lettering.cells(label)
    else
      lines[#lines] = lines[#lines] .. "   " .. item
    end
  end
  return lines
end

local function chart_lines(figure, width, coloured)
  local height = figure.y.names and not figure.height and #figure.y.names or HEIGHT
  local labels, widest = {}, 0
  for _, tick in ipairs(figure.y:ticks(6)) do
    local label = lettering.clip(tick.text, width // 2)
    labels[Canvas.slot(1 - tick.place, height)] = label
    widest = math.max(widest, lettering.cells(label))
  end

  local canvas = Canvas.new(width - widest - 2, height, coloured)
  for _, mark in ipairs(figure.marks) do
    canvas:draw(mark, tables.map(mark.points, function(point)
      return {figure.x:place(point[1]), figure.y:place(point[2])}
    end))
  end

  local indent = (" "):rep(widest + 1)
  local lines = {figure.y.label and lettering.clip(figure.y.label, width)}
  for row = 0, height - 1 do
    local label = labels[row] or ""
    local margin = (" "):rep(widest - lettering.cells(label)) .. label
    table.insert(lines, margin .. (labels[row] and " ┤" or " │")
      .. canvas:row_text(row):gsub(" +$", ""))
  end
  tables.extend(lines, bottom_axis(figure, canvas.width, indent))
  if figure.scale then
    local key = figure.scale.label .. "; the best is in brackets"
    table.insert(lines, indent .. lettering.clip(key, canvas.width))
  end
  return tables.extend(lines, legend_lines(figure, canvas, indent))
end

local function panel_lines(figure, width, coloured)
  local lines = {figure.title and lettering.clip(figure.title, width)}
  if figure.ranking then
    return tables.extend(lines, require("starling.plot.rank_text").lines(figure.ranking, width))
  end
  return tables.extend(lines, chart_lines(figure, width, coloured))
end

local function side_by_side(blocks, width)
  local lines = {}
  for column, block in ipairs(blocks) do
    for row, line in ipairs(block) do
      local before = lines[row] or ""
      local used = lettering.cells((before:gsub("\27%[[%d;]*m", "")))
      lines[row] = before .. (" "):rep((column - 1) * (width + PANEL_GAP) - used) .. line
    end
  end
  return lines
end

local function grid_lines(grid, width, coloured)
  local columns = math.max(1, math.min(grid.columns, width // NARROWEST_PANEL))
  local panel_width = (width - PANEL_GAP * (columns - 1)) // columns
  local blocks = tables.map(grid.panels, function(panel)
    return panel_lines(panel, panel_width, coloured)
  end)

  local lines = {grid.title and lettering.clip(grid.title, width)}
  for first = 1, #blocks, columns do
    if lines[1] then table.insert(lines, "") end
    tables.extend(lines, side_by_side(table.move(blocks, first, first + columns - 1, 1, {}),
      panel_width))
  end
  return tables.extend(lines, legend_lines(grid, Canvas.new(width - 1, 0, coloured), ""))
end

---@param figure Figure
---@param width integer
---@param coloured boolean?
---@return string
function terminal.render(figure, width, coloured)
  local lines = (figure.panels and grid_lines or panel_lines)(figure, width, coloured)
  if figure.warning ~= "" then
    table.insert(lines, format.wrap(format.printable(figure.warning), width))
  end
  return table.concat(lines, "\n")
end

return terminal
