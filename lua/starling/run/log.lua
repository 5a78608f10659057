-- Points and their values as CSV. The rows of a log are written by src/evaluation/log.c.
local errors = require "starling.support.errors"
local escape = require "starling.support.escape"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local point = require "starling.problems.point"

local log = {}

local BYTE_ORDER_MARK = escape.BYTE_ORDER_MARK

local function cell(value)
  if type(value) ~= "number" then return escape.csv(tostring(value)) end
  return value == value and format.exact(value) or ""
end

local function line(...)
  local cells = {}
  for _, list in ipairs {...} do
    tables.extend(cells, tables.map(list, cell))
  end
  return table.concat(cells, ",") .. "\n"
end

local function variable_names(problem)
  if problem._variables then return problem._variables.labels end
  return tables.map(problem.lower, function(_, index) return "x" .. index end)
end

---The cell of each choice, by variable.
---@param problem Problem
---@return table<integer, string[]>?
function log.choice_cells(problem)
  if not problem._variables then return nil end

  local cells = {}
  for index, choices in pairs(problem._variables.choices) do
    cells[index] = tables.map(choices, cell)
  end
  return cells
end

---A result's point, or the points of its front.
---@param result Result
---@param problem Problem
---@return string
function log.table_of(result, problem)
  local lines = {line(variable_names(problem), problem.objectives or {"f"}, {"violation"})}
  for _, member in ipairs(result.front or {result}) do
    local values = result.front and member.f or {member.f}
    table.insert(lines, line(point.flat(member.x), values, {member.violation}))
  end

  local text = table.concat(lines)
  return escape.needs_mark(text) and BYTE_ORDER_MARK .. text or text
end

---A log's first line. It tells spreadsheets the encoding if any name or choice needs that.
---@param problem Problem
---@return string
function log.heading(problem)
  local heading = line({"evaluation"}, variable_names(problem), problem.objectives or {"f"},
    {"violation", "failure"})

  local needs_mark = escape.needs_mark(heading)
  for _, cells in pairs(log.choice_cells(problem) or {}) do
    needs_mark = needs_mark or escape.needs_mark(table.concat(cells))
  end
  return needs_mark and BYTE_ORDER_MARK .. heading or heading
end

local function unmarked(text)
  return (text:gsub("^" .. BYTE_ORDER_MARK, ""))
end

local function begins_with(file, heading)
  local first = file:seek("set") and file:read(#heading + #BYTE_ORDER_MARK) or ""
  return unmarked(first):sub(1, #unmarked(heading)) == unmarked(heading) and file:seek("end")
end

---Opens the file to add to it, if it is new or has the same heading. The caller must close it.
---@param path string
---@param heading string
---@param reopens boolean? this run has written there, which a pipe cannot show
---@return file*
function log.open(path, heading, reopens)
  local file, cause = io.open(path, "a+b")
  if not file then errors.fail("cannot write %s", cause) end

  local size = file:seek("end")
  if not size and reopens then return file end

  if (size or 0) == 0 then
    local written, failure = file:write(heading)
    if written then written, failure = file:flush() end
    if written then return file end

    file:close()
    errors.fail("cannot write %s: %s", path, failure)
  elseif not begins_with(file, heading) then
    file:close()
    errors.fail("%s is not a log of this problem; remove it, or choose another 'log'", path)
  end
  return file
end

return log
