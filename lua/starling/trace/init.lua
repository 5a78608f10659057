-- Turns a definition's functions into tapes, by calling them once on symbols.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local branches = require "starling.trace.branches"
local stand_ins_for = require "starling.trace.library"
local symbol = require "starling.trace.symbol"

local trace = {}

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
  return named and setmetatable(x, named.by_name) or x
end

local function refuse_unread(recording)
  local positions = {}
  for _, position in pairs(recording.unread) do
    positions[#positions + 1] = position
  end
  table.sort(positions)
  if positions[1] then
    error(positions[1] .. "cannot compile: this condition never reaches st.where; 'if', 'and', "
      .. "'or' and 'not' cannot see its value", 0)
  end
end

---@param outputs_at fun(point: fun(): table): any[] the objectives and the violation, at a point
---@param objective function for messages
---@param dim integer
---@param named Variables?
---@return fun(exact: boolean): userdata, integer make an evaluator, and its instructions
function trace.record(outputs_at, objective, dim, named)
  local source = debug.getinfo(objective, "S")
  local recording = {trace = core.trace(dim), count = 0, unread = {}, caller = errors.position(),
    defined = ("%s:%d: "):format(source.short_src, source.linedefined)}
  local traced, outputs = core.intercept(stand_ins_for(recording), function()
    return tables.map(outputs_at(function() return point(recording, dim, named) end),
      function(output) return symbol.operand(recording, output) end)
  end)
  recording.closed = true
  if recording.failure then error(recording.failure, 0) end
  if not traced then
    local place, cause = tostring(outputs):match("^([^\n]-:%d+: )(.*)$")
    local is_ours = not place or cause:find("^cannot compile") or cause:find("^st%.")
    error(is_ours and outputs or place .. "cannot compile: " .. cause .. HINT, 0)
  end
  refuse_unread(recording)
  return function(exact) return recording.trace:compile(exact, table.unpack(outputs)) end
end

return trace
