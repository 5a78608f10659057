-- The lines that an external program reads and prints, and the reasons why it may fail.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local point = require "starling.problems.point"

---@class Failure
---@field reason string
---@field kind integer? failures of one kind are counted together, although their reasons differ

local protocol = {}

local UNREADABLE = 1

---@param x Point
---@return string
function protocol.line_of(x)
  local words = tables.map(point.flat(x), function(value)
    return type(value) == "number" and format.exact(value) or tostring(value)
  end)
  return table.concat(words, " ") .. "\n"
end

---The last line that is not blank, trimmed.
---@param output string
---@return string
function protocol.last_line(output)
  local line = output:reverse():match("^%s*([^\r\n]*)"):reverse()
  return text.valid(line):match("^%s*(.*)")
end

local SPECIAL_NUMBERS = {nan = 0 / 0, inf = math.huge, infinity = math.huge}

local function parse_number(word)
  local sign, name = word:lower():match("^([+-]?)(%a+)$")
  local special = SPECIAL_NUMBERS[name]
  if special then return sign == "-" and -special or special end

  if word:find("[xX,]") then return nil end
  return tonumber((word:gsub("[dD]", "e"))) -- Fortran writes 1.5D+00.
end

---Nil unless the line holds exactly that many numbers. One `nan` may stand for them all.
---@param line string
---@param count integer
---@return number[]?
function protocol.parse_values(line, count)
  local values = {}
  for word in line:gmatch(count > 1 and "[^%s,;]+" or "%S+") do
    local value = parse_number(word)
    if not value then return nil end
    values[#values + 1] = value
  end

  if #values == 1 and values[1] ~= values[1] then return tables.filled(values[1], count) end
  return #values == count and values or nil
end

---@param spec CommandSpec
---@return Failure
function protocol.timeout_failure(spec)
  return {reason = ("no answer within %s"):format(format.duration(spec.timeout or 0))}
end

---Of a program that has ended; nil if it ended well. One that could not start is an error.
---@param report ProgramReport
---@param spec CommandSpec
---@return Failure?
function protocol.crash_failure(report, spec)
  if report.start_error then
    error(("cannot run %s: %s"):format(errors.describe(spec.arguments[1]), report.start_error), 0)
  end
  if not report.ending then return nil end

  local complaint = format.printable(format.clip(protocol.last_line(report.errors), 120))
  return {reason = complaint == "" and report.ending or report.ending .. ": " .. complaint}
end

---@param line string its last, which has no values
---@param spec CommandSpec
---@return Failure
function protocol.output_failure(line, spec)
  if line == "" then return {reason = "no output"} end
  local reason = ("the last line, %s, is not %s"):format(errors.describe(line),
    format.quantity(spec.count, "number"))
  return {reason = reason, kind = UNREADABLE}
end

return protocol
