-- Round dates along an axis: hours, midnights, Mondays or the firsts of months.
local dates = require "starling.support.dates"

local HOUR, DAY, WEEK = 3600, dates.DAY, 7 * dates.DAY
local MONTH, A_MONDAY = 30.44 * DAY, 4 * DAY
local STEPS = {1, 5, 15, 30, 60, 300, 600, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR,
  DAY, 2 * DAY, WEEK, 2 * WEEK}
local MONTH_STEPS = {1, 2, 3, 6, 12}
local MONTHS = {"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"}

local function step_from(steps, least)
  for _, step in ipairs(steps) do
    if step >= least then return step end
  end
end

local function month_ticks(from, to, months, add)
  local step = step_from(MONTH_STEPS, months) or 12 * math.ceil(months / 12)
  local first_year, last_year = dates.civil(from), dates.civil(to)
  for count = 12 * first_year, 12 * last_year + 11, step do
    local year, month = count // 12, count % 12 + 1
    local moment = dates.moment(year, month, 1)
    if moment >= from and moment <= to then add(moment, MONTHS[month] .. " " .. year) end
  end
end

---@param from integer a moment
---@param to integer
---@param count number about how many fit
---@param add fun(moment: integer, text: string)
return function(from, to, count, add)
  local least = (to - from) / math.max(count, 1)
  local step = step_from(STEPS, least)
  if not step then return month_ticks(from, to, least / MONTH, add) end

  for moment = from + (A_MONDAY - from) % step, to, step do
    local _, month, day = dates.civil(moment)
    local clock = step < DAY and " " .. dates.format_time(moment % DAY) or ""
    add(moment, ("%d %s%s"):format(day, MONTHS[month], clock))
  end
end
