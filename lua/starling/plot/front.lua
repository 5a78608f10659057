-- Points in the space of the objectives: a scatter for two, and parallel coordinates for more.
local errors = require "starling.support.errors"
local json = require "starling.support.json"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Result = require "starling.run.result"
local Figure = require "starling.plot.figure"
local sources = require "starling.plot.sources"

local function is_front(list)
  local first = type(list) == "table" and list[1]
  return type(first) == "table" and (type(first[1]) == "number" or type(first.f) == "table")
end

local function vectors(front)
  return tables.map(front, function(member)
    return type(member) == "table" and member.f or member
  end)
end

local function fronts_of(source, given)
  local raw = sources.raw(source, is_front)
  if raw then return raw end
  local groups = sources.groups(source, given, "front")
  return tables.map(groups, function(group)
    local run = group.runs[1]
    return run and {
      label = group.label,
      data = run.front or errors.fail("front: %s has one objective", run.problem),
      run = run, cell = group.cell,
    }
  end)
end

---@param source any
---@param given table
---@return Figure
return function(source, given)
  local fronts, marks, legend, count = fronts_of(source, given), {}, {}, nil
  local run = fronts[1] and fronts[1].run or {}
  local cell, problem = fronts[1] and fronts[1].cell, Result.problem_of(run)
  local reference = given.reference or cell and cell.true_front and json.decode(cell.true_front)
    or problem and problem:front(300)
  local function add(front, series, label)
    count = options.vectors(front, "front", "points", count) or count
    if count == 2 or given.axes then
      local x, y = table.unpack(given.axes or {1, 2})
      if count and not (front[1][x] and front[1][y]) then
        errors.fail("front: 'axes' must be two of the %d objectives", count)
      end
      marks[#marks + 1] = {
        kind = "dots",
        series = series,
        points = tables.map(front, function(f) return {f[x], f[y]} end),
      }
    elseif series then
      tables.extend(marks, tables.map(front, function(f)
        return {
          kind = "line",
          thin = true,
          series = series,
          points = tables.map(f, function(value, index) return {value, index} end),
        }
      end))
    end
    legend[#legend + 1] = label ~= "" and marks[1] and {kind = "dots", series = series,
      text = label} or nil
  end
  if reference then add(vectors(reference), nil, "true front") end
  for series, front in ipairs(fronts) do
    add(vectors(front.data), series, front.label)
  end
  if (count or 0) < 2 then errors.fail("front: there are no points with two or more objectives") end
  local names = tables.map(tables.filled(true, count), function(_, index)
    return run.objectives and run.objectives[index] or "f" .. index
  end)
  local axes = given.axes or count == 2 and {1, 2}
  return Figure.new {
    title = given.title or run.problem,
    caption = run.run and "The first run of each solver.",
    x = {label = axes and names[axes[1]] or "value"},
    y = axes and {label = names[axes[2]]} or {names = names},
    height = 320,
    marks = marks,
    legend = legend,
  }
end
