-- One check of a schedule: its entries as the shop's operations, and the violations found so far.
local format = require "starling.support.format"
local lookup = require "starling.shop.lookup"

---Operations go by their numbers, and times are ticks.
---@class Audit
---@field shop Shop
---@field violations string[]
---@field entries table<integer, ScheduleEntry> of the operations that are scheduled
---@field machines table<integer, integer> of those whose machine the shop has
---@field starts table<integer, number>
---@field finishes table<integer, number>
---@field setups table<integer, integer> that the order on each machine calls for
---@field stretches Stretch[] of operations of length 0, if the shop has setups
---@field instants table<integer, number> of their members; equal for those that tie
---@field reserve integer? steps that are left for the searches among ties
---@field undecided integer operations for which no order was found, and none ruled out
local Audit = {}
Audit.__index = Audit

---@param entry ScheduleEntry
---@return string
function Audit.label(entry)
  return ("operation %s of job %s"):format(entry.operation, entry.job)
end

---@param entry {start: number, finish: number}
---@return string
function Audit:span(entry)
  return ("from %s to %s"):format(self.shop:date(entry.start) or format.short(entry.start, 12),
    self.shop:date(entry.finish) or format.short(entry.finish, 12))
end

---@param ticks number
---@return string
function Audit:time(ticks)
  return self.shop:describe_instant(ticks)
end

---@param ticks number
---@return string
function Audit:duration(ticks)
  return self.shop:describe_duration(ticks)
end

---Where an entry stands in its file, in the given form; or nothing.
---@param entry ScheduleEntry?
---@param form string
---@return string
function Audit:place_of(entry, form)
  return self.indexes[entry] and form:format(self.place(self.indexes[entry])) or ""
end

---@param entry ScheduleEntry?
---@param message string
---@param ... any
function Audit:report(entry, message, ...)
  table.insert(self.violations, self:place_of(entry, "%s: ") .. message:format(...))
end

---As `report`, with a message that follows the name of the entry's operation.
---@param entry ScheduleEntry
---@param message string
---@param ... any
function Audit:blame(entry, message, ...)
  self:report(entry, "%s " .. message, Audit.label(entry), ...)
end

---@param shop Shop
---@param schedule Schedule
---@param place (fun(index: integer): string)? where an entry stands in its file
---@return Audit
function Audit.new(shop, schedule, place)
  local audit = setmetatable({shop = shop, place = place, indexes = {}, violations = {},
    entries = {}, machines = {}, starts = {}, finishes = {}, setups = {}, stretches = {},
    instants = {}, undecided = 0}, Audit)
  local find_operation = lookup.operations(shop)

  for index, entry in ipairs(schedule) do
    if place then audit.indexes[entry] = index end
    local job, position = find_operation(entry)
    local number = position and shop.offsets[job] + position
    if not number then
      audit:report(entry, "the shop has no %s", Audit.label(entry))
    elseif audit.entries[number] then
      audit:blame(entry, "is scheduled twice")
    else
      audit.entries[number] = entry
      audit.machines[number] = lookup.machine(shop, entry.machine)
      audit.starts[number] = lookup.ticks(shop, entry.start)
      audit.finishes[number] = lookup.ticks(shop, entry.finish)
    end
  end
  return audit
end

return Audit
