-- What a planner asks of a plan: which jobs are late and why, and which machine is the bottleneck.
local tables = require "starling.support.tables"
local delays = require "starling.shop.delays"
local measures = require "starling.shop.measures"
local time_words = require "starling.shop.time_words"

---@class Bottleneck
---@field machine Name? absent if none stands out
---@field busiest {machine: Name, load: number}[] the first few

---@class Findings
---@field late table[] as from `measures.late`
---@field delays (Delay|{job: Name, late_by: number, finish: number, due: number})[] in that order
---@field loads Load[]
---@field bottleneck Bottleneck

local findings = {}

local LEAST_LOAD, LEAST_LEAD, MOST_BUSIEST = 0.6, 0.05, 3
local ROUNDING = 1e-9

local function bottleneck_of(loads)
  local ranked = tables.map(loads, function(load)
    return {machine = load.machine, load = measures.share(load)}
  end)
  tables.sort(ranked, function(a, b) return a.load > b.load end)

  local top, second = ranked[1], ranked[2]
  local stands_out = top.load + ROUNDING >= LEAST_LOAD
    and (not second or top.load - second.load + ROUNDING >= LEAST_LEAD)
  return {machine = stands_out and top.machine or nil,
    busiest = table.move(ranked, 1, MOST_BUSIEST, 1, {})}
end

local function delays_of(shop, shown, late)
  local delay_of = late[1] and delays(shop, shown.schedule)
  local function date(time) return shop.origin and time_words.instant(time, shown.context) end
  return tables.map(late, function(found)
    return tables.merge(found, delay_of(found.job), {late_by = found.finish - found.due,
      finish_date = date(found.finish), due_date = date(found.due)})
  end)
end

---@param shop Shop
---@param shown Shown with a valid schedule, in the shop's order
---@param most integer? how many of the late jobs to explain; all by default
---@return Findings
function findings.of(shop, shown, most)
  local late, loads = measures.late(shown.schedule), measures.loads(shown.schedule, shown.context)
  return {
    late = late,
    delays = delays_of(shop, shown, table.move(late, 1, most or #late, 1, {})),
    loads = loads,
    bottleneck = bottleneck_of(loads),
  }
end

return findings
