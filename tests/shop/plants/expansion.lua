-- Orders and routings apart. The data names no machines.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/expansion/"
local tasks = st.read_table(folder .. "job_task_mapping.csv")

local jobs = {}
for index, order in ipairs(st.read_table(folder .. "orders_input.csv", {dates = "dmy"})) do
  jobs[index] = {name = order.job_number, release = order.start_date}
  for _, task in ipairs(tasks) do
    if task.job_code == order.job_code then
      table.insert(jobs[index], {task.task_name, task.task_time_hours, wait = task.move_time_hours})
    end
  end
end

return {start = "2024-02-05", unit = "hours", jobs = jobs, notes = {
  "The employees and their shifts are not planned. Each kind of task has one station, always open.",
}}
