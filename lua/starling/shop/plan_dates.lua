-- Turns the dates in a plan's file into times of its shop.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local Draft = require "starling.shop.draft"
local timeline = require "starling.shop.timeline"

---An entry as a file has it. Without a finish, it has a duration.
---@class WrittenEntry: ScheduleEntry
---@field start Instant
---@field finish Instant?
---@field duration number?

local plan_dates = {}

local TIMES = {"start", "finish"}
local MINUTE = 60

local function texts_of(schedule)
  local texts = {}
  for _, entry in ipairs(schedule) do
    for _, field in ipairs(TIMES) do
      if type(entry[field]) == "string" then texts[#texts + 1] = entry[field] end
    end
  end
  return texts
end

local function find_order(texts, shop, path)
  if shop.date_order then return shop.date_order end

  local order, cause = dates.order_of(texts)
  if cause then errors.fail("%s: %s", path, cause) end
  return order
end

local function needs_seconds(shop)
  for number = 1, shop.operations do
    local modes, is_whole = shop:modes(number), false
    for at = 2, #modes, 2 do
      is_whole = is_whole or modes[at] % MINUTE == 0
    end
    if not is_whole then return true end
  end
  return false
end

---A spreadsheet saves a date as it shows it, and that is mostly without seconds.
---@param texts string[] a plan's dates
---@param shop Shop
---@param path string
function plan_dates.warn_of_lost_seconds(texts, shop, path)
  for _, text in ipairs(texts) do
    if text:find(":%d%d:%d%d") then return end
  end
  if needs_seconds(shop) then
    errors.warn("%s: no date has seconds, but the shop's durations do. If a spreadsheet has "
      .. "dropped them, format those cells as yyyy-mm-dd hh:mm:ss before saving", path)
  end
end

---Gives each entry a start and a finish that are numbers.
---@param schedule WrittenEntry[]
---@param shop Shop?
---@param path string
---@param locate fun(index: integer, field: string): string names the file, and a cell of it
function plan_dates.settle(schedule, shop, path, locate)
  local texts = texts_of(schedule)
  local is_dated = shop and shop.origin
  local order = is_dated and find_order(texts, shop, path) or nil

  local function time_of(text, index, field)
    if not is_dated then
      errors.fail("%s: %s is a date, but the shop has none; give %s", locate(index, field),
        errors.describe(text), Draft.DATING)
    end

    local moment, cause = dates.parse(text, order)
    if not moment then
      errors.fail("%s: %s %s", locate(index, field), errors.describe(text), cause)
    end
    return shop:time_at(moment)
  end

  for index, entry in ipairs(schedule) do
    for _, field in ipairs(TIMES) do
      if type(entry[field]) == "string" then entry[field] = time_of(entry[field], index, field) end
    end
    entry.finish = entry.finish or entry.start + entry.duration
    if not options.is_finite(entry.finish) then
      errors.fail("%s: the duration is too large", locate(index, "finish"))
    end
  end
  if texts[1] then plan_dates.warn_of_lost_seconds(texts, shop, path) end
end

---Whether a cell is to be read as a date.
---@param text any
---@param shop Shop?
---@return boolean
function plan_dates.is_date(text, shop)
  if type(text) ~= "string" or text == "" or tonumber((text:gsub(",", "."))) then return false end
  return (shop and shop.origin or dates.split(text)) and true or false
end

---JSON has each time as a number and as a date. The date counts, as the shop's start may have moved
---since. So that an edit to the number is not lost, the two must agree. Returns a function that
---gives the date of an entry's field, if it has one.
---@param context any that of the file
---@param shop Shop
---@param path string
---@return fun(given: table, field: string, index: integer): string?
function plan_dates.twin_reader(context, shop, path)
  context = type(context) == "table" and context or {}
  local origin = options.is_finite(context.origin) and context.origin or nil
  local scale = timeline.SECONDS[context.unit] or shop.ticks_per_unit

  return function(given, field, index)
    local date, time = given[field .. "_date"], given[field]
    if type(date) ~= "string" then return nil end

    local moment = options.is_finite(time) and dates.parse(date, shop.date_order)
    local implied = moment and moment - time * (scale + 0.0)
    origin = origin or implied
    if implied and math.abs(implied - origin) > 0.5 then
      errors.fail("%s: entry %d: '%s' and '%s_date' are different times; remove the one that is "
        .. "out of date", path, index, field, field)
    end
    return date
  end
end

return plan_dates
