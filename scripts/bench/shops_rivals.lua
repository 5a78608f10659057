-- Starling against the best of 24 dispatching rules (shop_rules.lua) and against CP-SAT, on a set
-- of shop_cases.lua. CP-SAT runs apart, in shops_rivals_cpsat.py, whose saved output --cpsat reads;
-- of a shop's lines there, the best counts. Every schedule is checked, and valued anew.
local folder = arg[0]:match("^(.-)[^/]*$")
package.path = folder .. "?.lua;" .. package.path
local st = require "starling"
local tables = require "starling.support.tables"
local bench = require "shop_bench"
local shop_cases = require "shop_cases"
local shop_rules = require "shop_rules"

local function lines_of(path)
  local lines = {}
  for line in io.lines(path) do
    table.insert(lines, tables.collect((line .. ","):gmatch("([^,]*),")))
  end
  return lines
end

-- By fingerprint. A run that gave no schedule still counts with the one that it started from.
local function read_cpsat(paths)
  local results = {}
  for _, path in ipairs(paths) do
    for _, cells in ipairs(lines_of(path)) do
      local _, fingerprint, _, value, status, _, hinted = table.unpack(cells)
      if tonumber(hinted or "") then
        local result = results[fingerprint] or {value = math.huge}
        result.value = math.min(result.value, tonumber(value) or math.huge, tonumber(hinted))
        result.has_improved = result.value < tonumber(hinted)
        result.is_proven = result.is_proven or status == "OPTIMAL"
        results[fingerprint] = result
      end
    end
  end
  return results
end

local function read_runs(path, cases)
  local saved = {}
  for _, cells in ipairs(lines_of(path)) do
    local shop, fingerprint, _, value, seconds, rule, rule_value = table.unpack(cells)
    saved[shop] = {fingerprint = fingerprint, value = tonumber(value), seconds = tonumber(seconds),
      rule = rule, rule_value = tonumber(rule_value)}
  end
  return tables.map(cases, function(case)
    return saved[case.shop] and tables.merge(case, saved[case.shop])
  end)
end

local function run_case(case, seconds)
  local opened = shop_cases.open(case)
  local best_rule = shop_rules.best(opened.model, opened.judge)
  local result = bench.solve(opened.problem, seconds)
  assert(opened.judge(result.schedule) == result.f,
    case.shop .. ": the result's value is not its schedule's")

  return tables.merge(case, {fingerprint = opened.fingerprint, value = result.f,
    seconds = result.seconds, rule = best_rule.rule, rule_value = best_rule.value})
end

local function print_run(run)
  local theirs = run.cpsat and run.cpsat.value or ""
  bench.print("%s,%s,%s,%.10g,%.2f,%s,%.10g,%s", run.shop, run.fingerprint, run.objective,
    run.value, run.seconds, run.rule, run.rule_value, theirs)
end

local function print_comparison(rival, runs, value_of)
  local better, worse, ratios = 0, {}, {}
  for _, run in ipairs(runs) do
    local theirs = value_of(run)
    if run.value < theirs then better = better + 1 end
    if run.value > theirs then table.insert(worse, run.shop) end
    if theirs > 0 then table.insert(ratios, run.value / theirs) end
  end

  bench.print("# Against %s: no worse on %d of %d; better on %d, level on %d and worse on %d %s",
    rival, #runs - #worse, #runs, better, #runs - better - #worse, #worse, table.concat(worse, " "))
  if ratios[1] then
    bench.print("#   Where it has a positive value, ours is %.1f%% of it at the median",
      100 * st.stats.median(ratios))
  end
end

local function print_cpsat(runs)
  local met = tables.map(runs, function(run) return run.cpsat and run end)
  if #met < #runs then
    bench.print("# CP-SAT has no saved run of %d of these shops as they are now", #runs - #met)
  end
  if not met[1] then return end

  local improved, proven, matched = 0, 0, 0
  for _, run in ipairs(met) do
    if run.cpsat.has_improved then improved = improved + 1 end
    if run.cpsat.is_proven then
      proven = proven + 1
      if run.value == run.cpsat.value then matched = matched + 1 end
      if run.value < run.cpsat.value then
        bench.print("# WRONG: %s ends below CP-SAT's optimum, so the models differ", run.shop)
      end
    end
  end
  print_comparison("CP-SAT", met, function(run) return run.cpsat.value end)
  bench.print("#   It improved on its start in %d. It proved %d optima, of which Starling found %d",
    improved, proven, matched)
end

local parser = bench.parser("Starling against dispatching rules and CP-SAT.")
parser:argument("set"):choices(tables.keys(shop_cases.sets))
parser:option("--cpsat", "saved output of shops_rivals_cpsat.py; may be repeated"):count("*")
parser:option("--read", "saved output of this script, to judge again without a search")
local args = bench.arguments(parser)
local cases = bench.chosen(shop_cases.sets[args.set](), args)
local cpsat_results = read_cpsat(args.cpsat)

print("shop,fingerprint,objective,starling,seconds,best_rule,rule_value,cpsat")
local runs = tables.map(args.read and read_runs(args.read, cases) or cases, function(case)
  local run = args.read and case or run_case(case, args.seconds)
  run.cpsat = cpsat_results[run.fingerprint]
  print_run(run)
  return run
end)
print_comparison("the best rule", runs, function(run) return run.rule_value end)
print_cpsat(runs)
