-- Schedules as CSV and JSON, read and checked as `starling check` does.
local st = require "starling"
local files = require "starling.support.files"
local json = require "starling.support.json"
local measures = require "starling.shop.measures"
local mutate = require "tests.fuzz.mutate"
local samples = require "tests.formats.samples"
local schedule_file = require "starling.shop.schedule_file"
local seeds = require "tests.fuzz.seeds"
local trial = require "tests.fuzz.trial"

local shop, record = st.problem(samples.shop), files.read("tests/formats/1/schedule.json")
local texts = {
  record,
  files.read("tests/formats/1/schedule.csv"),
  json.encode(json.decode(record).schedule):gsub("finish", "duration"),
  "Order;Step;Resource;Begin;Hours\nTable;1;saw;0;2,5\nTable;2;Mill;2,5;2\n",
}

return {cases = 1000, attempt = function(path)
  seeds.put(path, math.random(4) == 1 and json.encode(mutate.data(json.decode(record)))
    or mutate.bytes(mutate.pick(texts)))
  local schedule = trial.reading(path, schedule_file.read, path)
  json.encode {shop:check(schedule), measures.makespan(schedule)}
  shop:encode(schedule)
end}
