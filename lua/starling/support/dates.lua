-- Dates as people write them. A moment is whole seconds of wall-clock time since 1970-01-01 00:00,
-- in the Gregorian calendar. There are no zones, and there is no summer time.
local date_names = require "starling.support.date_names"

---@alias DateOrder "dmy"|"mdy"

---@class WrittenDate the parts of a text, before they are held against the calendar
---@field year integer
---@field month integer
---@field day integer
---@field seconds integer? of the day
---@field fraction string? of a second, as ".25"
---@field weekday integer?
---@field is_open boolean? its form has both orders; `day` is then the first number
---@field is_short boolean? its year has two digits

local dates = {DAY = 86400}

local DAY, LONGEST = dates.DAY, 80
local LAST_SHORT_YEAR = 68 -- as in POSIX, 68 is 2068 and 69 is 1969
local MONTH_DAYS = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}
local ORDINALS = {[""] = true, st = true, nd = true, rd = true, th = true, er = true}

local NO_DATE = "is not a date; write it as 2027-02-05 or 2027-02-05 14:30"
local NO_TIME = "is not a time of day; write it as 14:30"
local ZONED = "has a time zone; write the local time without one"

-- Years are counted from March here, so that a leap day comes last.
local function days_since_1970(year, month, day)
  local march_year = month <= 2 and year - 1 or year
  local leap_days = march_year // 4 - march_year // 100 + march_year // 400
  local day_of_year = (153 * ((month + 9) % 12) + 2) // 5 + day - 1
  return 365 * march_year + leap_days + day_of_year - 719468
end

---The start of a day, or nil if the calendar has no such day.
---@param year integer
---@param month integer
---@param day integer
---@return integer? moment
function dates.moment(year, month, day)
  local is_leap = year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0)
  local last = month == 2 and is_leap and 29 or MONTH_DAYS[month]
  if not last or day < 1 or day > last then return nil end
  return days_since_1970(year, month, day) * DAY
end

---@param moment number
---@return integer year
---@return integer month
---@return integer day
function dates.civil(moment)
  local days = math.floor(moment // DAY)
  local year = 1971 + math.floor(days / 365.2425)
  while days_since_1970(year, 1, 1) > days do
    year = year - 1
  end

  local month = math.min(12, (days - days_since_1970(year, 1, 1)) // 28 + 1)
  while days_since_1970(year, month, 1) > days do
    month = month - 1
  end
  return year, month, days - days_since_1970(year, month, 1) + 1
end

---@param moment number
---@return integer weekday from 1 for Monday to 7 for Sunday
function dates.weekday(moment)
  return (math.floor(moment // DAY) + 3) % 7 + 1
end

---@param name string such as "Mon", "Freitag" or "sáb."
---@return integer? weekday from 1 for Monday
function dates.weekday_named(name)
  return date_names.weekdays[date_names.fold(name):match("^%s*(%a+)%.?%s*$")]
end

---@param moment number
---@return string text such as "2027-02-05"
function dates.format_day(moment)
  return ("%04d-%02d-%02d"):format(dates.civil(moment))
end

---@param seconds integer
---@return string text such as "06:00" or "36:00:15", with seconds only where there are any
function dates.format_time(seconds)
  local text = ("%02d:%02d"):format(seconds // 3600, seconds // 60 % 60)
  return seconds % 60 == 0 and text or ("%s:%02d"):format(text, seconds % 60)
end

---@param moment number
---@return string text such as "2027-02-05 14:30", with seconds only where there are any
function dates.format(moment)
  moment = math.floor(moment + 0.5)
  return dates.format_day(moment) .. " " .. dates.format_time(moment % DAY)
end

local function folded(text)
  if type(text) ~= "string" or #text > LONGEST then return "" end
  local spaced = date_names.fold(text):gsub("\u{A0}", " "):gsub("\u{202F}", " "):gsub("%s+", " ")
  return spaced:match("^ ?(.-) ?$")
end

local function is_zone(rest)
  return rest == "z" or rest:find("^[+-]%d%d:?%d?%d?$") or rest:find("^utc") or rest:find("^gmt")
    or rest:find("^%a%a?[sde]t$") or rest:find("^mes?z$")
end

-- Returns the hour, the minute, the second, its fraction and what follows them.
local function clock_parts(text)
  local hour, minute, rest = text:match("^(%d%d?):([0-5]%d)(.*)")
  if hour then
    local second, fraction, after = rest:match("^:([0-5]%d)([.,]%d+)(.*)")
    if not second then second, fraction, after = rest:match("^:([0-5]%d)(%.?)(.*)") end
    return hour, minute, second, fraction, after or rest
  end

  -- Without a colon, only a word or a letter shows that it is a time: 2 pm, 14.30 Uhr, 14h30.
  hour, minute = text:match("^(%d%d?) ?h ?([0-5]%d)$")
  if hour then return hour, minute, nil, nil, "" end
  hour, minute, rest = text:match("^(%d%d?)%.([0-5]%d)( ?%a.*)")
  if not hour then hour, rest = text:match("^(%d%d?)( ?%a.*)") end
  return hour, minute, nil, nil, rest
end

-- Returns the seconds of the day and their fraction, or nil and the cause.
local function read_clock(text)
  local hour, minute, second, fraction, rest = clock_parts(text)
  if not hour or fraction == "." then return nil, NO_TIME end
  hour, rest = tonumber(hour), rest:match("^ ?(.*)")

  local half, after = rest:match("^([ap])%.? ?m%.? ?(.*)")
  if half then
    if hour < 1 or hour > 12 then return nil, NO_TIME end
    hour, rest = hour % 12 + (half == "p" and 12 or 0), after
  end
  if is_zone(rest) then return nil, ZONED end
  if rest ~= "" and rest ~= "uhr" and rest ~= "h" then return nil, NO_TIME end

  local seconds = 3600 * hour + 60 * tonumber(minute or 0) + tonumber(second or 0)
  fraction = fraction and fraction:find("[1-9]") and "." .. fraction:sub(2) or nil
  if seconds > DAY or seconds == DAY and fraction then return nil, NO_TIME end
  return seconds, fraction
end

local function rounded(seconds, fraction)
  return seconds + (fraction and tonumber(fraction) >= 0.5 and 1 or 0)
end

---@param text string such as "6:00", "2:30 PM", "14h30" or "24:00"
---@return integer? seconds of the day
---@return string? cause to follow the quoted text in a message
function dates.parse_time(text)
  local seconds, detail = read_clock(folded(text))
  if not seconds then return nil, detail end
  return rounded(seconds, detail)
end

local function written(year, month, day, rest)
  if not month or #year ~= 2 and #year ~= 4 then return nil end
  local parts = {year = tonumber(year), month = tonumber(month), day = tonumber(day)}
  if #year == 2 then
    parts.is_short = true
    parts.year = parts.year + (parts.year <= LAST_SHORT_YEAR and 2000 or 1900)
  end
  return parts, rest
end

local function read_numbered_day(text)
  local year, _, month, day, rest = text:match("^(%d%d%d%d)([-/.])(%d%d?)%2(%d%d?)(.*)")
  if year then return written(year, month, day, rest) end

  local separator
  day, separator, month, year, rest = text:match("^(%d%d?)([-/.]) ?(%d%d?)%2 ?(%d+)(.*)")
  -- 27-02-05 has its year first as often as last.
  if not day or separator == "-" and #year == 2 then return nil end

  local parts = written(year, month, day)
  if parts then parts.is_open = separator ~= "." end
  return parts, rest
end

local function read_named_day(text)
  text = text:gsub(" del? ", " "):gsub(" of ", " ")
  local day, ordinal, month, year, rest =
    text:match("^(%d%d?)(%a*)%.?[ /-](%a+)%.?,?[ /-](%d+)(.*)")
  if not day then
    month, day, ordinal, year, rest = text:match("^(%a+)%.?[ -](%d%d?)(%a*),?[ -](%d+)(.*)")
  end
  if not day then
    ordinal, day, month, year, rest = "", text:match("^(%d%d?)%.?(%a+)%.?(%d+)(.*)")
  end
  if not day then year, month, day, rest = text:match("^(%d%d%d%d)[ -](%a+)[ -](%d%d?)(.*)") end
  if not (day and ORDINALS[ordinal]) then return nil end
  return written(year, date_names.months[month], day, rest)
end

local function read_day(text)
  local parts, rest = read_numbered_day(text)
  if parts then return parts, rest end
  return read_named_day(text)
end

-- "Mar" is a month and a Spanish weekday, so a weekday is looked for last.
local function read_day_and_weekday(text)
  local parts, rest = read_day(text)
  if parts then return parts, rest end

  local name, after = text:match("^(%a+)%.?,? (.*)")
  if not date_names.weekdays[name] then return nil end
  parts, rest = read_day((after:gsub("^den ", "")))
  if parts then parts.weekday = date_names.weekdays[name] end
  return parts, rest
end

---@param text string
---@return WrittenDate?
---@return string? cause
function dates.split(text)
  local parts, rest = read_day_and_weekday(folded(text))
  if not parts then return nil, NO_DATE end
  if rest == "" then return parts end

  local clock = rest:match("^,? at (.*)") or rest:match("^,? um (.*)")
    or rest:match("^,?[ t] ?(.*)")
  local seconds, detail = read_clock(clock or "")
  if not seconds then return nil, detail == ZONED and ZONED or NO_DATE end
  parts.seconds, parts.fraction = seconds, detail
  return parts
end

---The start of the day that was written.
---@param parts WrittenDate
---@param order DateOrder
---@return integer? moment
---@return string? cause
function dates.day_of(parts, order)
  local month, day = parts.month, parts.day
  if parts.is_open and order == "mdy" then month, day = day, month end

  local moment = dates.moment(parts.year, month, day)
  if not moment then return nil, "is not a day of the calendar" end
  if parts.weekday and parts.weekday ~= dates.weekday(moment) then
    return nil, ("names the wrong weekday for %s"):format(dates.format_day(moment))
  end
  return moment
end

---What a date shows of the order of day and month.
---@param parts WrittenDate
---@return "plain"|"either"|DateOrder|nil form nil if it is no day in either order
function dates.form(parts)
  local day_first, month_first = dates.day_of(parts, "dmy"), dates.day_of(parts, "mdy")
  if day_first and month_first then return day_first == month_first and "plain" or "either" end
  return day_first and "dmy" or month_first and "mdy"
end

---@param text string
---@param order DateOrder? for dates like 05/02/2027
---@return integer? moment
---@return boolean|string has_time or else the cause, to follow the quoted text in a message
function dates.parse(text, order)
  local parts, cause = dates.split(text)
  if not parts then return nil, cause end

  local form = dates.form(parts)
  if form == "either" and not order then
    return nil, 'could have the day or the month first; say --dates dmy or mdy (dates = "dmy")'
  end

  local day, flaw = dates.day_of(parts, order or form)
  if not day and form then
    return nil, ("%s, with the %s first"):format(flaw, order == "mdy" and "month" or "day")
  end
  if not day then return nil, flaw end
  return day + rounded(parts.seconds or 0, parts.fraction), parts.seconds ~= nil
end

---The order that a file's dates show. Other texts are passed over. Where no date needs an order,
---there is neither one nor a cause.
---@param texts string[]
---@return DateOrder? order
---@return string? cause a sentence, if they contradict each other or leave it open
function dates.order_of(texts)
  local first = {}
  for _, text in ipairs(texts) do
    local parts = type(text) == "string" and text:find("%d[-/] ?%d") and dates.split(text)
    local form = parts and dates.form(parts)
    if form then first[form] = first[form] or text end
  end

  if first.dmy and first.mdy then
    return nil, ('"%s" has the day first, but "%s" the month'):format(first.dmy, first.mdy)
  end
  if first.dmy or first.mdy then return first.dmy and "dmy" or "mdy" end
  if not first.either then return nil end

  local _, cause = dates.parse(first.either)
  return nil, ('"%s" %s'):format(first.either, cause)
end

return dates
