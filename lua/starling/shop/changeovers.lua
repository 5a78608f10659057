-- Gives a shop the families, changeovers and setups of its draft.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"

local changeovers = {}

local ALL_MACHINES, MOST_WARNINGS = 0, 10

-- Numbers the families in the order in which they occur.
local function add_families(shop, draft)
  local numbers, watch = {}, draft:likeness_watch("families")
  local keys = tables.cache(names.key)
  local function number_of(owner)
    local key = keys[owner.family]
    if not numbers[key] then
      watch(owner.family, owner.place)
      table.insert(shop.family_names, owner.family)
      numbers[key] = #shop.family_names
    end
    return numbers[key]
  end

  for number, operation in ipairs(draft.operations) do
    if operation.family then shop.families[number] = number_of(operation) end
  end
  for _, machine in ipairs(draft.plant.machines) do
    local family = machine.family and number_of(machine)
    local number = draft:machine_number(machine.name)
    if number then shop.machine_families[number] = family end
  end
  return numbers
end

-- Returns a function that gives a family's number, and warns once of one that nothing has.
local function family_finder(shop, draft, numbers)
  local found, warnings = {}, 0
  return function(name, place)
    if found[name] ~= nil then return found[name] end

    found[name] = numbers[names.key(name)] or false
    if not found[name] and warnings < MOST_WARNINGS then
      local meant = names.nearest(name, shop.family_names)
      errors.warn("%s: no operation or machine has the family '%s'%s", draft:locate(place), name,
        meant and ("; did you mean '%s'?"):format(meant) or "")
      warnings = warnings + 1
    end
    return found[name]
  end
end

local function subtable(parent, key)
  parent[key] = parent[key] or {}
  return parent[key]
end

local function add_changeover(shop, draft, changeover, machine, from, to)
  local row = subtable(subtable(shop.changeovers, machine), from)
  local ticks = draft:ticks(changeover.duration, changeover.place)
  if row[to] and row[to] ~= ticks then
    errors.fail("%s: the changeover from '%s' to '%s'%s takes %s here, but %s earlier",
      draft:locate(changeover.place), changeover.from, changeover.to,
      changeover.machine and " on machine " .. changeover.machine or "",
      format.exact(changeover.duration), shop:describe_duration(row[to]))
  end

  row[to] = ticks
  shop.has_setups = shop.has_setups or ticks > 0
end

---A changeover that can never apply is left out, and so is everything if no setup takes time.
---@param shop Shop
---@param draft Draft
function changeovers.add(shop, draft)
  shop.family_names, shop.families, shop.machine_families, shop.changeovers = {}, {}, {}, {}
  shop.setups = draft:operation_times("setup")
  shop.has_setups = next(shop.setups) ~= nil

  local find_family = family_finder(shop, draft, add_families(shop, draft))
  for _, changeover in ipairs(draft.plant.changeovers) do
    local from = find_family(changeover.from, changeover.place)
    local to = find_family(changeover.to, changeover.place)
    local machine = ALL_MACHINES
    if changeover.machine then machine = draft:machine_number(changeover.machine) end
    if from and to and machine then add_changeover(shop, draft, changeover, machine, from, to) end
  end

  if not shop.has_setups then
    shop.family_names, shop.families, shop.machine_families, shop.changeovers = {}, {}, {}, {}
  end
end

return changeovers
