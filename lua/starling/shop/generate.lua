-- Random shops, the same for a seed on every machine.
local core = require "starling.core"
local errors = require "starling.support.errors"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local add_features = require "starling.shop.generate_features"
local limits = require "starling.shop.limits"

local LATEST = 1e15

local PLAIN_OPTIONS = {
  {name = "jobs", kind = "count", low = 1, default = 10},
  {name = "machines", kind = "count", low = 1, default = 5},
  {name = "operations", kind = "count", low = 1, default = 5},
  {name = "flexibility", kind = "count", low = 1, default = 3},
  {name = "durations", kind = "range", default = {1, 99}},
  {name = "releases", kind = "count", low = 0, high = LATEST, default = 0},
  {name = "slack", kind = "number", low = 0, high = 1e6},
  {name = "seed", kind = "count", default = 1},
  {name = "factory", kind = "flag"},
}

-- `factory` is what each takes in a shop with every feature.
local FEATURE_OPTIONS = {
  {name = "families", kind = "count", low = 0, high = 1000, factory = 6},
  {name = "changeovers", kind = "range", factory = {2, 40}},
  {name = "own_changeovers", kind = "number", low = 0, high = 1, factory = 0.3},
  {name = "setups", kind = "range", factory = {0, 20}},
  {name = "day", kind = "count", low = 0, high = LATEST, factory = 480},
  {name = "night", kind = "count", low = 0, high = LATEST, factory = 240},
  {name = "breakdowns", kind = "count", low = 0, factory = 2},
  {name = "unbroken", kind = "number", low = 0, high = 1, factory = 0.2},
  {name = "branches", kind = "number", low = 0, high = 1, factory = 0.25},
  {name = "assemblies", kind = "number", low = 0, high = 1, factory = 0.15},
  {name = "waits", kind = "range", factory = {0, 15}},
  {name = "weights", kind = "range", factory = {1, 5}},
  {name = "now", kind = "count", low = 0, high = LATEST, factory = 100},
  {name = "frozen", kind = "flag", factory = true},
  {name = "lateness", kind = "number", low = 0, high = 1, factory = 0.3},
}

local OPTIONS = tables.extend(tables.extend({}, PLAIN_OPTIONS), FEATURE_OPTIONS)

-- Each of these does nothing without the other.
local NEEDS = {changeovers = "families", own_changeovers = "families", day = "night", night = "day",
  frozen = "now"}

local function whole_range(name, range)
  local low, high = math.ceil(range[1]), math.floor(range[2])
  if low < 0 or low > high or high > LATEST then
    errors.fail("generate_shop: '%s' must hold a whole number, and lie from 0 to %g", name, LATEST)
  end
  return {low, high}
end

local function is_on(value)
  return value and value ~= 0
end

local function choose(given)
  local chosen = options.resolve(OPTIONS, given, "generate_shop")
  if chosen.slack and chosen.lateness then
    errors.fail("generate_shop: 'slack' and 'lateness' both set the due dates; give one")
  end

  for _, option in ipairs(FEATURE_OPTIONS) do
    if chosen.factory and chosen[option.name] == nil then chosen[option.name] = option.factory end
    chosen.has_features = chosen.has_features or chosen[option.name] ~= nil
  end
  if chosen.slack then chosen.lateness = nil end

  for _, option in ipairs(OPTIONS) do
    local name = option.name
    if option.kind == "range" and chosen[name] then
      chosen[name] = whole_range(name, chosen[name])
    end
    if NEEDS[name] and given and is_on(given[name]) and not is_on(chosen[NEEDS[name]]) then
      errors.fail("generate_shop: '%s' needs '%s'", name, NEEDS[name])
    end
  end
  return chosen
end

-- Returns a function that draws a whole number from low to high. The low bits of one hash repeat
-- soon, and alike for all labels, so a stream with a label hashes twice.
local function stream(seed, label)
  local drawn = 0
  return function(low, high)
    drawn = drawn + 1
    local bits = core.hash(("<i8i8"):pack(seed, drawn))
    if label then bits = core.hash(label .. ("<i8"):pack(bits)) end
    return low + (bits >> 1) % (high - low + 1)
  end
end

local function plain_jobs(chosen)
  local between, jobs, pool = stream(chosen.seed), {}, {}
  for index = 1, chosen.jobs do
    local job, work = {release = between(0, chosen.releases)}, 0
    for position = 1, chosen.operations do
      job[position] = {}
      for mode = 1, between(1, math.min(chosen.flexibility, chosen.machines)) do
        local other = between(mode, chosen.machines)
        pool[mode], pool[other] = pool[other] or other, pool[mode] or mode
        job[position][mode] = {pool[mode], between(chosen.durations[1], chosen.durations[2])}
      end
      work = work + job[position][1][2]
    end
    job.due = chosen.slack and job.release + math.ceil(chosen.slack * work)
    jobs[index] = job
  end
  return jobs
end

---A table for `st.problem` or `st.solve`. See docs/shop-model.md for the options.
---@param given OptionValues?
---@return NestedShop
return function(given)
  local chosen = choose(given)
  local operations = chosen.jobs * (chosen.operations + 0.0)
  limits.check("generate_shop", {operations = operations, machines = chosen.machines,
    modes = operations * math.min(chosen.flexibility, chosen.machines)})

  local shop = {name = "generated " .. chosen.seed, machines = chosen.machines,
    jobs = plain_jobs(chosen)}
  if chosen.has_features then
    add_features(shop, chosen, function(label) return stream(chosen.seed, label) end)
  end
  return shop
end
