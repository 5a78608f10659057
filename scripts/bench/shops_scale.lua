-- The whole command's time and peak memory to a first plan, from a JSON file with every feature.
-- Each figure is the median of three runs, and `starling check` verifies the plan.
local folder = arg[0]:match("^(.-)[^/]*$")
package.path = folder .. "?.lua;" .. package.path
local st = require "starling"
local files = require "starling.support.files"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local bench = require "shop_bench"
local shop_cases = require "shop_cases"

local ROUNDS, PER_JOB, MACHINES, LATENESS, SEED = 3, 20, 50, 0.3, 1001

local function measure(operations, stem)
  local shop_path, plan_path = stem .. ".json", stem .. ".csv"
  local size = {jobs = operations // PER_JOB, operations = PER_JOB, machines = MACHINES}
  files.write(shop_path, json.encode(shop_cases.generate(size, LATENESS, SEED)))

  local seconds, megabytes = {}, {}
  for round = 1, ROUNDS do
    bench.output {"time", "-f", "%e %M", "-o", stem, arg[-1], "schedule", shop_path, "--objective",
      "weighted_tardiness", "--evals", 1, "--seed", 1, "--out", plan_path}
    local elapsed, kilobytes = files.read(stem):match("(%S+) (%S+)")
    seconds[round] = tonumber(elapsed)
    megabytes[round] = kilobytes / 1024
  end
  bench.output {arg[-1], "check", shop_path, plan_path}

  for _, path in ipairs {stem, shop_path, plan_path} do
    files.remove(path)
  end
  return {operations = operations, seconds = st.stats.median(seconds),
    megabytes = st.stats.median(megabytes)}
end

local sizes = arg[1] == "--quick" and {200, 2000} or {10000, 100000}
print("operations,seconds,peak_megabytes")
local small, large = table.unpack(tables.map(sizes, function(operations)
  local figures = measure(operations, os.tmpname())
  bench.print("%d,%.2f,%.0f", operations, figures.seconds, figures.megabytes)
  return figures
end))
bench.print("# %d operations: a first plan in %.2f s and %.0f MB", small.operations, small.seconds,
  small.megabytes)
bench.print("# %d operations: %.1f times the time, and %.1f times the memory", large.operations,
  large.seconds / small.seconds, large.megabytes / small.megabytes)
