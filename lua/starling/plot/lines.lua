-- Curves and points of the user's own.
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Figure = require "starling.plot.figure"
local sources = require "starling.plot.sources"

---@class Curve a list of {x, y}, or else these two fields
---@field x number[]?
---@field y number[]|(fun(x: number): number)|nil a function is drawn over the range of `x`
---@field dots boolean? draw the points, and no line

local PIECES = 200

local function is_curve(curve)
  if type(curve) ~= "table" then return false end
  local first = type(curve.x) == "table" and curve.y and curve.x or curve[1]
  return type(first) == "table" and type(first[1]) == "number"
end

local function traced(model, xs, log_x)
  local low, high = xs[1], xs[1]
  for _, x in ipairs(xs) do
    low, high = math.min(low, x), math.max(high, x)
  end

  local points = {}
  for piece = 0, PIECES do
    local share = piece / PIECES
    local x = log_x and low > 0 and low^(1 - share) * high^share or (1 - share) * low + share * high
    x = math.min(math.max(x, low), high)
    local y = model(x)
    if type(y) ~= "number" then
      errors.fail("lines: the function 'y' must return a number; got %s at x = %s",
        errors.describe(y), errors.describe(x))
    end
    table.insert(points, {x, y})
  end
  return points
end

local function points_of(curve, log_x)
  if curve[1] then
    options.vectors(curve, "lines", "points", 2)
    return curve
  end

  local xs = options.numbers(curve.x, "lines", "x", 1)
  if type(curve.y) == "function" then return traced(curve.y, xs, log_x) end
  local ys = options.numbers(curve.y, "lines", "y", 1)
  if #xs ~= #ys then errors.fail("lines: 'x' has %d numbers, but 'y' has %d", #xs, #ys) end
  return tables.map(xs, function(x, index) return {x, ys[index]} end)
end

local function of_kind(marks, kind)
  return tables.map(marks, function(mark) return mark.kind == kind and mark or nil end)
end

---@param curves Curve|table<any, Curve> by label
---@param given PlotOptions
---@return Figure
return function(curves, given)
  local found = sources.raw(curves, is_curve)
    or errors.fail("lines takes lists of {x, y}, by label; or {x = list, y = list or function}")
  local marks = tables.map(found, function(curve, series)
    local has_dots = options.argument("lines", "dots", "flag", curve.data.dots or false)
    return {kind = has_dots and "dots" or "line", series = series,
      points = points_of(curve.data, given.log_x)}
  end)

  -- A line's symbols would pass for points. Only several lines need them, to be told apart.
  local lines, dots = of_kind(marks, "line"), of_kind(marks, "dots")
  if dots[1] and #lines == 1 then lines[1].bare = true end

  return Figure.new {
    title = given.title,
    x = {label = given.x_label, log = given.log_x, tight = not dots[1]},
    y = {label = given.y_label, log = given.log},
    marks = tables.extend(lines, dots),
    legend = tables.map(marks, function(mark, series)
      local label = found[series].label
      return label ~= "" and {kind = mark.kind, series = series, text = label, bare = mark.bare}
        or nil
    end),
  }
end
