-- What a nested definition says of its machines: their list, closed time and changeovers.
local errors = require "starling.support.errors"
local json = require "starling.support.json"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"

---@class PlantReader
---@field reader FieldReader
---@field count integer? of the machines, if the definition gives only that
---@field listed table<any, Name>? their names by key, if it lists them
---@field described DraftMachine[] those that are given as tables
---@field known table<any, Name> the machines read so far, by how they were written
local Plant = {}
Plant.__index = Plant

local PERIOD = "a closed period {from, to}"
local SHIFT = 'a shift like {name = "Day", days = "Mon-Fri", from = "06:00", to = "14:00"}'
local CHANGEOVER = "a changeover with the fields from, to and duration"

local function read_period(reader, value, place)
  if type(value) ~= "table" then reader:fail(place, "a list, with each item " .. PERIOD, value) end
  local fields = reader:fields(value, "period", place)
  if #value ~= (next(fields) and 0 or 2) then reader:fail(place, PERIOD, value) end

  local from = reader:instant(fields.from or value[1], "time", place, true)
  local to = fields.to or value[2]
  if to ~= math.huge then reader:instant(to, "time", place, true) end
  if tonumber(from) and tonumber(to) and to < from then
    reader:fail(place, "a period that ends after it begins", {from, to})
  end
  return {from, to}
end

local function read_shift_names(reader, value, place)
  local list = type(value) == "table" and value or {value}
  if not tables.is_list(list) then reader:fail(place, "a name or a list for 'shift'", value) end
  return tables.map(list, function(name) return reader:name(name, place, "'shift'") end)
end

local function read_machine(reader, value, place)
  local fields = reader:record(value, "machine", place, "a name, or a table with a name")
  local name = reader:name(fields.name or false, place, "'name'")
  place = "machine " .. name

  local periods = fields.closed or {}
  if not tables.is_list(periods) then reader:fail(place, "a list for 'closed'", periods) end
  local closed = tables.map(periods, function(period, index)
    return read_period(reader, period, ("%s, closed period %d"):format(place, index))
  end)
  return {name = name, place = place, closed = closed,
    family = reader:name(fields.family, place, "'family'"),
    shifts = read_shift_names(reader, fields.shift, place)}
end

function Plant:read_list(list)
  local reader, is_described, periods = self.reader, {}, 0
  self.listed = {}
  for index, value in ipairs(list) do
    local is_table = type(value) == "table" and value ~= json.null
    local machine = is_table and read_machine(reader, value, ("'machines', item %d"):format(index))
    local name = machine and machine.name or reader:name(value, "'machines'")
    local key = names.key(name)
    if self.listed[key] and (machine or is_described[key]) then
      errors.fail("%s: 'machines': two machines are called '%s'", reader.origin, name)
    end

    self.listed[key] = name
    if machine then
      is_described[key] = true
      table.insert(self.described, machine)
      periods = periods + #machine.closed
      limits.check(reader.origin, {periods = periods})
    end
  end
end

---@param reader FieldReader
---@param machines any the definition's field
---@return PlantReader
function Plant.new(reader, machines)
  local plant = setmetatable({reader = reader, described = {}, known = {}, lowest = math.huge,
    highest = 0}, Plant)
  if tables.is_list(machines) then
    plant:read_list(machines)
  elseif machines ~= nil then
    plant.count = options.argument(reader.origin, "machines", "count", machines, {low = 1})
    limits.check(reader.origin, {machines = plant.count})
  end
  return plant
end

---A machine's name, which must agree with the definition's `machines`.
---@param value any
---@param place string
---@return Name
function Plant:machine(value, place)
  if self.known[value] then return self.known[value] end

  local reader, count = self.reader, self.count
  local machine = reader:name(value or false, place)
  if self.listed and not self.listed[names.key(machine)] then
    reader:fail(place, "a machine from the list 'machines'", value,
      names.nearest(machine, self.listed))
  elseif count and type(machine) == "number" then
    self.lowest = math.min(self.lowest, machine)
    self.highest = math.max(self.highest, machine)
    if machine < 0 or machine > count or self.highest - self.lowest >= count then
      reader:fail(place, ("one of %d machines, from 0 or from 1"):format(count), value)
    end
  end

  self.known[value] = machine
  return machine
end

-- Returns a function that reads a changeover's machine. Without a list of machines, one that no
-- operation has is taken for a slip.
function Plant:changeover_machines()
  local used = {}
  for _, name in pairs(self.known) do
    used[names.key(name)] = name
  end

  return function(value, place)
    local machine = self:machine(value, place)
    local is_declared = self.listed or self.count and type(machine) == "number"
    if not is_declared and not used[names.key(machine)] then
      self.reader:fail(place, "one of the shop's machines", value, names.nearest(machine, used))
    end
    return machine
  end
end

---To be read after the jobs.
---@param list any the definition's field
---@return DraftChangeover[]
function Plant:changeovers(list)
  local reader = self.reader
  if list == nil then return {} end
  if not tables.is_list(list) then reader:fail("'changeovers'", "a list", list) end
  limits.check(reader.origin, {changeovers = #list})

  local read_machine_name = self:changeover_machines()
  return tables.map(list, function(value, index)
    local place = "changeover " .. index
    local fields = reader:record(value, "changeover", place, CHANGEOVER)
    if not (fields.from and fields.to) then reader:fail(place, CHANGEOVER, value) end
    return {
      place = place,
      machine = fields.machine and read_machine_name(fields.machine, place),
      from = reader:name(fields.from, place, "'from'"),
      to = reader:name(fields.to, place, "'to'"),
      duration = reader:time(fields.duration, "duration", place, true),
    }
  end)
end

local function read_shift(reader, value, place)
  local fields = reader:record(value, "shift", place, SHIFT)
  local days = fields.days
  if tables.is_list(days) then days = table.concat(tables.map(days, tostring), ", ") end
  if not (fields.name and type(days) == "string" and fields.from and fields.to) then
    reader:fail(place, SHIFT, value)
  end
  return {place = place, name = reader:name(fields.name, place, "'name'"), days = days,
    from = fields.from, to = fields.to}
end

---@param list any the definition's field
---@return DraftShift[]
function Plant:shifts(list)
  if list == nil then return {} end
  if not tables.is_list(list) then self.reader:fail("'shifts'", "a list", list) end
  return tables.map(list, function(value, index)
    return read_shift(self.reader, value, "shift " .. index)
  end)
end

return Plant
