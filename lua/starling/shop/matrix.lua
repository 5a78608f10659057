-- The classic job shop formats, in which every job has as many operations as there are machines.
-- `jsp` has pairs of machine, from 0, and duration; `taillard` a matrix of each, machines from 1.
-- Their numbers may be spread over lines in any way.
local blocks = require "starling.shop.blocks"
local number_lines = require "starling.shop.number_lines"

local matrix = {}

local function flatten(block)
  local values, lines = {}, {}
  for _, row in ipairs(block.rows) do
    for _, value in ipairs(row) do
      values[#values + 1] = value
      lines[#lines + 1] = row.line
    end
  end
  return values, lines
end

local function count_flaw(block)
  local expected = blocks.full_count(block)
  if block.count == expected then return nil end

  local line, seen = block.header.line, 0
  for _, row in ipairs(block.rows) do
    if seen > expected then break end
    line = row.line
    seen = seen + #row
  end
  return ("%d: %d jobs on %d machines need %.0f numbers; the file has %s")
    :format(line, block.jobs, block.machines, expected, block.is_too_long and "more" or block.count)
end

local function closing_flaw(block)
  for _, row in ipairs(block.rows) do
    if row.is_closed then return number_lines.flaw(row) end
  end
end

---@param block Block with its counts
---@param format "jsp"|"taillard"
---@param strict boolean? each job must visit each machine once, which tells the formats apart
---@return DraftJob[]?
---@return string? flaw "LINE: cause"
function matrix.draft(block, format, strict)
  local flaw = closing_flaw(block) or count_flaw(block)
  if flaw then return nil, flaw end

  local values, lines = flatten(block)
  local machines = block.machines
  local first = format == "jsp" and 0 or 1
  local jobs = {}
  for job = 1, block.jobs do
    local visited = {}
    jobs[job] = {}
    for position = 1, machines do
      local cell = (job - 1) * machines + position
      local at = format == "jsp" and 2 * cell - 1 or block.jobs * machines + cell
      local machine = number_lines.index(values[at], first, machines)
      if not machine then
        return nil, ("%d: read as %s, job %d has machine %s; they are %d to %d")
          :format(lines[at], format, job, values[at], first, first + machines - 1)
      elseif strict and visited[machine] then
        return nil, ("%d: read as %s, job %d visits machine %d twice; if so, give --format %s")
          :format(lines[at], format, job, machine, format)
      end

      visited[machine] = true
      local duration = values[format == "jsp" and at + 1 or cell]
      jobs[job][position] = {machine, duration, place = lines[at]}
    end
  end
  return jobs
end

---The format that most of the lines have the length for.
---@param block Block with its counts
---@return "jsp"|"taillard"|nil
function matrix.resembled(block)
  local function has_rows(width, expected)
    local count = 0
    for _, row in ipairs(block.rows) do
      if #row == width then count = count + 1 end
    end
    return count > math.max(1, (block.is_too_long and #block.rows or expected) / 2)
  end

  if has_rows(2 * block.machines, block.jobs) then return "jsp" end
  if has_rows(block.machines, 2.0 * block.jobs) then return "taillard" end
end

return matrix
