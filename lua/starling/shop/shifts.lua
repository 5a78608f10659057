-- Shifts as people write them, and the week that they give a machine.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"
local names = require "starling.shop.names"
local Week = require "starling.shop.week"

---@alias DraftShift {place: string|integer, name: Name, days: string, from: string, to: string}

local shifts = {}

local DAY, DAYS, WEEK = dates.DAY, 7, Week.LENGTH
local A_MONDAY = dates.moment(1970, 1, 5)

local function set_of(words)
  local set = {}
  for word in words:gmatch("%S+") do
    set[word] = true
  end
  return set
end

local THROUGH = set_of "- to through thru bis à a au al"
local FILLERS = set_of "and und et y from von de du del"
local EVERY_DAY = set_of "daily all täglich quotidien diario"

local NO_DAYS = "is not a list of days; write it as Mon-Fri or Sat, Sun"

local function words_of(text)
  local spaced = text:lower():gsub("\u{2013}", "-"):gsub("\u{2014}", "-"):gsub("\u{A0}", " ")
    :gsub("%-", " - "):gsub("[,;/+&]", " ")
  return tables.map(tables.collect(spaced:gmatch("[^ \t\n]+")), function(word)
    return not FILLERS[word] and word or nil
  end)
end

---@param text string such as "Mon-Fri", "Sat, Sun", "Fri-Mon" or "Mo bis Fr"
---@return integer[]? weekdays from 1 for Monday, in order
---@return string? cause to follow the quoted text in a message
function shifts.parse_days(text)
  local words, is_listed, position = words_of(text), {}, 1
  if #words == 1 and EVERY_DAY[words[1]] then words = {"mon", "-", "sun"} end
  if not words[1] then return nil, NO_DAYS end

  while words[position] do
    local is_range = THROUGH[words[position + 1]]
    local first = dates.weekday_named(words[position])
    local last = dates.weekday_named(words[is_range and position + 2 or position] or "")
    if not (first and last) then return nil, NO_DAYS end

    for later = 0, (last - first) % DAYS do
      is_listed[(first + later - 1) % DAYS + 1] = true
    end
    position = position + (is_range and 3 or 1)
  end
  return tables.keys(is_listed)
end

local function read_field(draft, row, field, parse)
  local value, cause = parse(row[field])
  return value or errors.fail("%s: '%s': %s %s", draft:locate(row.place), field,
    errors.describe(row[field]), cause)
end

-- Within the week from the shop's start. One that ends at the time it begins lasts a whole day.
local function add_stretches(stretches, draft, row)
  local weekdays = read_field(draft, row, "days", shifts.parse_days)
  local from = read_field(draft, row, "from", dates.parse_time)
  local length = (read_field(draft, row, "to", dates.parse_time) - from - 1) % DAY + 1

  for _, weekday in ipairs(weekdays) do
    local begins = (A_MONDAY + (weekday - 1) * DAY + from - draft.timeline.origin) % WEEK
    table.insert(stretches, {begins, math.min(WEEK, begins + length)})
    if begins + length > WEEK then table.insert(stretches, {0, begins + length - WEEK}) end
  end
end

local function stretches_by_name(draft)
  local by_name = {}
  for _, row in ipairs(draft.plant.shifts) do
    local key = names.key(row.name)
    by_name[key] = by_name[key] or {}
    add_stretches(by_name[key], draft, row)
  end

  for key, stretches in pairs(by_name) do
    by_name[key] = calendar.merged(stretches)
  end
  return by_name
end

local function fail_as_unknown(draft, machine, name)
  local meant = names.nearest(name, tables.pluck(draft.plant.shifts, "name"))
  errors.fail("%s: there is no shift '%s'%s", draft:locate(machine.place), name,
    meant and ("; did you mean '%s'?"):format(meant) or " in 'shifts'")
end

---@param draft Draft
---@return table<DraftMachine, Week> weeks of the machines that close between their shifts
function shifts.weeks(draft)
  local first_row = draft.plant.shifts[1]
  if first_row and not draft.timeline then
    errors.fail("%s: shifts need dates; give %s", draft:locate(first_row.place), draft.DATING)
  end

  local by_name, weeks, is_used = stretches_by_name(draft), {}, false
  for _, machine in ipairs(draft.plant.machines) do
    local stretches = {}
    for _, name in ipairs(machine.shifts or {}) do
      tables.extend(stretches, by_name[names.key(name)] or fail_as_unknown(draft, machine, name))
    end
    if stretches[1] then weeks[machine], is_used = Week.new(calendar.merged(stretches)), true end
  end

  if first_row and not is_used then
    errors.warn("%s: no machine has a 'shift', so the shifts are not used", draft.origin)
  end
  return weeks
end

return shifts
