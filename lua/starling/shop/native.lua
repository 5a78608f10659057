-- Gives a shop whose times are ticks its native model.
local core = require "starling.core"
local errors = require "starling.support.errors"
local features_of = require "starling.shop.features"

local native = {}

local LONGEST_YEARS, YEAR = 100, 365.25 * 24 * 60 * 60

local function native_shop(shop, origin)
  local lengths, widths, modes, releases, dues = {}, {}, {}, {}, {}
  for job, operations in ipairs(shop.jobs) do
    lengths[job] = #operations
    releases[job] = shop.releases[job] or 0
    dues[job] = shop.dues[job] or core.shop_horizon
    for _, own in ipairs(operations) do
      widths[#widths + 1] = #own // 2
      table.move(own, 1, #own, #modes + 1, modes)
    end
  end

  local model, cause = core.shop(#shop.machine_names, lengths, widths, modes, releases, dues,
    features_of(shop))
  return model or errors.fail("%s: %s", origin, cause)
end

-- Such a plan comes of a wrong unit, and its charts would have millions of shifts.
local function check_length(shop, origin)
  if shop:lower_bound() * shop.ticks_per_unit > LONGEST_YEARS * YEAR then
    errors.fail("%s: no plan would end within %d years of the start; are the durations in %s?",
      origin, LONGEST_YEARS, shop.unit)
  end
end

---@param shop Shop
---@param draft Draft whose ticks it has
function native.complete(shop, draft)
  shop.native = native_shop(shop, draft.origin)
  if shop.origin then check_length(shop, draft.origin) end
end

return native
