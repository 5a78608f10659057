local core = require "starling.core"
local files = require "starling.support.files"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local plot = require "starling.plot"
local problems = require "starling.problems"
local outputs = require "starling.cli.outputs"
local solving = require "starling.cli.solving"
local log = require "starling.run.log"
local Run = require "starling.run"

local solve = {summary = "optimise a built-in function, or one from a Lua file"}

---@param parser Parser
function solve.declare(parser)
  parser:argument("problem", "a name from 'starling list problems', or a .lua file")
  solving.number_option(parser, "--dim", "number of variables")
  solving.number_option(parser, "--instance", "of a benchmark function, or of a file of shops")
  solving.declare(parser)
  parser:option("--log", "add a row to this CSV file for each evaluation"):argname("FILE")
  solving.number_option(parser, "--max-failures", "give up after this many failures in a row")
  parser:flag("--asynchronous", "give a free worker its next point at once")
  parser:flag("--plot", "also draw the convergence, or the front")
  parser:option("-o --out", "write the best point or the front as .csv or .json, or a plot as "
    .. ".svg, .pdf or .png"):argname("FILE"):count("*")
end

local function figure_of(result)
  return plot[result.front and "front" or "convergence"](result)
end

local function draw(path, result)
  figure_of(result):save(path)
end

local writers = {
  csv = function(path, result, problem) files.write(path, log.table_of(result, problem)) end,
  json = function(path, result) files.write(path, result:json() .. "\n") end,
  svg = draw,
  pdf = draw,
  png = draw,
}

local function advise(run, args)
  if run.evals > 0 then
    io.stderr:write(("%s %s, after %s\n"):format(run:done() and "The run had ended in"
      or "Continuing from", args.checkpoint, format.quantity(run.evals, "evaluation")))
  elseif (args.workers or 1) > 1 and run:options().solver.batch_size == 1
    and not run:options().asynchronous and core.terminal(2) then
    io.stderr:write(("To keep every worker busy, add --asynchronous or --set batch_size=%d\n")
      :format(args.workers))
  end
end

---@param args Arguments
function solve.execute(args)
  local kinds = tables.map(args.out, function(path)
    return outputs.check(args, "out", path, tables.keys(writers))
  end)
  local problem, run_options = solving.prepare(args, problems.entry(args.problem),
    {dim = args.dim, instance = args.instance})
  local run = Run.start(problem, run_options, {unsaved = true})
  advise(run, args)
  local result = run:finish()
  -- Files come first, as a closed pipe ends the process; but a full disk must not hide the result.
  core.finally(function()
    for index, path in ipairs(args.out) do
      writers[kinds[index]](path, result, problem)
    end
  end, function() print(args.json and result:json() or result) end)
  if args.plot then -- JSON has standard output to itself
    (args.json and io.stderr or io.stdout):write("\n", tostring(figure_of(result)), "\n")
  end
end

return solve
