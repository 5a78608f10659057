-- A program as the objective, on two workers. This one fails for part of the box, which does no
-- harm.
local st = require "starling"

print(st.solve({
  name = "simulator",
  command = {
    "awk",
    '$1 < -2 { print "diverged" > "/dev/stderr"; exit 1 } { print ($1 - 1)^2 + $2^2 }',
  },
  timeout = 5,
  dim = 2, bounds = {-3, 3},
}, {evals = 150, workers = 2, seed = 2}))
