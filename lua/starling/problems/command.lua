-- An external program as the objective. It reads a point as a line, and prints a line of values.
-- Whatever goes wrong with one evaluation fails only that one.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local program = require "starling.support.program"
local tables = require "starling.support.tables"
local Persistent = require "starling.problems.persistent"
local protocol = require "starling.problems.protocol"

---@class CommandSpec
---@field arguments string[]
---@field timeout number?
---@field count integer of the values that it prints

local command = {}

---A choice must be one word, or the values after it would shift.
---@param named Variables?
---@param owner string
function command.check_choices(named, owner)
  for index, choices in pairs(named and named.choices or {}) do
    for _, choice in ipairs(choices) do
      if not tostring(choice):find("^%S+$") then
        errors.fail("%s: variable %s: a command gets each choice as one word; got %s", owner,
          named.at[index].name, errors.describe(choice))
      end
    end
  end
end

local function check_arguments(arguments, owner)
  if not (type(arguments) == "table" and tables.is_list(arguments) and #arguments > 0) then
    errors.fail("%s: 'command' must be a table of a program and its arguments, such as "
      .. '{"./simulate", "--fast"}; got %s', owner, errors.describe(arguments))
  end

  return tables.map(arguments, function(word, index)
    if type(word) == "number" then return format.exact(word) end
    return options.argument(owner, ("command[%d]"):format(index), "text", word)
  end)
end

local function run_once(spec, line)
  local output, report = program.call(spec.arguments, line, spec.timeout)
  if not output then return nil, protocol.timeout_failure(spec) end

  local crash = protocol.crash_failure(report, spec)
  if crash then return nil, crash end

  local last_line = protocol.last_line(output)
  local values = protocol.parse_values(last_line, spec.count)
  if values then return values end
  return nil, protocol.output_failure(last_line, spec)
end

---@param fields Definition
---@param count integer of the values that it prints
---@param owner string
---@return fun(x: Point): number ... objective
---@return function? release ends a persistent program, which starts again when it is next needed
function command.objective(fields, count, owner)
  local spec = {
    arguments = check_arguments(fields.command, owner),
    timeout = fields.timeout,
    count = count,
  }
  local persistent = fields.persistent and Persistent.new(spec)

  local function objective(x)
    local line = protocol.line_of(x)
    local values, failure
    if persistent then
      values, failure = persistent:evaluate(line)
    else
      values, failure = run_once(spec, line)
    end
    if values then return table.unpack(values) end

    local in_run = core.note_failure(failure.reason, failure.kind)
    if not in_run then errors.warn("the evaluation failed: %s", failure.reason) end
    return table.unpack(tables.filled(0 / 0, count))
  end

  return objective, persistent and function() persistent:release() end or nil
end

return command
