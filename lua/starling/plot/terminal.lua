-- Draws a figure as text. Lines use Braille dots, and each series has a symbol, so that it reads
-- without colour too.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local lettering = require "starling.plot.lettering"
local style = require "starling.plot.style"

local terminal = {}

local HEIGHT, SYMBOL_SPACING, NARROWEST_PANEL, PANEL_GAP = 16, 14, 42, 3

local symbols = {"●", "■", "▲", "◆", "▼", "+", "×", "○"}
for letter in ("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"):gmatch(".") do
  symbols[#symbols + 1] = letter
end
local shades = {" ", ".", ":", "-", "=", "*", "#", "@"}
local dot_bits = {[0] = {[0] = 1, 2, 4, 64}, {[0] = 8, 16, 32, 128}}

local function symbol(series) return series and symbols[(series - 1) % #symbols + 1] or "·" end

-- The nearest of the 256 colours, which more terminals have than exact ones.
local function palette(red, green, blue)
  local function step(channel) return channel < 48 and 0 or math.max(1, (channel - 35) // 40) end
  return 16 + 36 * step(red) + 6 * step(green) + step(blue)
end

local function series_colour(series)
  local hex = tonumber(style.colour(series):sub(2), 16)
  return palette(hex >> 16, hex >> 8 & 255, hex & 255)
end

local Canvas = {}
Canvas.__index = Canvas

local function slot(share, count) return math.min(math.floor(share * count), count - 1) end

function Canvas:cell(column, row)
  local key = row * self.width + column
  self.cells[key] = self.cells[key] or {}
  return self.cells[key]
end

function Canvas:put(point, letter, series)
  local cell = self:cell(slot(point[1], self.width), slot(1 - point[2], self.height))
  cell.letter, cell.ink = letter, series_colour(series)
end

function Canvas:dot(x, y, series)
  local across, down = slot(x, 2 * self.width), slot(1 - y, 4 * self.height)
  local cell = self:cell(across // 2, down // 4)
  cell.dots, cell.ink = (cell.dots or 0) | dot_bits[across % 2][down % 4], series_colour(series)
end

-- The cells that two corners cover: first and last column, then first and last row.
function Canvas:span(points)
  local a, b = points[1], points[2]
  local function cells(low, high, count)
    local first = math.min(math.floor(low * count + 0.5), count - 1)
    return first, math.max(first, math.floor(high * count + 0.5) - 1)
  end
  local left, right = cells(math.min(a[1], b[1]), math.max(a[1], b[1]), self.width)
  return left, right, cells(1 - math.max(a[2], b[2]), 1 - math.min(a[2], b[2]), self.height)
end

-- Each takes the canvas, a mark and its points as shares of the axes.
local draw = {}

function draw.dots(canvas, mark, points)
  for _, point in ipairs(points) do
    if mark.series then
      canvas:put(point, symbol(mark.series), mark.series)
    else
      canvas:dot(point[1], point[2])
    end
  end
end

function draw.line(canvas, mark, points)
  for index = 1, #points do
    local from, to = points[math.max(index - 1, 1)], points[index]
    local dots = math.ceil(math.max(2 * canvas.width * math.abs(to[1] - from[1]),
      4 * canvas.height * math.abs(to[2] - from[2]), 1))
    for dot = 0, dots do
      local x = from[1] + (to[1] - from[1]) * dot / dots
      local y = from[2] + (to[2] - from[2]) * dot / dots
      local marked = mark.series and not mark.bare
        and (dot == dots or mark.stepped and from[2] == to[2])
        and (mark.measured
          or slot(x, canvas.width) % SYMBOL_SPACING == 3 * mark.series % SYMBOL_SPACING)
      if mark.plain then
        canvas:put({x, y}, from[1] == to[1] and "┃" or "─", mark.series)
      elseif marked then
        canvas:put({x, y}, symbol(mark.series), mark.series)
      else
        canvas:dot(x, y, mark.series)
      end
    end
  end
end

-- Shaded where there is colour to keep it apart from the lines.
function draw.band(canvas, mark, points)
  for index = 1, canvas.coloured and #points // 2 or 0 do
    local low, high = points[index], points[#points + 1 - index]
    for row = slot(1 - high[2], canvas.height), slot(1 - low[2], canvas.height) do
      local cell = canvas:cell(slot(low[1], canvas.width), row)
      cell.backdrop, cell.ink = "░", series_colour(mark.series)
    end
  end
end

function draw.bar(canvas, mark, points)
  local left, right, row = canvas:span(points)
  local label = {}
  for letter in format.printable(mark.text or ""):gmatch(utf8.charpattern) do
    label[#label + 1] = letter
  end
  local solid = canvas.coloured and not mark.plain
  -- Without colour only the end mark parts two bars, so the label leaves it room.
  local fits = #label <= right - left + (solid and 1 or 0)
  for column = left, right do
    local cell = canvas:cell(column, row)
    local letter = fits and label[column - left + 1]
    -- A bar narrower than a cell must not eat a digit of its neighbour's label.
    if not (cell.labelled and left == right) then
      cell.labelled = letter
      cell.letter = letter or solid and " " or mark.plain and "▒" or column == right and "▌" or "█"
      cell.ink, cell.paper = solid and 16 or series_colour(mark.series),
        solid and series_colour(mark.series)
    end
  end
end

function draw.shade(canvas, mark, points)
  local left, right, top, bottom = canvas:span(points)
  for row = top, bottom do
    for column = left, right do
      local cell = canvas:cell(column, row)
      cell.paper = palette(style.shade(mark.level))
      cell.backdrop = not mark.level and "╱"
        or not canvas.coloured and shades[slot(mark.level, #shades) + 1]
    end
  end

  local label = mark.text and " " .. mark.text .. " " or ""
  local spare = right - left + 1 - #label
  for index = 1, spare >= 0 and #label or 0 do
    local cell = canvas:cell(left + spare // 2 + index - 1, top)
    cell.letter, cell.ink = label:sub(index, index), style.is_dark(mark.level) and 231 or 16
  end
end

function draw.outline(canvas, _, points)
  local left, right, row = canvas:span(points)
  for column, letter in pairs {[left] = "[", [right] = "]"} do
    local cell = canvas:cell(column, row)
    cell.letter, cell.ink = letter, 16
  end
end

function Canvas:painted(text, ink, paper)
  if not (self.coloured and (ink or paper)) then return text end
  local front, back = ink and "38;5;" .. ink or "39", paper and ";48;5;" .. paper or ""
  return ("\27[%s%sm%s\27[0m"):format(front, back, text)
end

function Canvas:row_text(row)
  local letters = {}
  for column = 0, self.width - 1 do
    local cell = self:cell(column, row)
    local letter = cell.letter or cell.dots and utf8.char(0x2800 + cell.dots) or cell.backdrop
    letters[#letters + 1] = self:painted(letter or " ", cell.ink, cell.paper)
  end
  return table.concat(letters)
end

local function bottom_axis(figure, width, indent)
  local rule, labels = tables.filled("─", width), ""
  for _, tick in ipairs(figure.x:ticks(width // 12)) do
    local column = slot(tick.place, width)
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
    local sample = entry.kind == "bar" and "█" or entry.bare and "⠒" or symbol(entry.series)
    local item = canvas:painted(sample, series_colour(entry.series)) .. " " .. label
    used = used + 5 + lettering.cells(label)
    if used > canvas.width + 1 then
      lines[#lines + 1], used = indent .. item, 2 + lettering.cells(label)
    else
      lines[#lines] = lines[#lines] .. "   " .. item
    end
  end
  return lines
end

local function new_canvas(width, height, coloured)
  return setmetatable({width = width, height = height, cells = {}, coloured = coloured}, Canvas)
end

local function chart_lines(figure, width, coloured)
  local height = figure.y.names and not figure.height and #figure.y.names or HEIGHT
  local labels, widest = {}, 0
  for _, tick in ipairs(figure.y:ticks(6)) do
    local label = lettering.clip(tick.text, width // 2)
    labels[slot(1 - tick.place, height)], widest = label, math.max(widest, lettering.cells(label))
  end

  local canvas = new_canvas(width - widest - 2, height, coloured)
  for _, mark in ipairs(figure.marks) do
    draw[mark.kind](canvas, mark, tables.map(mark.points, function(point)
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
  return tables.extend(lines, legend_lines(grid, new_canvas(width - 1, 0, coloured), ""))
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
