-- A plan that is checked without its old plan brings its own account of what was frozen.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local lookup = require "starling.shop.lookup"
local derive = require "starling.shop.replan.derive"
local old_plan = require "starling.shop.replan.old_plan"

local marks = {}

local function marked_rows(shop, plan)
  local find_operation, marked = lookup.operations(shop), {}
  for _, row in ipairs(plan.rows) do
    local is_whole = not row.is_faulty and row.machine and row.start and row.finish
    if row.frozen and is_whole and row.start <= row.finish then
      local job, position = find_operation(row)
      if position then marked[shop.offsets[job] + position] = row end
    end
  end
  return marked
end

local function follows_frozen_work(shop, number)
  for _, earlier in ipairs(shop:awaited(number)) do
    if not shop.frozen[earlier] then return false end
  end
  return true
end

---The shop in which the marked operations are frozen where the plan has them. A mark counts only
---if the operation's predecessors are frozen too.
---@param shop Shop
---@param path string of a plan
---@return Shop? shop none if the plan marks nothing that the shop itself has not frozen
---@return integer? count
function marks.apply(shop, path)
  -- A plan that is fit to be checked may have columns for which it is refused as an old plan.
  local is_read, plan, kind = errors.try(old_plan.read, path, shop)
  if not is_read and kind ~= "user" then errors.raise(kind, plan) end
  if not (is_read and plan.has.frozen) then return nil end

  local marked, count = marked_rows(shop, plan), 0
  local copy = derive.copy(shop, old_plan.times(plan))
  for rank = 1, shop.operations do
    local number = shop.order and shop.order[rank] or rank
    local row = marked[number]
    if row and not copy.frozen[number] and follows_frozen_work(copy, number) then
      derive.freeze(copy, number, row.machine, derive.ticks(copy, row.start),
        derive.ticks(copy, row.finish))
      count = count + 1
    end
  end
  if count == 0 then return nil end
  return derive.complete(copy, path), count
end

---Setups that were under way are shorter than this shop would have them, so none is compared.
---@param schedule Schedule
---@return Schedule
function marks.without_setups(schedule)
  return tables.map(schedule, function(entry)
    local copy = tables.merge(entry)
    copy.setup = nil
    return copy
  end)
end

return marks
