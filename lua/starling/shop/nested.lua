-- A shop as nested lists, from JSON or Lua: jobs, their operations, and each one's machines.
local core = require "starling.core"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local build = require "starling.shop.build"
local Reader = require "starling.shop.fields"
local limits = require "starling.shop.limits"
local Plant = require "starling.shop.nested_plant"

---@class NestedShop not checked yet
---@field name string?
---@field machines integer|any[]|nil
---@field jobs any[]
---@field changeovers any[]?
---@field now Instant?
---@field start string?
---@field unit string?
---@field dates DateOrder?
---@field shifts any[]?
---@field notes string|string[]|nil on what the model leaves out

local nested = {}

local HEAVIEST = 1e15
local FROZEN = "'frozen' to be a table with machine and start"

-- Text is left as it is, because "2" is a name where 2 may be a position.
local function read_after(reader, value, place)
  if value == nil then return nil end

  local list = type(value) == "table" and value or {value}
  if not tables.is_list(list) then reader:fail(place, "a list for 'after'", value) end
  for _, item in ipairs(list) do
    reader:name(item, place, "'after'")
  end
  return list
end

local function read_frozen(reader, value, place)
  local fields = reader:record(value, "frozen", place, FROZEN)
  local start = reader:instant(fields.start, "frozen start", place, true)
  local finish = reader:instant(fields.finish, "frozen finish", place)
  if tonumber(finish) and tonumber(start) and finish < start then
    reader:fail(place, ("a frozen finish no earlier than its start, %s"):format(start), finish)
  end
  return {machine = reader:name(fields.machine, place, "'machine'"), start = start, finish = finish}
end

local function add_features(reader, operation, fields)
  local place = operation.place
  if fields.pause ~= nil and type(fields.pause) ~= "boolean" then
    reader:fail(place, "true or false for 'pause'", fields.pause)
  end

  if fields.pause == false then operation.unbroken = true end
  if fields.after ~= nil then operation.after = read_after(reader, fields.after, place) end
  if fields.family then operation.family = reader:name(fields.family, place, "'family'") end
  if fields.setup then operation.setup = reader:time(fields.setup, "setup", place) end
  if fields.wait then operation.wait = reader:time(fields.wait, "wait", place) end
  if fields.frozen then operation.frozen = read_frozen(reader, fields.frozen, place) end
end

local NO_FIELDS = {}

local function is_pair(value)
  return type(value) == "table" and next(value) == 1 and next(value, 1) == 2
    and next(value, 2) == nil
end

local function add_mode(plant, operation, given, fields)
  local reader, place = plant.reader, operation.place
  if #given ~= (fields.machine and 0 or 2) then
    reader:fail(place, "a machine and a duration", given)
  end

  local count = #operation
  operation[count + 1] = plant:machine(fields.machine or given[1], place)
  operation[count + 2] = reader:time(fields.duration or given[2], "duration", place, true)
end

local function read_short_operation(plant, value, place, add)
  local fields = plant.reader:fields(value, "short", place)
  local operation = {place = place, short_name = fields.name}
  add(0, 1)
  add_mode(plant, operation, value, fields)
  add_features(plant.reader, operation, fields)
  return operation
end

local function read_operation(plant, value, place, add)
  local is_short = type(value) == "table"
    and (value.machine or value[1] and type(value[1]) ~= "table")
  if is_short then return read_short_operation(plant, value, place, add) end

  local reader = plant.reader
  local fields, modes = reader:collection(value, "operation", place)
  local operation = {place = place}
  add(0, #modes)
  for _, given in ipairs(modes) do
    add_mode(plant, operation, given,
      is_pair(given) and NO_FIELDS or reader:fields(given, "mode", place))
  end

  if fields.name then operation.name = reader:name(fields.name, place) end
  if fields.description then operation.description = reader:name(fields.description, place) end
  add_features(reader, operation, fields)
  return operation
end

-- Stored schedules know an operation in the short form by its position. So its name counts only in
-- a job that has `after`, which may refer to it.
local function settle_short_names(reader, job)
  local has_after = false
  for _, operation in ipairs(job) do
    has_after = has_after or operation.after ~= nil
  end

  for _, operation in ipairs(job) do
    if operation.short_name and has_after then
      operation.name = reader:name(operation.short_name, operation.place)
    elseif operation.short_name then
      reader.unused.name = "short"
    end
  end
end

local function read_job(plant, value, place, add)
  local reader = plant.reader
  local fields, operations = reader:collection(value, "job", place)
  add(#operations, 0)

  local job, prefix = {}, place .. ", operation "
  for position, operation in ipairs(operations) do
    job[position] = read_operation(plant, operation, prefix .. position, add)
  end
  settle_short_names(reader, job)

  job.name = reader:name(fields.name, place)
  job.release = reader:instant(fields.release, "release date", place)
  job.due = reader:instant(fields.due, "due date", place)
  job.after = read_after(reader, fields.after, place)
  job.weight = reader:time(fields.weight, "weight", place)
  if job.weight and job.weight > HEAVIEST then
    reader:fail(place, ("a weight of at most %g"):format(HEAVIEST), job.weight)
  end
  return job
end

-- Files from before there were notes may have anything under that name.
local function read_notes(reader, value)
  if value == nil then return nil end

  local listed = tables.is_list(value) and value or {value}
  local notes = tables.map(listed, function(note)
    return type(note) == "string" and note:find("%S") and note or nil
  end)
  if #notes < #listed then reader.unused.notes = "shop" end
  return notes[1] and notes
end

---@param value NestedShop
---@param origin string
---@param dating Dating? in place of the definition's own
---@param is_json boolean? errors then speak of arrays and objects
---@return Shop
function nested.from_table(value, origin, dating, is_json)
  local reader = Reader.new(origin)
  reader.is_json = is_json
  local fields, listed_jobs = reader:collection(value, "shop", "'jobs'")
  fields = tables.merge(fields, dating)
  -- Files from before there were dates may have a number here, which has never meant anything.
  if type(fields.start) == "number" and not fields.unit then
    fields.start, reader.unused.start = nil, "shop"
  end
  reader.has_start = fields.start ~= nil
  local plant = Plant.new(reader, fields.machines)

  local add = limits.counter(origin)
  local jobs = tables.map(listed_jobs, function(job, index)
    return read_job(plant, job, "job " .. index, add)
  end)
  local draft_plant = {
    now = reader:instant(fields.now, "time", "'now'"),
    machines = plant.described,
    changeovers = plant:changeovers(fields.changeovers),
    start = fields.start,
    unit = fields.unit,
    dates = fields.dates,
    shifts = plant:shifts(fields.shifts),
  }
  local notes = read_notes(reader, fields.notes)
  reader:warn_of_unused()

  local shop = build(jobs, origin, nil, draft_plant)
  shop.machines = math.max(shop.machines, plant.count or #(fields.machines or {}))
  shop.objectives = fields.objectives
  shop.doubts = notes
  return shop
end

---@param text string
---@param origin string
---@param dating Dating?
---@return Shop
function nested.read_json(text, origin, dating)
  local operations, modes = core.json_size(text)
  limits.check(origin, {operations = operations, modes = modes})
  return nested.from_table(json.read(text, origin), origin, dating, true)
end

return nested
