-- The gap to the best known makespans of the official shops, by family.
-- Usage: starling shops.lua SECONDS [PATTERN]
-- A run ends early at a proven optimum. A schedule that beats a best known value is kept as CSV.
-- shop_bounds.csv has the bounds collected by github.com/ScheduleOpt/benchmarks at 79f0edc1
-- (CC BY-SA 4.0), with nine lower Behnke values from ScheduleOpt/optalcp-benchmarks at adcef157.
local st = require "starling"
local files = require "starling.support.files"
local schedule_file = require "starling.shop.schedule_file"

local seconds, pattern = assert(tonumber(arg[1]), "give the seconds for each shop"), arg[2] or ""
local families, all = {}, {name = "all"}

local function solve(name, bound, best_known)
  local shop = st.problem("fjsp/" .. name)
  local result = st.solve(shop, {time = seconds, seed = 1, progress = false,
    target = bound == best_known and bound or nil})
  assert(#shop:check(result.schedule) == 0)
  if result.f < best_known then
    files.write(("%s-%d.csv"):format(files.stem(name), result.f),
      schedule_file.csv(result.schedule))
  end
  io.write(("%-24s %6d %6d %5.1f s\n"):format(name, result.f, best_known, result.seconds)):flush()
  return 100 * (result.f - best_known) / best_known
end

local table_text = files.read(arg[0]:gsub("[^/]*$", "") .. "shop_bounds.csv")
for name, bound, best_known in table_text:gmatch("([%w_/]+),(%d+),(%d+)") do
  if name:find(pattern) then
    local family = name:match("^[^/]+")
    if family ~= (families[#families] or all).name then
      families[#families + 1] = {name = family}
    end
    all[#all + 1] = solve(name, tonumber(bound), tonumber(best_known))
    table.insert(families[#families], all[#all])
  end
end

for _, gaps in ipairs(table.move({all}, 1, 1, #families + 1, families)) do
  local reached = 0
  for _, gap in ipairs(gaps) do
    reached = reached + (gap <= 0 and 1 or 0)
  end
  print(("%-14s mean gap %.3f%%, best known on %d of %d"):format(gaps.name,
    st.stats.mean(table.move(gaps, 1, #gaps, 1, {})), reached, #gaps))
end
