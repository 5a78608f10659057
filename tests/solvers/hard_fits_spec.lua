-- Fits whose sizes are far from 1, or whose guess is missing or a little off.
local st = require "starling"
local tables = require "starling.support.tables"

local SEEDS, READINGS = 5, 24

-- Gives the residuals, and a sum of squares that only a point near the truth can reach.
local function data(model, truth, from, to, scatter)
  local times, readings, squares = {}, {}, 0
  for index = 1, READINGS do
    local miss = scatter * math.sin(index * index)
    times[index] = from + (to - from) * (index - 1) / (READINGS - 1)
    readings[index] = model(truth, times[index]) + miss
    squares = squares + miss^2
  end

  return function(p)
    return tables.map(times, function(t, index) return model(p, t) - readings[index] end)
  end, squares
end

local function assert_fits(definition, evals, residuals, target)
  local problem, misses = st.problem(tables.merge(definition, {residuals = residuals})), {}
  for seed = 1, SEEDS do
    local result = st.solve(problem, {evals = evals, seed = seed, target = target})
    if result.f > target then misses[#misses + 1] = result.f end
  end
  assert.is_true(#misses <= 1, table.concat(misses, " "))
end

local function peak(size, position, width, t)
  return size * math.exp(-((t - position) / width)^2 / 2)
end

local function peak_on_floor(p, t) return peak(p[1], p[2], p[3], t) + p[4] end
local function line(p, t) return p[1] + p[2] * t end

describe("auto fits", function()
  it("a dip whose guess is several widths off", function()
    local function dip(p, t) return p[1] / (1 + ((t - p[2]) / p[3])^2) + p[4] end
    assert_fits({guess = {-1, 1.44e9, 4e6, 2}}, 1500,
      data(dip, {-0.5, 1.42e9, 3e6, 2}, 1.39e9, 1.45e9, 0.01))
  end)

  it("a narrow peak far from 0, without a guess", function()
    assert_fits({dim = 4}, 10000, data(peak_on_floor, {80, 589, 2, 10}, 575, 605, 1))
  end)

  it("two peaks without a guess", function()
    local function peaks(p, t) return peak(p[1], p[3], p[5], t) + peak(p[2], p[4], p[6], t) end
    assert_fits({dim = 6}, 30000, data(peaks, {4, 7, 310, 380, 15, 11}, 260, 430, 0.1))
  end)

  it("a decay of nanoseconds without a guess", function()
    local function decay(p, t) return p[1] * math.exp(-t / p[2]) + p[3] end
    assert_fits({dim = 3}, 10000, data(decay, {50, 7e-9, 3}, 0, 3e-8, 0.2))
  end)

  it("a peak at a time stamp", function()
    local stamp = 1.7e9
    assert_fits({guess = {1, stamp + 2, 4, 0}}, 200,
      data(peak_on_floor, {5, stamp, 3, 1}, stamp - 12, stamp + 11, 0.01))
  end)

  it("a line in six evaluations", function()
    assert_fits({dim = 2}, 6, data(line, {3, 2}, 1, 8, 1))
  end)

  it("a line of any steepness, and does not call that a runaway", function()
    for _, size in ipairs {1e6, 1e12, 1e17, 6e23, -1e60} do
      local residuals, squares = data(line, {size, 2 * size}, 1, 8, size / 100)
      local result = st.solve({dim = 2, residuals = residuals}, {evals = 300, seed = 1})
      assert.is_true(result.f <= squares, tostring(size))
      assert.is_nil(result.notes)
    end
  end)

  it("a huge slope beside an ordinary intercept", function()
    assert_fits({dim = 2}, 300, data(line, {3, 6e23}, 0, 1e-23, 0.01))
  end)
end)

describe("sqp", function()
  it("shortens its differences beside a large offset", function()
    local offset = 7e8
    local result = st.solve({guess = {offset - 3, offset + 5}, objective = function(x)
      return 100 * (x[2] - offset - (x[1] - offset)^2)^2 + (x[1] - offset - 1)^2
    end}, {solver = "sqp", evals = 600, seed = 1})
    assert.is_true(result.f < 1e-6, tostring(result.f))
  end)

  it("probes farther where it sees no change", function()
    local result = st.solve({dim = 1, objective = function(x) return (x[1] / 6e23 - 1)^2 end},
      {solver = "sqp", evals = 100, seed = 1})
    assert.is_true(result.f < 1e-12, tostring(result.f))
  end)
end)
