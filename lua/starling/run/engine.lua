-- A solver on a box: the native driver and, for a solver written in Lua, the search that feeds it.
-- A run has one engine, and a hybrid has another for each of its parts.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"
local Loop = require "starling.run.loop"
local Search = require "starling.run.search"
local settings = require "starling.run.settings"

---@class Frame what a solver may know of its problem
---@field lower number[]
---@field upper number[]
---@field signs integer[]
---@field seed integer
---@field kinds integer[]? as in src/core/space.h
---@field steps number[]? of whole variables that an outer run rounds
---@field relaxes boolean? tolerate violations at first
---@field weights number[]? with which a part sums the objectives
---@field evals integer? the budget, if it is one of evaluations
---@field machine_keys integer?
---@field model userdata? the decoder, if the objective is a shop's makespan
---@field threads integer? to keep busy, if only time limits the run and it cannot repeat anyway
---@field constrained boolean?
---@field has_equalities boolean?

---@class Engine
---@field native userdata
---@field class SolverClass
---@field frame Frame
---@field chosen table the solver's options
---@field search (Search|Loop)?
local Engine = {}
Engine.__index = Engine

local RELAYED_COORDINATES, FRONT_SIZE = 32768, 100

local function front_size(class, chosen)
  local size = chosen.archive or not class.run and chosen.population or FRONT_SIZE
  for _, part in ipairs(chosen.parts or {}) do
    size = math.max(size, front_size(solvers.resolve((solvers.split_part(part)))))
  end
  return size
end

---@param class SolverClass
---@param chosen table
---@param frame Frame
---@return Engine
function Engine.new(class, chosen, frame)
  local stand_in, handler, cause = class.stand_in and class.stand_in(frame), {}
  if stand_in then class, chosen = solvers.resolve(stand_in) end
  local engine = setmetatable({class = class, chosen = chosen, frame = frame,
    stands_in = stand_in ~= nil}, Engine)
  if class.several_objectives and not class.run
    and (chosen.archive or 0) * #frame.lower > core.most_coordinates then
    errors.fail("%s: %d points of %d variables pass the limit of %d numbers; lower 'archive'",
      class.name, chosen.archive, #frame.lower, core.most_coordinates)
  end
  if class.steps then chosen = tables.merge({offspring = frame.threads}, chosen) end
  if class.next or class.run then
    local batch = math.max(1, math.min(1024, RELAYED_COORDINATES // math.min(#frame.lower, 256),
      1e7 // #frame.lower))
    engine.native, cause = core.run(handler, {batch = batch, archive = #frame.signs > 1
      and front_size(class, chosen) or FRONT_SIZE}, frame)
  else
    engine.native, cause = core.run(class.name, settings.at_share(class, chosen, 0), frame)
  end
  if not engine.native then errors.fail("%s: %s", class.name, cause) end
  if class.next or class.run then
    engine.search = (class.run and Loop or Search).new(engine, handler)
  end
  return engine
end

---Gives the solver its options, with schedules at their present values.
---@param chosen table
---@return boolean scheduled whether this must be repeated before each iteration
function Engine:configure(chosen)
  chosen = self.stands_in and self.chosen or chosen
  local values, scheduled = settings.at_share(self.class, chosen, (select(3, self.native:share())))
  if not self.search then
    local accepted, cause = self.native:configure(values)
    if not accepted then errors.fail("%s: %s", self.class.name, cause) end
  end
  self.chosen = chosen
  if self.search then self.search:_configure(values) end
  return scheduled
end

function Engine:check_savable()
  solvers.check_savable(self.class, self.chosen)
end

---@return table? plain data
function Engine:snapshot_search()
  return self.search and self.search:snapshot()
end

---@param saved {state: string, search: table?}
---@param origin string the checkpoint's path
function Engine:restore(saved, origin)
  if not self.native:undump(saved.state) then error("the state does not fit") end
  if self.search then self.search:restore(saved.search, origin) end
end

---Calls what relies on a checkpoint's private data, and blames the file if Starling trips on it.
---@param origin string the checkpoint's path
---@param action function
---@param ... any
function Engine.trusting(origin, action, ...)
  local succeeded, cause = pcall(action, ...)
  if succeeded then return end
  if not errors.is_internal(cause) then error(cause, 0) end
  errors.fail("%s: the checkpoint is damaged: the solver's state does not fit", origin)
end

return Engine
