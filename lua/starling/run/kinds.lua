-- The four kinds of solver, and all that follows from a solver's kind.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local solvers = require "starling.solvers"
local Hybrid = require "starling.run.hybrid"
local Loop = require "starling.run.loop"
local Solver = require "starling.run.solver"

---@alias SolverKind
---| "points" native; it asks for points
---| "moves" native; it evaluates its own changes to the problem's model, and may have points too
---| "hybrid" a strategy in Lua, which runs other solvers as its parts
---| "loop" a user's plain loop

local kinds = {}

local traits = {
  points = {class = Solver, savable = true},
  moves = {class = Solver, savable = true},
  hybrid = {class = Hybrid, savable = true},
  loop = {class = Loop},
}

---The first of the solver and its parts whose points cannot pass along the evaluation path.
---@param class SolverClass
---@param chosen OptionValues
---@return string? name
function kinds.without_points(class, chosen)
  if class.moves_only then return class.name end
  for part, part_options in solvers.each_part(chosen) do
    local name = kinds.without_points(part, part_options)
    if name then return name end
  end
end

-- An option that the user has set is passed on, if the specialist has it too.
local function specialist_options(specialist, class, chosen)
  local spec = {specialist.name}
  for _, option in ipairs(class.options) do
    local is_set = chosen[option.name] ~= option.default
    if is_set and tables.named(specialist.options, option.name) then
      spec[option.name] = chosen[option.name]
    end
  end
  return select(2, solvers.resolve(spec))
end

-- A specialist that has points makes them in batches, so an asynchronous run does without it.
local function defer(class, chosen, outline)
  for _, name in ipairs(outline.specialists or {}) do
    local specialist = solvers.resolve(name)
    local is_barred = outline.points_wanted
    if not specialist.moves_only then is_barred = outline.at_once end
    if not is_barred then return specialist, specialist_options(specialist, class, chosen) end
  end
  return class, chosen
end

---@param class SolverClass
---@param chosen OptionValues
---@param outline Outline
---@return Solver
function kinds.start(class, chosen, outline)
  if class.defers then class, chosen = defer(class, chosen, outline) end

  local front_size = class.several_objectives and class.kind ~= "loop" and chosen.archive or 0
  if front_size * #outline.lower > core.most_coordinates then
    errors.fail("%s: %d points of %d variables pass the limit of %d numbers; lower 'archive'",
      class.name, front_size, #outline.lower, core.most_coordinates)
  end

  local solver = setmetatable({class = class, options = chosen, outline = outline},
    traits[class.kind].class)
  solver:open(kinds.start)
  return solver
end

local function able_to(ability)
  return format.series(tables.map(solvers.all, function(class)
    return class[ability] and class.name or nil
  end))
end

---Raises unless the solver, with all its parts, can take the problem.
---@param class SolverClass
---@param chosen OptionValues
---@param problem Problem
function kinds.check_fit(class, chosen, problem)
  for part, part_options in solvers.each_part(chosen) do
    kinds.check_fit(part, part_options, problem)
  end

  if problem._obstacles[class.needs] then
    errors.fail("%s cannot take %s: %s; choose another solver, such as %s", class.name,
      problem.name, problem._obstacles[class.needs], solvers.default)
  elseif class.needs and not problem._offers[class.needs] then
    errors.fail("%s needs %s, which %s does not offer; choose another solver, such as %s",
      class.name, class.needs, problem.name, solvers.default)
  end
  if problem.objectives and not class.several_objectives then
    errors.fail("%s takes one objective, and %s has %d; choose %s", class.name, problem.name,
      #problem.objectives, able_to("several_objectives"))
  end
end

---@param class SolverClass
function kinds.check_asynchronous(class)
  if class.moves_only then
    errors.fail("'asynchronous' is for points that workers evaluate, and %s evaluates its own "
      .. "moves; leave it out", class.name)
  elseif not class.asynchronous then
    errors.fail("%s cannot be 'asynchronous'; choose %s", class.name, able_to("asynchronous"))
  end
end

---@param class SolverClass
---@param chosen OptionValues
function kinds.check_savable(class, chosen)
  if not traits[class.kind].savable then
    errors.fail("a run of %s cannot be saved: a solver from st.define_solver is a running Lua "
      .. "function", class.name)
  end
  for part, part_options in solvers.each_part(chosen) do
    kinds.check_savable(part, part_options)
  end
end

return kinds
