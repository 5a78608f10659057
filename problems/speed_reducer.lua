-- The lightest gearbox within limits on the stress and deflection of its teeth and shafts.
-- From J. Golinski, Journal of Mechanisms 5(3), 1970.
local function shaft_stress(x, span, diameter, torque)
  return math.sqrt((745 * span / (x.module * x.teeth))^2 + torque) / (0.1 * diameter^3)
end

return {
  variables = {
    {name = "face", 2.6, 3.6}, -- width of the gears
    {name = "module", 0.7, 0.8},
    {name = "teeth", 17, 28, type = "integer"},
    {name = "span1", 7.3, 8.3}, -- of each shaft, between its bearings
    {name = "span2", 7.3, 8.3},
    {name = "shaft1", 2.9, 3.9}, -- diameters
    {name = "shaft2", 5.0, 5.5},
  },
  objective = function(x)
    return 0.7854 * x.face * x.module^2 * (3.3333 * x.teeth^2 + 14.9334 * x.teeth - 43.0934)
      - 1.508 * x.face * (x.shaft1^2 + x.shaft2^2) + 7.4777 * (x.shaft1^3 + x.shaft2^3)
      + 0.7854 * (x.span1 * x.shaft1^2 + x.span2 * x.shaft2^2)
  end,
  constraints = function(x)
    local pitch = x.module * x.teeth
    return {
      27 / (x.face * x.module * pitch) - 1, -- bending of the teeth
      397.5 / (x.face * pitch^2) - 1, -- their surface stress
      1.93 * x.span1^3 / (pitch * x.shaft1^4) - 1, -- deflection of the shafts
      1.93 * x.span2^3 / (pitch * x.shaft2^4) - 1,
      shaft_stress(x, x.span1, x.shaft1, 16.9e6) / 1100 - 1,
      shaft_stress(x, x.span2, x.shaft2, 157.5e6) / 850 - 1,
      pitch / 40 - 1, -- the rest are proportions
      5 * x.module / x.face - 1,
      x.face / (12 * x.module) - 1,
      (1.5 * x.shaft1 + 1.9) / x.span1 - 1,
      (1.1 * x.shaft2 + 1.9) / x.span2 - 1,
    }
  end,
  optimum = 2994.471066,
}
