-- What the benchmarks of shops share: their arguments, a checked run, and their lines of CSV.
local argparse = require "argparse"
local st = require "starling"
local program = require "starling.support.program"
local tables = require "starling.support.tables"

local bench = {}

local SECONDS, QUICK_SECONDS, QUICK_SHOPS = 10, 0.3, 3

---@param description string
---@return Parser with the options that all have
function bench.parser(description)
  local parser = argparse("starling " .. arg[0], description)
  parser:option("--seconds", "for each shop; 10 by default"):convert(tonumber)
  parser:option("--only", "the shops whose names match this Lua pattern")
  parser:flag("--quick", "a few shops, briefly: only shows that the script works")
  return parser
end

---@param parser Parser
---@return Arguments
function bench.arguments(parser)
  local args = parser:parse(arg)
  args.seconds = args.seconds or args.quick and QUICK_SECONDS or SECONDS
  return args
end

---The rows that --only and --quick leave.
---@generic Row: {shop: string}
---@param rows Row[]
---@param args Arguments
---@return Row[]
function bench.chosen(rows, args)
  local chosen = {}
  for _, row in ipairs(rows) do
    local has_room = not args.quick or #chosen < QUICK_SHOPS
    if has_room and row.shop:find(args.only or "") then table.insert(chosen, row) end
  end
  assert(chosen[1], "found no shop")
  return chosen
end

---@param shop ShopProblem
---@param schedule Schedule
function bench.verify(shop, schedule)
  local violation = shop:check(schedule)[1]
  if violation then error(("%s: the schedule is not valid: %s"):format(shop.name, violation)) end
end

---A run with the default settings, whose schedules are all checked.
---@param shop ShopProblem
---@param seconds number
---@param optimum number? only ends the run, where nothing better exists; the search never sees it
---@return Result
function bench.solve(shop, seconds, optimum)
  local result = st.solve(shop, {time = seconds, seed = 1, progress = false, target = optimum})
  for _, holder in ipairs(result.front or {result}) do
    bench.verify(shop, holder.schedule)
  end
  return result
end

---@param bounds ShopBounds
---@return integer? optimum if it is proven
function bench.optimum(bounds)
  return bounds.lower_bound == bounds.best_known and bounds.best_known or nil
end

---@param name string
---@return string path of a published file with setup matrices
function bench.setups_path(name)
  local folder = assert(os.getenv("STARLING_REFERENCE"), "STARLING_REFERENCE is not set")
  return ("%s/setups/%s.fjs"):format(folder, name)
end

---Runs a command that must succeed.
---@param words (string|number)[]
---@return string output
function bench.output(words)
  local command = program.quote(tables.map(words, tostring))
  local pipe = assert(io.popen(command))
  local output = pipe:read("a")
  assert(pipe:close(), command .. " failed")
  return output
end

---Prints a line at once, so that a long run can be watched.
---@param template string
---@param ... any
function bench.print(template, ...)
  print(template:format(...))
  io.stdout:flush()
end

return bench
