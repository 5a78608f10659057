local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local plot = require "starling.plot"
local solving = require "starling.cli.solving"
local Log = require "starling.run.log"
local Run = require "starling.run"

local solve = {summary = "optimise a built-in function, or one from a Lua file"}

---@param parser table
function solve.declare(parser)
  parser:argument("problem", "a name from 'starling list problems', or a .lua file")
  solving.number_option(parser, "--dim", "number of variables")
  solving.declare(parser)
  parser:option("--log", "add a row to this CSV file for each evaluation"):argname("FILE")
  solving.number_option(parser, "--max-failures", "give up after this many failures in a row")
  parser:flag("--plot", "also draw the convergence, or the front")
  parser:option("-o --out", "write the best point or the front as .csv or .json, or a plot as .svg")
    :argname("FILE"):count("*")
end

local function figure_of(result)
  return plot[result.front and "front" or "convergence"](result)
end

local writers = {
  csv = function(path, result, problem) files.write(path, Log.table_of(result, problem)) end,
  json = function(path, result) files.write(path, result:json() .. "\n") end,
  svg = function(path, result) figure_of(result):save(path) end,
}

local function writer_for(path)
  return writers[path:lower():match("%.(%w+)$")]
    or errors.fail("--out takes a .csv, .json or .svg file; got %s", path)
end

local function advise(run, args)
  if run.evals > 0 then
    io.stderr:write(("%s %s, after %s\n"):format(run:done() and "The run had ended in"
      or "Continuing from", args.checkpoint, format.quantity(run.evals, "evaluation")))
  elseif (args.workers or 1) > 1 and run:options().solver.batch_size == 1 and core.terminal(2) then
    io.stderr:write(("To keep every worker busy, add --set batch_size=%d\n"):format(args.workers))
  end
end

---@param args table
function solve.run(args)
  for _, path in ipairs(args.out) do
    writer_for(path)
    files.check_writable(path)
  end
  local problem, run_options = solving.prepare(args, args.problem, {dim = args.dim})
  local run = Run.start(problem, run_options, {unsaved = true})
  advise(run, args)
  local result = run:finish()
  print(args.json and result:json() or result)
  for _, path in ipairs(args.out) do
    writer_for(path)(path, result, problem)
  end
  if args.plot then -- JSON has standard output to itself
    (args.json and io.stderr or io.stdout):write("\n", tostring(figure_of(result)), "\n")
  end
end

return solve
