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

local dated = st.problem("tests/fuzz/shops/dated.json")
local result = st.solve(dated, {evals = 1, seed = 1, workers = 1})
local dated_record = json.encode {schedule = result.schedule, context = result.context}
local dated_csv = schedule_file.csv(result.schedule)

local kinds = {
  {shop = shop, record = record, texts = texts},
  {shop = dated, record = dated_record,
    texts = {dated_record, dated_csv, (dated_csv:gsub("(%d+)-(%d+)-(%d+)", "%2/%3/%1"))}},
}

return {cases = 1000, attempt = function(path)
  local kind = mutate.pick(kinds)
  seeds.put(path, math.random(4) == 1 and json.encode(mutate.data(json.decode(kind.record)))
    or mutate.bytes(mutate.pick(kind.texts)))
  local schedule = trial.reading(path, schedule_file.read, path, kind.shop._shop)
  json.encode {kind.shop:check(schedule), measures.makespan(schedule)}
  kind.shop:encode(schedule)
end}
