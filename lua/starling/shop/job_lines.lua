-- The form of `jsp` in which a line is a job, of any length, which may return to a machine.
-- No count vouches for such a line unless it is closed by -1 -1, so a classic file that has lost
-- some numbers must be told from it by its looks.
local format = require "starling.support.format"
local number_lines = require "starling.shop.number_lines"

local job_lines = {}

-- So many classic jobs in a row, or this share of all jobs, are taken to be no chance.
local MANY_JOBS, MOST_JOBS = 4, 0.8

local function count_rows(block, fits)
  local count = 0
  for _, row in ipairs(block.rows) do
    if fits(row, block.machines) then count = count + 1 end
  end
  return count
end

local function row_flaw(row, machines)
  if #row % 2 == 1 then
    return ("has %s, but each machine needs a duration"):format(format.quantity(#row, "number"))
  end
  for at = 1, #row, 2 do
    if not number_lines.index(row[at], 0, machines) then
      return ("has machine %s; they are 0 to %d"):format(row[at], machines - 1)
    end
  end
end

local function is_job(row, machines)
  return not row_flaw(row, machines)
end

local function is_classic_job(row, machines)
  if #row ~= 2 * machines then return false end

  local visited = {}
  for at = 1, #row, 2 do
    if visited[row[at]] then return false end
    visited[row[at]] = true
  end
  return true
end

---Whether the counts of operations and machines in the line add up, as in the format `fjs`.
---@param row NumberLine
---@return boolean
function job_lines.is_flexible_job(row)
  local at, operations = 2, 0
  while row[at] and row[at] >= 1 and row[at] < #row do
    at = at + 1 + 2 * row[at]
    operations = operations + 1
  end
  return at == #row + 1 and operations == row[1]
end

---Whether most lines look like jobs of this format, and of no other.
---@param block Block with its counts
---@return boolean
function job_lines.resembles(block)
  local half = #block.rows / 2
  return block.is_closed
    or count_rows(block, is_job) > half and count_rows(block, job_lines.is_flexible_job) < half
end

---Whether half of the lines, or more, visit each machine once.
---@param block Block with its counts
---@return boolean
function job_lines.look_classic(block)
  return count_rows(block, is_classic_job) >= #block.rows / 2
end

local function count_flaw(block)
  local rows = block.rows
  if #rows == block.jobs then return nil end

  local row = rows[block.jobs + 1] or rows[#rows] or block.header
  return ("%d: read as jsp, %s need a line each; the file has %s"):format(row.line,
    format.quantity(block.jobs, "job"), block.is_too_long and "more" or #rows)
end

---@param block Block with its counts
---@return DraftJob[]?
---@return string? flaw "LINE: cause"
function job_lines.draft(block)
  local jobs = {}
  for job, row in ipairs(block.rows) do
    local flaw = row_flaw(row, block.machines)
    if block.is_closed and not row.is_closed then flaw = "does not end in -1 -1, as others do" end
    if flaw then return nil, ("%d: read as jsp, job %d %s"):format(row.line, job, flaw) end

    jobs[job] = {}
    for at = 1, #row, 2 do
      table.insert(jobs[job], {math.tointeger(row[at]), row[at + 1], place = row.line})
    end
  end

  local flaw = count_flaw(block)
  if flaw then return nil, flaw end
  return jobs
end

-- How many jobs the numbers make if they run on over the lines and each job visits each machine
-- once; 0 if they cannot be the start of such a file.
local function classic_jobs_so_far(block)
  local visited, operations = {}, 0
  for _, row in ipairs(block.rows) do
    for at = 1, #row, 2 do
      local job = operations // block.machines
      if visited[row[at]] == job then return 0 end
      visited[row[at]] = job
      operations = operations + 1
    end
  end
  return operations // block.machines
end

local function odd_job_doubt(block)
  for job, row in ipairs(block.rows) do
    if not is_classic_job(row, block.machines) then
      local is_grave = count_rows(block, is_classic_job) >= MOST_JOBS * block.jobs
        or block.lacks_line_end and job == block.jobs
      return ("%d: job %d has %s, and unlike others does not visit each of the %d machines once")
        :format(row.line, job, format.quantity(#row // 2, "operation"), block.machines), is_grave
    end
  end
end

-- The number of machines for which all the jobs would be classic, if there is one.
local function classic_machines(block)
  local machines = #block.rows[1] // 2
  local function fits(row) return is_job(row, machines) and is_classic_job(row, machines) end
  return count_rows(block, fits) == block.jobs and machines or nil
end

---Why lines that make a valid shop may yet be a damaged file.
---@param block Block that `draft` accepts
---@return string? doubt "LINE: cause"
---@return boolean? is_grave damage is the likelier cause
function job_lines.doubt(block)
  if block.is_closed then return nil end
  if job_lines.look_classic(block) then return odd_job_doubt(block) end

  local machines = classic_machines(block)
  if machines then
    return ("%d: the header has %d machines, but each job visits just the first %d")
      :format(block.header.line, block.machines, machines), true
  end

  local line = block.rows[#block.rows].line
  local classic_jobs = classic_jobs_so_far(block)
  if classic_jobs >= 2 then
    return ("%d: the file may be cut short, with jobs that run over several lines"):format(line),
      classic_jobs >= MANY_JOBS or block.lacks_line_end
  end
  if count_rows(block, function(row) return #row == block.machines end) == block.jobs then
    return ("%d: the file may be in the format taillard, and lack its machines"):format(line), false
  end
  if block.lacks_line_end then
    return ("%d: the last job has no line end, so the file may be cut short"):format(line), false
  end
end

return job_lines
