-- Ctrl-C in a stock lua5.4, which has a handler of its own.
local st = require "starling"

local pid = assert(io.open("/proc/self/stat")):read("n")
local function press() io.popen("kill -INT " .. pid):close() end

-- Lua's own interrupt has the exclamation mark.
local function ends_with(wanted, action, ...)
  local succeeded, message = pcall(action, ...)
  assert(not succeeded and message:find(wanted .. "$"), tostring(message))
end

local function problem(objective) return {dim = 1, bounds = {0, 1}, objective = objective} end

local cases = {}

function cases.ends_a_native_run_with_its_best_point()
  local presser <close> = io.popen("read cue; kill -INT " .. pid, "w")
  local result = st.solve("rastrigin", {evals = 1e15, callback = function(run)
    run:set {callback = false}
    presser:write("now\n"):flush()
  end})
  assert(result.stop == "interrupted" and st.problem("rastrigin"):evaluate(result.x) == result.f)
  assert(st.solve("sphere", {evals = 5}).stop == "evals")
end

function cases.gets_out_of_an_objective_that_hangs_inside_pcall()
  local calls = 0
  local result = coroutine.wrap(st.solve)(problem(function()
    calls = calls + 1
    while calls > 5 do pcall(press) end
    return calls
  end))
  assert(result.stop == "interrupted" and result.evals == 5 and result.f == 1)
end

function cases.is_an_error_in_an_experiment()
  ends_with("interrupted", st.experiment, {solvers = {"pso"}, runs = 1, problems = {
    problem(function()
      press()
      while true do end
    end),
  }})
  assert(st.solve("sphere", {evals = 5}).stop == "evals")
end

function cases.goes_to_lua_when_pressed_twice()
  ends_with("interrupted!", function()
    for _ = 1, 100 do
      st.solve("sphere", {callback = press})
    end
  end)
end

function cases.belongs_to_lua_between_runs()
  st.solve("sphere", {evals = 5})
  ends_with("interrupted!", press)
end

if arg[1] then return cases[arg[1]]() end
for name in pairs(cases) do -- a process each, as Lua's handler serves only once
  assert(os.execute(("timeout -k 1 60 %s %s %s"):format(arg[-1], arg[0], name)), name)
end
