-- A solver as a plain loop: a (1 + lambda) evolution strategy.
-- Budgets, seeds and experiments come free.
local st = require "starling"

st.define_solver("climber", {
  options = {children = 8, step = 0.3},
  run = function(evaluate, search)
    local parent, step = search:random_point(), search.options.step
    local value = evaluate({parent})[1]
    while true do
      local children = {}
      for i = 1, search.options.children do
        children[i] = {}
        for d = 1, search.dim do
          local moved = parent[d]
            + step * (search.upper[d] - search.lower[d]) * (math.random() - 0.5)
          children[i][d] = math.max(search.lower[d], math.min(moved, search.upper[d]))
        end
      end
      local before = value
      for i, f in ipairs(evaluate(children)) do
        if f < value then parent, value = children[i], f end
      end
      step = step * (value < before and 1.1 or 0.7)
    end
  end,
})

print(st.experiment {
  solvers = {"pso", st.sweep("climber", {children = {4, 16}})},
  problems = {{"sphere", dim = 10}, {"rastrigin", dim = 10}},
  runs = 10, evals = 5000,
}:compare())
