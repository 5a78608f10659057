-- What `report` and `export` share.
local tables = require "starling.support.tables"
local analysis = require "starling.experiment.analysis"
local solving = require "starling.cli.solving"

local reading = {}

---@param parser table
---@param output string what -o does
function reading.declare(parser, output)
  local function help(name) return tables.named(analysis.options, name).help end
  parser:argument("results", "a results file")
  parser:option("-o --output", output):argname("FILE")
  parser:option("--baseline", help("baseline")):argname("LABEL")
  parser:option("--measure", help("measure")):argname("NAME")
  solving.number_option(parser, "--alpha", help("alpha"))
end

---@param args table
---@return Results results
---@return table given the options of a comparison
function reading.open(args)
  return require("starling.experiment").open(args.results),
    {baseline = args.baseline, measure = args.measure, alpha = args.alpha}
end

return reading
