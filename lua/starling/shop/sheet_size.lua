-- Refuses a CSV file with too many operations before its rows are read, which would take seconds.
local core = require "starling.core"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"

local sheet_size = {}

local SHORTEST_ROW, MOST_COLUMNS = 4, 50

local function has_many_lines(text, at)
  if #text < SHORTEST_ROW * core.most_operations then return false end

  for _ = 1, core.most_operations do
    at = text:find("\n", at + 1, true)
    if not at then return false end
  end
  return true
end

-- Captures the cells of one or two columns, in a row that has them filled.
local function row_pattern(delimiter, job, operation)
  local letter, cells = ("[^%s\n]"):format(delimiter), {}
  for column = 1, math.max(job, operation or 0) do
    cells[column] = (column == job or column == operation) and "(" .. letter .. "+)"
      or letter .. "*"
  end
  return "\n" .. table.concat(cells, delimiter)
end

-- Only steps that surely differ count: those whose number is the highest yet in their job.
local function count_steps(sheet, layout)
  local pattern = row_pattern(sheet.delimiter, layout.job, layout.operation)
  local is_job_first = layout.job < layout.operation
  local count, highest, key, last_job = 0, {}, nil, nil
  local numbers = setmetatable({}, {__index = function(known, step)
    known[step] = tonumber(step:match("%d+") or "") or 0
    return known[step]
  end})

  for job, step in sheet.text:gmatch(pattern, sheet.body - 1) do
    if not is_job_first then job, step = step, job end
    if job ~= last_job then last_job, key = job, names.key(job) end

    local number = numbers[step]
    if number > (highest[key] or -1) then
      highest[key], count = number, count + 1
      if count > core.most_operations then break end
    end
  end
  return count
end

local function count_rows(sheet, layout)
  local count = 0
  for _ in sheet.text:gmatch(row_pattern(sheet.delimiter, layout.job), sheet.body - 1) do
    count = count + 1
    if count > core.most_operations then break end
  end
  return count
end

---What this misses, the reader finds as it counts.
---@param sheet Sheet
---@param layout Layout
function sheet_size.check(sheet, layout)
  local can_count = sheet.text and sheet.readings.rows ~= "alternatives"
    and math.max(layout.job, layout.operation or 0) <= MOST_COLUMNS
  if not (can_count and has_many_lines(sheet.text, sheet.body - 1)) then return end

  local count = layout.operation and count_steps or count_rows
  limits.check(sheet.origin, {operations = count(sheet, layout)})
end

return sheet_size
