-- The makespan of every fourth official shop, by this executable and by another, such as an earlier
-- release. They take turns to go first, so that both meet the same state of the machine.
local folder = arg[0]:match("^(.-)[^/]*$")
package.path = folder .. "?.lua;" .. package.path
local st = require "starling"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local measures = require "starling.shop.measures"
local bench = require "shop_bench"
local shop_bounds = require "shop_bounds"

local EVERY = 4

local function makespan_by(executable, bounds, args)
  local name = "fjsp/" .. bounds.shop
  local words = {executable, "schedule", name, "--json", "--seed", args.seed,
    "--time", args.seconds}
  local optimum = bench.optimum(bounds)
  if optimum then tables.extend(words, {"--target", optimum}) end

  local schedule = json.decode(bench.output(words)).schedule
  bench.verify(st.problem(name), schedule)
  return measures.makespan(schedule)
end

-- In percent. A makespan below the best known counts as 0, so that it cannot hide a miss elsewhere.
local function print_side(label, runs)
  local total, reached = 0, 0
  for _, run in ipairs(runs) do
    total = total + 100 * math.max(0, run[label] / run.best_known - 1)
    if run[label] <= run.best_known then reached = reached + 1 end
  end
  bench.print("# %-5s mean gap %.3f%%; best known reached on %d of %d", label, total / #runs,
    reached, #runs)
end

local parser = bench.parser("The makespan beside that of another executable.")
parser:argument("other", "the other executable")
parser:option("--seed", "of both", "1")
local args = bench.arguments(parser)
local executables = {this = arg[-1], other = args.other}
local rows = tables.map(shop_bounds.read(folder .. "shop_bounds.csv"), function(row, index)
  return index % EVERY == 1 and row or nil
end)

print("shop,best_known,this,other")
local better, worse = 0, 0
local runs = tables.map(bench.chosen(rows, args), function(bounds, index)
  local run = {best_known = bounds.best_known}
  for _, side in ipairs(index % 2 == 1 and {"this", "other"} or {"other", "this"}) do
    run[side] = makespan_by(executables[side], bounds, args)
  end
  bench.print("%s,%d,%d,%d", bounds.shop, run.best_known, run.this, run.other)

  if run.this < run.other then better = better + 1 end
  if run.this > run.other then worse = worse + 1 end
  return run
end)
print_side("this", runs)
print_side("other", runs)
bench.print("# This one is better on %d, level on %d and worse on %d", better,
  #runs - better - worse, worse)
