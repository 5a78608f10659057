-- Makes a shop from what a reader found: named jobs, and times in the file's units.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local Shop = require "starling.shop"
local availability = require "starling.shop.availability"
local changeovers = require "starling.shop.changeovers"
local Draft = require "starling.shop.draft"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"
local native = require "starling.shop.native"
local precedence = require "starling.shop.precedence"

local function column(items, field)
  local values
  for position, item in ipairs(items) do
    if item[field] then
      values = values or {}
      values[position] = item[field]
    end
  end
  return values
end

local function check_distinct(draft, list, what)
  local seen = {}
  for position, item in ipairs(list) do
    local key = names.key(item.name or position)
    if seen[key] then
      errors.fail("%s: two %s are called '%s'", draft:locate(item.place or item[1].place), what,
        item.name or position)
    end
    seen[key] = true
  end
end

local function labels_of(draft)
  local labels = {job_names = column(draft.jobs, "name"), operation_names = {}, descriptions = {}}
  check_distinct(draft, draft.jobs, "jobs")

  local watch = draft:likeness_watch("jobs")
  for index, job in ipairs(draft.jobs) do
    if job.name then watch(job.name, job[1].place) end
    labels.operation_names[index] = column(job, "name")
    labels.descriptions[index] = column(job, "description")
    if labels.operation_names[index] then check_distinct(draft, job, "operations of a job") end
  end
  return labels
end

-- By job and operation: {machine, ticks, machine, ticks, ...}.
local function modes_of(draft)
  local numbers, repeated = draft.machine_numbers, nil
  local last_user, position_in_user = {}, {}
  local function convert(operation)
    local modes = {}
    for at = 1, #operation, 2 do
      local machine = numbers[operation[at]]
      local ticks = draft:ticks(operation[at + 1], operation.place)
      if last_user[machine] == modes then
        local position = position_in_user[machine]
        modes[position] = math.min(modes[position], ticks)
        repeated = repeated or operation.place
      else
        local count = #modes
        modes[count + 1] = machine
        modes[count + 2] = ticks
        last_user[machine], position_in_user[machine] = modes, count + 2
      end
    end
    return modes
  end

  local jobs = tables.map(draft.jobs, function(job) return tables.map(job, convert) end)
  if repeated then
    errors.warn("%s: a machine is listed twice for one operation; the shorter duration is used",
      draft:locate(repeated))
  end
  return jobs
end

local function add_dates_and_weights(shop, draft)
  local has_weights = false
  for index, job in ipairs(draft.jobs) do
    local place = job[1].place
    if (job.release or 0) ~= 0 then shop.releases[index] = draft:instant(job.release, place) end
    if job.due then shop.dues[index] = draft:instant(job.due, place, true) end
    has_weights = has_weights or (job.weight or 1) ~= 1
  end

  if has_weights then
    shop.weights = tables.map(draft.jobs, function(job)
      local weight = job.weight or 1
      return math.tointeger(weight) or weight
    end)
  end

  local now = draft:instant(draft.plant.now or 0, "'now'")
  if now > 0 then shop.now = now end
end

---@param jobs DraftJob[] within the limits; none is empty, nor is any operation
---@param origin string the file's name, for messages
---@param machines integer? with any that are never used
---@param plant DraftPlant?
---@return Shop
return function(jobs, origin, machines, plant)
  local draft = Draft.new(jobs, origin, plant)
  limits.check(origin, {machines = #draft.machine_names})

  local fields = labels_of(draft)
  fields.jobs = modes_of(draft)
  fields.machine_names = draft.machine_names
  fields.machines = machines

  local shop = Shop.new(fields)
  draft:set_units(shop)
  add_dates_and_weights(shop, draft)
  precedence.add(shop, jobs, origin)
  shop.waits = draft:operation_times("wait")
  changeovers.add(shop, draft)
  availability.add(shop, draft)

  native.complete(shop, draft)
  return shop
end
