-- Shop files of every format. One that is accepted must give a schedule that survives a file.
local st = require "starling"
local files = require "starling.support.files"
local findings = require "starling.shop.findings"
local formats = require "starling.shop.formats"
local json = require "starling.support.json"
local mutate = require "tests.fuzz.mutate"
local page = require "starling.report.schedule"
local samples = require "tests.formats.samples"
local schedule_file = require "starling.shop.schedule_file"
local seeds = require "tests.fuzz.seeds"
local trial = require "tests.fuzz.trial"

local texts = seeds.folder("tests/fuzz/shops")
texts[#texts + 1] = files.read(samples.shop)

local definitions = {files.read("tests/fuzz/shops/factory.json"),
  files.read("tests/fuzz/shops/dated.json")}

-- Damage to bytes seldom leaves JSON whole, so definitions with every feature get it as data too.
local function damaged_text()
  local kind = math.random(5)
  if kind > 3 then return mutate.bytes(mutate.pick(texts)) end

  local definition = definitions[kind] and json.decode(definitions[kind])
    or st.generate_shop {factory = true, jobs = 3, operations = 3, machines = 2, families = 2,
      durations = {0, 60}, seed = math.random(1000)}
  return json.encode(mutate.data(definition))
end

return {cases = 1200, attempt = function(path)
  seeds.put(path, damaged_text())
  local shop = trial.reading(path, st.problem, path,
    {format = math.random(5) == 1 and mutate.pick(formats.names) or nil,
      instance = math.random(5) == 1 and math.random(2) or nil})
  local solver = mutate.pick {shop._shop.native:is_plain() and "tabu" or "shop_anneal", "pso"}
  local result = st.solve(shop, {solver = solver, evals = 5, seed = 1, workers = 1})
  trial.demand(result.makespan >= shop.lower_bound, "the makespan is below its bound")
  result.findings = findings.of(shop._shop, result)
  page.render(result, st.plot.gantt(result), {tostring(st.plot.gantt(result))})
  shop:encode(result.schedule)

  local plan = schedule_file.csv(result.schedule, shop._shop.style)
  if plan:find("\0") then return end -- JSON can put that in a name, but no text file can hold it
  seeds.put(path .. ".csv", plan)
  local read, written = pcall(schedule_file.read, path .. ".csv", shop._shop)
  trial.demand(read, "its own schedule is refused: " .. tostring(written))
  local violation = shop:check(written)[1]
  trial.demand(not violation, "its own schedule is not valid: " .. tostring(violation))
end}
