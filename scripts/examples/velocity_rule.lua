-- A velocity rule of your own, with a third pull towards the mean of the personal bests, and
-- restarts for particles that have stopped gaining.
local st = require "starling"
local random = math.random

local function mean_best(swarm)
  local mean = {}
  for i = 1, swarm:size() do
    for d, value in ipairs((swarm:best(i))) do
      mean[d] = (mean[d] or 0) + value / swarm:size()
    end
  end
  return mean
end

st.define_solver("three-pulls", {
  options = {population = 20, inertia = 0.6, pull = 1.1, patience = 30},
  run = function(evaluate, search)
    local options, idle = search.options, {}
    local swarm = search:swarm(options.population)
    while true do
      evaluate(swarm)
      local mean, best, _, leader = mean_best(swarm), swarm:best()
      for i = 1, swarm:size() do
        idle[i] = swarm:gain(i) > 0 and 0 or (idle[i] or 0) + 1
        if idle[i] > options.patience and i ~= leader then
          swarm:restart(i, search:random_point())
          idle[i] = 0
        else
          local x, v, own = swarm:particle(i), swarm:velocity(i), swarm:best(i)
          for d = 1, search.dim do
            v[d] = options.inertia * v[d] + options.pull * (random() * (own[d] - x[d])
              + random() * (best[d] - x[d]) + random() * (mean[d] - x[d]))
            x[d] = x[d] + v[d]
          end
          swarm:set(i, x, v)
        end
      end
    end
  end,
})

local solver = {"three-pulls", inertia = function(share) return 0.8 - 0.4 * share end}
print(st.solve({"ackley", dim = 10}, {solver = solver, evals = 10000, seed = 1}))
