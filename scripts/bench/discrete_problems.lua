-- Discrete problems on generated data. Each maker takes a generator of whole numbers from 1 to n,
-- and gives a definition, with an `optimum` where that can be computed or was planted.
local makers = {}

local function list_of(count, make)
  local list = {}
  for index = 1, count do
    list[index] = make(index)
  end
  return list
end

local function numbers(draw, count, most)
  return list_of(count, function() return draw(most) end)
end

local function shuffled(draw, count)
  local items = list_of(count, function(index) return index end)
  for index = count, 2, -1 do
    local other = draw(index)
    items[index], items[other] = items[other], items[index]
  end
  return items
end

local function dot(a, b)
  local sum = 0
  for index = 1, #a do
    sum = sum + a[index] * b[index]
  end
  return sum
end

local function total(list) return dot(list, list_of(#list, function() return 1 end)) end

local function bits(size) return {name = "v", type = "binary", size = size} end
local function order(size) return {name = "order", type = "permutation", size = size} end

-- The best worth within two limits, with up to `most` of each item.
local function best_packing(worth, weights, limits, most)
  local width, best = limits[2] + 1, {}
  for item = 1, #worth * most do
    local index = (item - 1) // most + 1
    local first, second = weights[1][index], weights[2][index]
    for a = limits[1], first, -1 do
      for cell = a * width + limits[2], a * width + second, -1 do
        local with = (best[cell - first * width - second] or 0) + worth[index]
        if with > (best[cell] or 0) then best[cell] = with end
      end
    end
  end
  return best[limits[1] * width + limits[2]]
end

local function packing(variable, worth, weights, share)
  local limits = list_of(#weights, function(k) return math.floor(share * total(weights[k])) end)
  local nothing = list_of(#worth, function() return 0 end)
  return {
    variables = {variable},
    maximize = true,
    objective = function(x) return dot(worth, x.v) end,
    constraints = function(x)
      return list_of(#weights, function(k) return dot(weights[k], x.v) - limits[k] end)
    end,
    optimum = best_packing(worth, {weights[1], weights[2] or nothing}, {limits[1], limits[2] or 0},
      variable[2] or 1),
  }
end

function makers.knapsack(draw)
  return packing(bits(100), numbers(draw, 100, 100), {numbers(draw, 100, 100)}, 0.25)
end

-- Worth follows weight, so few items are plainly good.
function makers.two_knapsacks(draw)
  local weights = {numbers(draw, 60, 20), numbers(draw, 60, 20)}
  local worth = list_of(60, function(k) return 10 * (weights[1][k] + weights[2][k]) + draw(100) end)
  return packing(bits(60), worth, weights, 0.25)
end

function makers.quantities(draw)
  local weights = {numbers(draw, 15, 9), numbers(draw, 15, 9)}
  local worth = list_of(15, function(k) return 10 * (weights[1][k] + weights[2][k]) + draw(40) end)
  return packing({name = "v", 0, 8, type = "integer", size = 15}, worth, weights, 2)
end

-- Maximises the sum of term(i, w), where w holds the last `span` bits up to the i-th.
local function chain(size, span, term)
  local mask, best = (1 << span) - 1, {[0] = 0}
  for index = 1, size do
    local reached = {}
    for window, sum in pairs(best) do
      for bit = 0, 1 do
        local next_window = (window << 1 | bit) & mask
        reached[next_window] = math.max(reached[next_window] or -math.huge,
          sum + term(index, next_window))
      end
    end
    best = reached
  end

  local optimum = -math.huge
  for _, sum in pairs(best) do
    optimum = math.max(optimum, sum)
  end
  return {variables = {bits(size)}, maximize = true, optimum = optimum, objective = function(x)
    local sum, window, v = 0, 0, x.v
    for index = 1, size do
      window = (window << 1 | v[index]) & mask
      sum = sum + term(index, window)
    end
    return sum
  end}
end

function makers.nk(draw)
  local parts = list_of(60, function() return numbers(draw, 32, 100) end)
  return chain(60, 5, function(index, window) return parts[index][window + 1] end)
end

-- On an 8 x 10 grid, with weights of both signs.
function makers.max_cut(draw)
  local left = list_of(80, function(index) return index % 8 == 1 and 0 or draw(21) - 11 end)
  local above = list_of(80, function(index) return index <= 8 and 0 or draw(21) - 11 end)
  return chain(80, 9, function(index, window)
    return left[index] * ((window ~ window >> 1) & 1) + above[index] * ((window ~ window >> 8) & 1)
  end)
end

function makers.traps(draw)
  local hidden = numbers(draw, 40, 16)
  return chain(40, 4, function(index, window)
    if index % 4 > 0 then return 0 end
    local right = window ~ hidden[index] - 1
    local count = (right & 1) + (right >> 1 & 1) + (right >> 2 & 1) + (right >> 3)
    return count == 4 and 4 or 3 - count
  end)
end

-- Exactly a quarter of the places, with the largest sum of gaps between them.
function makers.dispersion(draw)
  local gap = list_of(48, function() return numbers(draw, 48, 100) end)
  return {variables = {bits(48)}, maximize = true,
    equalities = function(x) return {total(x.v) - 12} end,
    objective = function(x)
      local chosen, sum = {}, 0
      for index, bit in ipairs(x.v) do
        for k = 1, bit * #chosen do
          sum = sum + gap[index][chosen[k]]
        end
        if bit == 1 then chosen[#chosen + 1] = index end
      end
      return sum
    end}
end

-- An assignment as textbooks state it: a binary for each pair, and an equality for each of 2 x 8.
function makers.matching(draw)
  local costs, best = numbers(draw, 64, 100), {[0] = 0}
  for taken = 1, 255 do
    local row = total(list_of(8, function(column) return taken >> column - 1 & 1 end))
    for column = 1, 8 do
      local rest = best[taken ~ 1 << column - 1]
      local cost = rest and rest + costs[8 * row - 8 + column] or math.huge
      best[taken] = math.min(best[taken] or math.huge, cost)
    end
  end

  return {variables = {bits(64)}, optimum = best[255],
    objective = function(x) return dot(costs, x.v) end,
    equalities = function(x)
      local sums = list_of(16, function() return -1 end)
      for index, bit in ipairs(x.v) do
        local row, column = (index + 7) // 8, 9 + index % 8
        sums[row], sums[column] = sums[row] + bit, sums[column] + bit
      end
      return sums
    end}
end

function makers.colouring(draw)
  local from, to = {}, {}
  while #from < 170 do
    local a, b = draw(40), draw(40)
    if a % 4 ~= b % 4 then from[#from + 1], to[#to + 1] = a, b end
  end
  return {variables = {{name = "v", choices = {"r", "g", "b", "y"}, size = 40}}, optimum = 0,
    objective = function(x)
      local clashes, v = 0, x.v
      for edge = 1, #from do
        if v[from[edge]] == v[to[edge]] then clashes = clashes + 1 end
      end
      return clashes
    end}
end

local function coupled_bowl(draw, size, most)
  local centre = numbers(draw, size, most)
  local rows = list_of(size, function()
    return list_of(size, function() return draw(11) - 6 end)
  end)
  return {variables = {{name = "v", 1, most, type = "integer", size = size}}, optimum = 0,
    objective = function(x)
      local offset, sum = list_of(size, function(k) return x.v[k] - centre[k] end), 0
      for index = 1, size do
        sum = sum + dot(rows[index], offset)^2
      end
      return sum + dot(offset, offset)
    end}
end

function makers.wide_integers(draw) return coupled_bowl(draw, 10, 2000) end
function makers.narrow_integers(draw) return coupled_bowl(draw, 15, 7) end

local function round_trip(size, leg, optimum)
  local legs = list_of(size, function(a) return list_of(size, function(b) return leg(a, b) end) end)
  return {variables = {order(size)}, optimum = optimum, objective = function(x)
    local stops = x.order
    local sum, last = 0, stops[size]
    for place = 1, size do
      sum, last = sum + legs[last][stops[place]], stops[place]
    end
    return sum
  end}
end

function makers.grid_tour(draw)
  local cell = shuffled(draw, 64)
  return round_trip(64, function(a, b)
    local p, q = cell[a] - 1, cell[b] - 1
    return math.sqrt((p % 8 - q % 8)^2 + (p // 8 - q // 8)^2)
  end, 64)
end

function makers.random_tour(draw)
  local east, north = numbers(draw, 60, 1000), numbers(draw, 60, 1000)
  return round_trip(60, function(a, b)
    return math.floor(math.sqrt((east[a] - east[b])^2 + (north[a] - north[b])^2) + 0.5)
  end)
end

function makers.changeovers(draw) return round_trip(30, function() return draw(100) end) end

function makers.tardiness(draw)
  local time, weight = numbers(draw, 40, 100), numbers(draw, 40, 10)
  local due = list_of(40, function() return total(time) // 5 + draw(2 * total(time) // 5) end)
  return {variables = {order(40)}, objective = function(x)
    local now, sum = 0, 0
    for _, job in ipairs(x.order) do
      now = now + time[job]
      if now > due[job] then sum = sum + weight[job] * (now - due[job]) end
    end
    return sum
  end}
end

function makers.flow_shop(draw)
  local times = list_of(20, function() return numbers(draw, 10, 99) end)
  return {variables = {order(20)}, objective = function(x)
    local free, done = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0}, 0
    for _, job in ipairs(x.order) do
      local time = times[job]
      done = 0
      for machine = 1, 10 do
        done = (done > free[machine] and done or free[machine]) + time[machine]
        free[machine] = done
      end
    end
    return done
  end}
end

-- Quadratic assignment of 25 departments to the cells of a square.
function makers.layout(draw)
  local from, to, flow = numbers(draw, 90, 25), numbers(draw, 90, 25), numbers(draw, 90, 10)
  local apart = list_of(25, function(a)
    return list_of(25, function(b)
      return math.abs((a - 1) % 5 - (b - 1) % 5) + math.abs((a - 1) // 5 - (b - 1) // 5)
    end)
  end)
  return {variables = {order(25)}, objective = function(x)
    local cell, sum = x.order, 0
    for k = 1, #flow do
      sum = sum + flow[k] * apart[cell[from[k]]][cell[to[k]]]
    end
    return sum
  end}
end

-- Each job is fined, or else run at a speed that has a cost.
function makers.jobs_and_speeds(draw)
  local time, weight, fine = numbers(draw, 12, 10), numbers(draw, 12, 10), numbers(draw, 12, 200)
  return {
    variables = {order(12), bits(12), {name = "speed", 0.5, 5, size = 12}},
    objective = function(x)
      local now, sum = 0, 0
      for _, job in ipairs(x.order) do
        local speed = x.speed[job]
        now = now + x.v[job] * time[job] / speed
        sum = sum + (x.v[job] == 1 and weight[job] * now + 4 * speed^2 or fine[job])
      end
      return sum
    end,
  }
end

-- Units that are switched on must together meet a demand.
local function commitment(draw, size)
  local fixed, linear = numbers(draw, size, 60), numbers(draw, size, 8)
  local square = numbers(draw, size, 9)
  return {
    variables = {bits(size), {name = "load", 2, 10, size = size}},
    constraints = function(x) return {3 * size - dot(x.v, x.load)} end,
    objective = function(x)
      local sum = 0
      for unit, load in ipairs(x.load) do
        sum = sum + x.v[unit] * (fixed[unit] + linear[unit] * load + square[unit] * load^2 / 10)
      end
      return sum
    end,
  }
end

function makers.few_units(draw) return commitment(draw, 6) end
function makers.many_units(draw) return commitment(draw, 20) end

-- Switches with a rugged cost shift the floor of a slanted valley.
function makers.switched_valley(draw)
  local switches, shifts = makers.nk(draw), numbers(draw, 6, 60)
  return {variables = {bits(60), {name = "w", -5, 5, size = 6}}, optimum = -switches.optimum,
    objective = function(x)
      local sum, run = -switches.objective(x), 0
      for index, w in ipairs(x.w) do
        run = run + w - x.v[shifts[index]]
        sum = sum + 10^(index / 2) * run^2
      end
      return sum
    end}
end

local problems = {names = {
  "knapsack", "two_knapsacks", "quantities", "nk", "max_cut", "traps", "dispersion", "matching",
  "colouring", "wide_integers", "narrow_integers", "grid_tour", "random_tour", "changeovers",
  "tardiness", "flow_shop", "layout", "jobs_and_speeds", "few_units", "many_units",
  "switched_valley",
}}

---@param name string
---@param instance integer
---@return Definition
function problems.make(name, instance)
  local state = 1234567 * instance
  return makers[name](function(most)
    state = state * 16807 % 2147483647
    return 1 + most * state // 2147483647
  end)
end

return problems
