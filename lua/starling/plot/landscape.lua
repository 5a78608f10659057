-- A problem over two of its variables, with a swarm on it.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local problems = require "starling.problems"
local window = require "starling.problems.window"
local Figure = require "starling.plot.figure"
local sources = require "starling.plot.sources"

local SHADES = 24

-- How a variable is laid out: its axis, its number of cells, and its value at a share of the axis.
local function scale_of(problem, index, resolution)
  local variables, low, high = problem._variables, problem.lower[index], problem.upper[index]
  if high - low == math.huge and problem._hints then
    local box = window.first(problem)
    low, high = box.lower[index], box.upper[index]
  end
  local choices = variables and variables.choices[index]
  local log = variables and variables:is_logarithmic(index)
  if choices then low, high = 0.5, #choices + 0.5 end
  return {
    index = index,
    cells = choices and #choices or resolution,
    at = function(share)
      return log and low^(1 - share) * high^share or low * (1 - share) + high * share
    end,
    axis = {
      label = problem:_label(index),
      log = log,
      names = choices and tables.map(choices, tostring),
      rising = true,
      tight = true,
    },
  }
end

local function sample_grid(problem, base, across, up, objective)
  local cells, x = {}, tables.extend({}, base)
  local function at(scale, step) return scale.at(step / scale.cells) end
  for row = 0, up.cells - 1 do
    for column = 0, across.cells - 1 do
      x[across.index], x[up.index] = at(across, column + 0.5), at(up, row + 0.5)
      local point = problem:_to_user(tables.extend({}, x))
      local infeasible = problem._constraints and problem:violation(point) ~= 0
      local is_refused = infeasible and problem._screen
      cells[#cells + 1] = {
        value = is_refused and 0 / 0 or select(objective, problem:evaluate(point)),
        infeasible = infeasible,
        points = {{at(across, column), at(up, row)}, {at(across, column + 1), at(up, row + 1)}},
      }
    end
  end
  return cells
end

-- Equalities leave no cell feasible, and then the values say more than a grey square would.
local function settle_infeasible(cells)
  local count = #tables.map(cells, function(cell) return cell.infeasible or nil end)
  if count < #cells then return count > 0 and "Grey or hatched is infeasible." or nil end
  for _, cell in ipairs(cells) do
    cell.infeasible = nil
  end
  return "No point of the grid is feasible; the shades ignore the constraints."
end

-- Shading by rank shows the structure whatever the objective's scale. Equal neighbours are joined.
local function shade_marks(cells, maximize)
  local values = tables.map(cells, function(cell)
    return not cell.infeasible and cell.value == cell.value and cell.value or nil
  end)
  table.sort(values, function(a, b) return maximize and a > b or not maximize and a < b end)
  local levels, marks = {}, {}
  for rank = #values, 1, -1 do
    levels[values[rank]] = (rank - 1) * SHADES // #values / (SHADES - 1)
  end
  for _, cell in ipairs(cells) do
    local level, last = not cell.infeasible and levels[cell.value] or nil, marks[#marks]
    local shown = level or cell.infeasible
    if shown and last and last.level == level and last.points[2][1] == cell.points[1][1]
      and last.points[1][2] == cell.points[1][2] then
      last.points[2] = cell.points[2]
    elseif shown then
      marks[#marks + 1] = {kind = "shade", level = level, points = cell.points}
    end
  end
  return marks, values[1], values[#values]
end

---@param source any a live run, or a problem
---@param given PlotOptions
---@return Figure
return function(source, given)
  local run = sources.is_live(source) and source or given.run
  if run and not sources.is_live(run) then
    errors.fail("landscape: 'run' must be a live run, from st.start")
  end
  local problem = run == source and run.problem or problems.make(source)
  local across, up = table.unpack(given.axes or {1, 2})
  if not (problem.lower[across or 0] and problem.lower[up or 0]) or across == up then
    errors.fail("landscape needs two variables; %s has %d", problem.name, problem.dim)
  end
  local named = problem._variables
  if named and (named:place_in_order(across) or named:place_in_order(up)) then
    errors.fail("landscape: a permutation cannot be an axis; choose two other values with 'axes'")
  end
  if not problem._signs[given.objective] then
    errors.fail("landscape: %s has %s", problem.name, format.quantity(#problem._signs, "objective"))
  end
  local base = run and run.x and problem:_to_raw(run.x, "the best point") or problem.solution
    or tables.map(problem.lower, function(_, index) return scale_of(problem, index).at(0.5) end)
  if named then named:settle(base) end
  local x_scale = scale_of(problem, across, given.resolution)
  local y_scale = scale_of(problem, up, given.resolution)
  local cells = sample_grid(problem, base, x_scale, y_scale, given.objective)
  local notes = {settle_infeasible(cells)}
  notes[#notes + 1] = problem.objectives and ("The shades are of %s, objective %d of %d.")
    :format(problem.objectives[given.objective], given.objective, #problem.objectives)
  local marks, best, worst = shade_marks(cells, problem._signs[given.objective] < 0)
  if not best then errors.fail("landscape: %s has no value anywhere on the grid", problem.name) end
  local legend = {}
  local function add(points, series, label)
    marks[#marks + 1] = {kind = "dots", series = series, points = tables.map(points, function(x)
      local raw = problem:_to_raw(x, "landscape: a point")
      return {raw[across], raw[up]}
    end)}
    legend[#legend + 1] = {kind = "dots", series = series, text = label}
  end
  if run or given.points then
    add(given.points or tables.pluck(run:population(), "x"), 2, run and run.solver or "points")
  end
  if run and run.x then add({run.x}, 4, "best so far") end
  return Figure.new {
    title = given.title or problem.name,
    caption = ("Shaded by rank, from %s (lightest) to %s.%s"):format(format.compact(best, 4),
      format.compact(worst, 4), problem.dim > 2 and " The other variables are held fixed." or ""),
    height = 420,
    notes = notes,
    x = x_scale.axis,
    y = y_scale.axis,
    marks = marks,
    legend = legend,
  }
end
