-- The cheapest welded cantilever that carries its load without yielding, buckling or sagging.
-- In the form of C. A. Coello Coello, Computers in Industry 41(2), 2000.
local LOAD, SPAN, YOUNG, RIGIDITY = 6000, 14, 30e6, 12e6

local function weld_shear(x)
  local reach = math.sqrt(x.length^2 / 4 + ((x.weld + x.height) / 2)^2)
  local throat = math.sqrt(2) * x.weld * x.length
  local inertia = 2 * throat * (x.length^2 / 12 + ((x.weld + x.height) / 2)^2)
  local direct, twisting = LOAD / throat, LOAD * (SPAN + x.length / 2) * reach / inertia
  return math.sqrt(direct^2 + direct * twisting * x.length / reach + twisting^2)
end

local function buckling_load(x)
  local stiffness = 4.013 * YOUNG * x.height * x.width^3 / 6 / SPAN^2
  return stiffness * (1 - x.height / (2 * SPAN) * math.sqrt(YOUNG / (4 * RIGIDITY)))
end

local function bar_cost(x) return 0.04811 * x.height * x.width * (SPAN + x.length) end

return {
  variables = {
    {name = "weld", 0.1, 2}, -- thickness of the weld, in inches
    {name = "length", 0.1, 10}, -- of the weld
    {name = "height", 0.1, 10}, -- of the bar
    {name = "width", 0.1, 2},
  },
  objective = function(x) return 1.10471 * x.weld^2 * x.length + bar_cost(x) end,
  constraints = function(x)
    return {
      weld_shear(x) / 13600 - 1,
      6 * LOAD * SPAN / (x.width * x.height^2) / 30000 - 1, -- bending stress
      x.weld - x.width,
      (0.10471 * x.weld^2 + bar_cost(x)) / 5 - 1,
      0.125 - x.weld,
      4 * LOAD * SPAN^3 / (YOUNG * x.height^3 * x.width) / 0.25 - 1, -- sag
      1 - buckling_load(x) / LOAD,
    }
  end,
  optimum = 1.724852309,
}
