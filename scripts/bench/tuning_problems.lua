-- Problems that look like tuning a model or a simulator: mixed variables, some that hardly matter,
-- plateaus, failures, constraints and a little roughness. Each instance has its best setting
-- elsewhere, with a value of about 0.
local FOLDER = debug.getinfo(1, "S").source:match("^@(.-)[^/]*$")

local function drawing(instance)
  local state = instance * 7919 + 1
  return function(low, high)
    state = state * 6364136223846793005 + 1442695040888963407
    return low + (high - low) * (state >> 11) / 2^53
  end
end

-- From 0 to 1. It is the same at the same point, and unrelated at any other.
local function roughness(...)
  local sum = 0
  for index, value in ipairs {...} do
    sum = sum + math.sin(1e4 * index * value)
  end
  return 43758.5453 * sum % 1
end

local function decades(value, best)
  return math.log(value / best, 10)
end

local function levels_off(value)
  return value / (1 + value)
end

local makers = {}

-- The rate and the number of trees make up for each other.
function makers.boosting(draw)
  local rate, depth, share = 10^draw(-2.5, -0.7), math.floor(draw(3, 11)), draw(0.4, 1)
  local product, penalty, best = rate * 10^draw(1.7, 3), 10^draw(-3, 1), math.floor(draw(1, 4))
  return {
    variables = {
      {name = "rate", 1e-3, 1, scale = "log"},
      {name = "trees", 10, 2000, type = "integer", scale = "log"},
      {name = "depth", 1, 12, type = "integer"},
      {name = "share", 0.2, 1},
      {name = "penalty", 1e-4, 100, scale = "log"},
      {name = "bins", 16, 512, type = "integer"},
      {name = "method", choices = {1, 2, 3}},
    },
    objective = function(x)
      local fit = decades(x.rate * x.trees, product) + 0.1 * (x.depth - depth)
      local loss = (fit < 0 and 1 or 0.3) * fit^2 + 0.1 * decades(x.rate, rate)^2
        + 0.01 * (x.depth - depth)^2 + 0.4 * (x.share - share)^2
        + 0.05 * levels_off(decades(x.penalty, penalty)^2) + 0.06 * ((x.method - best) % 3)
      return levels_off(loss) + 0.003 * roughness(x.rate, x.share, x.bins)
    end,
  }
end

-- Each optimiser has its own best rate, and training fails well above that. Memory is limited.
function makers.network(draw)
  local rates, offsets, costs = {}, {}, {}
  local optimiser, activation = math.floor(draw(1, 5)), math.floor(draw(1, 6))
  for index = 1, 5 do
    rates[index] = 10^draw(-4, -1.5)
    offsets[index] = index == optimiser and 0 or draw(0.05, 0.3)
    costs[index] = index == activation and 0 or draw(0.02, 0.2)
  end
  local dropout, decay, width = draw(0, 0.5), 10^draw(-6, -3), math.floor(2^draw(6, 9))
  return {
    variables = {
      {name = "rate", 1e-5, 1, scale = "log"},
      {name = "optimiser", choices = {1, 2, 3, 4}},
      {name = "activation", choices = {1, 2, 3, 4, 5}},
      {name = "layers", 1, 8, type = "integer"},
      {name = "width", 16, 1024, type = "integer", scale = "log"},
      {name = "dropout", 0, 0.8},
      {name = "decay", 1e-7, 0.1, scale = "log"},
      {name = "batch", 8, 512, type = "integer", scale = "log"},
    },
    objective = function(x)
      local pace = decades(x.rate, rates[x.optimiser]) - 0.5 * decades(x.batch, 64)
      if pace > 1.5 then return 0 / 0 end
      local lack = math.max(0, decades(3 * width^2, x.layers * x.width^2))
      local loss = 0.3 * pace^2 + offsets[x.optimiser] + costs[x.activation] + 0.2 * lack
        + 0.01 * (x.layers - 3)^2 + (x.dropout - dropout)^2
        + 0.05 * math.max(0, decades(x.decay, decay))^2
      return levels_off(loss) + 0.005 * roughness(x.rate, x.dropout)
    end,
    constraints = function(x) return {x.layers * x.width^2 / (3.5 * width^2) - 1} end,
  }
end

-- Five constants of a cooling curve with a ripple, read through a solver's rounding.
function makers.calibration(draw)
  local truth = {draw(1, 9), 10^draw(-1.5, 0), draw(0.3, 2), draw(0.5, 2.5), draw(-3, 3)}
  local function curve(p, time)
    return p[1] * math.exp(-p[2] * time) + p[3] * math.sin(p[4] * time) / (1 + time) + p[5]
  end
  return {
    variables = {{0, 10}, {0.01, 3, scale = "log"}, {0, 3}, {0.2, 3}, {-5, 5}},
    objective = function(x)
      local squares = 0
      for time = 0, 10, 0.5 do
        squares = squares + (curve(x, time) - curve(truth, time))^2 / 21
      end
      return math.sqrt(squares) * (1 + 0.02 * roughness(x[1], x[2])) / 3
    end,
  }
end

-- Four wells in six real variables, of which one is the deepest.
function makers.wells(draw)
  local wells = {}
  for index, depth in ipairs {1, 0.8, 0.6, 0.5} do
    wells[index] = {depth = depth}
    for d = 1, 6 do
      wells[index][d] = {centre = draw(0.05, 0.95), steepness = 10^draw(-0.5, 1.1)}
    end
  end
  return {
    variables = {{0, 1}, {0, 1}, {0, 1}, {0, 1}, {0, 1}, {0, 1}},
    objective = function(x)
      local deepest = 0
      for _, well in ipairs(wells) do
        local distance = 0
        for d, side in ipairs(well) do
          distance = distance + side.steepness * (x[d] - side.centre)^2
        end
        deepest = math.max(deepest, well.depth * math.exp(-distance))
      end
      return 1 - deepest
    end,
  }
end

-- Twelve settings of a plant, of which four matter much. One material must bear the heat.
function makers.plant(draw)
  local variables, best = {{name = "material", choices = {1, 2, 3, 4}}}, {math.floor(draw(1, 5))}
  for index = 2, 12 do
    local is_whole = index % 3 == 0
    variables[index] = {0, 20, type = is_whole and "integer" or "real"}
    best[index] = is_whole and math.floor(draw(1, 20)) or draw(1, 19)
  end
  return {
    variables = variables,
    objective = function(x)
      local cost = 0.1 * ((x[1] - best[1]) % 4) + 0.02 * (best[2] - x[2])
      for index = 2, 12 do
        local gap = (x[index] - best[index] + 0.5 * (x[index // 2 + 1] - best[index // 2 + 1])) / 10
        cost = cost + (index <= 5 and 1 or 0.03) * gap^2
      end
      return cost + 0.002 * roughness(x[2], x[4])
    end,
    constraints = function(x) return {x[2] - best[2] + 0.02 * (x[4] - best[4])^2} end,
  }
end

local problems = {names = {"boosting", "network", "calibration", "wells", "plant",
  "spring", "pressure_vessel", "welded_beam", "speed_reducer"}}

---@param name string
---@param instance integer
---@return Definition
function problems.define(name, instance)
  local definition = makers[name] and makers[name](drawing(instance))
    or dofile(("%s../../problems/%s.lua"):format(FOLDER, name))
  definition.name = name
  definition.optimum = definition.optimum or 0
  return definition
end

---The error, as a share of the optimum where that is not 0, kept from 1e-4 to 1. Infeasible is 1.
---@param problem Problem
---@param f number
---@param feasible boolean
---@return number
function problems.shortfall(problem, f, feasible)
  if not feasible then return 1 end
  local gap = (f - problem.optimum) / (problem.optimum == 0 and 1 or problem.optimum)
  return math.max(1e-4, math.min(gap, 1))
end

return problems
