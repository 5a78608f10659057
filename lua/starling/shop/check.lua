-- Verifies a schedule against a shop. It shares no logic with the decoders or the solvers.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"

local check = {}

local function label(job, operation)
  return ("operation %s of job %s"):format(operation, job)
end

-- Decimals do not add up exactly in floating point, so others' times get a little slack.
local function is_before(shop, first, second)
  return second - first > 1e-4 / shop.ticks_per_unit + 4e-16 * math.abs(second)
end

---The position of a machine among an operation's own, if it is there.
---@param shop Shop
---@param modes integer[]
---@param machine Name
---@return integer?
function check.mode_on(shop, modes, machine)
  for position = 1, #modes // 2 do
    if shop.machine_names[modes[2 * position - 1]] == machine then return position end
  end
  for position = 1, #modes // 2 do
    if names.key(shop.machine_names[modes[2 * position - 1]]) == names.key(machine) then
      return position
    end
  end
end

local function finder(listed, count)
  local positions = {}
  for position = 1, listed and count or 0 do
    positions[names.key(listed[position] or position)] = position
  end
  return function(name)
    name = names.key(name)
    if listed then return positions[name] end
    return type(name) == "number" and name >= 1 and name <= count and math.tointeger(name) or nil
  end
end

local function index_entries(shop, schedule, report)
  local by_job = tables.map(shop.jobs, function() return {} end)
  local find_job, operation_finders = finder(shop.job_names, #shop.jobs), {}
  for _, entry in ipairs(schedule) do
    local job = find_job(entry.job)
    if job and not operation_finders[job] then
      operation_finders[job] = finder(shop.operation_names[job], #shop.jobs[job])
    end
    local operation = job and operation_finders[job](entry.operation)
    if not operation then
      report("the shop has no %s", label(entry.job, entry.operation))
    elseif by_job[job][operation] then
      report("%s is scheduled twice", label(entry.job, entry.operation))
    else
      by_job[job][operation] = entry
    end
  end
  return by_job
end

local function check_duration(shop, modes, entry, report)
  local mode = check.mode_on(shop, modes, entry.machine)
  if not mode then
    return report("%s cannot run on machine %s", label(entry.job, entry.operation), entry.machine)
  end
  local duration = shop:time(modes[2 * mode])
  if is_before(shop, entry.start + duration, entry.finish)
    or is_before(shop, entry.finish, entry.start + duration) then
    report("%s takes %s on machine %s, not %s", label(entry.job, entry.operation),
      format.exact(duration), entry.machine, format.short(entry.finish - entry.start, 12))
  end
end

local function check_job(shop, job, entries, report)
  local ready, cause = shop:time(shop.releases[job] or 0), "its job is released"
  for operation, modes in ipairs(shop.jobs[job]) do
    local entry = entries[operation]
    if not entry then
      report("%s is missing", label(shop:names(job, operation)))
    else
      check_duration(shop, modes, entry, report)
      if is_before(shop, entry.start, ready) then
        report("%s starts at %s, before %s at %s", label(entry.job, entry.operation),
          format.exact(entry.start), cause, format.exact(ready))
      end
      ready, cause = entry.finish, "its job is ready"
    end
  end
end

local function check_machines(shop, schedule, report)
  local lanes, machines, keys = {}, {}, tables.cache(names.key)
  for _, entry in ipairs(schedule) do
    local machine = keys[entry.machine]
    if not lanes[machine] then lanes[machine], machines[#machines + 1] = {}, machine end
    table.insert(lanes[machine], entry)
  end
  for _, machine in ipairs(machines) do
    table.sort(lanes[machine], function(a, b) return a.start + a.finish < b.start + b.finish end)
    local other
    for _, entry in ipairs(lanes[machine]) do
      if other and is_before(shop, entry.start, other.finish) then
        report("%s overlaps %s on machine %s", label(entry.job, entry.operation),
          label(other.job, other.operation), entry.machine)
      end
      if not other or entry.finish > other.finish then other = entry end
    end
  end
end

---@param shop Shop
---@param schedule Schedule
---@return string[] violations empty if the schedule is valid
---@return table[][] entries by job and operation
function check.violations(shop, schedule)
  local violations = {}
  local function report(message, ...) violations[#violations + 1] = message:format(...) end
  local by_job = index_entries(shop, schedule, report)
  for job, entries in ipairs(by_job) do
    check_job(shop, job, entries, report)
  end
  check_machines(shop, schedule, report)
  return violations, by_job
end

return check
