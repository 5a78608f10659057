local st = require "starling"
local core = require "starling.core"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

local abs, cos, exp, pi, sin, sqrt = math.abs, math.cos, math.exp, math.pi, math.sin, math.sqrt

local function sum(x, term, last)
  local total = 0
  for i = 1, last or #x do
    total = total + term(x[i], i)
  end
  return total
end

local function product(x, term)
  local total = 1
  for i = 1, #x do
    total = total * term(x[i], i)
  end
  return total
end

local function squares(x) return sum(x, function(v) return v^2 end) end
local function ripples(x) return sum(x, function(v) return cos(2 * pi * v) end) end

local textbook = {
  sphere = squares,
  rosenbrock = function(x)
    return sum(x, function(v, i) return 100 * (x[i + 1] - v^2)^2 + (v - 1)^2 end, #x - 1)
  end,
  rastrigin = function(x) return squares(x) - 10 * ripples(x) + 10 * #x end,
  griewank = function(x)
    return squares(x) / 4000 - product(x, function(v, i) return cos(v / sqrt(i)) end) + 1
  end,
  ackley = function(x)
    return 20 + exp(1) - 20 * exp(-0.2 * sqrt(squares(x) / #x)) - exp(ripples(x) / #x)
  end,
  schaffer = function(x)
    return 0.5 + (sin(sqrt(squares(x)))^2 - 0.5) / (1 + 0.001 * squares(x))^2
  end,
  schwefel = function(x) return -sum(x, function(v) return v * sin(sqrt(abs(v))) end) end,
  schwefel_1_2 = function(x)
    return sum(x, function(_, i) return sum(x, function(v) return v end, i)^2 end)
  end,
  schwefel_2_21 = function(x) return math.max(table.unpack(tables.map(x, abs))) end,
  schwefel_2_22 = function(x) return sum(x, abs) + product(x, abs) end,
  step = function(x) return sum(x, function(v) return math.floor(v + 0.5)^2 end) end,
  styblinski_tang = function(x)
    return sum(x, function(v) return v^4 - 16 * v^2 + 5 * v end) / #x
  end,
  sinc_peaks = function(x)
    return sin(sqrt(squares(x))) / sqrt(squares(x)) + exp(ripples(x) / 2) - 2.71289
  end,
  penalized = function(x)
    local y = tables.map(x, function(v) return 1 + (v + 1) / 4 end)
    local inner = sum(y, function(v, i)
      return (v - 1)^2 * (1 + 10 * sin(pi * y[i + 1])^2)
    end, #y - 1)
    return pi / #x * (10 * sin(pi * y[1])^2 + inner + (y[#y] - 1)^2) + sum(x, function(v)
      return 100 * math.max(0, abs(v) - 10)^4
    end)
  end,
}

describe("the classic function", function()
  for _, info in ipairs(core.classic_functions) do
    if info.name ~= "quartic" then
      it(info.name .. " is its textbook formula, with the optimum that it states", function()
        check.property(30, function(draw)
          local problem = st.problem(info.name,
            {dim = info.only_dim or draw.integer(info.least_dim, 35)})
          local reach = info.bound * draw.choice {1, 0.1, 1e-3}
          local x = draw.point(problem.dim, -reach, reach)
          check.close(textbook[info.name](x), problem:evaluate(x), 1e-11)
          check.close(problem.optimum, problem:evaluate(tables.filled(info.best_at, problem.dim)))
        end)
      end)
    end
  end

  it("quartic adds fresh uniform noise", function()
    local problem, mean = st.problem("quartic", {dim = 2}), 0
    for _ = 1, 1000 do
      mean = mean + (problem:evaluate({1, 0.5}) - 1.125) / 1000
    end
    assert.near(0.5, mean, 0.04)
  end)

  it("knows no optimum where other bounds hide or beat it", function()
    assert.is_nil(st.problem("sphere", {bounds = {1, 2}}).optimum)
    assert.is_nil(st.problem("schwefel", {bounds = {-900, 900}}).optimum)
    assert.equal(0, st.problem("rosenbrock", {bounds = {{-10, 10}, {0, 2}}}).optimum)
  end)
end)
