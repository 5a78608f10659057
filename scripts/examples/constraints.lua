-- Named, integer and categorical variables, with a constraint: the cheapest tank that holds 2 m^3.
local st = require "starling"

local price = {steel = 40, aluminium = 55, brass = 90} -- per square metre of a 1 mm sheet
local strength = {steel = 1, aluminium = 0.6, brass = 0.8}

print(st.solve({
  name = "tank",
  variables = {
    {name = "radius", 0.1, 2},
    {name = "height", 0.1, 5},
    {name = "sheet", 1, 8, type = "integer"}, -- millimetres
    {name = "metal", choices = {"steel", "aluminium", "brass"}},
  },
  objective = function(x)
    return 2 * math.pi * x.radius * (x.radius + x.height) * x.sheet * price[x.metal]
  end,
  constraints = function(x)
    return {
      2 - math.pi * x.radius^2 * x.height,
      3 * x.radius * x.height - x.sheet * strength[x.metal],
    }
  end,
}, {evals = 20000, seed = 1}))
