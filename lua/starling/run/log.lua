-- Points and their values as CSV. A log gets a row for each evaluation, as it is made.
local errors = require "starling.support.errors"
local escape = require "starling.support.escape"
local format = require "starling.support.format"
local tables = require "starling.support.tables"

---@class Log
local Log = {}
Log.__index = Log

local function line(...)
  local cells = {}
  for _, list in ipairs {...} do
    for _, value in ipairs(list) do
      cells[#cells + 1] = type(value) ~= "number" and escape.csv(tostring(value))
        or value == value and format.exact(value) or ""
    end
  end
  return table.concat(cells, ",") .. "\n"
end

local function columns(problem)
  local names = problem.variables
    or tables.map(problem.lower, function(_, index) return "x" .. index end)
  return tables.extend(tables.extend(tables.extend({}, names), problem.objectives or {"f"}),
    {"violation"})
end

---A result's point, or the points of its front.
---@param result Result
---@param problem Problem
---@return string
function Log.table_of(result, problem)
  return line(columns(problem))
    .. table.concat(tables.map(result.front or {result}, function(member)
    return line(member.x, result.front and member.f or {member.f}, {member.violation})
  end))
end

function Log:append(text)
  local written, cause = self.file:write(text)
  if written then written, cause = self.file:flush() end
  if not written then errors.fail("cannot write %s: %s", self.path, cause) end
end

---Adds to the file, if it is new or a log with the same columns. The caller must close it.
---@param path string
---@param problem Problem
---@return Log
function Log.open(path, problem)
  local file, cause = io.open(path, "a+b")
  if not file then errors.fail("cannot write %s", cause) end
  local log = setmetatable({file = file, path = path, problem = problem}, Log)
  local heading = line({"evaluation"}, columns(problem), {"failure"})
  local is_empty = (file:seek("end") or 0) == 0
  if is_empty then
    log:append(heading)
  elseif not (file:seek("set") and file:read(#heading) == heading and file:seek("end")) then
    file:close()
    errors.fail("%s is not a log of this problem; remove it, or choose another 'log'", path)
  end
  return log
end

---@param number integer
---@param x number[] as the driver holds it
---@param outcome {values: number[], violation: number, reason: string?}
function Log:write(number, x, outcome)
  self:append(line({number}, self.problem:_to_user(tables.extend({}, x)), outcome.values,
    {outcome.violation, outcome.reason or ""}))
end

function Log:close()
  self.file:close()
end

return Log
