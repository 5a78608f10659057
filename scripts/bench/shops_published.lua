-- Published shops with weighted tardiness, precedence graphs or setups, against the best known
-- values in shop_feature_bounds.csv. They need the official data, and those with setups need
-- STARLING_REFERENCE. Each shop gets a line of CSV, and the summary's lines begin with "#".
local folder = arg[0]:match("^(.-)[^/]*$")
package.path = folder .. "?.lua;" .. package.path
local st = require "starling"
local tables = require "starling.support.tables"
local bench = require "shop_bench"
local shop_bounds = require "shop_bounds"
local shop_model = require "shop_model"

-- The first fifth of the jobs weigh 4, and the last fifth 1.
local function weight_of(job, jobs)
  assert(jobs % 5 == 0, "a fifth of the jobs would need rounding")
  if job <= jobs // 5 then return 4 end
  return job > jobs - jobs // 5 and 1 or 2
end

-- In la01_f13, a job of la01 is due after 13 tenths of its work, rounded down.
local function tardiness_definition(name)
  local base, tenths = name:match("^(%w+)_f(%d+)$")
  local routes = st.problem("jsp/" .. base)._shop.jobs

  local jobs = tables.map(routes, function(route, number)
    local job, work = {weight = weight_of(number, #routes)}, 0
    for position, mode in ipairs(route) do
      job[position] = {{mode[1], mode[2]}}
      work = work + mode[2]
    end
    job.due = math.tointeger(tenths) * work // 10
    return job
  end)
  return {name = name, jobs = jobs}
end

local function solve_tardiness(name, seconds, optimum)
  local definition = tardiness_definition(name)
  local shop = st.problem(definition, {objectives = {"weighted_tardiness"}})
  local result = bench.solve(shop, seconds, optimum)

  local value = shop_model.value(shop_model.of(definition), result.schedule, "weighted_tardiness")
  assert(value == result.f, name .. ": the result's value is not its schedule's")
  return result
end

local parts = {
  tardiness = {prefix = "tardiness/", solve = solve_tardiness},
  graphs = {prefix = "dag/", solve = function(name, ...)
    return bench.solve(st.problem("dag/" .. name), ...)
  end},
  setups = {prefix = "setups/", solve = function(name, ...)
    return bench.solve(st.problem(bench.setups_path(name)), ...)
  end},
}

local function print_summary(label, runs)
  local total, best_total, reached, beaten, proven, optimal = 0, 0, 0, 0, 0, 0
  for _, run in ipairs(runs) do
    local best = run.bounds.best_known
    total = total + run.value
    best_total = best_total + best
    if run.value <= best then reached = reached + 1 end
    if run.value < best then beaten = beaten + 1 end
    if bench.optimum(run.bounds) then proven = proven + 1 end
    if run.value == bench.optimum(run.bounds) then optimal = optimal + 1 end
  end

  bench.print("# %s: a total of %d, which is %+.2f%% on the best known total of %d", label, total,
    100 * (total / best_total - 1), best_total)
  bench.print("# %s: at or below the table on %d of %d, and below it on %d", label, reached, #runs,
    beaten)
  bench.print("# %s: the optimum on %d of the %d proven", label, optimal, proven)
  for _, run in ipairs(runs) do
    if run.value < run.bounds.lower_bound then
      bench.print("# WRONG: %s ends below the table's lower bound", run.bounds.shop)
    end
  end
end

local function run_part(label, args)
  local part = parts[label]
  local rows = tables.map(shop_bounds.read(folder .. "shop_feature_bounds.csv"), function(row)
    return row.shop:sub(1, #part.prefix) == part.prefix and row or nil
  end)

  print("shop,value,seconds,lower_bound,best_known")
  print_summary(label, tables.map(bench.chosen(rows, args), function(bounds)
    local name = bounds.shop:sub(#part.prefix + 1)
    local result = part.solve(name, args.seconds, bench.optimum(bounds))
    bench.print("%s,%d,%.2f,%d,%d", bounds.shop, result.f, result.seconds, bounds.lower_bound,
      bounds.best_known)
    return {bounds = bounds, value = result.f}
  end))
end

local parser = bench.parser("Published shops against their best known values.")
parser:argument("part"):choices(tables.keys(parts)):args("+")
local args = bench.arguments(parser)
for _, label in ipairs(args.part) do
  run_part(label, args)
end
