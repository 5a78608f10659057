-- Steering a run from outside: when the swarm stops improving, give it fresh points.
local st = require "starling"

local run = st.start({"rastrigin", dim = 10}, {solver = "pso", evals = 100000, seed = 1})
math.randomseed(1)
while not run:done() do
  local before = run:step(20).f
  if run:step(20).f == before and not run:done() then
    local point = run.x
    point[math.random(#point)] = 2 * math.random() - 1
    run:inject({point})
  end
end
print(run:result())
