-- Verifies a schedule against a shop. It shares no logic with the decoders or the solvers.
local format = require "starling.support.format"
local tables = require "starling.support.tables"

local check = {}

local function label(job, operation)
  return ("operation %s of job %s"):format(operation, job)
end

-- Times are compared in ticks, as decimals do not add up exactly.
local function ticks(shop, time)
  return math.floor(time * shop.ticks_per_unit + 0.5)
end

local function duration_on(shop, modes, machine)
  for at = 1, #modes, 2 do
    if shop.machine_names[modes[at]] == machine then return modes[at + 1] end
  end
end

local function index_entries(shop, schedule, report)
  local by_job = tables.map(shop.jobs, function() return {} end)
  for _, entry in ipairs(schedule) do
    if not (shop.jobs[entry.job] and shop.jobs[entry.job][entry.operation]) then
      report("the shop has no %s", label(entry.job, entry.operation))
    elseif by_job[entry.job][entry.operation] then
      report("%s is scheduled twice", label(entry.job, entry.operation))
    else
      by_job[entry.job][entry.operation] = entry
    end
  end
  return by_job
end

local function check_job(shop, job, entries, report)
  local ready = 0
  for operation, modes in ipairs(shop.jobs[job]) do
    local entry = entries[operation]
    local duration = entry and duration_on(shop, modes, entry.machine)
    if not entry then
      report("%s is missing", label(job, operation))
    elseif not duration then
      report("%s cannot run on machine %s", label(job, operation), entry.machine)
    elseif ticks(shop, entry.finish) - ticks(shop, entry.start) ~= duration then
      report("%s takes %s on machine %s, not %s", label(job, operation),
        format.exact(shop:time(duration)), entry.machine, format.short(entry.finish - entry.start))
    end
    if entry and entry.start < ready then
      report("%s starts at %s, before its job is ready at %s", label(job, operation),
        format.exact(entry.start), format.exact(ready))
    end
    ready = entry and entry.finish or ready
  end
end

local function check_machines(schedule, report)
  local in_order, latest = tables.extend({}, schedule), {}
  table.sort(in_order, function(a, b)
    return a.start < b.start or a.start == b.start and a.finish < b.finish
  end)
  for _, entry in ipairs(in_order) do
    local other = latest[entry.machine]
    if other and entry.start < other.finish then
      report("%s overlaps %s on machine %s", label(entry.job, entry.operation),
        label(other.job, other.operation), entry.machine)
    end
    if not other or entry.finish > other.finish then latest[entry.machine] = entry end
  end
end

---@param shop Shop
---@param schedule Schedule
---@return string[] violations empty if the schedule is valid
function check.violations(shop, schedule)
  local violations = {}
  local function report(message, ...) violations[#violations + 1] = message:format(...) end
  for job, entries in ipairs(index_entries(shop, schedule, report)) do
    check_job(shop, job, entries, report)
  end
  check_machines(schedule, report)
  return violations
end

return check
