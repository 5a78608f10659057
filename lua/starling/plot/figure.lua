-- A figure is axes and marks in the data's own units. It draws as a picture and as text.
local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Axis = require "starling.plot.axis"
local size = require "starling.plot.size"

---@class Mark
---@field kind "line"|"band"|"dots"|"bar"|"shade"|"outline"|"closed"|"setup"|"pause"|"now"
---@field points number[][] pairs of x and y: a band's outline, or two corners of a box, as of a bar
---@field series integer? chooses the colour and symbol; without one, the mark is neutral
---@field level number? of a shade, from 0 for the best to 1; without one, it is infeasible
---@field text string? inside a bar or a shade
---@field hint (fun(mark: Mark): string)? shown on hover; a terminal never asks for it
---@field subject any what the hint is about
---@field context ScheduleContext? by which the hint tells dates
---@field strong boolean? an outlined bar
---@field frozen boolean? a striped bar
---@field late boolean? a bar with a flag at its end
---@field thin boolean? one of very many lines
---@field measured boolean? a line with a symbol at every point
---@field stepped boolean? a line of level steps, from left to right
---@field bare boolean? a line without dashes or symbols, beside dots
---@field plain boolean? a line without dashes or symbols, or a pale bar

---@class Figure
---@field title string?
---@field caption string what to print under the picture; it ends with the warning
---@field warning string what the figure would mislead without, which a terminal shows too
---@field width number? of a picture that needs more than the usual
---@field height number? of its box, at the usual width
---@field picture PictureOptions? those that the plot was given
---@field x Axis
---@field y Axis
---@field marks Mark[]
---@field scale Axis? of a heat map's shades; if it is `falling`, high values are the light ones
---@field legend LegendEntry[]
---@field key LegendEntry[]? more of it, for what only a picture shows
---@field ranking Ranking? drawn in place of axes and marks
---@field panels Figure[]? of a grid, which has no axes or marks of its own
---@field columns integer? of a grid
local Figure = {_formats = {"svg", "pdf", "png"}}
Figure.__index = Figure
Figure.__name = "starling.figure"

local USUAL_DPI, INFINITE = 300, "Infinite values are not drawn."

local function is_finite(point)
  return options.is_finite(point[1]) and options.is_finite(point[2])
end

local function is_whole(mark)
  local points = mark.points
  for index = 1, #points do
    if not is_finite(points[index]) then return false end
  end
  return true
end

-- The pieces of a mark that have a place on the axes. A line breaks where it has none.
local function finite_pieces(mark)
  local pieces = {{}}
  for index, point in ipairs(mark.points) do
    local opposite = mark.kind == "band" and mark.points[#mark.points + 1 - index] or point
    if is_finite(point) and is_finite(opposite) then
      table.insert(pieces[#pieces], point)
    elseif mark.kind == "line" then
      pieces[#pieces + 1] = {}
    end
  end
  return tables.map(pieces, function(points)
    return points[1] and tables.merge(mark, {points = points})
  end)
end

local function leave_out_infinite(fields)
  local marks, any = {}, false
  for _, mark in ipairs(fields.marks) do
    if is_whole(mark) then
      marks[#marks + 1] = mark
    else
      tables.extend(marks, finite_pieces(mark))
      any = true
    end
  end
  fields.marks, fields.notes = marks, fields.notes or {}
  if any then table.insert(fields.notes, fields.gap_note or INFINITE) end
end

---@param fields Figure with specs in place of its axes. Its warning is made of `notes`, and of
---  `gap_note` if points are not finite
---@return Figure
function Figure.new(fields)
  leave_out_infinite(fields)
  local xs, ys = {}, {}
  for _, mark in ipairs(fields.marks) do
    for _, point in ipairs(mark.points) do
      xs[#xs + 1], ys[#ys + 1] = point[1], point[2]
    end
  end
  fields.x, fields.y = Axis.fit(fields.x, xs), Axis.fit(fields.y, ys)
  fields.legend = fields.legend or {}

  fields.warning = table.concat(fields.notes, " ")
  fields.caption = table.concat(tables.extend({fields.caption}, fields.notes), " ")
  return setmetatable(fields, Figure)
end

local function checked(figure, method)
  return errors.check_self(figure, Figure, "figure", method)
end

local function choose(figure, given, owner)
  given = size.chosen(options.check(size.declared, given, owner), owner)
  return tables.merge({dpi = USUAL_DPI}, figure.picture, given)
end

local function picture_of(figure, given, owner, for_print)
  local chosen = choose(figure, given, owner)
  local render = require("starling.plot.svg").render
  return render(figure, size.of(figure, chosen, for_print), chosen.caption), chosen.dpi
end

---@param given PictureOptions?
---@return string
function Figure:svg(given)
  return picture_of(checked(self, "svg"), given, "svg", false).svg
end

---Replaces the file atomically. By default, a PDF or a PNG is sized for an article.
---@param path string ending in .svg, .pdf or .png
---@param given PictureOptions?
---@return Figure self
function Figure:save(path, given)
  checked(self, "save")
  local kind = options.argument("save", "path", "text", path):lower():match("%.(%l+)$")
  if not tables.position(Figure._formats, kind) then
    errors.fail("%s: a figure is SVG, PDF or PNG; end the name in .svg, .pdf or .png", path)
  end

  local picture, dpi = picture_of(self, given, "save", kind ~= "svg")
  files.write(path, kind == "svg" and picture.svg
    or require("starling.plot.convert").picture(picture, kind, dpi, path))
  return self
end

---Saves the picture, and gives a LaTeX float that includes it, with its caption.
---@param path string ending in .pdf or .png; NAME.pdf gets the label fig:NAME
---@param given PictureOptions?
---@return string
function Figure:latex(path, given)
  checked(self, "latex")
  local latex = require "starling.plot.latex"
  latex.check_path(options.argument("latex", "path", "text", path))
  local measures = size.of(self, choose(self, given, "latex"), true)

  self:save(path, given)
  return latex.float(path, tostring(self.caption), measures.width * measures.points)
end

---@return string
function Figure:__tostring()
  local width = core.terminal(1)
  local coloured = width and (os.getenv("NO_COLOR") or "") == "" and os.getenv("TERM") ~= "dumb"
  return require("starling.plot.terminal").render(self,
    math.max(40, math.min(width or 90, 110)) - 1, coloured)
end

return Figure
