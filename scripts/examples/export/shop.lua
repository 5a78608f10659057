-- Joins an export that has orders and routings apart. In this folder: starling schedule shop.lua
local st = require "starling"

local orders = st.read_table("orders.csv")
local steps = st.read_table("routings.csv")
table.sort(steps, function(a, b) return a.Step < b.Step end)

local jobs = {}
for _, order in ipairs(orders) do
  local job = {name = order["Order no"], due = order["Ship by"]}
  for _, step in ipairs(steps) do
    if step.Material == order.Material then
      table.insert(job, {step["Work centre"], order.Qty * step["Run (min)"], setup = step.Setup})
    end
  end
  table.insert(jobs, job)
end

return {
  start = "2027-03-01 06:00",
  unit = "minutes",
  shifts = {{name = "Day", days = "Mon-Fri", from = "06:00", to = "14:00"}},
  machines = {{name = "Lathe", shift = "Day"}, {name = "Drill", shift = "Day"}, "Grinder"},
  jobs = jobs,
  objectives = "total_tardiness",
  notes = {"The operators that each step needs are not planned."},
}
