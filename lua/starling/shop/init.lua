-- A shop: its native model, and the names and units that its file used.
local core = require "starling.core"
local check = require "starling.shop.check"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local serial = require "starling.support.serial"

---@class Shop
---@field jobs integer[][][] per job and operation: {machine, ticks, machine, ticks, ...}
---@field machine_names (string|integer)[]
---@field machines integer with any that are never used
---@field operations integer
---@field ticks_per_unit integer
local Shop = {}
Shop.__index = Shop

---@alias Schedule {job: any, operation: any, machine: any, start: number, finish: number}[]

---@param text string
---@param origin string the file's name, for messages
---@return Shop
function Shop.parse(text, origin)
  local native, facts = core.read_fjs(text)
  if not native then errors.fail("%s:%s", origin, facts) end
  if facts.repeats > 0 then
    errors.warn(
      "%s:%d: a machine is listed twice for one operation; the shorter duration is used%s", origin,
      facts.first_repeat_line, facts.repeats > 1 and (" (%d such cases)"):format(facts.repeats)
      or "")
  end
  local shop = {native = native, jobs = native:jobs(), machine_names = {}, operations = 0}
  shop.machines = facts.declared_machines
  shop.ticks_per_unit = math.tointeger(10 ^ facts.decimals)
  for machine = 1, facts.machines do
    shop.machine_names[machine] = machine - 1 + facts.first_machine
  end
  for _, job in ipairs(shop.jobs) do
    shop.operations = shop.operations + #job
  end
  return setmetatable(shop, Shop)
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

---@return integer
function Shop:hash()
  return core.hash(serial.encode({self.jobs, self.ticks_per_unit}))
end

---@param rule string
---@return userdata evaluator
function Shop:decoder(rule)
  return self.native:decoder(rule, self.ticks_per_unit)
end

---The schedule for some keys, verified by the independent checker.
---@param decoder userdata
---@param keys number[]
---@return Schedule
function Shop:decode(decoder, keys)
  local placed, schedule = self.native:decode(decoder, keys), {}
  for job, operations in ipairs(self.jobs) do
    for operation = 1, #operations do
      local at = 3 * #schedule
      schedule[#schedule + 1] = {
        job = job,
        operation = operation,
        machine = self.machine_names[placed[at + 1]],
        start = self:time(placed[at + 2]),
        finish = self:time(placed[at + 3]),
      }
    end
  end
  local violations = check.violations(self, schedule)
  assert(#violations == 0, "a fault in Starling gave an invalid schedule: "
    .. format.series(violations, "and"))
  return schedule
end

return Shop
