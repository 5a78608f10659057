-- The default solver. It chooses by the problem's kind, its size, the budget and the progress so
-- far, and never sees a name. The plans are in this folder.
local several = require "starling.solvers.auto.several"
local single = require "starling.solvers.auto.single"

local auto = {
  name = "auto",
  summary = "chooses and combines the other solvers; the default",
  several_objectives = true,
  options = {
    {name = "archive", kind = "count", low = 2, high = 100000, default = 100, fixed = true,
      help = "most points in a front"},
    {name = "batch_size", kind = "count", low = 1, high = 1024, default = 1, fixed = true,
      help = "points that you can evaluate at once; "
        .. "one objective is then searched in such batches"},
  },
}

local shop = {
  begin = function(search) return search:launch("swarm", "tspso") end,
  next = function() return "swarm" end,
}

local function plan_for(search)
  return search.objectives > 1 and several or search.is_shop and shop or single
end

---A solver that takes its place whole, as it works on schedules and cannot be a part.
---@param frame Frame
---@return string?
function auto.stand_in(frame)
  return frame.model and "memetic"
end

---@param search Search
---@param state table
---@return any key
function auto.begin(search, state)
  return plan_for(search).begin(search, state)
end

---@param search Search
---@param state table
---@return any key
function auto.next(search, state)
  return plan_for(search).next(search, state)
end

return auto
