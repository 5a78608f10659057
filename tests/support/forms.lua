-- The ways in which an objective can reach a run. Each takes the same scenario, and all must agree.
local st = require "starling"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local forms = {}

-- Sums and comparisons alone, so that a tape gives the very same bits. It fails above `cliff`.
local OBJECTIVE = [[
  local st, sign, cliff = ...
  return function(x)
    local sum = math.abs(x[1] - 0.1) + math.abs(x[2] - 0.2) + math.abs(x[3] - 0.3)
    return st.where(st.gt(x[1], cliff), 0 / 0, sign * sum)
  end]]

local PROGRAM = [[
  local sign, cliff = tonumber(arg[1]), tonumber(arg[2])
  for line in io.lines() do
    local a, b, c = line:match("(%S+) (%S+) (%S+)")
    local sum = math.abs(a - 0.1) + math.abs(b - 0.2) + math.abs(c - 0.3)
    io.write(tonumber(a) > cliff and "nan" or ("%.16e"):format(sign * sum), "\n"):flush()
  end]]

local function objective_of(scenario)
  return load(OBJECTIVE)(st, scenario.maximize and -1 or 1, scenario.cliff or 1e9)
end

local function command_of(scenario)
  return {sandbox.executable, "-E", sandbox.file("program.lua", PROGRAM),
    scenario.maximize and -1 or 1, scenario.cliff or 1e9}
end

local function finish(run)
  return run:finish()
end

local function by_ask_and_tell(run, scenario)
  local objective = objective_of(scenario)
  while not run:done() do
    local points, tickets = run:ask()
    local values = {}
    for index, x in ipairs(points) do
      values[tickets and tickets[index] or index] = objective(x)
    end
    run:tell(values)
  end
  return run:result()
end

local function plain(scenario)
  return {objective = objective_of(scenario)}
end

local function batch(scenario)
  local objective = objective_of(scenario)
  return {batch = true, objective = function(points) return tables.map(points, objective) end}
end

local function compiled(scenario)
  return {objective = objective_of(scenario), compile = true}
end

local function persistent(scenario)
  return {command = command_of(scenario), persistent = true}
end

forms.plain = {name = "a plain objective", fields = plain}
forms.others = {
  {name = "a batch objective", fields = batch},
  {name = "a compiled objective", fields = compiled},
  {name = "a persistent command", fields = persistent},
  {name = "workers", fields = plain, workers = 3},
  {name = "ask and tell", fields = function() return {} end, drive = by_ask_and_tell},
}
forms.slow = {
  {name = "a command", fields = function(scenario) return {command = command_of(scenario)} end},
  {name = "a persistent command in workers", fields = persistent, workers = 2},
}

-- A scenario has `maximize`, `cliff`, and `fields` of the definition.
function forms.problem(form, scenario)
  local fields = tables.merge({dim = 3, maximize = scenario.maximize}, scenario.fields,
    form.fields(scenario))
  if not (fields.variables or fields.bounds) then fields.bounds = {-5, 5} end
  return st.problem(fields)
end

function forms.start(form, scenario, options)
  return st.start(forms.problem(form, scenario), tables.merge({workers = form.workers}, options))
end

function forms.finish(form, scenario, run)
  return (form.drive or finish)(run, scenario)
end

return forms
