local json = require "starling.support.json"
local solving = require "starling.cli.solving"

local solve = {summary = "optimise a built-in function, or one from a Lua file"}

---@param parser table
function solve.declare(parser)
  parser:argument("problem", "a name from 'starling list problems', or a .lua file")
  solving.number_option(parser, "--dim", "number of variables")
  solving.declare(parser)
  parser:flag("--plot", "also draw the convergence, or the front")
end

---@param args table
function solve.run(args)
  local result = require("starling").solve(solving.prepare(args, args.problem, {dim = args.dim}))
  print(args.json and json.encode(result) or result)
  if args.plot then -- JSON has standard output to itself
    (args.json and io.stderr or io.stdout):write("\n",
      tostring(require("starling.plot")[result.front and "front" or "convergence"](result)), "\n")
  end
end

return solve
