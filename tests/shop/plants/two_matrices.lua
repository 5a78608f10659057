-- A sheet of machines and one of times, each with a row per job.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/two_matrices/"
local path = folder .. "JSP_dataset.xlsx"
local routes = st.read_table(path, {sheet = "Machines Sequence"})
local times = st.read_table(path, {sheet = "Processing Time"})

local jobs = {}
for index, row in ipairs(st.read_table(path, {sheet = "Priority and Due date"})) do
  jobs[index] = {name = row.order, due = row["due date"]}
  for column = 2, #routes.columns do
    local step = routes.columns[column]
    table.insert(jobs[index], {routes[index][step], times[index][step]})
  end
end

return {jobs = jobs, notes = {"Priorities are not used."}}
