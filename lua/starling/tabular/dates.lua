-- Dates as people write them. A year has four digits, since its century would be a guess.
local dates = {}

---@alias DateOrder "dmy"|"mdy"

local LONGEST = 50

local DAYS = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}

local MONTHS = {sept = 9}
for month, name in ipairs {"january", "february", "march", "april", "may", "june", "july",
  "august", "september", "october", "november", "december"} do
  MONTHS[name], MONTHS[name:sub(1, 3)] = month, month
end

local function day_text(year, month, day)
  year, month, day = tonumber(year), tonumber(month or ""), tonumber(day)
  local is_leap = year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0)
  local last = month == 2 and is_leap and 29 or DAYS[month]
  return last and day >= 1 and day <= last and ("%04d-%02d-%02d"):format(year, month, day) or nil
end

-- What follows a date, as " 14:30", with seconds only where there are any.
local function time_text(rest)
  if rest == "" then return "" end
  local hour, minute, tail = rest:match("^,?[ T] *(%d%d?):([0-5]%d)(.*)")
  if not hour then return nil end

  local seconds = tail:match("^:[0-5]%d%.%d+") or tail:match("^:[0-5]%d") or ""
  local half = tail:sub(#seconds + 1):lower():match("^ *(.*)")
  hour = tonumber(hour)
  if (half == "am" or half == "pm") and hour >= 1 and hour <= 12 then
    hour = hour % 12 + (half == "pm" and 12 or 0)
  elseif half ~= "" or hour > 23 then
    return nil
  end
  return (" %02d:%s%s"):format(hour, minute, seconds:find("[1-9]") and seconds or "")
end

-- Returns the day and the rest of the cell, and whether the order played a part.
local function read_day(cell, order)
  local year, _, month, day, rest = cell:match("^(%d%d%d%d)([-/.])(%d%d?)%2(%d%d?)(.*)")
  if year then return day_text(year, month, day), rest end

  local separator
  day, separator, month, year, rest = cell:match("^(%d%d?)([-/.]) ?(%d%d?)%2 ?(%d%d%d%d)(.*)")
  if day then
    local is_open = separator ~= "."
    if is_open and order == "mdy" then day, month = month, day end
    return day_text(year, month, day), rest, is_open
  end

  day, month, year, rest = cell:match("^(%d%d?)%.?[ -](%a+)%.?[ -](%d%d%d%d)(.*)")
  if not day then month, day, year, rest = cell:match("^(%a+)%.? (%d%d?),? (%d%d%d%d)(.*)") end
  return day and day_text(year, MONTHS[month:lower()], day), rest
end

---@param cell string
---@param order DateOrder for dates like 05/02/2027
---@return string? iso such as "2027-02-05" or "2027-02-05 14:30"; nil if it is no date
---@return boolean? is_open whether it is written in a form that has both orders
function dates.read(cell, order)
  if #cell > LONGEST or not cell:find("%d%d%d%d") then return nil end
  local day, rest, is_open = read_day(cell, order)
  local time = day and time_text(rest)
  return time and day .. time, is_open
end

---What a cell shows of the order of day and month.
---@param cell string
---@return "plain"|"either"|DateOrder|nil form nil if it is no date
function dates.form(cell)
  local day_first, is_open = dates.read(cell, "dmy")
  if not is_open then return day_first and "plain" end

  local month_first = dates.read(cell, "mdy")
  if day_first and month_first then return day_first == month_first and "plain" or "either" end
  return day_first and "dmy" or month_first and "mdy"
end

return dates
