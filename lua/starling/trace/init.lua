-- Turns a definition's functions into tapes, by calling them once on symbols.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local branches = require "starling.trace.branches"
local stand_ins_for = require "starling.trace.library"
local symbol = require "starling.trace.symbol"

local trace = {}

local SPARE_TICKS, OPERATIONS_PER_TICK = 50, 50

local HINT = "; a variable cannot index a table, bound a loop or go to other libraries. "
  .. "See st.where and st.lookup"

local function is_number(value) return type(value) == "number" end

local function variable(recording, index, whole, choices)
  if not choices then
    local input = symbol.new(recording, index - 1, "float")
    return whole and symbol.as(input, "integer") or input
  end
  local choice = symbol.new(recording, index - 1, "choice", choices)
  if tables.position(tables.map(choices, is_number), false) then return choice end
  local itself = {}
  for _, number in ipairs(choices) do
    itself[number] = number
  end
  return branches.lookup(itself, choice)
end

local function point(recording, dim, named)
  local x = {}
  for index = 1, dim do
    x[index] = variable(recording, index, named and named:is_whole(index),
      named and named.choices[index])
  end
  return x
end

local function refuse_unread(recording)
  local positions = {}
  for _, position in pairs(recording.unread) do
    positions[#positions + 1] = position
  end
  table.sort(positions)
  if positions[1] then
    error(positions[1] .. "cannot compile: this condition never reaches st.where; remove it, or "
      .. "use it there, as 'if', 'and', 'or' and 'not' cannot see its value", 0)
  end
end

---How long an action takes, in ticks of about 100,000 of Lua's instructions.
---@param action function
---@return integer
function trace.ticks(action)
  local ticks = 0
  local finished, cause = core.intercept({tick = function() ticks = ticks + 1 end}, action)
  return finished and ticks or error(cause, 0)
end

-- A loop that waits for `i == x.n` would go on for ever, and records nothing.
local function watchdog(recording, usual_ticks)
  local ticks = 0
  return function()
    ticks = ticks + 1
    if ticks > SPARE_TICKS + 10 * usual_ticks + recording.count / OPERATIONS_PER_TICK then
      symbol.refuse(recording, "the function does not end; a variable cannot bound a loop")
    end
  end
end

-- Lua's own error, or the user's, since a refusal of ours is kept in the recording.
local function explain(recording, message)
  local cause = tostring(message):gsub("^[^\n]-:%d+: ", "")
  return ("%scannot compile: %s%s"):format(symbol.position(recording), cause, HINT)
end

---@class Subject what is traced
---@field outputs_at fun(x: Traced[]): (Traced|number)[] the objectives, the violation and the
---terms, with `n` and `term_counts`
---@field position string of the objective, as "file:line: "
---@field dim integer
---@field variables Variables?
---@field ticks integer? that plain calls take

---@param subject Subject
---@return fun(exact: boolean): userdata, integer make an evaluator, and its instructions
function trace.record(subject)
  local recording = {trace = core.trace(subject.dim), count = 0, unread = {},
    caller = errors.position(), defined = subject.position}
  local stand_ins, operands = stand_ins_for(recording), {}
  local term_counts
  stand_ins.tick = watchdog(recording, subject.ticks or 0)

  local function call_on_symbols()
    local outputs = subject.outputs_at(point(recording, subject.dim, subject.variables))
    term_counts = outputs.term_counts
    for index = 1, outputs.n do
      operands[index] = symbol.operand(recording, outputs[index])
    end
  end

  local function call_or_explain()
    local traced, explanation = xpcall(call_on_symbols, function(message)
      return explain(recording, message)
    end)
    if not traced then error(explanation, 0) end
  end

  local outer = symbol.recording
  local traced, cause = core.finally(function()
    symbol.recording = recording
    return core.intercept(stand_ins, call_or_explain)
  end, function()
    symbol.recording = outer
    recording.closed = true
  end)

  if recording.failure or not traced then error(recording.failure or cause, 0) end
  refuse_unread(recording)
  return function(exact) return recording.trace:compile(exact, operands, term_counts) end
end

return trace
