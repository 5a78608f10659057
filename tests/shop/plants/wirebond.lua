-- Semiconductor lots. Each lot is its own family.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/wirebond/"
local lots = st.read_table(folder .. "wip.csv")

local times, machines, jobs, changeovers = {}, {}, {}, {}
for _, row in ipairs(st.read_table(folder .. "recipe.csv")) do
  times[row.EQP_ID .. row.RECIPE] = row.PROCESS_TIME
end
for index, tool in ipairs(st.read_table(folder .. "tools.csv")) do
  machines[index] = {name = tool.EQP_ID, closed = {{0, tool.RECOVER_TIME}}}
end

for index, lot in ipairs(lots) do
  local operation = {family = index}
  for tool in lot.CANRUN_TOOL:gmatch("EQP%d+") do
    table.insert(operation, {tool, times[tool .. lot.RECIPE]})
  end
  jobs[index] = {name = lot.LOT_ID, release = lot.ARRIV_T, weight = lot.URGENT_W, operation}
end

for from, row in ipairs(st.read_table(folder .. "setup_time.csv", {header = 1})) do
  for to = 1, #lots do
    table.insert(changeovers, {from = from, to = to, duration = row[tostring(to)]})
  end
end

return {jobs = jobs, machines = machines, changeovers = changeovers, notes = {
  "The queue-time limits in R_QT are not planned, nor is a tool's STATUS.",
  "QTY does not scale the times, as the data does not say that it should.",
}}
