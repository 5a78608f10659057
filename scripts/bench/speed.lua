-- Starling's speed on one thread, beside pagmo. `make bench` builds the peer and runs this.
-- The two sides take turns, and each figure is the median of its rounds.
local st = require "starling"
local program = require "starling.support.program"

local pagmo_program = assert(arg[1], "usage: starling speed.lua PAGMO_PROGRAM")
local DIM, PARTICLES, ITERATIONS, ROUNDS, SECONDS = 30, 40, 5000, 5, 0.05

local function pagmo(...)
  local arguments = {pagmo_program}
  for index, argument in ipairs {...} do
    arguments[index + 1] = tostring(argument)
  end
  local output, failure = program.run(arguments)
  return assert(not failure and tonumber(output), output)
end

local function median(values)
  table.sort(values)
  return values[(#values + 1) // 2]
end

local function side_by_side(first, second)
  local firsts, seconds = {}, {}
  for round = 1, ROUNDS do
    firsts[round], seconds[round] = first(), second()
  end
  return median(firsts), median(seconds)
end

local function time_pso(problem)
  local solver = {
    "pso", population = PARTICLES, inertia = 0.7298, c1 = 1.49618, c2 = 1.49618, vmax = 0.5,
  }
  local began = st.clock()
  local result = st.solve(problem, {solver = solver, iterations = ITERATIONS, seed = 1,
    progress = false})
  return 1e9 * (st.clock() - began) / result.evals
end

local function random_points(bound)
  local points = {}
  for index = 1, PARTICLES do
    points[index] = {}
    for d = 1, DIM do
      points[index][d] = bound * (2 * math.random() - 1)
    end
  end
  return points
end

local function time_batches(problem, points)
  local repeats = math.ceil(SECONDS / problem._evaluator:time(points, 10) * 10)
  return 1e9 * problem._evaluator:time(points, repeats) / (repeats * #points)
end

local function lua_rastrigin(x)
  local sum = 10 * #x
  for i = 1, #x do
    sum = sum + x[i]^2 - 10 * math.cos(2 * math.pi * x[i])
  end
  return sum
end

-- The cost of a cosine depends on its argument, so the bare loop gets points from a real run.
local function visited_points()
  local points, calls = {}, 0
  time_pso {dim = DIM, bounds = {-5.12, 5.12}, objective = function(x)
    calls = calls + 1
    points[#points + 1] = calls % 997 == 0 and x or nil
    return lua_rastrigin(x)
  end}
  return points
end

local function time_bare_loop(points)
  local began, passes = st.clock(), 1000
  for _ = 1, passes do
    for index = 1, #points do
      lua_rastrigin(points[index])
    end
  end
  return 1e9 * (st.clock() - began) / (passes * #points)
end

local function report(label, peer, ours)
  print(("%-28s %9.0f %9.1f %7.1fx"):format(label, peer, ours, peer / ours))
end

math.randomseed(1)
print(("Nanoseconds per evaluation at D = %d, with %s kernels\n"):format(DIM, st.simd))
print(("%-28s %9s %9s %8s"):format("", "pagmo", "Starling", "ratio"))
report("PSO on Rastrigin", side_by_side(
  function() return pagmo("pso", DIM, PARTICLES, ITERATIONS) end,
  function() return time_pso {"rastrigin", dim = DIM} end))

local peer_logs, our_logs, peer_total, our_total = 0, 0, 0, 0
for number = 1, 28 do
  local problem, points = st.problem("cec2013/f" .. number, {dim = DIM}), random_points(100)
  local peer, ours = side_by_side(
    function() return pagmo("cec", number, DIM, PARTICLES, SECONDS) end,
    function() return time_batches(problem, points) end)
  report(problem.name, peer, ours)
  peer_logs, our_logs = peer_logs + math.log(peer), our_logs + math.log(ours)
  peer_total, our_total = peer_total + peer, our_total + ours
end
report("CEC2013, geometric mean", math.exp(peer_logs / 28), math.exp(our_logs / 28))
report("CEC2013, total", peer_total, our_total)

local points = visited_points()
local bare, solved = side_by_side(
  function() return time_bare_loop(points) end,
  function() return time_pso {dim = DIM, bounds = {-5.12, 5.12}, objective = lua_rastrigin} end)
print(("\nRastrigin in Lua: %.0f in a bare loop, %.0f in a whole PSO run, %.2fx"):format(bare,
  solved, solved / bare))
