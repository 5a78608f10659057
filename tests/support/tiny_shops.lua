-- Tiny random definitions with any mix of features. Times are whole, and names are positions.
local tables = require "starling.support.tables"

local tiny_shops = {}

local FEATURES = {"families", "setups", "closed", "unbroken", "graphs", "assemblies", "waits",
  "weights", "releases", "now", "frozen", "zeros", "zeros"}
local FAMILIES = {"a", "b", "c"}

local function chance(draw, share)
  return draw.number(0, 1) < share
end

-- Some of the numbers from 1 to `last`.
local function subset(draw, last)
  return tables.map(tables.filled(true, last), function(_, number)
    return chance(draw, 0.5) and number or nil
  end)
end

local function draw_operation(draw, has, machines)
  local first = draw.integer(machines)
  local durations = has.only_zeros and {0, 0, 0, 0, 2} or has.zeros and {0, 0, 1, 2, 4}
    or {1, 2, 2, 3, 5}
  local operation = {machines = draw.list(draw.integer(math.min(machines, 2)), function(k)
    return {(first + k) % machines + 1, draw.choice(durations)}
  end)}

  if has.families and chance(draw, 0.85) then operation.family = draw.choice(FAMILIES) end
  if has.setups then operation.setup = draw.choice {0, 0, 1, 3} end
  if has.waits then operation.wait = draw.choice {0, 0, 1, 4} end
  if has.unbroken and chance(draw, 0.5) then operation.pause = false end
  return operation
end

local function shuffled(draw, count)
  local order = {}
  for number = 1, count do
    table.insert(order, draw.integer(number), number)
  end
  return order
end

-- Gives each item of the list an `after`. An item may come after one that is listed later.
local function link(draw, list)
  local order = shuffled(draw, #list)
  for rank, position in ipairs(order) do
    list[position].after = tables.map(subset(draw, rank - 1), function(earlier)
      return order[earlier]
    end)
  end
end

local function draw_jobs(draw, has, machines, left)
  local jobs = {}
  while left > 0 do
    local job = {due = draw.integer(0, 12)}
    job.operations = draw.list(draw.integer(math.min(left, 3)), function()
      return draw_operation(draw, has, machines)
    end)
    if has.graphs then link(draw, job.operations) end
    if has.weights then job.weight = draw.choice {0, 0.5, 1, 2, 5} end
    if has.releases then job.release = draw.choice {0, 1, 4} end

    table.insert(jobs, job)
    left = left - #job.operations
  end

  if has.assemblies then link(draw, jobs) end
  return jobs
end

local function draw_machine(draw, has, name)
  local machine = {name = name}
  if has.families and chance(draw, 0.5) then machine.family = draw.choice(FAMILIES) end
  if has.closed then
    machine.closed = draw.list(draw.integer(0, 3), function()
      local from = draw.integer(0, 10)
      return {from, from + draw.integer(0, 3)}
    end)
  end
  return machine
end

-- Each is drawn by itself, also within a family, so they break the triangle inequality.
local function draw_changeovers(draw, shop)
  local is_used, changeovers = {}, {}
  for _, job in ipairs(shop.jobs) do
    for _, owner in ipairs(tables.extend(tables.extend({}, job.operations), shop.machines)) do
      if owner.family then is_used[owner.family] = true end
    end
  end

  for machine = 0, #shop.machines do
    for _, from in ipairs(tables.keys(is_used)) do
      for _, to in ipairs(tables.keys(is_used)) do
        if chance(draw, (machine == 0 and from ~= to) and 0.8 or 0.15) then
          table.insert(changeovers, {machine = machine > 0 and machine or nil, from = from, to = to,
            duration = draw.choice {0, 0, 1, 2, 7}})
        end
      end
    end
  end
  return changeovers
end

local function are_frozen(operations, positions)
  for _, position in ipairs(positions) do
    if not operations[position].frozen then return false end
  end
  return true
end

-- At any time, as the rules do not hold for frozen work.
local function freeze_some(draw, job)
  for position, operation in ipairs(job.operations) do
    local earlier = operation.after or {position > 1 and position - 1 or nil}
    if are_frozen(job.operations, earlier) and chance(draw, 0.35) then
      local start = draw.integer(0, 5)
      operation.frozen = {machine = draw.choice(operation.machines)[1], start = start,
        finish = chance(draw, 0.5) and start + draw.integer(0, 3) or nil}
    end
  end
end

function tiny_shops.draw(draw, most_operations)
  local has, share = {}, draw.choice {0.2, 0.5, 0.5, 0.9}
  for _, feature in ipairs(FEATURES) do
    if chance(draw, share) then
      has.only_zeros = has.only_zeros or has[feature] and chance(draw, 0.4)
      has[feature] = true
    end
  end

  local machines = draw.integer(3)
  local operations = math.max(draw.integer(most_operations), draw.integer(most_operations))
  local shop = {jobs = draw_jobs(draw, has, machines, operations)}
  shop.machines = draw.list(machines, function(name) return draw_machine(draw, has, name) end)
  if has.families then shop.changeovers = draw_changeovers(draw, shop) end
  if has.now then shop.now = draw.integer(0, 5) end

  for _, job in ipairs(shop.jobs) do
    if has.frozen and not (job.after or {})[1] then freeze_some(draw, job) end
  end
  return shop
end

return tiny_shops
