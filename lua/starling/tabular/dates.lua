-- Dates in cells that may hold anything. A year needs four digits here, as 1.2.10 may be a version.
local date_names = require "starling.support.date_names"
local written_dates = require "starling.support.dates"

local dates = {}

-- Most text is told from a date by its first word, which is much faster than reading it.
local function may_be_date(cell)
  local word = cell:match("^%a+%f[^%a\128-\255]")
  if not word then return cell:find("%d%d%d%d") ~= nil end
  word = word:lower()
  return date_names.months[word] or date_names.weekdays[word]
end

local function split(cell)
  local parts = may_be_date(cell) and written_dates.split(cell)
  return parts and not parts.is_short and parts or nil
end

---@param cell string
---@param order DateOrder for dates like 05/02/2027
---@return string? iso such as "2027-02-05" or "2027-02-05 14:30"; nil if it is no date
function dates.read(cell, order)
  local parts = split(cell)
  local day = parts and written_dates.day_of(parts, order)
  if not day then return nil end
  if not parts.seconds then return written_dates.format_day(day) end

  local text = written_dates.format(day + parts.seconds)
  if not parts.fraction then return text end
  return text .. (parts.seconds % 60 == 0 and ":00" or "") .. parts.fraction
end

---What a cell shows of the order of day and month.
---@param cell string
---@return "plain"|"either"|DateOrder|nil form nil if it is no date
function dates.form(cell)
  local parts = split(cell)
  return parts and written_dates.form(parts)
end

return dates
