-- A new solver from three papers' parts: SA-CPSO's annealed leader, IPSO's chaotic pulls and
-- TFVNS-PSO's search around the best point.
local st = require "starling"
local ops = st.operators

st.define_solver("annealed-mix", {
  options = {population = 20, cooling = 0.95},
  run = function(evaluate, search)
    local swarm, chaos = search:swarm(search.options.population), ops.chaos()
    evaluate(swarm)
    local temperature = math.sqrt(swarm:variance())
    while true do
      local first, second = chaos()
      evaluate(ops.move(swarm, {leader = ops.annealed_leader(swarm, temperature), c1 = 1 + first,
        c2 = 1 + second}), true)
      local _, before = swarm:best()
      evaluate(ops.mix(swarm), true)
      local _, after = swarm:best()
      evaluate(after < before and ops.mix(swarm) or ops.redraw(swarm, {redraw = "segment"}))
      temperature = temperature * search.options.cooling
    end
  end,
})

print(st.experiment {
  solvers = {"annealed-mix", "sacpso", "tfvns"},
  problems = {"rastrigin", "ackley", "schwefel"},
  runs = 10, evals = 30000,
}:compare())
