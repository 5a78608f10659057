-- The form that stored cells and runs must have. Anyone can edit a results file with SQL.
local core = require "starling.core"
local json = require "starling.support.json"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local flat = (require "starling.problems.point").flat
local measures = require "starling.experiment.measures"
local record = require "starling.experiment.record"

local shapes = {}

local count, finite, optional = shape.count, shape.finite, shape.optional
local number = optional "number"

local function holding(wanted)
  return function(text)
    local valid, value = pcall(json.decode, text)
    return valid and not shape.flaw(value, wanted)
  end
end

local function is_sign(value) return value == 1 or value == -1 end
local function is_spec(value) return type(value) == "table" and type(value[1]) == "string" end
local function absent(value) return value == nil end
local function is_coordinate(value) return type(value) ~= "table" end

local function is_point(x, dim)
  local function is_value(value)
    return is_coordinate(value) or value[1] ~= nil and not shape.flaw(value, {is_coordinate})
  end
  return not shape.flaw(x, {is_value}) and #flat(x) == dim
end

local function are_series(series)
  for name, samples in pairs(series) do
    local flaw = shape.flaw(samples, {{evals = count, iterations = count, value = "number"}})
    if flaw or type(name) ~= "string" then return false end
  end
  return true
end

local function is_milestone(entry)
  local score = entry.f and "number" or absent
  return not shape.flaw(entry, {share = finite, evals = count, f = score, violation = score})
end

---@param cell Cell
---@return string? flaw
function shapes.cell_flaw(cell)
  local width = type(cell.objectives) == "table" and math.max(#cell.objectives, 2) or 1
  return shape.flaw(cell, {
    key = "string", solver = "string", problem = "string", runs = count, goal = optional "string",
    dim = function(dim) return count(dim) and dim <= core.most_variables end,
    signs = shape.list(is_sign, width), objectives = optional(shape.list("string", width)),
    optimum = width > 1 and absent or number, error_floor = number,
    optimum_varies = width > 1 and absent or nil, number = cell.suite and count or absent,
    true_front = width > 1 and optional(holding {shape.list(finite, width)}) or absent,
    options = holding {solver = is_spec, variables = optional {"string"}, evals = number,
      iterations = number, stall = number, time = number, target = number, target_error = number},
  })
end

---The cells of one problem are judged by one measure, so they must agree on what it needs.
---@param cell Cell
---@param first_of table<string, Cell> the first cell of each problem so far
---@return string? flaw
function shapes.disagreement(cell, first_of)
  local key = cell.problem .. "\0" .. cell.dim
  local first = first_of[key] or cell
  first_of[key] = first
  return #cell.signs ~= #first.signs and ".signs"
    or measures.has_optimum(cell) ~= measures.has_optimum(first) and ".optimum" or nil
end

---@param cell Cell
---@param whole boolean? with the point, front, details and history
---@return Shape failed of a failed run
---@return Shape finished of any other
function shapes.runs(cell, whole)
  local failed = {run = count, seed = finite, stop = "string", version = "string",
    failure = optional "string", f = number, error = number, violation = number, evals = number,
    failed = number, iterations = number, seconds = number, gd = number, igd = number,
    igd_plus = number, spacing = number}
  local with_optimum = measures.has_optimum(cell) and "number" or absent
  local finished = tables.merge(failed, {violation = "number", evals = count, seconds = finite,
    f = cell.objectives and absent or "number", error = with_optimum, optimum = with_optimum})
  if not whole then return failed, finished end

  local point = optional(function(x) return is_point(x, cell.dim) end)
  local member = tables.merge(record.details, {x = point, f = shape.list("number", #cell.signs)})
  finished = tables.merge(finished, record.details, {
    x = cell.objectives and absent or point,
    front = cell.objectives and {member} or absent,
    history = {{evals = count, iterations = count, f = "number", violation = "number"}},
    checkpoints = optional {is_milestone},
    series = optional(are_series),
  })
  for name in pairs(finished) do
    failed[name] = failed[name] or absent
  end
  return failed, finished
end

return shapes
