-- A critical path: a chain of operations that ends the schedule, each held up by the one before.
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"

local critical_path = {}

-- Of the entries that end at one time, a stack for each job and machine, the longest on top.
local function stacks_of(schedule, indexes, longer)
  local stacks = {job = {}, machine = {}}
  table.sort(indexes, function(a, b) return longer(b, a) end)
  for _, index in ipairs(indexes) do
    for field, by_name in pairs(stacks) do
      local name = schedule[index][field]
      by_name[name] = by_name[name] or {}
      table.insert(by_name[name], index)
    end
  end
  return stacks
end

---Read off the times alone, which is right only for a plain shop: a chain without a pause.
---@param schedule Schedule
---@return table<ScheduleEntry, boolean> entries
function critical_path.of_plain(schedule)
  local ending_at, last, path = {}, schedule[1], {}
  for index, entry in ipairs(schedule) do
    ending_at[entry.finish] = ending_at[entry.finish] or {}
    table.insert(ending_at[entry.finish], index)
    if entry.finish > last.finish then last = entry end
  end
  local function longer(a, b)
    return schedule[a].start < schedule[b].start or schedule[a].start == schedule[b].start and a < b
  end
  local stacks_at = tables.cache(function(time)
    return stacks_of(schedule, ending_at[time] or {}, longer)
  end)
  while last do
    path[last] = true
    local earlier
    for field, by_name in pairs(stacks_at[last.start]) do
      local stack = by_name[last[field]] or {}
      while stack[1] and path[schedule[stack[#stack]]] do
        stack[#stack] = nil
      end
      local top = stack[#stack]
      if top and (not earlier or longer(top, earlier)) then earlier = top end
    end
    last = schedule[earlier]
  end
  return path
end

local function ticks(shop, time)
  return math.floor(time * (shop.ticks_per_unit + 0.0) + 0.5)
end

-- By the operations' numbers, in ticks. A schedule that a user has rearranged gives nil.
local function places_of(shop, schedule)
  if #schedule ~= shop.operations then return nil end

  local machines, places = {}, {}
  for number, name in ipairs(shop.machine_names) do
    machines[name] = number
  end
  for number, entry in ipairs(schedule) do
    local job, operation = shop:names(shop:locate(number))
    local machine = machines[entry.machine]
    if entry.job ~= job or entry.operation ~= operation or not machine then return nil end

    places[number] = {number = number, machine = machine, start = ticks(shop, entry.start),
      finish = ticks(shop, entry.finish), setup = ticks(shop, entry.setup or 0),
      frozen = entry.frozen}
  end
  return places
end

-- Frozen work comes first, and ends with what finishes last.
local function runs_before(a, b)
  if a.frozen ~= b.frozen then return a.frozen == true end
  if a.finish ~= b.finish then return a.finish < b.finish end
  if a.start ~= b.start then return a.start < b.start end
  return a.number < b.number
end

local function link_machines(places)
  for _, lane in ipairs(tables.group(places, function(place) return place.machine end)) do
    table.sort(lane, runs_before)
    for position, place in ipairs(lane) do
      place.previous = lane[position - 1]
    end
  end
end

-- Whether the operation starts as soon after `ready` as its machine's calendar lets it.
local function is_held_by(shop, place, ready)
  local periods = shop.closed[place.machine]
  if ready >= place.start or not periods or place.finish == place.start then
    return ready == place.start
  end
  if shop.unbroken[place.number] then
    return calendar.unbroken_finish(periods, ready, place.finish - place.start) == place.finish
  end
  return calendar.open_time(periods, ready, place.start) == 0
end

-- Of the operations that hold one up, that which frees it last. Nothing holds up frozen work.
local function cause_of(shop, places, place, is_on_path)
  if place.frozen then return nil end

  local cause, latest
  local function consider(earlier, ready)
    if is_on_path[earlier] or not is_held_by(shop, place, ready) then return end
    if not cause or ready > latest then cause, latest = earlier, ready end
  end

  for _, number in ipairs(shop:awaited(place.number)) do
    consider(places[number], places[number].finish + (shop.waits[number] or 0))
  end
  if place.previous then
    local free = math.max(0, place.previous.finish)
    if shop.openings then free = math.max(free, shop.openings[place.machine].free) end
    consider(place.previous, calendar.advance(shop.closed[place.machine], free, place.setup))
  end
  return cause
end

---In any shop: the path also leads through waits, setups and closed time.
---@param shop Shop
---@param schedule Schedule in the shop's order, or it has no path
---@return integer[] positions of its entries, from first to last
function critical_path.in_shop(shop, schedule)
  local places = places_of(shop, schedule)
  if not places then return {} end
  link_machines(places)

  local last = places[1]
  for _, place in ipairs(places) do
    if place.finish > last.finish then last = place end
  end

  local backwards, is_on_path = {}, {}
  while last do
    table.insert(backwards, last.number)
    is_on_path[last] = true
    last = cause_of(shop, places, last, is_on_path)
  end
  return tables.map(backwards, function(_, index) return backwards[#backwards + 1 - index] end)
end

return critical_path
