-- A swarm for several objectives: its particles follow leaders from its Pareto archive.
local st = require "starling"
local ops = st.operators

st.define_solver("archive-swarm", {
  several_objectives = true,
  run = function(evaluate, search)
    local swarm = search:swarm(100, {vmax = 0.5})
    evaluate(swarm)
    -- a solver may also stop by returning
    while #ops.archive(swarm) < 100 or search:share() < 0.5 do
      evaluate(ops.move(swarm, {inertia = 0.6, c1 = 2, c2 = 2, boundary = "clamp"}))
    end
  end,
})

local result = st.solve("zdt3", {solver = "archive-swarm", evals = 20000, seed = 1})
print(result)
print(st.plot.front(result))
