-- Reads the files of job shops, in which each operation has one machine: `jsp` and `taillard`.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local blocks = require "starling.shop.blocks"
local build = require "starling.shop.build"
local job_lines = require "starling.shop.job_lines"
local limits = require "starling.shop.limits"
local matrix = require "starling.shop.matrix"

local job_shop = {}

-- A longer line is more likely the first job of a file that has lost its header.
local LONGEST_HEADER = 3
local CLOSE_THE_LINES = "end each line in -1 -1"

local function has_full_rows(block)
  for _, row in ipairs(block.rows) do
    if #row ~= 2 * block.machines then return false end
  end
  return true
end

local function has_line_per_job(block)
  return #block.rows == block.jobs and job_lines.draft(block) ~= nil
end

-- Whether a line of a `jsp` file is taken as a job, or else its numbers as one stream.
local function goes_by_lines(block, guessed)
  if #block.header > LONGEST_HEADER then return false end
  if block.is_closed then return true end
  if guessed and not job_lines.resembles(block) then return false end
  if block.count ~= blocks.full_count(block) then
    return has_line_per_job(block) or not job_lines.look_classic(block)
  end
  if has_full_rows(block) then return guessed and not job_lines.look_classic(block) end
  return has_line_per_job(block) and not matrix.draft(block, "jsp", true)
end

local function draft_by_lines(block, origin, guessed)
  limits.check(origin, {operations = math.ceil(block.count / 2), machines = block.machines})
  local jobs, flaw = job_lines.draft(block)
  if not jobs then errors.fail("%s:%s", origin, flaw) end

  local doubt, is_grave = job_lines.doubt(block)
  if is_grave and guessed then
    errors.fail("%s:%s; if the file is whole, give --format jsp or %s", origin, doubt,
      CLOSE_THE_LINES)
  elseif doubt then
    errors.warn("%s:%s; if the file is whole, %s", origin, doubt, CLOSE_THE_LINES)
  end
  return jobs
end

local function draft(block, origin, format, guessed)
  if not block.jobs then
    local row = block.header or block.title
    errors.fail("%s:%d: expected the numbers of jobs and machines", origin, row and row.line or 1)
  end
  if block.stray then errors.fail("%s:%s", origin, block.stray) end
  if format == "jsp" and goes_by_lines(block, guessed) then
    return draft_by_lines(block, origin, guessed)
  end

  limits.check(origin, {operations = blocks.full_count(block) / 2})
  local jobs, flaw = matrix.draft(block, format, guessed)
  if not jobs then errors.fail("%s:%s", origin, flaw) end
  if format == "jsp" and not has_full_rows(block) and has_line_per_job(block) then
    errors.warn("%s: read with %d operations in each job, although the lines differ in length; if "
      .. "a line is a job, %s", origin, block.machines, CLOSE_THE_LINES)
  end
  return jobs
end

local function classic_format(block, is_bare)
  if block.stray then return nil end
  if is_bare and matrix.draft(block, "jsp", true) then return "jsp" end
  if matrix.draft(block, "taillard", true) then return "taillard" end
end

---@param found Block[]
---@return string? valid the format that can read it
---@return string? resembled else the one that its lines look like
function job_shop.detect(found)
  local block = found[1]
  if not block.jobs then return nil end

  local is_bare = not block.is_labelled and #block.header == 2
  if is_bare and block.is_closed then return nil, "jsp" end
  if block.jobs < 2 or block.machines < 2 then return nil end -- any two numbers would fit

  local classic = classic_format(block, is_bare)
  if classic then return classic end
  if not is_bare then return nil, block.is_labelled and "taillard" or nil end

  local goes_by_job = job_lines.resembles(block)
  if goes_by_job and not block.stray and has_line_per_job(block) then return "jsp" end
  return nil, matrix.resembled(block) or goes_by_job and "jsp" or nil
end

---@param found Block[]
---@param origin string
---@param format "jsp"|"taillard"
---@param guessed boolean? whether the format was told from the content
---@return Shop[] one for each block
function job_shop.read(found, origin, format, guessed)
  return tables.map(found, function(block)
    return build(draft(block, origin, format, guessed), origin, block.machines)
  end)
end

return job_shop
