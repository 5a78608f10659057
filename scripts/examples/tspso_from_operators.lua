-- TSPSO rebuilt from its native parts, beside the original.
local st = require "starling"
local ops, sqrt, sin, pi = st.operators, math.sqrt, math.sin, math.pi

st.define_solver("tspso-lua", {
  options = {population = 40},
  run = function(evaluate, search)
    local size = search.options.population
    local swarm, moves = search:swarm(size, {vmax = 0.1}), {}
    evaluate(swarm)
    for i = 1, size do -- the first iteration only moves
      moves[i] = {particle = i, inertia = 0.9, c1 = 2, c2 = 0.8}
      evaluate(ops.move(swarm, moves[i]), i < size)
    end
    while true do
      local share = search:share()
      local mutation = {towards_best = share > 0.5}
      for i, move in ipairs(moves) do
        evaluate(ops.move(swarm, move), true) -- true: the iteration goes on

        local rate = 1 / sqrt(swarm:variance() + swarm:gain(i)^2 + 1)
        local shift = share * sin(rate * pi / 2)
        move.inertia, move.c1, move.c2 = 0.9 - 0.5 * rate, 2 * (1 - shift), 0.8 * (1 + shift)

        ops.reconstruct(swarm) -- divides the swarm, and rebuilds its inferior particles
        evaluate(ops.mutate(swarm, nil, mutation), i < size) -- the superior ones
      end
    end
  end,
})

-- a benchmark requires this file for the solver alone
if ... == "tspso_from_operators" then return end

print(st.experiment {
  solvers = {"tspso", "tspso-lua"},
  problems = {"rastrigin", "rosenbrock"},
  runs = 10, evals = 40000,
}:compare())
