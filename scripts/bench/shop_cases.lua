-- The shops on which Starling meets its rivals, in three sets: Brandimarte's with setups, thirty
-- generated ones with every feature, and tiny ones on which both sides must find the same optimum.
local core = require "starling.core"
local st = require "starling"
local files = require "starling.support.files"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local bench = require "shop_bench"
local shop_model = require "shop_model"
local shop_rules = require "shop_rules"

local shop_cases = {}

---@class ShopCase
---@field shop string its name
---@field objective string
---@field define fun(): NestedShop
---@field path string? of the file that Starling reads instead

-- The search is not tuned on these seeds.
local FIRST_SEED = 1001
local OTHER_OBJECTIVES = {
  "makespan", "total_tardiness", "max_tardiness", "late_jobs", "flow_time", "total_setup",
}
local LATENESS = {0.6, 0.1, 0.3, 0.3, 0.3} -- of each size's five shops
local SIZES = {
  {jobs = 20, operations = 5, machines = 6},
  {jobs = 40, operations = 5, machines = 10},
  {jobs = 50, operations = 8, machines = 15},
  {jobs = 100, operations = 7, machines = 20},
  {jobs = 150, operations = 8, machines = 30},
  {jobs = 200, operations = 10, machines = 40},
}

---A shop with every feature.
---@param size OptionValues `jobs`, `operations` and `machines`, or more of the generator's
---@param lateness number how tight the due dates are, from 0 to 1
---@param seed integer
---@return NestedShop
function shop_cases.generate(size, lateness, seed)
  -- Jobs arrive early in the time that the work takes.
  local releases = 10 * size.jobs * size.operations // size.machines
  return st.generate_shop(tables.merge(size, {factory = true, seed = seed, lateness = lateness,
    releases = releases}))
end

local function generated_case(size, objective, lateness, seed)
  return {
    shop = ("generated/%d_%d"):format(size.jobs * size.operations, seed),
    objective = objective,
    define = function() return shop_cases.generate(size, lateness, seed) end,
  }
end

-- Each size has weighted tardiness with tight and with loose dates, and three other objectives.
local function generated()
  local cases = {}
  for index, size in ipairs(SIZES) do
    local others = index % 2 == 1 and 1 or 4
    local objectives = {"weighted_tardiness", "weighted_tardiness",
      table.unpack(OTHER_OBJECTIVES, others, others + 2)}
    for position, objective in ipairs(objectives) do
      local lateness = LATENESS[position]
      table.insert(cases, generated_case(size, objective, lateness, FIRST_SEED + #cases))
    end
  end
  return cases
end

local function tiny()
  local cases = {}
  local size = {jobs = 4, operations = 3, machines = 3, day = 120, night = 50, now = 30}
  for _ = 1, 2 do
    for _, objective in ipairs {"weighted_tardiness", table.unpack(OTHER_OBJECTIVES)} do
      table.insert(cases, generated_case(size, objective, 1, FIRST_SEED + #cases))
    end
  end
  return cases
end

-- The body of an fjs file, and then for each machine a matrix of jobs by jobs.
local function read_with_setups(path)
  local heading, body = files.read(path):match("^([^\n]*)(.*)$")
  local job_count, machine_count = heading:match("(%d+)%s+(%d+)")
  local words = body:gmatch("%S+")
  local function next_number() return math.tointeger(words()) end

  local shop = {jobs = {}, changeovers = {}}
  for job = 1, math.tointeger(job_count) do
    shop.jobs[job] = {}
    for position = 1, next_number() do
      local operation = {family = job}
      for mode = 1, next_number() do
        operation[mode] = {next_number(), next_number()}
      end
      shop.jobs[job][position] = operation
    end
  end

  for machine = 1, math.tointeger(machine_count) do
    for from = 1, #shop.jobs do
      for to = 1, #shop.jobs do
        table.insert(shop.changeovers,
          {machine = machine, from = from, to = to, duration = next_number()})
      end
    end
  end
  assert(not words(), path .. " goes on after its matrices")
  return shop
end

local function setups()
  local cases = {}
  for number = 1, 15 do
    local path = bench.setups_path("BrandimarteMk" .. number)
    cases[number] = {shop = "setups/BrandimarteMk" .. number, objective = "makespan", path = path,
      define = function() return read_with_setups(path) end}
  end
  return cases
end

---@type table<string, fun(): ShopCase[]>
shop_cases.sets = {generated = generated, setups = setups, tiny = tiny}

---@class OpenCase
---@field problem ShopProblem
---@field model ShopModel
---@field fingerprint string tells whether a saved result is of this very shop and objective
---@field judge fun(schedule: Schedule): number checks a schedule, and works out its value

---@param case ShopCase
---@return OpenCase
function shop_cases.open(case)
  local definition = case.define()
  local model = shop_model.of(definition)
  local problem = st.problem(case.path or definition, {objectives = {case.objective}})

  local function judge(schedule)
    bench.verify(problem, schedule)
    return shop_model.value(model, schedule, case.objective)
  end
  local fingerprint = ("%016x"):format(core.hash(json.encode {model, case.objective}))
  return {problem = problem, model = model, fingerprint = fingerprint, judge = judge}
end

---What CP-SAT is given: the model, and the best dispatching rule's schedule to start from.
---@param set string
---@param index integer
---@return {model: ShopModel, fingerprint: string, start: table}
function shop_cases.export(set, index)
  local opened = shop_cases.open(shop_cases.sets[set]()[index])
  return {model = opened.model, fingerprint = opened.fingerprint,
    start = shop_rules.best(opened.model, opened.judge)}
end

---Checks what CP-SAT found.
---@param set string
---@param index integer
---@param places {machine: integer, start: integer, finish: integer}[]
---@return number value
function shop_cases.judge(set, index, places)
  local opened = shop_cases.open(shop_cases.sets[set]()[index])
  return opened.judge(shop_model.schedule(opened.model, places))
end

return shop_cases
