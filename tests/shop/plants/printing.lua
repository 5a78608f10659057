-- Tasks with one sequence number may run side by side. Each task is its own family.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/printing/"
local speeds = st.read_table(folder .. "machineRunSpeed.csv"):column("RunSpeed")
local tasks = st.read_table(folder .. "jobTasks.csv")
local matrix = st.read_table(folder .. "sequenceDependencyMatrix.csv")

local jobs, changeovers = {}, {}
for _, task in ipairs(tasks) do
  local operation = {name = task.Task, family = task.Job .. "_" .. task.Task, after = {}}
  for machine in task.Usable_Machines:gmatch("%d+") do
    table.insert(operation, {machine, math.ceil(task.Pieces / speeds[machine + 1])})
  end
  for _, other in ipairs(tasks) do
    if other.Job == task.Job and other.Sequence < task.Sequence then
      table.insert(operation.after, tostring(other.Task))
    end
  end
  jobs[task.Job + 1] = jobs[task.Job + 1] or {name = task.Job}
  table.insert(jobs[task.Job + 1], operation)
end

for _, row in ipairs(matrix) do
  for column = 2, #matrix.columns do
    local to = matrix.columns[column]
    if row[to] >= 0 then table.insert(changeovers, {from = row[1], to = to, duration = row[to]}) end
  end
end

return {jobs = jobs, changeovers = changeovers, notes = {
  "Run times are rounded up to whole units. The matrix is read as from its row to its column.",
  "A pair that the matrix marks as impossible is kept apart only by the tasks' sequence.",
}}
