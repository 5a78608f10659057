-- Jobs down, and machines across, visited in turn.
local st = require "starling"

local folder = os.getenv("STARLING_REFERENCE") .. "/plants/flowshop/"
local rows = st.read_table(folder .. "9x5_flowshop.xlsx")

local jobs = {}
for index, row in ipairs(rows) do
  jobs[index] = {name = row[1]}
  for column = 2, #rows.columns do
    table.insert(jobs[index], {rows.columns[column], row[rows.columns[column]]})
  end
end

return {jobs = jobs}
