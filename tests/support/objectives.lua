-- Small problems that the specs share, and pieces to make others from.
local tables = require "starling.support.tables"

local objectives = {}

function objectives.bowl(x)
  local sum = 0
  for i = 1, #x do
    sum = sum + (x[i] - i / 10)^2
  end
  return sum
end

function objectives.dot(a, b)
  local sum = 0
  for index = 1, #a do
    sum = sum + a[index] * b[index]
  end
  return sum
end

-- Standard normal noise, from two draws of math.random.
function objectives.normal()
  return math.sqrt(-2 * math.log(1 - math.random())) * math.cos(2 * math.pi * math.random())
end

function objectives.problem(fields)
  return tables.merge({objective = objectives.bowl, dim = 3, bounds = {-5, 5}}, fields)
end

-- A problem, and the list of {x, f} that it has been asked for.
function objectives.recorded(fields)
  local problem, log = objectives.problem(fields), {}
  local objective = problem.objective
  problem.objective = function(x)
    local f = objective(x)
    log[#log + 1] = {x = x, f = f}
    return f
  end
  return problem, log
end

-- A result without what depends on the clock.
function objectives.timeless(result)
  return tables.merge(result, {seconds = 0})
end

return objectives
