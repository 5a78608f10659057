-- Tuning a PID controller on a simulated plant, with at most 5% overshoot.
-- The plant is three equal lags, 1 / (s + 1)^3, behind an actuator that saturates.
local st = require "starling"

local STEP, DURATION, ACTUATOR_LIMIT, FILTER = 0.05, 15, 3, 0.1

-- The response to a unit step: its time-weighted error, and its highest output.
local function simulate(x)
  local gain, integral_time, derivative_time = x.gain, x.integral_time, x.derivative_time
  local always_integrates = st.eq(x.windup, "ignore") -- st.where lets `compile = true` work
  local first, second, output, integral, filtered, cost, peak = 0, 0, 0, 0, 0, 0, 0
  for time = STEP, DURATION, STEP do
    local offset, slope = 1 - output, (output - filtered) / FILTER
    local wanted = gain * (offset + integral / integral_time - derivative_time * slope)
    local drive = math.max(-ACTUATOR_LIMIT, math.min(ACTUATOR_LIMIT, wanted))
    integral = integral + st.where(st.any(always_integrates, st.eq(drive, wanted)), STEP * offset,
      0)
    filtered = filtered + STEP * slope
    output = output + STEP * (second - output)
    second = second + STEP * (first - second)
    first = first + STEP * (drive - first)
    cost, peak = cost + STEP * time * math.abs(offset), math.max(peak, output)
  end
  return cost, peak
end

return {
  variables = {
    {name = "gain", 0.1, 20, scale = "log"},
    {name = "integral_time", 0.1, 20, scale = "log"},
    {name = "derivative_time", 0, 3},
    {name = "windup", choices = {"ignore", "hold"}}, -- what the integral does at saturation
  },
  objective = function(x) return (simulate(x)) end,
  constraints = function(x) return {select(2, simulate(x)) - 1.05} end,
}
