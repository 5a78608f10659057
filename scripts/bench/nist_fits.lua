-- The 27 nonlinear regressions of NIST's Statistical Reference Datasets: their models, and a reader
-- for their files. The models take arrays, so that a fit costs little.
local st = require "starling"

local exp, sin, cos, atan, pi = st.array.exp, st.array.sin, st.array.cos, st.array.atan, math.pi

---@class NistFit
---@field name string
---@field starts number[][] the farther, and then the nearer
---@field parameters number[] certified, as are the next two
---@field standard_errors number[]
---@field squares number
---@field residuals fun(b: number[]): Array

local function saturation(b, x) return b[1] * (1 - exp(-b[2] * x)) end
local function chwirut(b, x) return exp(-b[1] * x) / (b[2] + b[3] * x) end

local function peak(x, height, centre, width)
  local distance = (x - centre) / width
  return height * exp(-distance * distance)
end

local function two_peaks(b, x)
  return b[1] * exp(-b[2] * x) + peak(x, b[3], b[4], b[5]) + peak(x, b[6], b[7], b[8])
end

local function three_decays(b, x)
  return b[1] * exp(-b[2] * x) + b[3] * exp(-b[4] * x) + b[5] * exp(-b[6] * x)
end

local function cubic_ratio(b, x)
  return (b[1] + x * (b[2] + x * (b[3] + x * b[4]))) / (1 + x * (b[5] + x * (b[6] + x * b[7])))
end

local function cycle(x, period, even, odd)
  local angle = 2 * pi / period * x
  return even * cos(angle) + odd * sin(angle)
end

local models = {
  Bennett5 = function(b, x) return b[1] * (b[2] + x)^(-1 / b[3]) end,
  BoxBOD = saturation,
  Chwirut1 = chwirut,
  Chwirut2 = chwirut,
  DanWood = function(b, x) return b[1] * x^b[2] end,
  ENSO = function(b, x)
    return b[1] + cycle(x, 12, b[2], b[3]) + cycle(x, b[4], b[5], b[6]) + cycle(x, b[7], b[8], b[9])
  end,
  Eckerle4 = function(b, x) return peak(x, b[1] / b[2], b[3], math.sqrt(2) * b[2]) end,
  Gauss1 = two_peaks,
  Gauss2 = two_peaks,
  Gauss3 = two_peaks,
  Hahn1 = cubic_ratio,
  Kirby2 = function(b, x) return (b[1] + x * (b[2] + x * b[3])) / (1 + x * (b[4] + x * b[5])) end,
  Lanczos1 = three_decays,
  Lanczos2 = three_decays,
  Lanczos3 = three_decays,
  MGH09 = function(b, x) return b[1] * x * (x + b[2]) / (x * (x + b[3]) + b[4]) end,
  MGH10 = function(b, x) return b[1] * exp(b[2] / (x + b[3])) end,
  MGH17 = function(b, x) return b[1] + b[2] * exp(-b[4] * x) + b[3] * exp(-b[5] * x) end,
  Misra1a = saturation,
  Misra1b = function(b, x) return b[1] * (1 - (1 + b[2] * x / 2)^-2) end,
  Misra1c = function(b, x) return b[1] * (1 - (1 + 2 * b[2] * x)^-0.5) end,
  Misra1d = function(b, x) return b[1] * b[2] * x / (1 + b[2] * x) end,
  Nelson = function(b, time, heat) return b[1] - b[2] * time * exp(-b[3] * heat) end,
  Rat42 = function(b, x) return b[1] / (1 + exp(b[2] - b[3] * x)) end,
  Rat43 = function(b, x) return b[1] / (1 + exp(b[2] - b[3] * x))^(1 / b[4]) end,
  Roszman1 = function(b, x) return b[1] - b[2] * x - atan(b[3] / (x - b[4])) / pi end,
  Thurber = cubic_ratio,
}

-- Lines of numbers, as columns.
local function columns_of(text, line_pattern)
  local columns = {}
  for line in text:gmatch(line_pattern) do
    local index = 0
    for word in line:gmatch("%S+") do
      index = index + 1
      columns[index] = columns[index] or {}
      table.insert(columns[index], tonumber(word) + 0.0)
    end
  end
  return columns
end

local function read_fit(folder, name)
  local file <close> = assert(io.open(("%s/nist/%s.dat"):format(folder, name)))
  local text = file:read("a")
  local certified = columns_of(text, "\n +b%d+ = ([^\n]+)")
  local data = columns_of(text:match("\nData: +y [^\n]*(.*)"), "[^\n]+")

  local y, x, second_x = st.array(data[1]), st.array(data[2]), data[3] and st.array(data[3])
  if name == "Nelson" then y = st.array.log(y) end -- Its model is of log y.
  return {
    name = name,
    starts = {certified[1], certified[2]},
    parameters = certified[3],
    standard_errors = certified[4],
    squares = tonumber(text:match("Residual Sum of Squares: +(%S+)")),
    residuals = function(b) return models[name](b, x, second_x) - y end,
  }
end

---@param folder string it has the files in nist/
---@return NistFit[]
return function(folder)
  local fits = {}
  for name in pairs(models) do
    table.insert(fits, read_fit(folder, name))
  end
  table.sort(fits, function(a, b) return a.name < b.name end)
  return fits
end
