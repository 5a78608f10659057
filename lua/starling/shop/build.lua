-- Makes a shop from what a reader found: named jobs, and times in the file's units.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local Shop = require "starling.shop"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"

---@class DraftOperation a list of machine, duration, machine, duration, ...
---@field name Name?
---@field description string?
---@field place string|integer its line, or its place in words

---@class DraftJob a list of DraftOperation
---@field name Name?
---@field release number?
---@field due number?

local MOST_DECIMALS, ROUNDED_DECIMALS, MOST_WARNINGS = 9, 6, 10

local function locate(origin, place)
  return (type(place) == "number" and "%s:%d" or "%s: %s"):format(origin, place)
end

local function each_operation(jobs, visit)
  for _, job in ipairs(jobs) do
    for _, operation in ipairs(job) do
      visit(operation, job)
    end
  end
end

-- A spreadsheet's 0.30000000000000004 is 0.3, but its thirds have no exact scale.
local function find_scale(jobs, origin)
  local scale, rounded = 1, nil
  local function fit(time, place)
    if math.type(time) == "integer" then return end
    local needed = scale
    while math.abs(time * needed - math.floor(time * needed + 0.5)) > 1e-15 * time * needed do
      needed = needed * 10
      if needed > 10 ^ MOST_DECIMALS then
        rounded, needed = rounded or place, math.max(scale, math.tointeger(10 ^ ROUNDED_DECIMALS))
        break
      end
    end
    scale = needed
  end
  each_operation(jobs, function(operation, job)
    for at = 2, #operation, 2 do
      fit(operation[at], operation.place)
    end
    fit(job.release or 0, operation.place)
    fit(job.due or 0, operation.place)
  end)
  if rounded then
    errors.warn("%s: a time has more than %d decimals; times are rounded to %s",
      locate(origin, rounded), MOST_DECIMALS, format.exact(1 / scale))
  end
  return scale
end

-- Returns a function that warns of a name that looks like an earlier one.
local function likeness_watch(what, origin)
  local earlier, warnings = {}, 0
  return function(name, place)
    local likeness = names.likeness(name)
    if earlier[likeness] and warnings < MOST_WARNINGS then
      errors.warn("%s: '%s' and '%s' are taken to be two %s", locate(origin, place),
        earlier[likeness], name, what)
      warnings = warnings + 1
    end
    earlier[likeness] = name
  end
end

local function number_machines(jobs, origin)
  local spelling, numbers, seen, watch = {}, {}, {}, likeness_watch("machines", origin)
  each_operation(jobs, function(operation)
    for at = 1, #operation, 2 do
      local name = operation[at]
      local key = not seen[name] and names.key(name)
      if key and spelling[key] then
        errors.warn("%s: machine '%s' is taken to be '%s'", locate(origin, operation.place), name,
          spelling[key])
      elseif key then
        watch(name, operation.place)
        spelling[key] = name
      end
      seen[name] = seen[name] or spelling[key]
    end
  end)
  local listed = names.sort(tables.map(tables.keys(spelling), function(key)
    return spelling[key]
  end))
  for number, name in ipairs(listed) do
    numbers[name] = number
  end
  for name, first in pairs(seen) do
    numbers[name] = numbers[first]
  end
  return listed, numbers
end

local function check_distinct(list, what, origin)
  local seen = {}
  for position, item in ipairs(list) do
    local key = names.key(item.name or position)
    if seen[key] then
      errors.fail("%s: two %s are called '%s'", locate(origin, item.place or item[1].place), what,
        item.name or position)
    end
    seen[key] = true
  end
end

local function to_ticks(time, scale, origin, place)
  if time * (scale + 0.0) >= core.shop_horizon then
    errors.fail("%s: the time %s is too large for %d decimals", locate(origin, place),
      format.exact(time), #tostring(scale) - 1)
  end
  return math.floor(time * scale + 0.5)
end

local function native_shop(fields, origin)
  local lengths, widths, modes, releases, dues = {}, {}, {}, {}, {}
  for job, operations in ipairs(fields.jobs) do
    lengths[job], releases[job], dues[job] = #operations, fields.releases[job] or 0,
      fields.dues[job] or -1
    for _, own in ipairs(operations) do
      widths[#widths + 1] = #own // 2
      table.move(own, 1, #own, #modes + 1, modes)
    end
  end
  local native, cause = core.shop(#fields.machine_names, lengths, widths, modes, releases, dues)
  return native or errors.fail("%s: %s", origin, cause)
end

local function column(operations, field)
  local values = {}
  for position, operation in ipairs(operations) do
    values[position] = operation[field]
  end
  return next(values) and values or nil
end

---@param jobs DraftJob[] within the limits; none is empty, nor is any operation
---@param origin string the file's name, for messages
---@param machines integer? with any that are never used
---@return Shop
return function(jobs, origin, machines)
  local scale, repeated = find_scale(jobs, origin), nil
  local machine_names, numbers = number_machines(jobs, origin)
  limits.check(origin, {machines = #machine_names})
  local fields = {jobs = {}, machine_names = machine_names, job_names = column(jobs, "name"),
    operation_names = {}, descriptions = {}, releases = {}, dues = {}, ticks_per_unit = scale,
    machines = machines}
  check_distinct(jobs, "jobs", origin)
  local watch = likeness_watch("jobs", origin)
  for index, job in ipairs(jobs) do
    if job.name then watch(job.name, job[1].place) end
    check_distinct(job, "operations of a job", origin)
    fields.operation_names[index] = column(job, "name")
    fields.descriptions[index] = column(job, "description")
    fields.releases[index] = (job.release or 0) > 0
      and to_ticks(job.release, scale, origin, job[1].place) or nil
    fields.dues[index] = job.due and to_ticks(job.due, scale, origin, job[1].place)
    fields.jobs[index] = tables.map(job, function(operation)
      local modes, place_of = {}, {}
      for at = 1, #operation, 2 do
        local ticks = to_ticks(operation[at + 1], scale, origin, operation.place)
        local machine = numbers[operation[at]]
        if place_of[machine] then repeated = repeated or operation.place end
        local place = place_of[machine] or #modes + 1
        place_of[machine], modes[place] = place, machine
        modes[place + 1] = math.min(modes[place + 1] or ticks, ticks)
      end
      return modes
    end)
  end
  if repeated then
    errors.warn("%s: a machine is listed twice for one operation; the shorter duration is used",
      locate(origin, repeated))
  end
  fields.native = native_shop(fields, origin)
  return Shop.new(fields)
end
