-- An external program as the objective. It reads one point, as a line of values, and prints the
-- objectives on its last line. Whatever goes wrong with one evaluation fails only that one.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local failures = require "starling.problems.failures"

local command = {}

local function last_line(output)
  return text.valid(output:reverse():match("^%s*([^\r\n]*)"):reverse()):match("^%s*(.*)")
end

local function parse_number(word)
  if word:lower():find("^[+-]?nan$") then return 0 / 0 end
  local infinite = word:lower():match("^([+-]?)inf$") or word:lower():match("^([+-]?)infinity$")
  -- Fortran writes 1.5D+00
  return infinite and (infinite == "-" and -math.huge or math.huge) or not word:find("[xX]")
    and tonumber((word:gsub("[dD]", "e")))
end

local function parse_values(line, count)
  local words = tables.collect(line:gmatch(count > 1 and "[^%s,;]+" or "%S+"))
  local values = tables.map(words, function(word)
    return not word:find(",") and parse_number(word) or nil
  end)
  return #words == count and #values == count and values or nil
end

local function input_line(x)
  return table.concat(tables.map(x, function(value)
    return type(value) == "number" and format.exact(value) or tostring(value)
  end), " ") .. "\n"
end

local function reason_for(ending, line, complaint, timeout, count)
  if ending == "timeout" then return ("no answer within %s"):format(format.duration(timeout)) end
  if ending then
    return ending .. (complaint ~= "" and ": " .. format.printable(format.clip(complaint, 120))
      or "")
  end
  return line == "" and "no output" or ("the last line, %s, is not %s")
    :format(errors.describe(line), format.quantity(count, "number"))
end

---A choice must be one word, or the values after it would shift.
---@param named Variables?
---@param owner string
function command.check_choices(named, owner)
  for index, name in ipairs(named and named.names or {}) do
    for _, choice in ipairs(named.choices[index] or {}) do
      if not tostring(choice):find("^%S+$") then
        errors.fail("%s: variable %s: a command gets each choice as one word; got %s", owner, name,
          errors.describe(choice))
      end
    end
  end
end

---@param arguments string[]
---@param timeout number?
---@param count integer of the values that it prints
---@param owner string
---@return fun(x: table): number ...
function command.objective(arguments, timeout, count, owner)
  if not (type(arguments) == "table" and tables.is_list(arguments) and #arguments > 0) then
    errors.fail("%s: 'command' must be a table of a program and its arguments, such as "
      .. '{"./simulate", "--fast"}; got %s', owner, errors.describe(arguments))
  end
  arguments = tables.map(arguments, function(word, index)
    return type(word) == "number" and format.exact(word)
      or options.argument(owner, ("command[%d]"):format(index), "text", word)
  end)
  return function(x)
    local output, complaints, ending = core.command(arguments, input_line(x), timeout or math.huge)
    if not output then
      error(("cannot run %s: %s"):format(errors.describe(arguments[1]), complaints), 0)
    end
    local line = last_line(output)
    local values = not ending and parse_values(line, count)
    if not values then
      failures.note(reason_for(ending, line, last_line(complaints), timeout, count))
    end
    return table.unpack(values or tables.filled(0 / 0, count))
  end
end

return command
