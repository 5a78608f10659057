-- A problem over two of its variables, with a swarm on it.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local problems = require "starling.problems"
local Figure = require "starling.plot.figure"
local sources = require "starling.plot.sources"

local SHADES = 24

local function sample_grid(problem, base, across, up, size)
  local cells, x = {}, tables.extend({}, base)
  local function at(variable, step)
    return problem.lower[variable] * (1 - step / size) + problem.upper[variable] * (step / size)
  end
  for row = 0, size - 1 do
    for column = 0, size - 1 do
      x[across], x[up] = at(across, column + 0.5), at(up, row + 0.5)
      cells[#cells + 1] = {
        value = problem:evaluate(problem:_to_user(tables.extend({}, x))),
        points = {{at(across, column), at(up, row)}, {at(across, column + 1), at(up, row + 1)}},
      }
    end
  end
  return cells
end

-- Shading by rank shows the structure whatever the objective's scale. Equal neighbours are joined.
local function shade_marks(cells, maximize)
  local values = tables.map(cells, function(cell)
    return cell.value == cell.value and cell.value or nil
  end)
  table.sort(values, function(a, b) return maximize and a > b or not maximize and a < b end)
  local levels, marks = {}, {}
  for rank = #values, 1, -1 do
    levels[values[rank]] = (rank - 1) * SHADES // #values / (SHADES - 1)
  end
  for _, cell in ipairs(cells) do
    local level, last = levels[cell.value], marks[#marks]
    if last and last.level == level and last.points[2][1] == cell.points[1][1]
      and last.points[1][2] == cell.points[1][2] then
      last.points[2] = cell.points[2]
    elseif level then
      marks[#marks + 1] = {kind = "shade", level = level, points = cell.points}
    end
  end
  return marks, values[1], values[#values]
end

---@param source any a live run, or a problem
---@param given table
---@return Figure
return function(source, given)
  local run = sources.settled(source) ~= source and source or given.run
  if run and sources.settled(run) == run then
    errors.fail("landscape: 'run' must be a live run, from st.start")
  end
  local problem = run == source and run.problem or problems.make(source)
  local across, up = table.unpack(given.axes or {1, 2})
  if not (problem.lower[across or 0] and problem.lower[up or 0]) or across == up then
    errors.fail("landscape needs two variables; %s has %d", problem.name, problem.dim)
  end
  local base = run and run.x and problem:_to_raw(run.x, "the best point") or problem.solution
    or tables.map(problem.lower, function(low, d)
    return low / 2 + problem.upper[d] / 2
  end)
  local marks, best, worst = shade_marks(sample_grid(problem, base, across, up, given.resolution),
    problem.maximize)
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
    x = {
      label = problem.variables and problem.variables[across] or ("x[%d]"):format(across),
      tight = true,
    },
    y = {label = problem.variables and problem.variables[up] or ("x[%d]"):format(up), tight = true},
    marks = marks,
    legend = legend,
  }
end
