-- Verifies a schedule against a shop. It shares no logic with the decoders or the solvers.
-- This file has the rules for one operation and its predecessors.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local Audit = require "starling.shop.audit"
local calendar = require "starling.shop.calendar"
local check_machines = require "starling.shop.check_machines"
local lookup = require "starling.shop.lookup"

local check = {}

local MOST_NAMED = 20

local is_before, differ = lookup.is_before, lookup.differ

local function machine_advice(shop, modes, machine)
  local own = {}
  for position = 1, math.min(#modes // 2, MOST_NAMED) do
    own[position] = tostring(shop.machine_names[modes[2 * position - 1]])
  end
  local choices = "it can run on " .. format.series(own)
    .. (#modes // 2 > #own and ", and more" or "")
  if lookup.machine(shop, machine) then return "; " .. choices end

  local nearest = errors.nearest(machine, own)
  -- A machine that no operation uses has no name here.
  return (shop.machines > #shop.machine_names and "; " or ": no such machine; ")
    .. (nearest and ("did you mean '%s'?"):format(nearest) or choices)
end

local function describe_period(audit, period)
  return ("from %s to %s"):format(audit:time(period[1]), audit:time(period[2]))
end

local function check_frozen(audit, number, frozen)
  local shop, entry = audit.shop, audit.entries[number]
  if audit.machines[number] ~= frozen.machine or differ(audit.starts[number], frozen.start)
    or differ(audit.finishes[number], frozen.finish) then
    audit:blame(entry, "is frozen on machine %s %s, but here it is on machine %s %s",
      shop.machine_names[frozen.machine], describe_period(audit, {frozen.start, frozen.finish}),
      entry.machine, audit:span(entry))
  end
end

-- For work that meets a closed period: the first one that ends after its start.
local function check_pauses(audit, number, duration, period)
  local entry, start = audit.entries[number], audit.starts[number]
  local finish = calendar.advance(audit.shop.closed[audit.machines[number]], start, duration)

  if period[1] <= start then
    audit:blame(entry, "starts at %s, while machine %s is closed %s", audit:time(start),
      entry.machine, describe_period(audit, period))
  elseif audit.shop.unbroken[number] and is_before(period[1], start + duration) then
    audit:blame(entry, "may not pause, but it starts at %s and takes %s, and machine %s is "
      .. "closed %s", audit:time(start), audit:duration(duration), entry.machine,
      describe_period(audit, period))
  elseif differ(audit.finishes[number], finish) then
    audit:blame(entry, "takes %s on machine %s, which is closed %s, so it ends at %s; here it "
      .. "runs %s", audit:duration(duration), entry.machine, describe_period(audit, period),
      audit:time(finish), audit:span(entry))
  end
end

local function check_duration(audit, number, modes)
  local shop, entry, machine = audit.shop, audit.entries[number], audit.machines[number]
  local mode = lookup.mode(modes, machine)
  if not mode then
    return audit:blame(entry, "cannot run on machine %s%s", entry.machine,
      machine_advice(shop, modes, entry.machine))
  end

  local duration, start, finish = modes[2 * mode], audit.starts[number], audit.finishes[number]
  local period = duration > 0 and shop.closed[machine]
    and calendar.next_period(shop.closed[machine], start)
  if period and period[1] < math.max(finish, start + duration) then
    check_pauses(audit, number, duration, period)
  elseif differ(start + duration, finish) then
    local taken = shop.origin and audit:duration(finish - start)
      or format.short(entry.finish - entry.start, 12)
    audit:blame(entry, "takes %s on machine %s in the shop, but %s here, %s",
      audit:duration(duration), entry.machine, taken, audit:span(entry))
  end
end

local function describe_readiness(shop, earlier)
  if not (shop.before or shop.waits[earlier]) then return "its job is ready" end

  local label = shop:label(shop:locate(earlier))
  return shop.waits[earlier] and ("the wait after %s is over"):format(label) or label .. " ends"
end

local function check_start(audit, job, number)
  local shop, entry, start = audit.shop, audit.entries[number], audit.starts[number]
  local offset, count = shop.offsets[job], #shop.jobs[job]

  local ready, latest, is_led = -math.huge, nil, false
  for _, earlier in ipairs(shop:awaited(number)) do
    local finish = audit.finishes[earlier]
    local over = finish and finish + (shop.waits[earlier] or 0)
    if over and over > ready then ready, latest = over, earlier end
    is_led = is_led or finish and earlier > offset and earlier <= offset + count
      and not shop.frozen[earlier]
  end

  -- What is wrong with the start of a job is told once, of the operation that leads it.
  local release, now = shop.releases[job] or 0, shop.now or 0
  local cause
  if latest and is_before(start, ready) then
    cause = describe_readiness(shop, latest) .. " at " .. audit:time(ready)
  elseif not is_led and release >= now and not (shop.origin and release == 0)
    and is_before(start, release) then
    cause = "its job is released at " .. audit:time(release)
  elseif not is_led and is_before(start, now) then
    cause = (shop.now and "now" or "the plan's start") .. ", which is " .. audit:time(now)
  end
  if cause then
    audit:blame(entry, "starts at %s, before %s",
      shop:date(entry.start) or format.exact(entry.start), cause)
  end
end

-- A time can overflow when it is scaled to ticks, or lose the day of the week.
local function is_countable(audit, number)
  local farthest = math.max(math.abs(audit.starts[number]), math.abs(audit.finishes[number]))
  if audit.shop.origin and farthest > 2 * core.shop_horizon then return false end
  return math.abs(audit.finishes[number] - audit.starts[number]) < math.huge
end

local function check_job(audit, job)
  local shop = audit.shop
  for position, modes in ipairs(shop.jobs[job]) do
    local number = shop.offsets[job] + position
    if not audit.entries[number] then
      audit:report(nil, "%s is missing", shop:label(job, position))
    elseif not is_countable(audit, number) then
      audit:blame(audit.entries[number], "runs %s, which is too far off to count",
        audit:span(audit.entries[number]))
    elseif shop.frozen[number] then
      check_frozen(audit, number, shop.frozen[number])
    else
      check_duration(audit, number, modes)
      check_start(audit, job, number)
    end
  end
end

---@param shop Shop
---@param schedule Schedule
---@param place (fun(index: integer): string)? where an entry stands in its file
---@return string[] violations empty if the schedule is valid
---@return Audit
function check.violations(shop, schedule, place)
  local audit = Audit.new(shop, schedule, place)
  for job = 1, #shop.jobs do
    check_job(audit, job)
  end
  check_machines(audit, schedule)
  return audit.violations, audit
end

return check
