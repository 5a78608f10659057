-- What the runs on a problem can be judged by.
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local indicators = require "starling.indicators"

---@class Measure
---@field name string
---@field sign integer 1 if lower is better, else -1
---@field of fun(run: table): number
---@field needs_front boolean?

local measures = {names = {"error", "f", "igd", "igd_plus", "gd", "spacing", "hypervolume", "evals",
  "seconds"}}

local HYPERVOLUME_REFERENCE = 1.1

---The distance of a value from the optimum, by the convention of the problem's suite.
---@param cell Cell
---@param f number
---@return number
function measures.error(cell, f)
  local distance = math.abs(f - cell.optimum)
  return distance < (cell.error_floor or 0) and 0.0 or distance
end

local function minimised(cell, run)
  return tables.map(run.front, function(member)
    local vector = tables.map(member.f, function(value, index)
      return options.is_finite(value) and cell.signs[index] * value or nil
    end)
    return #vector == #member.f and vector or nil
  end)
end

-- Each objective is scaled to the extent of all the problem's fronts, so that every run has one
-- reference.
local function hypervolume(results, cells)
  local cell, low, high = cells[1], {}, {}
  for _, other in ipairs(cells) do
    for run in results:_runs_of(other, true) do
      for _, vector in ipairs(run.feasible and minimised(cell, run) or {}) do
        for index, value in ipairs(vector) do
          low[index], high[index] = math.min(low[index] or value, value),
            math.max(high[index] or value, value)
        end
      end
    end
  end
  local function scaled(vector)
    return tables.map(vector, function(value, index)
      return high[index] > low[index] and (value - low[index]) / (high[index] - low[index]) or 0
    end)
  end
  return {name = "hypervolume", sign = -1, needs_front = true, of = function(run)
    return indicators.hypervolume(tables.map(minimised(cell, run), scaled),
      tables.filled(HYPERVOLUME_REFERENCE, #cell.signs))
  end}
end

local function available(cell)
  local names = cell.true_front and {"igd", "igd_plus", "gd"} or cell.optimum and {"error"} or {}
  tables.extend(names, cell.objectives and {"hypervolume", "spacing"} or {"f"})
  return tables.extend(names, {"evals", "seconds"})
end

---@param name string? nil for the problem's usual measure
---@param results Results
---@param cells Cell[] of one problem
---@return Measure
function measures.choose(name, results, cells)
  local cell = cells[1]
  name = options.argument(cell.problem, "measure", "choice", name or available(cell)[1],
    {choices = available(cell)})
  if name == "hypervolume" then return hypervolume(results, cells) end
  if name == "error" then
    return {name = name, sign = 1, of = function(run) return measures.error(cell, run.f) end}
  end
  return {
    name = name,
    sign = name == "f" and cell.signs[1] or 1,
    of = function(run) return run[name] end,
  }
end

return measures
