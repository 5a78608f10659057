-- The setup times that may follow the jobs of an `fjs` file: a square matrix for each machine, with
-- a row on each line. A row is the earlier operation or job, and a column the later one. Only the
-- length of the rows tells operations from jobs; where the two agree, so do the readings.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local build = require "starling.shop.build"
local limits = require "starling.shop.limits"
local number_lines = require "starling.shop.number_lines"

---@class SetupMatrices
---@field rows NumberLine[] of all machines
---@field size integer
---@field is_by_job boolean

local setup_matrices = {}

-- Published files give this time to a pair that cannot meet.
local NEVER = 1000000

local function row_flaw(row, count, matrices, machines)
  local size = matrices.size
  if count > machines * size then
    return ("%d: the file goes on after the setup matrices of its %s"):format(row.line,
      format.quantity(machines, "machine"))
  end
  return number_lines.flaw(row) or #row ~= size
    and ("%d: row %d of setup matrix %d needs %s, one for each %s; it has %d"):format(row.line,
      (count - 1) % size + 1, (count - 1) // size + 1, format.quantity(size, "number"),
      matrices.is_by_job and "job" or "operation", #row)
end

---@param text string
---@param first_line integer the first after the jobs
---@param shop Shop the jobs
---@param origin string
---@return SetupMatrices?
---@return string? flaw "LINE: cause"; nil if the first line is no row of either size
function setup_matrices.parse(text, first_line, shop, origin)
  local next_line = number_lines.each(text, first_line)
  local row = next_line()
  local size = row and #row
  if size ~= #shop.jobs and size ~= shop.operations then return nil end

  local rows = {}
  local matrices = {rows = rows, size = size, is_by_job = size ~= shop.operations}
  while row do
    local flaw = row_flaw(row, #rows + 1, matrices, shop.machines)
    if flaw then return nil, flaw end

    rows[#rows + 1] = row
    limits.check(origin, {changeovers = #rows * size})
    row = next_line()
  end

  if #rows * size == 1 then return nil end -- one number is a stray
  if #rows == shop.machines * size then return matrices end
  return nil, ("%d: the setup matrices of %s need %s each; the file has %d in all"):format(
    rows[#rows].line, format.quantity(shop.machines, "machine"), format.quantity(size, "row"),
    #rows)
end

-- The jobs again, with a family for each row; and by machine, the families that it can work on.
local function draft_jobs(shop, matrices)
  local users = tables.cache(function() return {} end)
  local job_of, count = {}, 0
  local jobs = tables.map(shop.jobs, function(operations, job)
    return tables.map(operations, function(modes, position)
      count = count + 1
      local family = matrices.is_by_job and job or count
      local operation = {family = family, place = ("job %d, operation %d"):format(job, position)}
      job_of[family] = job
      for at = 1, #modes, 2 do
        operation[at] = shop.machine_names[modes[at]]
        operation[at + 1] = shop:time(modes[at + 1])
        users[modes[at]][family] = (users[modes[at]][family] or 0) + 1
      end
      return operation
    end)
  end)
  return jobs, users, job_of
end

-- A family follows itself only if it has two operations for the machine.
local function add_changeovers(changeovers, matrices, machine, name, users)
  local families = tables.keys(users)
  for _, from in ipairs(families) do
    local row = matrices.rows[(machine - 1) * matrices.size + from]
    for _, to in ipairs(families) do
      if row[to] > 0 and (from ~= to or users[from] > 1) then
        changeovers[#changeovers + 1] =
          {machine = name, from = from, to = to, duration = row[to], place = row.line}
      end
    end
  end
end

local function without_marks(changeovers, job_of, origin)
  local doubtful
  local kept = tables.map(changeovers, function(changeover)
    if changeover.duration ~= NEVER then return changeover end

    local from, to = changeover.from, changeover.to
    if job_of[from] == job_of[to] and to < from then return nil end
    doubtful = doubtful or changeover
    return changeover
  end)

  if doubtful then
    errors.warn("%s:%d: column %d has %d, the mark of a pair that cannot meet, but this pair can; "
      .. "it is taken as a setup time", origin, doubtful.place, doubtful.to, NEVER)
  end
  return kept
end

---@param matrices SetupMatrices
---@param shop Shop the jobs
---@param origin string
---@return Shop
function setup_matrices.build(matrices, shop, origin)
  local jobs, users, job_of = draft_jobs(shop, matrices)
  local changeovers = {}
  for machine, name in ipairs(shop.machine_names) do
    add_changeovers(changeovers, matrices, machine, name, users[machine])
  end
  return build(jobs, origin, shop.machines,
    {changeovers = without_marks(changeovers, job_of, origin)})
end

return setup_matrices
