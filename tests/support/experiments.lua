-- Experiments that the specs share.
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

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

return experiments
