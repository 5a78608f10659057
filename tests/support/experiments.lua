-- Experiments that the specs share.
local st = require "starling"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local record = require "starling.experiment.record"
local tables = require "starling.support.tables"

local experiments = {}

experiments.small = [[
local function noisy(x) return x[1]^2 + x[2]^2 + math.random() end
return {
  solvers = {"pso", {"tspso", population = 8}},
  problems = {
    {"rastrigin", dim = 3},
    "shops/bakery",
    {name = "noisy", objective = noisy, dim = 2, bounds = {-1, 1}},
  },
  runs = 5, evals = 400, seed = 3,
}]]

experiments.hostile_names = {
  '<script>alert("x")</script>',
  "it's $(touch pwned) `id` \\",
  "a_%&#{}~^|[x]",
  "=1+1,\nαβ é",
}

experiments.hostile = ([[
local names = {%q, %q, %q, %q}
local spec = {name = table.concat(names), solvers = {}, problems = {}, runs = 2, evals = 50}
for index, name in ipairs(names) do
  spec.solvers[index] = {"pso", label = name, population = index}
  spec.problems[index] = {index == 1 and "shops/bakery" or "sphere", label = name}
end
return spec -- </pre><script>]]):format(table.unpack(experiments.hostile_names))

-- A folder with the experiment as e.lua, and a function that runs starling there.
function experiments.project(source)
  local folder = sandbox.folder()
  files.write(folder .. "/e.lua", source or experiments.small)
  return function(...) return sandbox.starling({...}, {cwd = folder}) end, folder
end

-- The whole export of a results file, without the times.
function experiments.exported(starling, store)
  local outcome = starling("export", store, "--json")
  assert(outcome.status == 0, outcome.err)
  return (outcome.out:gsub('"seconds":[^,]*,', ""))
end

local function row_of(outcome)
  if outcome.failure then return record.of_failure(1, outcome.failure) end
  local result = tables.merge({seed = 1, f = not outcome.front and 1 or nil, violation = 0,
    evals = 10, iterations = 1, seconds = 1, stop = "evals"}, outcome)
  result.front = outcome.front and tables.map(outcome.front, function(f) return {f = f} end)
  result.history = outcome.front and {} or {result}
  return record.of_result(result)
end

-- Results on one problem in which each solver's runs ended as given; a front is a list of pairs.
function experiments.stored(outcomes, fields)
  local labels = tables.keys(outcomes)
  local several = outcomes[labels[1]][1].front
  local results = st.experiment(tables.merge({
    runs = #outcomes[labels[1]], evals = 1, workers = 1,
    solvers = tables.map(labels, function(label, index)
      return {several and "nsga2" or "pso", population = 10 * index, label = label}
    end),
    problems = {{name = "p", bounds = {{0, 1}}, objectives = several and 2,
      objective = function() return table.unpack {0, several and 0} end}},
  }, fields))
  for _, cell in ipairs(results._cells) do
    for run, outcome in ipairs(outcomes[cell.solver]) do
      results._store:put(tables.merge(row_of(outcome), {key = cell.key, run = run}))
    end
  end
  return results
end

return experiments
