-- Operations as 0(8);1(5), and closed periods as 15-20.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/shopfloor/"

local jobs, machines = {}, {}
for index, row in ipairs(st.read_table(folder .. "data.xlsx", {sheet = "Jobs"})) do
  jobs[index] = {name = row.job_id, due = row.due_date}
  for machine, duration in row.operations:gmatch("(%d+)%((%d+)%)") do
    table.insert(jobs[index], {machine, tonumber(duration)})
  end
end

for index, row in ipairs(st.read_table(folder .. "data.xlsx", {sheet = "Machines"})) do
  machines[index] = {name = row.machine_id, closed = {}}
  for from, to in (row.unavailable_periods or ""):gmatch("(%d+)%-(%d+)") do
    table.insert(machines[index].closed, {tonumber(from), tonumber(to)})
  end
end

return {jobs = jobs, machines = machines, notes = {"Priorities are not used."}}
