-- Shop files of every format. One that is accepted must give a schedule that survives a file.
local st = require "starling"
local files = require "starling.support.files"
local formats = require "starling.shop.formats"
local mutate = require "tests.fuzz.mutate"
local page = require "starling.report.schedule"
local samples = require "tests.formats.samples"
local schedule_file = require "starling.shop.schedule_file"
local seeds = require "tests.fuzz.seeds"
local trial = require "tests.fuzz.trial"

local texts = seeds.folder("tests/fuzz/shops")
texts[#texts + 1] = files.read(samples.shop)

return {cases = 800, attempt = function(path)
  seeds.put(path, mutate.bytes(mutate.pick(texts)))
  local shop = trial.reading(path, st.problem, path,
    {format = math.random(5) == 1 and mutate.pick(formats.names) or nil,
      instance = math.random(5) == 1 and math.random(2) or nil})
  local result = st.solve(shop, {solver = mutate.pick {"tabu", "pso"}, evals = 5, seed = 1})
  trial.demand(result.makespan >= shop.lower_bound, "the makespan is below its bound")
  page.render(result.schedule, st.plot.gantt(result), {tostring(st.plot.gantt(result))})
  shop:encode(result.schedule)
  seeds.put(path .. ".csv", schedule_file.csv(result.schedule, shop._shop.style))
  local read, written = pcall(schedule_file.read, path .. ".csv")
  trial.demand(read, "its own schedule is refused: " .. tostring(written))
  local violation = shop:check(written)[1]
  trial.demand(not violation, "its own schedule is not valid: " .. tostring(violation))
end}
