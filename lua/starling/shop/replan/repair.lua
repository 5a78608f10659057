-- The old plan, mended for today's shop: its machines and sequences, with new work behind it.
local tables = require "starling.support.tables"
local calendar = require "starling.shop.calendar"

---An operation in the plan from which a search starts.
---@class BaselineStep
---@field number integer
---@field mode integer the position of its machine among its own
---@field start integer? in ticks, if it could stay where the old plan has it

local repair = {}

local function quickest_mode(shop, number, ready, free)
  local modes, best, least = shop:modes(number), 1, math.huge
  for mode = 1, #modes // 2 do
    local machine = modes[2 * mode - 1]
    local finish = calendar.advance(shop.closed[machine], math.max(ready, free[machine]),
      modes[2 * mode])
    if finish < least then best, least = mode, finish end
  end
  return best
end

local function ready_time(shop, number, finishes)
  local ready = math.max(shop.now or 0, shop.releases[shop:locate(number)] or 0)
  for _, earlier in ipairs(shop:awaited(number)) do
    ready = math.max(ready, finishes[earlier] + (shop.waits[earlier] or 0))
  end
  return ready
end

---The frozen operations come first. The times here leave setups out, as they only choose machines.
---@param state Replanning
---@return BaselineStep[]
function repair.baseline(state)
  local shop, steps, finishes = state.shop, {}, {}
  local free = tables.filled(0, #shop.machine_names)
  for _, number in ipairs(state.order) do
    local frozen = shop.frozen[number]
    if frozen then
      table.insert(steps, {number = number, mode = frozen.mode})
      finishes[number] = frozen.finish
      free[frozen.machine] = math.max(free[frozen.machine], frozen.finish)
    end
  end

  for _, number in ipairs(state.order) do
    if not shop.frozen[number] then
      local booking, ready = state.by_number[number] or {}, ready_time(shop, number, finishes)
      local mode = booking.mode or quickest_mode(shop, number, ready, free)
      local can_stay = booking.mode and booking.start and booking.start >= (shop.now or 0)
      table.insert(steps, {number = number, mode = mode, start = can_stay and booking.start or nil})

      local machine, duration = table.unpack(shop:modes(number), 2 * mode - 1, 2 * mode)
      finishes[number] = calendar.advance(shop.closed[machine], math.max(ready, free[machine]),
        duration)
      free[machine] = finishes[number]
    end
  end
  return steps
end

---@param shop Shop with a baseline
---@return number[] keys
function repair.keys(shop)
  local placed = tables.filled(0, 2 * shop.operations)
  for _, step in ipairs(shop.baseline) do
    placed[2 * step.number - 1] = step.mode
  end
  return shop.native:encode(placed, tables.pluck(shop.baseline, "number"))
end

return repair
