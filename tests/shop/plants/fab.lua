-- Seven tables, joined by their keys.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/fab/"
local function read(name) return st.read_table(folder .. name .. ".csv") end

local jobs, job_by_id, operation_by_id, changeovers, types = {}, {}, {}, {}, {}
for index, row in ipairs(read "jobs") do
  jobs[index] = {name = row.job_id, release = row.release_time, due = row.due_date}
  job_by_id[row.job_id] = jobs[index]
  types[row.job_id] = row.job_type
end
for _, row in ipairs(read "operations") do
  operation_by_id[row.op_id] = {name = row.op_id, family = types[row.job_id]}
  local job = job_by_id[row.job_id]
  job[row.op_seq] = operation_by_id[row.op_id]
end
for _, row in ipairs(read "operation_machine_map") do
  table.insert(operation_by_id[row.op_id], {row.machine_id, row.process_time})
end

local setups = read "setup_times"
for _, machine in ipairs(read "machines") do
  for _, row in ipairs(setups) do
    if row.machine_group == machine.machine_group then
      table.insert(changeovers, {machine = machine.machine_id, from = row.from_job_type,
        to = row.to_job_type, duration = row.setup_time})
    end
  end
end

return {jobs = jobs, changeovers = changeovers, notes = {
  "The queue-time limits, machine failures, maintenance and priorities are not planned.",
}}
