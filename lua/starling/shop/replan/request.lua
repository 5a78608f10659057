-- The options `now` and `freeze`, as times in a shop's unit.
local core = require "starling.core"
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local Draft = require "starling.shop.draft"
local timeline = require "starling.shop.timeline"

local request = {}

local function number_of(value)
  if type(value) == "string" and not value:find("^%d+,%d%d%d$") then
    value = tonumber((value:gsub(",", ".")))
  end
  return options.is_finite(value) and value or nil
end

local function within_range(time, shop, name, given)
  if math.abs(time * (shop.ticks_per_unit + 0.0)) >= core.shop_horizon then
    errors.fail("'%s' (--%s) is too large: %s", name, name, errors.describe(given))
  end
  return time
end

---@param given any
---@param shop Shop
---@param order DateOrder?
---@return number time before 0 only in a dated shop
function request.now(given, shop, order)
  local time = number_of(given)
  if time and time >= 0 then return within_range(time, shop, "now", given) end

  if type(given) ~= "string" or time or not (shop.origin or dates.split(given)) then
    errors.fail("'now' (--now) must be %sa number of 0 or more, in the unit of the durations; "
      .. "got %s", shop.origin and "a date or " or "", errors.describe(given))
  elseif not shop.origin then
    errors.fail("'now' (--now) is a date, but the shop has none; give %s", Draft.DATING)
  end

  local moment, cause = dates.parse(given, order)
  if not moment then errors.fail("'now' (--now): %s %s", errors.describe(given), cause) end
  return shop:time_at(moment)
end

local function seconds_in(word)
  if word:lower():find("^weeks?$") then return 7 * dates.DAY end
  return timeline.SECONDS[timeline.unit_named(word) or timeline.unit_named(word:sub(1, -2))]
end

---@param given any such as 4, "4h" or "2 days"
---@param shop Shop
---@return number duration of elapsed time
function request.freeze(given, shop)
  local amount, word = number_of(given), nil
  if not amount and type(given) == "string" then
    amount, word = given:match("^%s*([%d.,]+)%s*(%a+)%s*$")
    amount = word and seconds_in(word) and number_of(amount)
  end

  if not amount or amount < 0 then
    errors.fail("'freeze' (--freeze) must be a duration of 0 or more, such as 4, 4h, 90min or "
      .. "'2 days'; got %s", errors.describe(given))
  elseif word and not shop.origin then
    errors.fail("'freeze' (--freeze) is %s, but the shop's durations have no unit; give a plain "
      .. "number, or else %s", errors.describe(given), Draft.DATING)
  end

  local duration = word and amount * (seconds_in(word) / shop.ticks_per_unit) or amount
  return within_range(duration, shop, "freeze", given)
end

return request
