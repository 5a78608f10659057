-- Refuses lines of numbers past the limits before they are read, which would take seconds. What
-- these counts miss, the readers find.
local core = require "starling.core"
local job_lines = require "starling.shop.job_lines"
local limits = require "starling.shop.limits"
local number_lines = require "starling.shop.number_lines"

local text_size = {}

local LONGEST_HEAD, LONGEST_HEADER = 1000000, 6 -- letters; numbers, as in Taillard's files

local function first_rows(text)
  local rows = {}
  for row in number_lines.each(text:sub(1, LONGEST_HEAD)) do
    rows[#rows + 1] = row[1] and row or nil
    if rows[2] then return rows[1], rows[2] end
  end
end

-- A header alone may be a slip, so the numbers that it calls for must be there.
local function check_graph(origin, header, numbers)
  local operations, arcs = header[1], header[2]
  local pairs_left = (numbers - #header - 2.0 * arcs - operations) // 2
  if pairs_left < operations then return end
  limits.check(origin, {operations = operations, arcs = arcs, modes = pairs_left})
end

---@param text string that is not valid as `fjs`, unless the format is given
---@param origin string
---@param format "dag"|"jsp"|"taillard"|nil
function text_size.check(text, origin, format)
  local numbers = core.count_numbers(text)
  if numbers <= 2 * core.most_operations then return end

  local header, row = first_rows(text)
  if not (header and header[2]) then return end

  if #header == 3 and (format == "dag" or not format and (#row == 2 or header[2] == 0)) then
    return check_graph(origin, header, numbers)
  end

  local is_job_shop = format and format ~= "dag"
    or not format and #header ~= 3 and (#row == header[2] or #row % 2 == 0)
    and not job_lines.is_flexible_job(row)
  if is_job_shop and #header <= LONGEST_HEADER then
    limits.check(origin, {operations = (numbers - #header) // 2})
  end
end

return text_size
