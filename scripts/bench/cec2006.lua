-- The constrained problems of CEC2006 at the default budget. A run succeeds once it is feasible and
-- within 1e-4 of the best known value. STARLING_REFERENCE names the folder of cec2006.lua.
-- Usage: starling scripts/bench/cec2006.lua [SOLVER [SEEDS [FIRST_SEED [PATTERN]]]]
local st = require "starling"

local ACCURACY = 1e-4
local LEFT_OUT = {g20 = "no feasible point is known", g22 = "no entry solved it"}

local solver, seeds = arg[1] or "auto", math.tointeger(arg[2] or 10)
local first_seed, pattern = math.tointeger(arg[3] or 1), arg[4] or "g"

local folder = os.getenv("STARLING_REFERENCE")
if not folder then return print("CEC2006 is skipped: STARLING_REFERENCE is not set") end
local suite = dofile(folder .. "/cec2006.lua")

-- A run that fails counts as endless.
local function evals_to_success(entry, problem, seed)
  local target = entry.best + ACCURACY
  local result = st.solve(problem, {solver = solver, seed = seed, target = target})
  for _, record in ipairs(result.history) do
    if record.f <= target and (record.violation or 0) == 0 then return record.evals end
  end
  return math.huge
end

local function summary(label, counts)
  table.sort(counts)
  local solved = 0
  for _, count in ipairs(counts) do
    solved = solved + (count < math.huge and 1 or 0)
  end

  local median = (counts[(#counts + 1) // 2] + counts[#counts // 2 + 1]) / 2
  return ("%-7s %3d of %3d %12.0f %10.0f"):format(label, solved, #counts, median, counts[#counts])
end

print("problem     solved median evals most evals")
local all = {}
for _, entry in ipairs(suite) do
  if not LEFT_OUT[entry.name] and entry.name:find(pattern) then
    local problem, counts = st.problem(suite.definition(entry, false)), {}
    for seed = first_seed, first_seed + seeds - 1 do
      table.insert(counts, evals_to_success(entry, problem, seed))
      table.insert(all, counts[#counts])
    end
    print(summary(entry.name, counts))
  end
end
print(summary("all", all))
