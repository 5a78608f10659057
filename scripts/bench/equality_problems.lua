-- Problems of our own with two objectives and equalities. Each has its definition, and a function
-- that gives about so many points of its true front.
local function sum(count, term)
  local total = 0
  for index = 1, count do
    total = total + term(index)
  end
  return total
end

local function sample(count, vector_at)
  local vectors = {}
  for index = 1, count do
    vectors[index] = vector_at((index - 1) / (count - 1))
  end
  return vectors
end

-- Of a rising function.
local function root(rising, low, high)
  for _ = 1, 32 do
    local middle = (low + high) / 2
    if rising(middle) < 0 then low = middle else high = middle end
  end
  return low
end

-- The variance and the loss of 30 assets that share one market, and whose weights sum to 1.
local function portfolio()
  local ASSETS, MARKET = 30, 0.03
  local beta, own, gain = {}, {}, {}
  for i = 1, ASSETS do
    beta[i], own[i] = 0.5 + i * 0.618 % 1, (0.1 + 0.3 * (i * 0.414 % 1))^2
    gain[i] = 0.02 + 0.1 * (i * 0.732 % 1)
  end

  local function objective(w)
    local exposure, variance, mean = 0, 0, 0
    for i = 1, ASSETS do
      exposure = exposure + beta[i] * w[i]
      variance = variance + own[i] * w[i]^2
      mean = mean + gain[i] * w[i]
    end
    return variance + MARKET * exposure^2, -mean
  end

  -- The weights with the least variance + appetite * loss, from the conditions of optimality.
  local function efficient(appetite)
    local w = {}
    local function total(exposure, price)
      return sum(ASSETS, function(i)
        local pull = appetite * gain[i] + price - 2 * MARKET * exposure * beta[i]
        w[i] = math.max(0, pull) / (2 * own[i])
        return w[i]
      end)
    end
    root(function(exposure)
      root(function(price) return total(exposure, price) - 1 end, -appetite - 1, 1)
      return exposure - sum(ASSETS, function(i) return beta[i] * w[i] end)
    end, 0.5, 1.5)
    return w
  end

  return {
    definition = {dim = ASSETS, bounds = {0, 1}, objectives = 2, objective = objective,
      equalities = function(w) return {sum(ASSETS, function(i) return w[i] end) - 1} end},
    front = function(count)
      return sample(count, function(share) return {objective(efficient(0.1 * (600^share - 1)))} end)
    end,
  }
end

-- A point on the unit sphere in 10 variables, near to two others that are at right angles.
local function sphere()
  local DIM = 10
  local far = 2 / math.sqrt(DIM)
  return {
    definition = {
      dim = DIM, bounds = {-2, 3}, objectives = 2,
      objective = function(x)
        return sum(DIM, function(i) return (x[i] - far)^2 end),
          sum(DIM, function(i) return (x[i] - far * (-1)^i)^2 end)
      end,
      equalities = function(x) return {sum(DIM, function(i) return x[i]^2 end) - 1} end,
    },
    front = function(count)
      return sample(count, function(share)
        return {5 - 4 * math.cos(share * math.pi / 2), 5 - 4 * math.sin(share * math.pi / 2)}
      end)
    end,
  }
end

-- A whole number of tanks that hold 100 in all, with little sheet metal and each of a small size.
local function tanks()
  local VOLUME, MOST = 100, 8
  local function objective(x)
    local count, radius, height = x[1], x[2], x[3]
    return 2 * math.pi * count * radius * (radius + height), radius + height
  end

  -- For each count, the height runs from twice the radius down to half of it.
  local function front(size)
    local vectors = {}
    for count = 1, MOST do
      for _, vector in ipairs(sample(size // 4, function(share)
        local ratio = 2 * 0.25^share
        local radius = (VOLUME / (math.pi * count * ratio))^(1 / 3)
        return {objective {count, radius, ratio * radius}}
      end)) do
        vectors[#vectors + 1] = vector
      end
    end

    table.sort(vectors, function(a, b) return a[1] < b[1] end)
    local best = {vectors[1]}
    for _, vector in ipairs(vectors) do
      if vector[2] < best[#best][2] then best[#best + 1] = vector end
    end
    return best
  end

  return {
    definition = {
      variables = {{1, MOST, type = "integer"}, {0.1, 10}, {0.1, 10}},
      objectives = 2, objective = objective,
      equalities = function(x) return {x[1] * math.pi * x[2]^2 * x[3] - VOLUME} end,
    },
    front = front,
  }
end

-- Three curved equalities tie x[5] to x[7] to the rest. The front is that of ZDT1.
local function curves()
  return {
    definition = {
      bounds = {{0, 1}, {-2, 3}, {-2, 3}, {-2, 3}, {-3, 4}, {-3, 4}, {-3, 4}}, objectives = 2,
      objective = function(x)
        return x[1], 1 - math.sqrt(x[1]) + sum(3, function(k) return (x[4 + k] - x[1])^2 end)
      end,
      equalities = function(x)
        return sample(3, function(share)
          local k = math.tointeger(1 + 2 * share)
          return x[4 + k] + x[4 + k]^3 / 3 - x[1 + k] - math.sin(3 * x[1] + x[2 + k % 3]) / 2
        end)
      end,
    },
    front = function(count)
      return sample(count, function(share) return {share^2, 1 - share} end)
    end,
  }
end

return {portfolio = portfolio(), sphere = sphere(), tanks = tanks(), curves = curves()}
