-- A shop: its native model, and the names and units that its file used.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local serial = require "starling.support.serial"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local check = require "starling.shop.check"
local ENTRY = require "starling.shop.entry"
local features_of = require "starling.shop.features"
local lookup = require "starling.shop.lookup"
local known_entries = require "starling.shop.review"
local ties = require "starling.shop.ties"
local time_methods = require "starling.shop.times"

---@alias Name string|integer

---@class ScheduleEntry
---@field job Name
---@field operation Name
---@field machine Name
---@field start number
---@field finish number
---@field setup number? if the shop has any
---@field frozen true?
---@field due number? on the entry that ends its job
---@field weight number? likewise, if the shop has weights
---@field description string?
---@field start_date string? in a dated shop
---@field finish_date string?
---@field due_date string?

---@alias Schedule ScheduleEntry[]

---An operation is given by its job and position, or by its number through the whole shop. Times are
---ticks. A feature that the shop lacks, or that has no effect in it, is absent or empty.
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
---@field origin integer? the moment of its start. A tick is then a second, and may be before 0
---@field unit Unit? with that
---@field date_order DateOrder? if it was given
---@field shown_date_order DateOrder? the one that its own dates show
---@field offsets integer[] by job, the number of operations before its first
---@field weights number[] by job
---@field now integer?
---@field before integer[][]? by number, its predecessors; absent if each job is a chain
---@field order integer[]? with that, the numbers, each after its predecessors
---@field waits table<integer, integer> by number
---@field has_setups boolean?
---@field setups table<integer, integer> by number
---@field families table<integer, integer> by number
---@field family_names Name[]
---@field machine_families table<integer, integer>
---@field changeovers table<integer, table<integer, integer[]>> by machine or 0 for all, from, to
---@field closed table<integer, Calendar> by machine
---@field closed_from table<integer, integer>? by machine, for good; only frozen work is on those
---@field unbroken table<integer, true> by number, those that may not pause
---@field frozen table<integer, {mode: integer, machine: integer, start: integer, finish: integer}>
---@field openings {free: integer, family: integer?}[]? by machine, where its first setup begins
---@field baseline BaselineStep[]? an old plan, mended
---@field replanning Replanning? with that
---@field objectives any those that its file names, unchecked
---@field style SheetStyle? if it came from a sheet
---@field doubts string[]? on how it was read, or on data that matters and is not modelled
---@field reading string? which of its columns were taken for what
local Shop = tables.merge(time_methods)
Shop.__index = Shop

local NONE, LATEST = {}, 2 * core.shop_horizon

local TABLE_FIELDS = {"job_names", "operation_names", "descriptions", "releases", "dues", "offsets",
  "weights", "waits", "setups", "families", "family_names", "machine_families", "changeovers",
  "closed", "unbroken", "frozen"}

---@param fields {machine_names: Name[], ticks_per_unit: integer} with `native` or `jobs`, or more
---@return Shop
function Shop.new(fields)
  local shop = tables.merge({machines = #fields.machine_names, operations = 0}, fields)
  for _, field in ipairs(TABLE_FIELDS) do
    shop[field] = shop[field] or {}
  end

  shop.jobs = shop.jobs or shop.native:jobs()
  for job, operations in ipairs(shop.jobs) do
    shop.offsets[job] = shop.operations
    shop.operations = shop.operations + #operations
  end
  return setmetatable(shop, Shop)
end

---@param number integer
---@return integer job
---@return integer operation
function Shop:locate(number)
  if not self.job_of then
    self.job_of = {}
    for job, operations in ipairs(self.jobs) do
      for position = 1, #operations do
        self.job_of[self.offsets[job] + position] = job
      end
    end
  end

  local job = self.job_of[number]
  return job, number - self.offsets[job]
end

---@param number integer
---@return integer[] modes machine, ticks, machine, ticks, ...
function Shop:modes(number)
  local job, operation = self:locate(number)
  return self.jobs[job][operation]
end

---The numbers of an operation's predecessors.
---@param number integer
---@return integer[]
function Shop:awaited(number)
  if self.before then return self.before[number] end

  local _, operation = self:locate(number)
  return operation > 1 and {number - 1} or NONE
end

---@param job integer
---@param operation integer
---@return [integer, integer][] predecessors the job and position of each
function Shop:predecessors(job, operation)
  return tables.map(self:awaited(self.offsets[job] + operation), function(number)
    return {self:locate(number)}
  end)
end

---The ticks between an operation's finish and its successors.
---@param job integer
---@param operation integer
---@return integer
function Shop:wait(job, operation)
  return self.waits[self.offsets[job] + operation] or 0
end

---By number, a rank that is higher than those of the operation's predecessors.
---@return integer[]
function Shop:ranks()
  if not self.rank_of then
    self.rank_of = tables.filled(0, self.operations)
    for rank = 1, self.operations do
      self.rank_of[self.order and self.order[rank] or rank] = rank
    end
  end
  return self.rank_of
end

---@param job integer
---@param operation integer?
---@return Name job
---@return Name? operation
function Shop:names(job, operation)
  return self.job_names[job] or job, (self.operation_names[job] or NONE)[operation] or operation
end

---An operation in words.
---@param job integer
---@param operation integer
---@return string
function Shop:label(job, operation)
  local job_name, operation_name = self:names(job, operation)
  return ("operation %s of job %s"):format(operation_name, job_name)
end

---A time in the file's units.
---@param ticks integer
---@return number
function Shop:time(ticks)
  return self.ticks_per_unit == 1 and ticks or ticks / self.ticks_per_unit
end

---@return number
function Shop:lower_bound()
  self.least_ticks = self.least_ticks or self.native:lower_bound()
  return self:time(self.least_ticks)
end

---No schedule has a lower value of this built-in objective.
---@param goal string
---@return number
function Shop:least(goal)
  return self.native:least(goal, self.ticks_per_unit)
end

---@return integer
function Shop:hash()
  local numbers = {self.jobs, self.ticks_per_unit, self.releases, self.dues}
  local features = tables.merge(features_of(self), {origin = self.origin})
  -- Stored results know a shop without features by the hash of those four alone.
  if next(features) then table.insert(numbers, features) end
  return core.hash(serial.encode(numbers))
end

---@param rule string
---@param goals string[]
---@return userdata evaluator
function Shop:decoder(rule, goals)
  return self.native:decoder(rule, self.ticks_per_unit, table.unpack(goals))
end

---What decides among schedules that such a decoder finds equal.
---@param rule string
---@param goals string[]
---@return userdata evaluator
function Shop:tie_breaker(rule, goals)
  return self.native:tie_breaker(rule, self.ticks_per_unit, table.unpack(goals))
end

---The operations come job by job, in order.
---@param decoder userdata
---@param keys number[]
---@return Schedule
function Shop:decode(decoder, keys)
  return self:with_dates(core.schedule(decoder, self, keys))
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

local function audit_of(shop, schedule, place)
  local _, audit = check.violations(shop, schedule, place)
  if audit.undecided > 0 then
    errors.warn("the setups around %s of length 0 are not checked, because they can be in too many "
      .. "orders", format.quantity(audit.undecided, "operation"))
  end
  return audit
end

---@param schedule any from a user
---@return string[] violations
function Shop:violations(schedule)
  return audit_of(self, well_formed(schedule)).violations
end

---@param schedule Schedule from a file
---@param place fun(index: integer): string where an entry stands in it
---@return string[] violations
---@return Schedule known its entries that the shop has, as `decode` would give them
function Shop:review(schedule, place)
  local audit = audit_of(self, schedule, place)
  return audit.violations, self:with_dates(known_entries(audit))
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
  local violations, audit = check.violations(self, well_formed(schedule))
  if violations[1] then errors.fail("the schedule is not valid: %s", violations[1]) end

  local placed = {}
  for number = 1, self.operations do
    local ticks = math.floor(audit.starts[number] + 0.5)
    if ticks > LATEST then
      errors.fail("the schedule starts an operation at %s, which is too late to count exactly",
        format.exact(audit.entries[number].start))
    end
    placed[2 * number - 1] = lookup.mode(self:modes(number), audit.machines[number])
    placed[2 * number] = ticks
  end
  return self.native:encode(placed, not self.native:is_plain() and ties.order(audit) or nil)
end

return Shop
