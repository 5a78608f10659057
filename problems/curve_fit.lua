-- Fitting a damped oscillation to readings, by least squares.
-- The readings are simulated: amplitude 2.5, decay 0.35, frequency 1.9, phase 0.6 and offset 0.4,
-- with noise of 0.03. Each wrong frequency is a local minimum, which traps a gradient method.
local readings = {
  {0.0, 2.465}, {0.5, 0.458}, {1.0, -1.025}, {1.5, -0.999}, {2.0, 0.046},
  {2.5, 1.033}, {3.0, 1.322}, {3.5, 0.791}, {4.0, 0.193}, {4.5, -0.119},
  {5.0, 0.037}, {5.5, 0.414}, {6.0, 0.665}, {6.5, 0.651}, {7.0, 0.466},
  {7.5, 0.349}, {8.0, 0.274}, {8.5, 0.288}, {9.0, 0.450}, {9.5, 0.469},
}

local function model(x, time)
  return x.amplitude * math.exp(-x.decay * time) * math.cos(x.frequency * time + x.phase) + x.offset
end

return {
  variables = {
    {name = "amplitude", 0, 10},
    {name = "decay", 0.001, 10, scale = "log"}, -- its size is unknown, so search each decade alike
    {name = "frequency", 0.1, 6},
    {name = "phase", -math.pi, math.pi},
    {name = "offset", -5, 5},
  },
  objective = function(x)
    local squares = 0
    for _, reading in ipairs(readings) do
      squares = squares + (model(x, reading[1]) - reading[2])^2
    end
    return math.sqrt(squares / #readings)
  end,
}
