-- A definition with `compile = true`: its tape, held against the interpreter.
-- The exact tape calls the C library as Lua does, so any difference shows a wrong trace. The vector
-- tape may round differently, and gives way to the exact one where that would matter.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local trace = require "starling.trace"
local samples = require "starling.problems.samples"
local window = require "starling.problems.window"
local wrapper = require "starling.problems.wrapper"

---@class Compiled
---@field problem Problem
---@field interpreter Evaluator
---@field exact Evaluator
---@field usual_points number[][]
---@field scales number[] for each output, the size below which the tolerance stops shrinking
---@field position string of the objective
local Compiled = {}
Compiled.__index = Compiled

local EXACT_TOLERANCE, VECTOR_TOLERANCE, USUAL_POINTS = 1e-12, 1e-9, 7

-- A value that is small by cancellation keeps the errors of its terms.
local CANCELLATION = 1e-4

local function outputs(evaluator, x)
  local values, violation = evaluator:evaluate(x)
  values[#values + 1] = violation
  return values
end

-- The first output that differs by more than the tolerance, relative to itself or to its scale.
local function difference(these, those, tolerance, scales)
  for index, a in ipairs(these) do
    local b = those[index]
    local size = math.max(math.min(math.abs(a), math.abs(b)), scales and scales[index] or 0)
    if not (a == b or a ~= a and b ~= b or size < math.huge
      and math.abs(a - b) <= tolerance * size) then
      return index
    end
  end
end

local function usual_size(values)
  local sizes = tables.map(values, function(value)
    return value ~= 0 and math.abs(value) < math.huge and math.abs(value) or nil
  end)
  table.sort(sizes)
  return sizes[(#sizes + 1) // 2] or 0
end

function Compiled:describe(x, index, taped, interpreted)
  local problem = self.problem
  return ("at x = %s, %s is %s in Lua and %s compiled"):format(
    problem:_point_text(problem:_to_user(tables.extend({}, x))),
    index == #taped and "the violation" or problem.objectives and problem.objectives[index] or "f",
    format.exact(interpreted[index]), format.exact(taped[index]))
end

---Raises if the trace is wrong at the point.
---@param x number[] as the driver holds it
---@return number[] interpreted the outputs
function Compiled:check(x)
  local interpreted, taped = outputs(self.interpreter, x), outputs(self.exact, x)
  local index = difference(taped, interpreted, EXACT_TOLERANCE)
  if index then
    error(("%sthe compiled function does not match: %s. A trace cannot see ==, ~=, 'if' on a "
      .. "choice, a table indexed by a variable, integers past 2^53 or state that changes. Use "
      .. "st.where with st.eq, or st.lookup, or leave out 'compile'")
      :format(self.position, self:describe(x, index, taped, interpreted)), 0)
  end
  return interpreted
end

---Checks the point, and says how the tape in use is off there, if only by rounding.
---@param x number[]
---@param strictly boolean? whether feasibility must agree too
---@return string?
function Compiled:rounding_at(x, strictly)
  local interpreted, taped = self:check(x), outputs(self.problem._evaluator, x)
  local index = difference(taped, interpreted, VECTOR_TOLERANCE, self.scales)
    or strictly and (taped[#taped] == 0) ~= (interpreted[#taped] == 0) and #taped
  return index and self:describe(x, index, taped, interpreted) or nil
end

---What the functions read may have changed since they were traced.
function Compiled:check_before_run()
  for _, x in ipairs(self.usual_points) do
    self:check(x)
  end
end

---@param points Point[]
function Compiled:check_result(points)
  local rounding
  for _, x in ipairs(points) do
    rounding = self:rounding_at(self.problem:_to_raw(x, "the result"), true) or rounding
  end
  if rounding then
    errors.warn("%s: the result lies where rounding decides: %s", self.problem.name, rounding)
  end
end

local function with_terms(traced, terms)
  traced.term_counts = {named = terms.named}
  for _, kind in ipairs {"constraints", "equalities", "residuals"} do
    local list = terms[kind] or {}
    local count = list.n or #list
    table.move(list, 1, count, traced.n + 1, traced)
    traced.n = traced.n + count
    traced.term_counts[kind] = count
  end
  return traced
end

local function outputs_of(problem, functions)
  local count, named = #problem._signs, problem._variables
  local joined = wrapper.joined(functions, named and function(x) return named:gather(x) end)

  return function(x)
    local values = table.pack(joined(problem._batch and {x} or x))
    if problem._batch then values = {values[1][1], values[2][1], values[3][1]} end
    local listed = type(values[3]) == "table" and values[3] or {table.unpack(values, 3, count + 2)}
    local traced = table.move(listed, 1, count, 1, {[count + 1] = values[1], n = count + 1})
    return with_terms(traced, values[2] or {})
  end
end

---Makes the problem evaluate by a tape.
---@param problem Problem
---@param functions Functions
function Compiled.attach(problem, functions)
  local box, named = window.first(problem), problem._variables
  local lower, upper = box.lower, box.upper
  local source, usual = debug.getinfo(problem._objective, "S"), nil
  local self = setmetatable({
    problem = problem,
    position = ("%s:%d: "):format(source.short_src, source.linedefined),
    interpreter = problem._evaluator,
    usual_points = samples.random(lower, upper, named, USUAL_POINTS),
  }, Compiled)
  -- This comes first, so that a plain mistake in a function gets its plain message.
  local ticks = trace.ticks(function()
    usual = tables.map(self.usual_points, function(x) return outputs(self.interpreter, x) end)
  end)
  self.scales = tables.map(usual[1], function(_, index)
    return CANCELLATION * usual_size(tables.pluck(usual, index))
  end)
  local make = trace.record {outputs_at = outputs_of(problem, functions), position = self.position,
    dim = problem.dim, variables = named, ticks = ticks}
  local vector, instructions = make(false)
  self.exact, problem._evaluator = make(true), vector
  samples.each(lower, upper, named, function(x)
    if self:rounding_at(x) then problem._evaluator = self.exact end
  end)
  problem._compiled = self
  problem.compiled = {instructions = instructions, exact = problem._evaluator == self.exact}
end

return Compiled
