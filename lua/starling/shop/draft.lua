-- What a reader found, in the file's names and units, and how those become numbers and ticks.
local core = require "starling.core"
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"
local timeline = require "starling.shop.timeline"

---@class DraftOperation a list of machine, duration, machine, duration, ...
---@field name Name?
---@field description string?
---@field place string|integer its line, or its place in words
---@field after (string|number)[]? operations of its job; without it, the previous one
---@field family Name?
---@field setup number?
---@field wait number?
---@field unbroken true?
---@field frozen {machine: Name?, start: Instant, finish: Instant?}?

---@class DraftJob a list of DraftOperation
---@field name Name?
---@field release Instant?
---@field due Instant?
---@field weight number?
---@field after (string|number)[]? jobs

---@alias DraftMachine {name: Name, place: string|integer, family: Name?,
---  closed: [Instant, Instant][]?, shifts: Name[]?}
---@alias DraftChangeover {place: string|integer, machine: Name?, from: Name, to: Name,
---  duration: number}
---@alias DraftPlant {now: Instant?, machines: DraftMachine[]?, changeovers: DraftChangeover[]?,
---  start: string?, unit: string?, dates: DateOrder?, shifts: DraftShift[]?}

---@class Draft
---@field origin string the file's name, for messages
---@field jobs DraftJob[]
---@field operations DraftOperation[] of all jobs
---@field plant DraftPlant
---@field timeline Timeline? if it has a start
---@field scale integer ticks per unit
---@field machine_names Name[] of those that an operation has, in order
---@field machine_numbers table<Name, integer> by each spelling that an operation has
local Draft = {DATING = "the plan's 'start' and the 'unit' of its durations (--start, --unit)"}
Draft.__index = Draft

local MOST_DECIMALS, ROUNDED_DECIMALS, MOST_WARNINGS = 9, 6, 10
local HORIZON = core.shop_horizon

---@param place string|integer
---@return string
function Draft:locate(place)
  return (type(place) == "number" and "%s:%d" or "%s: %s"):format(self.origin, place)
end

local function each_operation_time(operation, visit)
  local place, frozen = operation.place, operation.frozen
  for at = 2, #operation, 2 do
    visit(operation[at], place)
  end
  if operation.setup then visit(operation.setup, place) end
  if operation.wait then visit(operation.wait, place) end
  if frozen then visit(frozen.start, place) end
  if frozen and frozen.finish then visit(frozen.finish, place) end
end

local function each_time(draft, visit)
  for _, job in ipairs(draft.jobs) do
    for position, operation in ipairs(job) do
      each_operation_time(operation, visit)
      if position == 1 then
        visit(job.release or 0, operation.place)
        visit(job.due or 0, operation.place)
      end
    end
  end

  visit(draft.plant.now or 0, "'now'")
  for _, changeover in ipairs(draft.plant.changeovers) do
    visit(changeover.duration, changeover.place)
  end
  for _, machine in ipairs(draft.plant.machines) do
    for _, period in ipairs(machine.closed or {}) do
      visit(period[1], machine.place)
      if period[2] ~= math.huge then visit(period[2], machine.place) end
    end
  end
end

local function date_texts(draft)
  local texts = {}
  each_time(draft, function(time)
    if type(time) == "string" then texts[#texts + 1] = time end
  end)
  return texts
end

-- A spreadsheet's 0.30000000000000004 is 0.3, but its thirds have no exact scale.
local function find_scale(draft)
  local scale, rounded = 1, nil
  each_time(draft, function(time, place)
    if math.type(time) == "integer" then return end
    if type(time) == "string" then
      errors.fail("%s: %s is a date, so give %s", draft:locate(place), errors.describe(time),
        Draft.DATING)
    end

    local needed = scale
    while math.abs(time * needed - math.floor(time * needed + 0.5)) > 1e-15 * time * needed do
      needed = needed * 10
      if needed > 10 ^ MOST_DECIMALS then
        rounded, needed = rounded or place, math.max(scale, math.tointeger(10 ^ ROUNDED_DECIMALS))
        break
      end
    end
    scale = needed
  end)

  if rounded then
    errors.warn("%s: a time has more than %d decimals; times are rounded to %s",
      draft:locate(rounded), MOST_DECIMALS, format.exact(1 / scale))
  end
  return scale
end

---Returns a function that warns of a name that looks like an earlier one.
---@param what string such as "jobs"
---@return fun(name: Name, place: string|integer)
function Draft:likeness_watch(what)
  local earlier, warnings = {}, 0
  return function(name, place)
    local likeness = names.likeness(name)
    if earlier[likeness] and warnings < MOST_WARNINGS then
      errors.warn("%s: '%s' and '%s' are taken to be two %s", self:locate(place), earlier[likeness],
        name, what)
      warnings = warnings + 1
    end
    earlier[likeness] = name
  end
end

-- Returns each machine's first spelling by its key, and the key of every spelling.
local function spell_machines(draft)
  local spelling, keys, watch = {}, {}, draft:likeness_watch("machines")
  for _, operation in ipairs(draft.operations) do
    for at = 1, #operation, 2 do
      local name = operation[at]
      if not keys[name] then
        local key = names.key(name)
        keys[name] = key
        if spelling[key] then
          errors.warn("%s: machine '%s' is taken to be '%s'", draft:locate(operation.place), name,
            spelling[key])
        else
          watch(name, operation.place)
          spelling[key] = name
        end
      end
    end
  end
  return spelling, keys
end

local function number_machines(draft)
  local spelling, keys = spell_machines(draft)
  draft.machine_names = names.sort(tables.map(tables.keys(spelling), function(key)
    return spelling[key]
  end))

  draft.machines_by_key, draft.machine_numbers = {}, {}
  for number, name in ipairs(draft.machine_names) do
    draft.machines_by_key[keys[name]] = number
  end
  for name, key in pairs(keys) do
    draft.machine_numbers[name] = draft.machines_by_key[key]
  end
end

---@param jobs DraftJob[]
---@param origin string
---@param plant DraftPlant?
---@return Draft
function Draft.new(jobs, origin, plant)
  local draft = setmetatable({jobs = jobs, origin = origin, operations = {}}, Draft)
  draft.plant = tables.merge({machines = {}, changeovers = {}, shifts = {}}, plant)
  for _, job in ipairs(jobs) do
    tables.extend(draft.operations, job)
  end

  draft.timeline = draft.plant.start and timeline.new(draft.plant, date_texts(draft), origin)
  draft.scale = draft.timeline and timeline.SECONDS[draft.timeline.unit] or find_scale(draft)
  number_machines(draft)
  return draft
end

---@param shop Shop
function Draft:set_units(shop)
  shop.ticks_per_unit = self.scale
  if not self.timeline then return end

  shop.origin, shop.unit = self.timeline.origin, self.timeline.unit
  shop.date_order = self.plant.dates
  shop.shown_date_order = self.timeline.order
end

---@param name Name
---@return integer? number nil if no operation has that machine
function Draft:machine_number(name)
  return self.machine_numbers[name] or self.machines_by_key[names.key(name)]
end

local function fail_too_large(draft, time, place)
  errors.fail("%s: the time %s is too large %s", draft:locate(place), format.exact(time),
    draft.timeline and "to count in seconds"
      or ("for %d decimals"):format(#tostring(draft.scale) - 1))
end

---Raises if a time that follows from others is too large.
---@param ticks integer
---@param place string|integer
function Draft:check_range(ticks, place)
  if ticks >= HORIZON then fail_too_large(self, ticks / self.scale, place) end
end

local function scaled(draft, time, place)
  if math.abs(time * (draft.scale + 0.0)) >= HORIZON then fail_too_large(draft, time, place) end
  return time * draft.scale
end

---The ticks of a duration.
---@param time number
---@param place string|integer
---@return integer
function Draft:ticks(time, place)
  local ticks = scaled(self, time, place)
  return self.timeline and timeline.rounded_up(ticks) or math.floor(ticks + 0.5)
end

---The ticks from the start to an instant. With dates, that may be before the start.
---@param time Instant
---@param place string|integer
---@param is_end boolean? whether a date alone means the end of that day
---@return integer
function Draft:instant(time, place, is_end)
  if type(time) == "number" then return math.floor(scaled(self, time, place) + 0.5) end

  local moment, detail = dates.parse(time, self.timeline.order)
  if not moment then errors.fail("%s: %s %s", self:locate(place), errors.describe(time), detail) end

  local has_time = detail
  return moment - self.timeline.origin + (is_end and not has_time and dates.DAY or 0)
end

---By the operations' numbers, the ticks of a field where it is more than 0.
---@param field "setup"|"wait"
---@return table<integer, integer>
function Draft:operation_times(field)
  local times = {}
  for number, operation in ipairs(self.operations) do
    local ticks = operation[field] and self:ticks(operation[field], operation.place)
    if ticks and ticks > 0 then times[number] = ticks end
  end
  return times
end

return Draft
