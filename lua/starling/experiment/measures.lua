-- What the runs on a problem can be judged by.
local errors = require "starling.support.errors"

---@class Measure
---@field name string
---@field sign integer 1 if lower is better, else -1
---@field of fun(run: table): number
---@field needs_front boolean?

local measures = {names = {"error", "f", "evals", "seconds"}}

---The distance of a value from the optimum, by the convention of the problem's suite.
---@param cell Cell
---@param f number
---@return number
function measures.error(cell, f)
  local distance = math.abs(f - cell.optimum)
  return distance < (cell.error_floor or 0) and 0.0 or distance
end

---@param name string? nil for the problem's usual measure
---@param _ Results
---@param cells Cell[] of one problem
---@return Measure
function measures.choose(name, _, cells)
  local cell = cells[1]
  name = name or cell.optimum and "error" or "f"
  if name == "error" then
    if not cell.optimum then
      errors.fail("%s has no known optimum, and so no error", cell.problem)
    end
    return {name = name, sign = 1, of = function(run) return measures.error(cell, run.f) end}
  end
  return {
    name = name,
    sign = name == "f" and cell.maximize and -1 or 1,
    of = function(run) return run[name] end,
  }
end

return measures
