-- Starling's public interface. docs/lua.md is its manual.
local core = require "starling.core"
local console = require "starling.support.console"
local Run = require "starling.run"
local experiment = require "starling.experiment"
local problems = require "starling.problems"
local solvers = require "starling.solvers"
require "starling.report"
require "starling.improve"

local st = {
  version = require "starling.version",
  simd = core.simd,
  clock = core.clock,
  problem = problems.make,
  problems = problems.names,
  suite = require("starling.problems.suites").specs,
  solvers = solvers.names,
  define_solver = solvers.define,
  array = require "starling.array",
  operators = require "starling.operators",
  resume = Run.resume,
  experiment = experiment.conduct,
  open = experiment.open,
  sweep = require("starling.experiment.plan").sweep,
  stats = require "starling.stats",
  indicators = require "starling.indicators",
  plot = require "starling.plot",
  read_table = require("starling.tabular").read,
  sheets = require("starling.tabular").sheets,
  generate_shop = require "starling.shop.generate",
}

for name, branch in pairs(require "starling.branches") do
  st[name] = branch
end

---Runs a solver until one of its limits is reached.
---@param problem Spec|Definition|Problem
---@param options RunOptions?
---@return Result
function st.solve(problem, options)
  return Run.start(problem, options, {unsaved = true}):finish()
end

---Starts a live run. Nothing is evaluated until it is stepped or asked.
---@param problem Spec|Definition|Problem
---@param options RunOptions?
---@return Run
function st.start(problem, options)
  return Run.start(problem, options)
end

---Prints help on a solver, a problem or a function.
---@param topic any a name, or one of these functions or their objects
function st.help(topic)
  console.print(require("starling.help").text(topic))
end

return st
