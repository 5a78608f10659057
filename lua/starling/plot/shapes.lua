-- The elements of an SVG: text, rules, and each kind of mark.
local escape = require "starling.support.escape"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local lettering = require "starling.plot.lettering"
local style = require "starling.plot.style"

---@alias Box {left: number, top: number, width: number, height: number}

local INK, SMALL, SYMBOL_SPACING = "#1c2430", 10 / lettering.SIZE, 90

local shapes = {INK = INK, GREY = "#5b6472", FAINT = "#e3e7ec", SMALL = SMALL}

local dashes = {"none", "7 3", "2 3", "9 3 2 3", "14 4", "8 3 2 3 2 3", "4 6"}

-- The same as in a terminal: ● ■ ▲ ◆ ▼ + × ○.
local symbols = {
  "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
  "m-3-3h6v6h-6z",
  "m0-4l4 7h-8z",
  "m0-4.2l4 4.2l-4 4.2l-4-4.2z",
  "m0 4l4-7h-8z",
  "m-1.3-4h2.6v2.7h2.7v2.6h-2.7v2.7h-2.6v-2.7h-2.7v-2.6h2.7z",
  "m0-1.6l2.4-2.4l1.6 1.6l-2.4 2.4l2.4 2.4l-1.6 1.6l-2.4-2.4l-2.4 2.4l-1.6-1.6l2.4-2.4l-2.4-2.4"
    .. "l1.6-1.6z",
  "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0m1.7 0a2.3 2.3 0 1 1 4.6 0a2.3 2.3 0 1 1-4.6 0",
}

local FRAME = '<rect x="%s" y="%s" width="%s" height="%s" fill="none" stroke="%s" '
  .. 'stroke-width="%s"/>'
local STROKE = '<path d="%s" fill="none" stroke="%s" stroke-width="%s" stroke-dasharray="%s" '
  .. 'stroke-linejoin="round"/>'
local BAR = '<rect x="%s" y="%s" width="%s" height="%s" fill="%s" fill-opacity="%s" stroke="%s" '
  .. 'stroke-width="%s"/>'
local PATCH = '<rect x="%s" y="%s" width="%s" height="%s" fill="%s"/>'
local STRIPES = '<path d="M%s %sh%s" stroke="%s" stroke-width="%s" stroke-opacity="0.45" '
  .. 'stroke-dasharray="1 2"/>'
local LATE_FLAG = '<path d="M%s %sm0-2v10l-10-10z" fill="#c1121f" stroke="#fff" '
  .. 'stroke-width="0.6"/>'
local CLOSED, SETUP = "#d9dde3", "#66707f"

-- Under the symbols: over them, the outlines of a dense front would paint it white.
local HALO = ' stroke="#fff" stroke-width="0.8" paint-order="stroke"'

local function cycle(list, series) return list[(series - 1) % #list + 1] end
local function colour(mark) return style.colour(mark.series) end
local function length(value) return format.short(math.floor(value * 10 + 0.5) / 10) end

-- As string.format, with every number a length.
local function fill(template, ...)
  return template:format(table.unpack(tables.map({...}, function(value)
    return type(value) == "number" and length(value) or value
  end)))
end

local function text(x, y, content, anchor, more)
  return fill('<text x="%s" y="%s" text-anchor="%s"%s>%s</text>', x, y, anchor, more or "",
    escape.xml(format.printable(content)))
end

local function outline(points)
  return "M" .. table.concat(tables.map(points, function(point)
    return fill("%s %s", point[1], point[2])
  end), "L")
end

local function corners(points)
  local a, b = points[1], points[2]
  return math.min(a[1], b[1]), math.min(a[2], b[2]), math.abs(a[1] - b[1]), math.abs(a[2] - b[2])
end

-- Each takes a mark and its points in pixels.
local draw = {}

function draw.dots(mark, points)
  local symbol = mark.series and cycle(symbols, mark.series) or "m-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0"
  local path = table.concat(tables.map(points, function(point)
    return fill("M%s %s", point[1], point[2]) .. symbol
  end))
  return fill('<path d="%s" fill="%s"%s/>', path, colour(mark), mark.series and HALO or "")
end

-- A share from 0 to 1 that differs between series, so that their symbols do not cover each other.
local function stagger(series)
  return series * 0.382 % 1
end

local function between(from, to, share)
  return {from[1] + (to[1] - from[1]) * share, from[2] + (to[2] - from[2]) * share}
end

-- Spaced by the way gone across and by new heights, so steep parts get symbols and noise does not.
-- They sit on the line's points, but also along the steps of a staircase.
local function symbol_places(points, series, stepped)
  local places, remaining = {}, stagger(series) * SYMBOL_SPACING
  local top, bottom = points[1][2], points[1][2]
  for index = 2, #points do
    local from, to = points[index - 1], points[index]
    local way = math.abs(to[1] - from[1]) + math.max(0, top - to[2], to[2] - bottom)
    top, bottom = math.min(top, to[2]), math.max(bottom, to[2])

    remaining = remaining - way
    while stepped and remaining < 0 do
      table.insert(places, between(to, from, -remaining / way))
      remaining = remaining + SYMBOL_SPACING
    end
    if remaining < 0 then
      table.insert(places, to)
      remaining = SYMBOL_SPACING + math.fmod(remaining, SYMBOL_SPACING)
    end
  end
  return places[1] and places or {points[#points]}
end

local function stroke(mark, points)
  local dash = (mark.plain or mark.bare or mark.thin) and "none" or cycle(dashes, mark.series or 1)
  return fill(STROKE, outline(points), colour(mark), mark.thin and 0.5 or 1.6, dash)
end

function draw.line(mark, points)
  if mark.plain or mark.bare or not mark.series then return stroke(mark, points) end

  -- Thin lines crowd at their points, so each has one symbol on its way to the second.
  local places = mark.measured and points
    or mark.thin and {between(points[1], points[2] or points[1], stagger(mark.series))}
    or symbol_places(points, mark.series, mark.stepped)
  return stroke(mark, points) .. draw.dots(mark, places)
end

function draw.band(mark, points)
  return fill('<path d="%sZ" fill="%s" fill-opacity="0.15"/>', outline(points), colour(mark))
end

local function with_hint(mark, elements)
  if not mark.hint then return elements end
  return ("<g><title>%s</title>%s</g>"):format(escape.xml(mark:hint()), elements)
end

-- Upright stripes are the dashes of a line that is as thick as the bar.
local function stripes(mark, x, y, width, height)
  return fill(STRIPES, x, y + height / 2, width, colour(mark), height)
end

function draw.bar(mark, points)
  local x, y, width, height = corners(points)
  local shape = fill(BAR, x, y, math.max(width, 0.8), height, colour(mark),
    (mark.plain or mark.frozen) and "0.25" or "0.5", mark.strong and INK or colour(mark),
    mark.strong and 2 or 0.8)
  if mark.frozen then shape = stripes(mark, x, y, width, height) .. shape end
  if mark.late then shape = shape .. fill(LATE_FLAG, x + width, y) end

  local fits = mark.text and lettering.width(mark.text) * SMALL <= width + 1
  local label = fits and text(x + width / 2, y + height / 2 + 3.5, mark.text, "middle",
    ' font-size="10"') or ""
  return with_hint(mark, shape .. label)
end

-- A flat band through the middle of the mark, with a share of its height.
local function stretch(mark, points, share, ink)
  local x, y, width, height = corners(points)
  return with_hint(mark, fill(PATCH, x, y + height * (1 - share) / 2, width, height * share, ink))
end

function draw.closed(mark, points) return stretch(mark, points, 1, CLOSED) end
function draw.setup(mark, points) return stretch(mark, points, 0.45, SETUP) end
function draw.pause(mark, points) return stretch(mark, points, 0.15, colour(mark)) end

function draw.now(_, points)
  local x, y, width, height = corners(points)
  return shapes.rule({{x + width / 2, y}, {x + width / 2, y + height}}, INK, 1.4, true)
end

function draw.shade(mark, points)
  local x, y, width, height = corners(points)
  local shape = fill(PATCH, x, y, width + 0.6, height + 0.6,
    ("#%02x%02x%02x"):format(style.shade(mark.level)))
  if not mark.text then return shape end

  local more = (' font-size="10" fill="%s"'):format(style.is_dark(mark.level) and "#fff" or INK)
  return shape .. text(x + width / 2, y + height / 2 + 3.5, mark.text, "middle", more)
end

function draw.outline(_, points)
  local x, y, width, height = corners(points)
  return fill(FRAME, x + 1, y + 1, width - 2, height - 2, INK, 2)
end

shapes.fill, shapes.text, shapes.stroke, shapes.draw = fill, text, stroke, draw

---Lines of text, one below the other.
---@param x number
---@param top number
---@param lines string[]
---@param anchor "start"|"middle"|"end"
---@param more string? attributes
---@return string
function shapes.lines(x, top, lines, anchor, more)
  return table.concat(tables.map(lines, function(line, index)
    return text(x, top + index * lettering.LINE - 3.2, line, anchor, more)
  end))
end

---A line through points.
---@param points number[][]
---@param ink string
---@param width number
---@param dashed boolean?
---@return string
function shapes.rule(points, ink, width, dashed)
  return fill('<path d="%s" fill="none" stroke="%s" stroke-width="%s"%s/>',
    outline(points), ink, width, dashed and ' stroke-dasharray="3 2"' or "")
end

---@param box Box
---@return string
function shapes.frame(box)
  return fill(FRAME, box.left, box.top, box.width, box.height, shapes.GREY, 0.8)
end

return shapes
