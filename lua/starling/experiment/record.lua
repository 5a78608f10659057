-- A run as a row of the store, and back.
local core = require "starling.core"
local json = require "starling.support.json"
local options = require "starling.support.options"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local context = require "starling.shop.context"
local version = require "starling.version"

---@alias RunRow table<string, number|string> by the columns of `runs` in docs/formats.md

---@class StoredRun: Result
---@field run integer its number
---@field dim integer
---@field options StoredOptions
---@field failure string?
---@field error_floor number?

local record = {}

---What some problems add to a result, or to each member of its front. Each has a column.
---@type table<string, Shape>
record.details = {
  schedule = shape.optional {(require "starling.shop.entry")},
  context = shape.optional(context.shape),
}

local nested = tables.extend({"x", "front"}, tables.keys(record.details))

-- The entries of these lists are stored as rows of numbers, in this order.
local FIELDS = {
  history = {"evals", "iterations", "f", "violation"},
  checkpoints = {"share", "evals", "f", "violation"},
  series = {"evals", "iterations", "value"},
}

local function packed(entries, kind)
  return tables.map(entries, function(entry)
    return tables.map(FIELDS[kind], function(field) return entry[field] end)
  end)
end

local function unpacked(rows, kind)
  return tables.map(rows, function(numbers)
    local entry = {}
    for position, field in ipairs(FIELDS[kind]) do
      entry[field] = numbers[position]
    end
    return entry
  end)
end

local function each_series(series, convert)
  local converted = {}
  for name, entries in pairs(series) do
    converted[name] = convert(entries, "series")
  end
  return converted
end

---The vectors of a front that can be measured: those that are finite.
---@param front {f: number[]}[]
---@return number[][]
function record.finite_vectors(front)
  return tables.map(front, function(member)
    for _, value in ipairs(member.f) do
      if not options.is_finite(value) then return nil end
    end
    return member.f
  end)
end

---A front's indicators; none if it has no finite vector.
---@param front {f: number[]}[]
---@param true_front number[][]? trusted, and large, so it goes to C unchecked
---@return table<string, number>
function record.quality(front, true_front)
  local vectors, row = record.finite_vectors(front), {}
  if #vectors == 0 then return row end
  for _, name in ipairs(true_front and {"spacing", "gd", "igd", "igd_plus"} or {"spacing"}) do
    row[name] = core.indicator(name, #vectors[1], vectors, true_front or {})
  end
  return row
end

---@param result Result
---@param true_front number[][]?
---@return RunRow
function record.of_result(result, true_front)
  local row = result.front and record.quality(result.front, true_front) or {}
  row.version = version
  for _, name in ipairs {
    "seed", "f", "error", "violation", "evals", "failed", "iterations", "seconds", "stop",
    "instance", "optimum",
  } do
    row[name] = result[name]
  end
  for _, name in ipairs(nested) do
    row[name] = result[name] and json.encode(result[name])
  end

  row.history = json.encode(packed(result.history, "history"))
  row.checkpoints = result.checkpoints and json.encode(packed(result.checkpoints, "checkpoints"))
  row.series = result.series and json.encode(each_series(result.series, packed))
  return row
end

---@param seed integer
---@param message string
---@return RunRow
function record.of_failure(seed, message)
  return {seed = seed, stop = "failed", failure = text.valid(message), version = version}
end

---The row as a result, with the names of its cell.
---@param cell Cell
---@param row RunRow
---@return StoredRun
function record.to_run(cell, row)
  local run = tables.merge(row, {solver = cell.solver, problem = cell.problem, dim = cell.dim})
  run.key, run.feasible, run.objectives = nil, row.violation == 0, cell.objectives
  if not row.failure then run.optimum = row.optimum or cell.optimum end
  run.error_floor, run.goal = cell.error_floor, cell.goal
  run.signs = cell.objectives and cell.signs
  for _, name in ipairs(nested) do
    run[name] = row[name] and json.decode(row[name])
  end
  for _, holder in ipairs(run.front or {run}) do
    if holder.schedule and holder.context then context.remember(holder.schedule, holder.context) end
  end

  run.history = row.history and unpacked(json.decode(row.history), "history")
  run.series = row.series and each_series(json.read(row.series, "series"), unpacked)
  run.checkpoints = row.checkpoints and unpacked(json.decode(row.checkpoints), "checkpoints")
  for _, milestone in ipairs(run.checkpoints or {}) do
    milestone.error = milestone.f and run.optimum and math.abs(milestone.f - run.optimum)
  end
  return run
end

return record
