local st = require "starling"
local check = require "tests.support.check"
local tables = require "starling.support.tables"

-- A swarm in [-100, 100]^dim whose particle i is told the value values[i], or else i.
local function swarm(options, dim, values)
  local solver = tables.merge({"pso", vmax = 10, start_range = {-1, 1}}, options)
  local run = st.start({dim = dim or 1, bounds = {-100, 100}},
    {solver = solver, iterations = 10, seed = 3})
  local points = run:ask()
  run:tell(tables.map(points, function(_, index) return values and values[index] or index end))
  return run, points
end

local function coast(run)
  local points = run:ask()
  run:tell(tables.filled(1e9, #points))
  return points
end

describe("pso", function()
  local schedules = {
    constant = function() return 0.9 end,
    linear = function(s) return 0.9 - 0.5 * s end,
    concave = function(s) return 0.9 - 0.5 * s^2 end,
    convex = function(s) return 0.9 - 0.5 * (2 * s - s^2) end,
    exponential = function(s) return 0.4 * 2.25^(1 / (1 + 10 * s)) end,
  }
  for name, weight in pairs(schedules) do
    it("follows the " .. name .. " inertia schedule, by name or as a function", function()
      for _, inertia in ipairs {name, weight} do
        local run, speed = swarm({inertia = inertia, c1 = 0, c2 = 0, start_velocity = {1, 1}}), 1
        for k = 0, 9 do
          coast(run)
          speed = speed * weight(k / 10)
          check.close(speed, run:population()[1].velocity[1])
        end
      end
    end)
  end

  it("constricts by Clerc's factor", function()
    local run = swarm({constriction = true, population = 1, start_velocity = {1, 1}})
    coast(run)
    assert.near(0.72984, run:population()[1].velocity[1], 5e-6)
  end)

  it("limits speed to a share of the range", function()
    local run, before = swarm({vmax = 0.01, population = 1, start_velocity = {50, 50}})
    check.close(before[1][1] + 2, coast(run)[1][1])
  end)

  it("treats a wall as its boundary rule says", function()
    for boundary, expected in pairs {
      absorb = {100, 0},
      clamp = {100, 30},
      bounce = {100, -30},
      reflect = {80, -30},
      wrap = {-80, 30},
    } do
      for _, sign in ipairs {1, -1} do
        local run = swarm({
          boundary = boundary,
          inertia = 1,
          population = 1,
          start_range = {90 * sign, 90 * sign},
          start_velocity = {30 * sign, 30 * sign},
        })
        coast(run)
        local particle = run:population()[1]
        check.close(sign * expected[1], particle.x[1])
        check.close(sign * expected[2], particle.velocity[1])
      end
    end
    local redrawn = tables.pluck(
      coast((swarm({boundary = "random", inertia = 1, start_velocity = {500, 500}}))), 1)
    assert.is_true(math.min(table.unpack(redrawn)) < -50 and math.max(table.unpack(redrawn)) < 100)
  end)

  -- With only the social pull, a move is r2 times the way to the leader.
  local social = {inertia = 0, c1 = 0, c2 = 1, population = 9}
  local function factors(from, to, leader)
    return tables.map(from, function(x, d) return (to[d] - x) / (leader[d] - x) end)
  end

  it("follows the best neighbour of its topology", function()
    local values = {5, 6, 7, 8, 1, 9, 4, 3, 2}
    for topology, leaders in pairs {
      global = tables.filled(5, 9),
      ring = {9, 1, 2, 5, 5, 5, 8, 9, 9},
      ["von-neumann"] = {9, 5, 9, 5, 5, 5, 8, 5, 9},
    } do
      local run, before = swarm(tables.merge(social, {topology = topology, factors = "particle"}),
        2, values)
      for index, after in ipairs(coast(run)) do
        if leaders[index] == index then
          assert.same(before[index], after)
        else
          check.close(table.unpack(factors(before[index], after, before[leaders[index]])))
        end
      end
    end
  end)

  it("draws factors per coordinate, particle or swarm", function()
    for scope, expected in pairs {coordinate = 8 * 11, particle = 8, swarm = 1} do
      local run, before = swarm(tables.merge(social, {factors = scope}), 11)
      local after, distinct = coast(run), {}
      for index = 2, 9 do
        for _, factor in ipairs(factors(before[index], after[index], before[1])) do
          assert.is_true(factor >= 0 and factor < 1)
          distinct[("%.7f"):format(factor)] = true
        end
      end
      assert.equal(expected, #tables.keys(distinct))
    end
  end)

  it("draws its factors uniformly", function()
    local run, before = swarm(tables.merge(social, {population = 2}), 8000)
    local counts = tables.filled(0, 8)
    for _, factor in ipairs(factors(before[2], coast(run)[2], before[1])) do
      counts[math.floor(factor * 8) + 1] = counts[math.floor(factor * 8) + 1] + 1
    end
    for _, count in ipairs(counts) do
      assert.near(1000, count, 120)
    end
  end)

  it("can hand a new best to the very next particle", function()
    local run, before = swarm(tables.merge(social, {update = "particle", factors = "particle"}), 2,
      {9, 9, 1})
    local first = run:ask()
    assert.equal(1, #first)
    check.close(table.unpack(factors(before[2], run:tell({0}):ask()[1], first[1])))
  end)

  it("refuses a start range outside the bounds", function()
    check.fails(function()
      swarm({start_range = {200, 300}})
    end, "start_range {200, 300} lies outside")
  end)

  it("solves the sphere", function()
    assert.is_true(st.solve({"sphere", dim = 10},
      {solver = "pso", evals = 20000, seed = 1}).f < 1e-10)
  end)
end)
