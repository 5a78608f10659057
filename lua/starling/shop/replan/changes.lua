-- How a new plan differs from the old one, as data and in words.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local lookup = require "starling.shop.lookup"
local names = require "starling.shop.names"
local derive = require "starling.shop.replan.derive"

---@class Move
---@field job Name
---@field operation Name
---@field machine Name
---@field start number
---@field old_machine Name?
---@field old_start number
---@field start_date string?
---@field old_start_date string?

---@class Changes times are in the shop's unit
---@field now number
---@field frozen_until number
---@field frozen {done: integer, running: integer, promised: integer}
---@field kept integer operations that are not frozen, and have their old machine and start
---@field moved Move[]
---@field added {job: Name, operation: Name}[] operations of known jobs that had no place
---@field removed {job: Name, operation: Name}[] operations that known jobs no longer have
---@field new_jobs Name[]
---@field cancelled_jobs Name[]
---@field finished_jobs Name[] those that had ended before they left the shop
---@field now_late Name[]
---@field now_on_time Name[]
---@field notes string[] on how the old plan was read

local changes = {}

local MOST_NAMED, MOST_MOVES = 12, 5

local function count_frozen(state)
  local counts = {done = 0, running = 0, promised = 0}
  for _, frozen in pairs(state.shop.frozen) do
    local stage = frozen.finish <= state.now and "done" or frozen.start < state.now and "running"
      or "promised"
    counts[stage] = counts[stage] + 1
  end
  return counts
end

local function add_departures(found, state)
  local gone = tables.map(state.bookings, function(booking)
    if booking.job and not booking.number then
      table.insert(found.removed, {job = booking.row.job, operation = booking.row.operation})
    end
    return not booking.job and booking or nil
  end)

  for _, bookings in ipairs(tables.group(gone, function(own) return names.key(own.row.job) end)) do
    local is_finished = true
    for _, booking in ipairs(bookings) do
      is_finished = is_finished and booking.start and (booking.finish or math.huge) <= state.now
    end
    table.insert(is_finished and found.finished_jobs or found.cancelled_jobs, bookings[1].row.job)
  end
end

local function compare_operation(found, shop, entry, booking)
  if not (booking and booking.start) then
    table.insert(found.added, {job = entry.job, operation = entry.operation})
  elseif booking.machine == lookup.machine(shop, entry.machine)
    and booking.start == derive.ticks(shop, entry.start) then
    found.kept = found.kept + 1
  else
    local old_start = shop:time(booking.start)
    table.insert(found.moved, {job = entry.job, operation = entry.operation,
      machine = entry.machine, start = entry.start, start_date = entry.start_date,
      old_machine = booking.machine_name, old_start = old_start,
      old_start_date = shop:date(old_start)})
  end
end

-- By job, its planned end and its due date, as far as the old plan has them.
local function old_terms(state)
  local terms = {}
  for _, booking in ipairs(state.bookings) do
    if booking.job then
      local own = terms[booking.job] or {finish = -math.huge}
      local finish = derive.ticks(state.shop, booking.row.finish) or booking.finish
      own.finish = math.max(own.finish, finish or own.finish)
      own.due = own.due or derive.ticks(state.shop, booking.row.due)
      terms[booking.job] = own
    end
  end
  return terms
end

local function compare_job(found, state, schedule, job, old)
  local shop, finish = state.shop, -math.huge
  for number = shop.offsets[job] + 1, shop.offsets[job] + #shop.jobs[job] do
    local entry = schedule[number]
    finish = math.max(finish, derive.ticks(shop, entry.finish))
    if not entry.frozen then compare_operation(found, shop, entry, state.by_number[number]) end
  end

  local due = shop.dues[job] or math.huge
  local is_late, was_late = finish > due, old.finish > (old.due or due)
  if is_late ~= was_late then
    table.insert(is_late and found.now_late or found.now_on_time, (shop:names(job)))
  end
end

---@param shop Shop that is planned again
---@param schedule Schedule one of its own
---@return Changes
function changes.of(shop, schedule)
  local state = shop.replanning
  local found = {now = shop:time(state.now), frozen_until = shop:time(state.freeze_end),
    frozen = count_frozen(state), kept = 0, moved = {}, added = {}, removed = {}, new_jobs = {},
    cancelled_jobs = {}, finished_jobs = {}, now_late = {}, now_on_time = {},
    notes = state.remarks:sentences(true)}
  add_departures(found, state)

  local terms = old_terms(state)
  for job = 1, #shop.jobs do
    if terms[job] then
      compare_job(found, state, schedule, job, terms[job])
    else
      table.insert(found.new_jobs, (shop:names(job)))
    end
  end
  return found
end

local function listing(title, items, describe)
  if not items[1] then return nil end

  local words = tables.map(items, function(item, index)
    return index <= MOST_NAMED and (describe or tostring)(item) or nil
  end)
  if #items > #words then table.insert(words, ("%d more"):format(#items - #words)) end
  return ("%s: %s."):format(title, format.series(words, "and"))
end

local function label(item)
  return ("operation %s of job %s"):format(item.operation, item.job)
end

local function frozen_sentence(state, counts)
  local shop = state.shop
  local parts = tables.map({{"done", "done"}, {"running", "running"}, {"promised", "yet to begin"}},
    function(stage)
      return counts[stage[1]] > 0 and ("%d %s"):format(counts[stage[1]], stage[2]) or nil
    end)
  local total = counts.done + counts.running + counts.promised
  local span = state.freeze_end > state.now
    and ", frozen until " .. shop:describe_instant(state.freeze_end) or ""

  return ("Planned again at %s%s. %s."):format(shop:describe_instant(state.now), span,
    total == 0 and "Nothing is frozen" or ("%s frozen: %s"):format(
      format.quantity(total, "operation") .. (total == 1 and " is" or " are"),
      format.series(parts, "and")))
end

local function has_new_machine(move)
  return names.key(move.machine) ~= names.key(move.old_machine)
end

local function describe_move(move)
  local from = move.old_start_date or format.exact(move.old_start)
  local to = move.start_date or format.exact(move.start)
  local way = has_new_machine(move)
    and ("from %s at %s to %s at %s"):format(move.old_machine or "no machine", from,
      move.machine, to)
    or ("from %s to %s on %s"):format(from, to, move.machine)
  return ("Operation %s of job %s moves %s."):format(move.operation, move.job, way)
end

-- Those that come soonest matter most on the floor.
local function move_sentences(found)
  local moved = tables.extend({}, found.moved)
  if not moved[1] then return {found.kept > 0 and "No operation has moved." or nil} end

  local elsewhere = #tables.map(moved, function(move) return has_new_machine(move) or nil end)
  local sentences = {("%d of the %s that could move %s moved, %d to another machine.%s"):format(
    #moved, format.quantity(#moved + found.kept, "operation"), moved[2] and "have" or "has",
    elsewhere, #moved > MOST_MOVES and " These come first; --json lists all." or "")}

  tables.sort(moved, function(a, b)
    return math.min(a.start, a.old_start) < math.min(b.start, b.old_start)
  end)
  for index = 1, math.min(#moved, MOST_MOVES) do
    table.insert(sentences, describe_move(moved[index]))
  end
  return sentences
end

---@param shop Shop
---@param found Changes? of one of its schedules
---@return string[] sentences none for a shop that is not planned again
function changes.sentences(shop, found)
  if not found then return {} end

  local sentences = {frozen_sentence(shop.replanning, found.frozen)}
  tables.extend(sentences, shop.replanning.remarks:sentences())
  sentences[#sentences + 1] = listing("New orders", found.new_jobs)
  sentences[#sentences + 1] = listing("Cancelled orders", found.cancelled_jobs)
  sentences[#sentences + 1] = listing("Finished, and no longer in the shop", found.finished_jobs)
  sentences[#sentences + 1] = listing("Without a start in the old plan, and planned anew",
    found.added, label)
  sentences[#sentences + 1] = listing("No longer in the routings", found.removed, label)
  tables.extend(sentences, move_sentences(found))
  sentences[#sentences + 1] = listing("On time before, and late now", found.now_late)
  sentences[#sentences + 1] = listing("Late before, and on time now", found.now_on_time)
  return tables.map(sentences, format.printable)
end

return changes
