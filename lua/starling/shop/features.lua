-- A shop's features as the flat lists that `core.shop` takes. Those that it lacks are left out.
local core = require "starling.core"
local tables = require "starling.support.tables"

local function dense(values, count)
  if not next(values) then return nil end

  local list = {}
  for index = 1, count do
    list[index] = values[index] or 0
  end
  return list
end

local function unless_empty(list)
  return list[1] and list or nil
end

local function arcs_of(shop)
  local arcs, count = {}, 0
  for number, earlier in ipairs(shop.before) do
    for at = 1, #earlier do
      arcs[count + 1], arcs[count + 2] = earlier[at], number
      count = count + 2
    end
  end
  return arcs
end

local function changeovers_of(shop)
  local list = {}
  for _, machine in ipairs(tables.keys(shop.changeovers)) do
    local rows = shop.changeovers[machine]
    for _, from in ipairs(tables.keys(rows)) do
      for _, to in ipairs(tables.keys(rows[from])) do
        tables.extend(list, {machine, from, to, rows[from][to]})
      end
    end
  end
  return list
end

local function closed_of(shop)
  local list = {}
  for _, machine in ipairs(tables.keys(shop.closed)) do
    for _, period in ipairs(shop.closed[machine]) do
      if period[2] > 0 then tables.extend(list, {machine, math.max(0, period[1]), period[2]}) end
    end
  end
  return list
end

local function closed_weekly_of(shop)
  local list = {}
  for _, machine in ipairs(tables.keys(shop.closed)) do
    local week = shop.closed[machine].week
    for _, period in ipairs(week and week.closed or {}) do
      tables.extend(list, {machine, period[1], period[2]})
    end
  end
  return list
end

local function frozen_of(shop)
  local list = {}
  for _, number in ipairs(tables.keys(shop.frozen)) do
    local frozen = shop.frozen[number]
    tables.extend(list, {number, frozen.mode, frozen.start, frozen.finish})
  end
  return list
end

local function openings_of(shop)
  local list = {}
  for _, opening in ipairs(shop.openings) do
    tables.extend(list, {opening.free, opening.family or 0})
  end
  return list
end

local function baseline_of(shop)
  local list = {}
  for _, step in ipairs(shop.baseline) do
    tables.extend(list, {step.number, step.mode, step.start or -core.shop_horizon})
  end
  return list
end

---@param shop Shop
---@return ShopFeatures
return function(shop)
  return {
    weights = unless_empty(shop.weights),
    now = shop.now,
    arcs = shop.before and arcs_of(shop),
    waits = dense(shop.waits, shop.operations),
    setups = dense(shop.setups, shop.operations),
    families = dense(shop.families, shop.operations),
    unbroken = unless_empty(tables.keys(shop.unbroken)),
    machine_families = dense(shop.machine_families, #shop.machine_names),
    changeovers = unless_empty(changeovers_of(shop)),
    closed = unless_empty(closed_of(shop)),
    closed_weekly = unless_empty(closed_weekly_of(shop)),
    frozen = unless_empty(frozen_of(shop)),
    openings = shop.openings and openings_of(shop),
    baseline = shop.baseline and baseline_of(shop),
  }
end
