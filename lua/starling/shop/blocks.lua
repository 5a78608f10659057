-- Splits a job shop's file into blocks, each a header and the lines of numbers below it. A file has
-- one block, unless it is one of Taillard's own, which have ten shops.
local number_lines = require "starling.shop.number_lines"

---@class Block
---@field title NumberLine? the last line of words above the header
---@field header NumberLine? nil if the file has no numbers
---@field jobs integer? with `machines`, if the header begins with two counts
---@field machines integer?
---@field rows NumberLine[]
---@field count integer of the numbers in the rows
---@field is_labelled boolean? words such as "Times" stand between the rows
---@field is_closed boolean? a row ends in -1 -1
---@field is_too_long boolean? it has more numbers than any shop, and the rest were not read
---@field lacks_line_end boolean? the file ends within its last row
---@field stray string? "LINE: cause", for the first words that are no label

local blocks = {}

local function is_label(text)
  local lower = text:lower()
  return not lower:find("%d")
    and (lower:find("time") or lower:find("duration") or lower:find("machine")) ~= nil
end

local function set_header(block, row)
  block.header = row
  local jobs = math.tointeger(row[1])
  local machines = row[2] and math.tointeger(row[2])
  if jobs and machines and jobs > 0 and machines > 0 and not row.is_closed then
    block.jobs = jobs
    block.machines = machines
  end
end

local function add(block, row)
  if not block.header and row.text then
    block.title = row
  elseif not block.header then
    set_header(block, row)
  elseif not row.text then
    block.rows[#block.rows + 1] = row
    block.count = block.count + #row
    block.is_closed = block.is_closed or row.is_closed
  elseif is_label(row.text) then
    block.is_labelled = true
  else
    block.stray = block.stray or number_lines.flaw(row)
  end
end

---How many numbers the header calls for, if each job has an operation for each machine.
---@param block Block with its counts
---@return number
function blocks.full_count(block)
  return 2.0 * block.jobs * block.machines
end

-- The title is repeated above each of Taillard's shops, which also shows where a damaged one ends.
local function begins_another(block, row)
  if not (block.is_labelled and block.jobs) then return false end
  if not row.text then return block.count == blocks.full_count(block) end
  return block.rows[1] and block.title and row.text == block.title.text
    and row.text:lower():find("jobs")
end

local function ends_within_numbers(text)
  if text:sub(-1) == "\n" then return false end

  local last_line = text:sub(text:match("^.*\n()") or 1)
  return last_line:find("%d") ~= nil and not last_line:find("#")
end

---@param text string
---@return Block[] at least one
function blocks.split(text)
  local block = {rows = {}, count = 0}
  local found = {block}
  local total = 0
  for row in number_lines.each(text) do
    if begins_another(block, row) then
      block = {rows = {}, count = 0}
      found[#found + 1] = block
    end
    add(block, row)

    if row ~= found[1].header then total = total + #row end
    if total >= number_lines.MOST_NUMBERS then
      block.is_too_long = true
      return found
    end
  end

  block.lacks_line_end = ends_within_numbers(text)
  return found
end

return blocks
