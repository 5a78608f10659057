-- Fronts of the makespan, the total workload and the greatest workload: Kacem's shops against their
-- proven fronts in kacem_fronts.csv, and the shortest makespan on the front of Mk10.
local folder = arg[0]:match("^(.-)[^/]*$")
package.path = folder .. "?.lua;" .. package.path
local st = require "starling"
local files = require "starling.support.files"
local tables = require "starling.support.tables"
local bench = require "shop_bench"

local OBJECTIVES = {"makespan", "total_workload", "max_workload"}

local function read_shops()
  local shops = {}
  for name, point in files.read(folder .. "kacem_fronts.csv"):gmatch("\n(%w+),(%d+,%d+,%d+),") do
    local shop = "kacem/" .. name
    if not shops[1] or shops[#shops].shop ~= shop then table.insert(shops, {shop = shop}) end
    table.insert(shops[#shops], point)
  end
  table.insert(shops, {shop = "brandimarte/mk10"})
  return shops
end

-- Read off the schedule, so that a member is not taken at its word.
local function point_of(member)
  local makespan, total, greatest, loads = 0, 0, 0, {}
  for _, entry in ipairs(member.schedule) do
    loads[entry.machine] = (loads[entry.machine] or 0) + entry.finish - entry.start
    makespan = math.max(makespan, entry.finish)
    total = total + entry.finish - entry.start
    greatest = math.max(greatest, loads[entry.machine])
  end
  assert(makespan == member.f[1] and total == member.f[2] and greatest == member.f[3],
    "a member's values are not its schedule's")
  return ("%d,%d,%d"):format(makespan, total, greatest)
end

local args = bench.arguments(bench.parser("Fronts of three objectives."))
local all_found, all_known, summary = 0, 0, {}
print("shop,members,shortest_makespan,points_found,points_known")
for _, known in ipairs(bench.chosen(read_shops(), args)) do
  local shop = st.problem("fjsp/" .. known.shop, {objectives = OBJECTIVES})
  local front = bench.solve(shop, args.seconds).front
  local points = tables.map(front, point_of)
  local found = #tables.map(known, function(point) return tables.position(points, point) end)
  local shortest = math.min(table.unpack(tables.pluck(front, "makespan")))
  bench.print("%s,%d,%d,%d,%d", known.shop, #front, shortest, found, #known)

  all_found = all_found + found
  all_known = all_known + #known
  if not known[1] then
    table.insert(summary,
      ("# The front of %s reaches a makespan of %d"):format(known.shop, shortest))
  end
end
table.insert(summary, 1, ("# %d of Kacem's %d points"):format(all_found, all_known))
print(table.concat(summary, "\n"))
