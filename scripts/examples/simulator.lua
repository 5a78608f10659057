-- A program as the objective, on two workers. It reads "width depth wood" and prints the cost and
-- one constraint. It fails for part of the box, which does no harm.
local st = require "starling"

local SIMULATOR = [[
  $2 > 8 * $1 { print "buckled" > "/dev/stderr"; exit 1 }
  { oak = $3 == "oak"; print $1 * $2 * (oak ? 3 : 2), 600 / ($1 * $2 * $2) - (oak ? 2 : 1) }]]

print(st.solve({
  name = "joist",
  variables = {
    {name = "width", 1, 10}, {name = "depth", 5, 30}, {name = "wood", choices = {"pine", "oak"}},
  },
  command = {"awk", SIMULATOR},
  constraints = 1,
  timeout = 5,
}, {solver = {"auto", batch_size = 2}, workers = 2, evals = 150, max_failures = 50, seed = 2}))
