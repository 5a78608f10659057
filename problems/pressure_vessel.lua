-- The cheapest pressure vessel of a given volume, from plates in sixteenths of an inch.
-- From E. Sandgren, Journal of Mechanical Design 112(2), 1990.
local PLATE, VOLUME = 0.0625, 1296000

return {
  variables = {
    {name = "shell", 1, 99, type = "integer"}, -- thickness, in plates
    {name = "head", 1, 99, type = "integer"},
    {name = "radius", 10, 200},
    {name = "length", 10, 200},
  },
  objective = function(x)
    local shell, head, radius, length = PLATE * x.shell, PLATE * x.head, x.radius, x.length
    return 0.6224 * shell * radius * length + 1.7781 * head * radius^2
      + 3.1661 * shell^2 * length + 19.84 * shell^2 * radius
  end,
  constraints = function(x)
    return {
      0.0193 * x.radius - PLATE * x.shell,
      0.00954 * x.radius - PLATE * x.head,
      1 - math.pi * x.radius^2 * (x.length + 4 / 3 * x.radius) / VOLUME,
    }
  end,
  optimum = 6059.714335,
}
