-- Objectives in Lua, interpreted and compiled, beside the built-in ones: whole PSO runs at D = 30.
-- The compiled problem is made inside the timed call, so tracing and checking count.
package.path = arg[0]:gsub("[^/]*$", "?.lua;", 1) .. package.path
local st = require "starling"
local timing = require "timing"

local cos, exp, sqrt, pi = math.cos, math.exp, math.sqrt, math.pi
local DIM, EVALS = 30, 1000000

local objectives = {}

function objectives.rastrigin(x)
  local sum = 10 * #x
  for i = 1, #x do
    sum = sum + x[i]^2 - 10 * cos(2 * pi * x[i])
  end
  return sum
end

function objectives.ackley(x)
  local squares, cosines = 0, 0
  for i = 1, #x do
    squares, cosines = squares + x[i]^2, cosines + cos(2 * pi * x[i])
  end
  return -20 * exp(-0.2 * sqrt(squares / #x)) - exp(cosines / #x) + 20 + exp(1)
end

function objectives.griewank(x)
  local sum, product = 0, 1
  for i = 1, #x do
    sum, product = sum + x[i]^2 / 4000, product * cos(x[i] / sqrt(i))
  end
  return sum - product + 1
end

timing.row("\nWith " .. st.simd, "interpreted", "compiled", "built in", "speed-up", "of built in")
for _, name in ipairs {"rastrigin", "ackley", "griewank"} do
  local built_in = st.problem(name, {dim = DIM})
  local function in_lua(compile, evals)
    return timing.run({dim = DIM, bounds = {built_in.lower[1], built_in.upper[1]},
      objective = objectives[name], compile = compile}, timing.pso, evals)
  end
  local interpreted, compiled, native = timing.side_by_side(in_lua(false, EVALS // 10),
    in_lua(true, EVALS), timing.run(built_in, timing.pso, EVALS))
  timing.row(name, interpreted, compiled, native, {interpreted / compiled}, {compiled / native})
end

-- The cost of a cosine depends on its argument, so the bare loop gets points from a real run.
local points, calls = {}, 0
local function definition(objective)
  return {dim = DIM, bounds = {-5.12, 5.12}, objective = objective}
end
timing.run(definition(function(x)
  calls = calls + 1
  points[#points + 1] = calls % 499 == 0 and x or nil
  return objectives.rastrigin(x)
end), timing.pso, EVALS // 10)()

local bare, solved = timing.side_by_side(function()
  local began, passes = st.clock(), 500
  for _ = 1, passes do
    for index = 1, #points do
      objectives.rastrigin(points[index])
    end
  end
  return 1e9 * (st.clock() - began) / (passes * #points)
end, timing.run(definition(objectives.rastrigin), timing.pso, EVALS // 10))
timing.row("rastrigin: a bare loop, and a run", bare, solved, {solved / bare})
