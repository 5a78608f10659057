-- The format `dag`, for jobs that are precedence graphs: the numbers of operations, arcs and
-- machines; a line for each arc; and a line for each operation, with a count and that many pairs of
-- machine and duration. Operations and machines count from 0. A job is a connected part.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local build = require "starling.shop.build"
local limits = require "starling.shop.limits"
local number_lines = require "starling.shop.number_lines"

---@class Graph
---@field size {operations: integer, arcs: integer, machines: integer} as its header says
---@field arcs integer[] before, after, before, after, ...
---@field operations DraftOperation[] in the file's order
---@field first_width integer? how many numbers the line below the header has

local dag = {}

local index = number_lines.index

local function read_header(next_line)
  local row = next_line()
  local last = row
  while row and row.text do
    last, row = row, next_line()
  end

  local size = row and #row == 3 and not row.is_closed and {
    operations = index(row[1], 1, math.huge),
    arcs = index(row[2], 0, math.huge),
    machines = index(row[3], 1, math.huge),
  }
  if size and size.operations and size.arcs and size.machines then return size, row.line end
  return nil, (row or last or {line = 1}).line
end

local function out_of_range(what, number, count)
  return ("has %s %s; they are 0 to %d"):format(what, number, count - 1)
end

local function add_arc(graph, row)
  local count = graph.size.operations
  if #row ~= 2 then
    return ("should be two operations, but has %s; the header's count of arcs may be wrong")
      :format(format.quantity(#row, "number"))
  end

  for _, number in ipairs(row) do
    local operation = index(number, 0, count)
    if not operation then return out_of_range("operation", number, count) end
    graph.arcs[#graph.arcs + 1] = operation
  end
end

local function add_operation(graph, row)
  local machines = graph.size.machines
  if #row < 3 or #row % 2 == 0 or row[1] ~= #row // 2 then
    return ("should be a count and that many pairs of machine and duration, but has %s and %d more")
      :format(row[1], #row - 1)
  end

  local operation = {name = #graph.operations, after = {}, place = row.line}
  for at = 2, #row, 2 do
    local machine = index(row[at], 0, machines)
    if not machine then return out_of_range("machine", row[at], machines) end
    operation[at - 1] = machine
    operation[at] = row[at + 1]
  end
  graph.operations[#graph.operations + 1] = operation
end

-- What the next line must be, and the function that takes it.
local function expected(graph)
  local size, arcs, operations = graph.size, #graph.arcs // 2, #graph.operations
  if arcs < size.arcs then return ("arc %d of %d"):format(arcs + 1, size.arcs), add_arc end
  if operations < size.operations then return "operation " .. operations, add_operation end
end

local function read_body(graph, next_line, line, origin)
  local size = {arcs = 0, operations = 0, modes = 0}
  for row in next_line do
    line = row.line
    graph.first_width = graph.first_width or #row
    local what, add = expected(graph)
    if not what then
      return ("%d: read as dag, the file goes on after the last of its %s"):format(line,
        format.quantity(#graph.operations, "operation"))
    end
    if number_lines.flaw(row) then return number_lines.flaw(row) end

    local cause = add(graph, row)
    if cause then return ("%d: read as dag, %s %s"):format(line, what, cause) end

    size.arcs = #graph.arcs // 2
    size.operations = #graph.operations
    if add == add_operation then size.modes = size.modes + #row // 2 end
    limits.check(origin, size)
  end

  local what = expected(graph)
  return what and ("%d: read as dag, expected %s, but the file ends"):format(line, what)
end

---@param text string
---@param origin string
---@return Graph?
---@return string? flaw "LINE: cause"
---@return boolean? is_resembled the text begins as a graph does
function dag.parse(text, origin)
  local next_line = number_lines.each(text)
  local size, line = read_header(next_line)
  if not size then
    return nil, ("%d: expected the numbers of operations, arcs and machines"):format(line), false
  end

  local graph = {size = size, arcs = {}, operations = {}}
  local flaw = read_body(graph, next_line, line, origin)
  if flaw then return nil, flaw, size.arcs == 0 or graph.first_width == 2 end
  return graph
end

-- Returns a function that gives the same number for all operations of a connected part.
local function connect(arcs)
  local leaders = {}
  local function leader_of(operation)
    while leaders[operation] do
      local leader = leaders[operation]
      leaders[operation] = leaders[leader] or leader
      operation = leaders[operation]
    end
    return operation
  end

  for at = 1, #arcs, 2 do
    local first, second = leader_of(arcs[at]), leader_of(arcs[at + 1])
    if first ~= second then leaders[second] = first end
  end
  return leader_of
end

---Operations keep their numbers as names. Jobs count from 1, in the order of their lowest ones.
---@param graph Graph
---@param origin string
---@return Shop
function dag.build(graph, origin)
  limits.check(origin, graph.size)
  for at = 1, #graph.arcs, 2 do
    -- As text, a number is a name and no position.
    table.insert(graph.operations[graph.arcs[at + 1] + 1].after, tostring(graph.arcs[at]))
  end

  local leader_of = connect(graph.arcs)
  local jobs, job_of = {}, {}
  for _, operation in ipairs(graph.operations) do
    local leader = leader_of(operation.name)
    if not job_of[leader] then
      job_of[leader] = {}
      jobs[#jobs + 1] = job_of[leader]
    end
    table.insert(job_of[leader], operation)
  end
  return build(jobs, origin, graph.size.machines)
end

---@param text string
---@param origin string
---@return Shop
function dag.read(text, origin)
  local graph, flaw = dag.parse(text, origin)
  if not graph then errors.fail("%s:%s", origin, flaw) end
  return dag.build(graph, origin)
end

return dag
