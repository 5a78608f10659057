-- An MRP export. Its gross times allow for the machines' availability, and include the setups.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/moulding/"
local orders = st.read_table(folder .. "production_planning.xlsx", {sheet = "Production orders"})

local jobs = {}
for index, order in ipairs(orders) do
  jobs[index] = {name = order["Prod. Order"], due = order["Needed on"],
    {order.Machine, order["Gross processing time"]}}
end

return {start = "2022-03-07", unit = "hours", jobs = jobs, objectives = "total_tardiness", notes = {
  "Moulds are not planned: two machines may need one at once, and each order has its full setup.",
  "Priorities and the machines' weekly hours are not used.",
  "The data has no start; 7 March 2022 is assumed.",
}}
