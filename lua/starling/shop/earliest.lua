-- How soon a job could end with the shop to itself and to the jobs that it comes after. Setups are
-- left out, and its parallel operations may share a machine, so no plan ends it sooner.
local calendar = require "starling.shop.calendar"

local function own_finish(shop, number, finishes)
  if shop.frozen[number] then return shop.frozen[number].finish end

  local ready = math.max(0, shop.now or 0, shop.releases[shop:locate(number)] or 0)
  for _, earlier in ipairs(shop:awaited(number)) do
    ready = math.max(ready, finishes[earlier] + (shop.waits[earlier] or 0))
  end

  local modes, soonest = shop:modes(number), math.huge
  for at = 1, #modes, 2 do
    local periods, work = shop.closed[modes[at]], modes[at + 1]
    local must_fit = periods and work > 0 and shop.unbroken[number]
    local finish_of = must_fit and calendar.unbroken_finish or calendar.advance
    soonest = math.min(soonest, finish_of(periods, ready, work))
  end
  return soonest
end

-- Without recursion, as a chain may have 100,000 operations.
local function settle(shop, wanted, finishes)
  local stack = {wanted}
  while stack[1] do
    local height = #stack
    local number = stack[height]
    for _, earlier in ipairs(shop:awaited(number)) do
      if not finishes[earlier] then table.insert(stack, earlier) end
    end

    if #stack == height then
      finishes[number] = finishes[number] or own_finish(shop, number, finishes)
      stack[height] = nil
    end
  end
  return finishes[wanted]
end

---@param shop Shop
---@return fun(job: integer): integer end_of in ticks
return function(shop)
  local finishes = {}
  return function(job)
    local last = -math.huge
    for position = 1, #shop.jobs[job] do
      last = math.max(last, settle(shop, shop.offsets[job] + position, finishes))
    end
    return last
  end
end
