-- A shop: its native model, and the names and units that its file used.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local serial = require "starling.support.serial"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local check = require "starling.shop.check"
local ENTRY = require "starling.shop.entry"

---@alias Name string|integer
---@alias ScheduleEntry {job: Name, operation: Name, machine: Name, start: number, finish: number}
---@alias Schedule ScheduleEntry[]

---@class Shop
---@field native userdata
---@field jobs integer[][][] per job and operation: {machine, ticks, machine, ticks, ...}
---@field machine_names Name[]
---@field job_names table<integer, Name> where one is missing, the name is the position
---@field operation_names table<integer, Name[]> likewise
---@field descriptions table<integer, string[]> of operations
---@field releases table<integer, integer> in ticks, for the jobs that have one
---@field dues table<integer, integer>
---@field machines integer with any that are never used
---@field operations integer
---@field ticks_per_unit integer
---@field style SheetStyle? if it came from a sheet
---@field reading string? which of its columns were taken for what
local Shop = {}
Shop.__index = Shop

local NONE, LATEST = {}, 2 * core.shop_horizon

---@param fields {native: userdata, machine_names: Name[], ticks_per_unit: integer} or more of Shop
---@return Shop
function Shop.new(fields)
  local shop = tables.merge({job_names = {}, operation_names = {}, descriptions = {}, releases = {},
    dues = {}, machines = #fields.machine_names, operations = 0}, fields)
  shop.jobs = shop.jobs or shop.native:jobs()
  for _, job in ipairs(shop.jobs) do
    shop.operations = shop.operations + #job
  end
  return setmetatable(shop, Shop)
end

---@param job integer
---@param operation integer?
---@return Name job
---@return Name? operation
function Shop:names(job, operation)
  return self.job_names[job] or job, (self.operation_names[job] or NONE)[operation] or operation
end

---A time in the file's units.
---@param ticks integer
---@return number
function Shop:time(ticks)
  return self.ticks_per_unit == 1 and ticks or ticks / self.ticks_per_unit
end

---@return number
function Shop:lower_bound()
  return self:time(self.native:lower_bound())
end

---No schedule has a lower value of this built-in objective.
---@param goal string
---@return number
function Shop:least(goal)
  return self.native:least(goal, self.ticks_per_unit)
end

---@return integer
function Shop:hash()
  return core.hash(serial.encode({self.jobs, self.ticks_per_unit, self.releases, self.dues}))
end

---@param rule string
---@param goals string[]
---@return userdata evaluator
function Shop:decoder(rule, goals)
  return self.native:decoder(rule, self.ticks_per_unit, table.unpack(goals))
end

---An entry of a schedule, by the shop's names.
---@param job integer
---@param operation integer
---@param machine Name
---@param start number
---@param finish number
---@return ScheduleEntry
function Shop:entry(job, operation, machine, start, finish)
  local job_name, operation_name = self:names(job, operation)
  local entry = {job = job_name, operation = operation_name, machine = machine, start = start,
    finish = finish}
  local due, description = self.dues[job], (self.descriptions[job] or NONE)[operation]
  if due and operation == #self.jobs[job] then entry.due = self:time(due) end
  if description then entry.description = description end
  return entry
end

---The operations come job by job, in order.
---@param decoder userdata
---@param keys number[]
---@return Schedule
function Shop:decode(decoder, keys)
  local placed, schedule, at = self.native:decode(decoder, keys), {}, 0
  for job, operations in ipairs(self.jobs) do
    for operation = 1, #operations do
      schedule[at // 3 + 1] = self:entry(job, operation, self.machine_names[placed[at + 1]],
        self:time(placed[at + 2]), self:time(placed[at + 3]))
      at = at + 3
    end
  end
  return schedule
end

local function well_formed(schedule)
  if not tables.is_list(schedule) then
    errors.fail("a schedule is a list of {job, operation, machine, start, finish}; got %s",
      errors.describe(schedule))
  end
  for index, entry in ipairs(schedule) do
    if shape.flaw(entry, ENTRY) then
      errors.fail(
        "entry %d of the schedule needs job, operation, machine, start and finish; got %s", index,
        errors.describe(entry))
    end
  end
  return schedule
end

---@param schedule any from a user
---@return string[] violations
function Shop:violations(schedule)
  return (check.violations(self, well_formed(schedule)))
end

---@param schedule Schedule from a file
---@param place fun(index: integer): string where an entry stands in it
---@return string[] violations
---@return Schedule known its entries that the shop has, as `decode` would give them
function Shop:review(schedule, place)
  local violations, by_job = check.violations(self, schedule, place)
  local known = {}
  for job, entries in ipairs(by_job) do
    for operation = 1, #self.jobs[job] do
      local entry = entries[operation]
      known[#known + 1] = entry and self:entry(job, operation, check.machine(self, entry.machine)
        or entry.machine, check.snapped(self, entry.start), check.snapped(self, entry.finish))
    end
  end
  return violations, known
end

---@param schedule Schedule one of our own
---@return Schedule
function Shop:verified(schedule)
  local violations = check.violations(self, schedule)
  assert(#violations == 0, "a fault in Starling gave an invalid schedule: "
    .. format.series(violations, "and"))
  return schedule
end

---@param schedule Schedule
---@return number[] keys
function Shop:encode(schedule)
  local violations, entries = check.violations(self, well_formed(schedule))
  if violations[1] then errors.fail("the schedule is not valid: %s", violations[1]) end
  local placed = {}
  for job, operations in ipairs(self.jobs) do
    for operation, modes in ipairs(operations) do
      local entry = entries[job][operation]
      placed[#placed + 1] = check.mode_on(self, modes, entry.machine)
      local ticks = math.floor(entry.start * (self.ticks_per_unit + 0.0) + 0.5)
      if ticks > LATEST then
        errors.fail("the schedule starts an operation at %s, which is too late to count exactly",
          format.exact(entry.start))
      end
      placed[#placed + 1] = ticks
    end
  end
  return self.native:encode(placed)
end

return Shop
