-- Finds what a schedule's entries stand for in a shop, by the names and times that they give.
local tables = require "starling.support.tables"
local names = require "starling.shop.names"

local lookup = {}

-- A plan may write job 007 as 7, as a spreadsheet does, unless another name has the same digits.
local function name_finder(listed, count)
  local positions, stripped = {}, {}
  for position = 1, count do
    local key = names.key(listed[position] or position)
    local number = type(key) == "string" and key:find("^0%d+$") and tonumber(key)
    positions[key] = position
    -- A file gives a negative number back as text.
    if type(key) == "number" and key < 0 then stripped[tostring(key)] = position end
    if number then stripped[number] = stripped[number] == nil and position end
  end

  return tables.cache(function(name)
    local key = names.key(name)
    return positions[key] or stripped[key] or false
  end)
end

local function find(listed, count, name, finders, owner)
  if listed and next(listed) then
    finders[owner] = finders[owner] or name_finder(listed, count)
    return finders[owner][name] or nil
  end

  local key = names.key(name)
  return type(key) == "number" and key >= 1 and key <= count and math.tointeger(key) or nil
end

---Returns a function that gives the job and the position of an entry's operation, if there is one.
---@param shop Shop
---@return fun(entry: ScheduleEntry): integer?, integer?
function lookup.operations(shop)
  local finders, expected = {}, 1
  return function(entry)
    local job = find(shop.job_names, #shop.jobs, entry.job, finders, "jobs")
    if not job then return nil end

    -- Entries mostly come in order, and then a job needs no index of its names.
    local listed = shop.operation_names[job]
    if listed and listed[1] == entry.operation then expected = 1 end
    local position = listed and listed[expected] == entry.operation and expected
      or find(listed, #shop.jobs[job], entry.operation, finders, job)
    expected = (position or 0) + 1
    return job, position
  end
end

---The number of a machine, if the shop has it.
---@param shop Shop
---@param name Name
---@return integer?
function lookup.machine(shop, name)
  shop.machine_finder = shop.machine_finder or name_finder(shop.machine_names, #shop.machine_names)
  return shop.machine_finder[name] or nil
end

---The position of a machine among an operation's own, if it is there.
---@param modes integer[]
---@param machine integer?
---@return integer?
function lookup.mode(modes, machine)
  for at = 1, #modes, 2 do
    if modes[at] == machine then return (at + 1) // 2 end
  end
end

---Decimals do not add up exactly in floating point, so others' times get a little slack.
---@param first number in ticks
---@param second number
---@return boolean
function lookup.is_before(first, second)
  return first < second and second - first > 1e-4 + 4e-16 * math.abs(second)
end

---@param first number in ticks
---@param second number
---@return boolean
function lookup.differ(first, second)
  return first ~= second and (lookup.is_before(first, second) or lookup.is_before(second, first))
end

---A time in ticks, without the noise of another program's sums.
---@param shop Shop
---@param time number
---@return number
function lookup.ticks(shop, time)
  local ticks = time * (shop.ticks_per_unit + 0.0)
  local near = (ticks + 0.5) // 1
  return (near ~= near or lookup.differ(near, ticks)) and ticks or near
end

---The same in the file's units.
---@param shop Shop
---@param time number
---@return number
function lookup.snapped(shop, time)
  local ticks = math.tointeger(lookup.ticks(shop, time))
  return ticks and shop:time(ticks) or time
end

return lookup
