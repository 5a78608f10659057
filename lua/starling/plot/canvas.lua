-- The cells of a terminal, and each kind of mark on them. Lines use Braille dots, and each series
-- has a symbol, so that it reads without colour too.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local style = require "starling.plot.style"

local SYMBOL_SPACING = 14

local symbols = {"●", "■", "▲", "◆", "▼", "+", "×", "○"}
for letter in ("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"):gmatch(".") do
  symbols[#symbols + 1] = letter
end
local shades = {" ", ".", ":", "-", "=", "*", "#", "@"}
local letters_by_kind = {bar = "█", closed = "░", setup = "╱", pause = "╌", now = "┊"}
local FROZEN, LATE = "▓", "!"
local dot_bits = {[0] = {[0] = 1, 2, 4, 64}, {[0] = 8, 16, 32, 128}}

local function symbol(series) return series and symbols[(series - 1) % #symbols + 1] or "·" end

-- The nearest of the 256 colours, which more terminals have than exact ones.
local function palette(red, green, blue)
  local function step(channel) return channel < 48 and 0 or math.max(1, (channel - 35) // 40) end
  return 16 + 36 * step(red) + 6 * step(green) + step(blue)
end

local palette_of = tables.cache(function(colour)
  local hex = tonumber(colour:sub(2), 16)
  return palette(hex >> 16, hex >> 8 & 255, hex & 255)
end)

local function series_colour(series) return palette_of[style.colour(series)] end

---@class Canvas
local Canvas = {}
Canvas.__index = Canvas

local function slot(share, count) return math.min(math.floor(share * count), count - 1) end

Canvas.slot = slot

---@param width integer
---@param height integer
---@param coloured boolean?
---@return Canvas
function Canvas.new(width, height, coloured)
  return setmetatable({width = width, height = height, cells = {}, coloured = coloured}, Canvas)
end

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

local function covered(low, high, count)
  local first = math.min(math.floor(low * count + 0.5), count - 1)
  return first, math.max(first, math.floor(high * count + 0.5) - 1)
end

-- The cells that two corners cover: first and last column, then first and last row.
function Canvas:span(points)
  local a, b = points[1], points[2]
  local left, right = covered(math.min(a[1], b[1]), math.max(a[1], b[1]), self.width)
  return left, right, covered(1 - math.max(a[2], b[2]), 1 - math.min(a[2], b[2]), self.height)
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

-- The letters of a bar's label, if it has room for them all.
local function label_of(mark, room)
  if not mark.text or room == 0 then return {} end
  local label = tables.collect(format.printable(mark.text):gmatch(utf8.charpattern))
  return #label <= room and label or {}
end

function draw.bar(canvas, mark, points)
  local left, right, row = canvas:span(points)
  local solid = canvas.coloured and not mark.plain
  local colour = series_colour(mark.series)
  local filling = mark.frozen and FROZEN or solid and " " or mark.plain and "▒" or "█"

  -- Without colour only the end mark parts two bars, so the label leaves it room.
  local ending = mark.late and LATE or filling == "█" and "▌" or filling
  local label = label_of(mark, right - left + (ending == " " and 1 or 0))

  for column = left, right do
    local cell = canvas:cell(column, row)
    local letter = label[column - left + 1]
    -- A bar narrower than a cell must not eat a digit of its neighbour's label.
    if not (cell.labelled and left == right) then
      cell.labelled = letter
      cell.letter = letter or column == right and ending or filling
      local on_colour = solid and cell.letter ~= FROZEN
      cell.ink, cell.paper = on_colour and 16 or colour, on_colour and colour
    end
  end
end

-- Unlike a bar, it gets only the cells whose middle it covers, so many short ones hide no work.
local function draw_stretch(canvas, mark, points)
  local row = slot(1 - points[1][2] / 2 - points[2][2] / 2, canvas.height)
  local first = math.floor(points[1][1] * canvas.width + 0.5)
  for column = first, math.floor(points[2][1] * canvas.width + 0.5) - 1 do
    local cell = canvas:cell(column, row)
    cell.letter = letters_by_kind[mark.kind]
    cell.ink = series_colour(mark.kind == "pause" and mark.series or nil)
  end
end

draw.closed, draw.setup, draw.pause = draw_stretch, draw_stretch, draw_stretch

function draw.now(canvas, _, points)
  for row = 0, canvas.height - 1 do
    local cell = canvas:cell(slot(points[1][1], canvas.width), row)
    if not cell.letter or cell.letter == letters_by_kind.closed then
      cell.letter, cell.ink = letters_by_kind.now, nil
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

---@param mark Mark
---@param points number[][] its own, as shares of the axes
function Canvas:draw(mark, points)
  draw[mark.kind](self, mark, points)
end

function Canvas:painted(text, ink, paper)
  if not (self.coloured and (ink or paper)) then return text end
  local front, back = ink and "38;5;" .. ink or "39", paper and ";48;5;" .. paper or ""
  return ("\27[%s%sm%s\27[0m"):format(front, back, text)
end

---How a legend's entry looks on the canvas.
---@param entry LegendEntry
---@return string
function Canvas:sample(entry)
  local letter = entry.late and LATE or entry.frozen and FROZEN or letters_by_kind[entry.kind]
    or entry.bare and "⠒" or symbol(entry.series)
  return self:painted(letter, series_colour(entry.series))
end

---@param row integer from 0
---@return string
function Canvas:row_text(row)
  local letters = {}
  for column = 0, self.width - 1 do
    local cell = self:cell(column, row)
    local letter = cell.letter or cell.dots and utf8.char(0x2800 + cell.dots) or cell.backdrop
    letters[#letters + 1] = self:painted(letter or " ", cell.ink, cell.paper)
  end
  return table.concat(letters)
end

return Canvas
