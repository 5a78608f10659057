-- The lightest tension spring that meets limits on deflection, stress, surge and size.
-- From J. S. Arora, Introduction to Optimum Design, 1989.
return {
  variables = {
    {name = "wire", 0.05, 2}, -- diameter
    {name = "coil", 0.25, 1.3}, -- mean diameter
    {name = "turns", 2, 15},
  },
  objective = function(x) return (x.turns + 2) * x.coil * x.wire^2 end,
  constraints = function(x)
    local wire, coil, turns = x.wire, x.coil, x.turns
    local shear = (4 * coil^2 - wire * coil) / (12566 * (coil * wire^3 - wire^4))
    return {
      1 - coil^3 * turns / (71785 * wire^4), -- deflection
      shear + 1 / (5108 * wire^2) - 1,
      1 - 140.45 * wire / (coil^2 * turns), -- surge frequency
      (wire + coil) / 1.5 - 1, -- outer diameter
    }
  end,
  optimum = 0.012665233,
}
