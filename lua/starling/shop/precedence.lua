-- Turns the `after` of a draft's jobs and operations into each operation's predecessors.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"

local precedence = {}

local MOST_NAMED = 20
local NONE = {}

local function name_of(list, position)
  return list[position].name or position
end

local function positions_by_key(list)
  local positions = {}
  for position = 1, #list do
    positions[names.key(name_of(list, position))] = position
  end
  return positions
end

-- Text is a name. A number is a name or a position, and is refused if that leaves a doubt.
local function find(list, by_key, given, kind, describe_owner)
  local name = names.parse(given)
  local named = by_key[names.key(name)]
  local placed = type(given) == "number" and list[name] and name
  if named and placed and named ~= placed then
    errors.fail("%s: 'after' has %d, which could be the %s called %d or the one at that position; "
      .. 'write the name in quotes, as "%s" or "%s"', describe_owner(), name, kind, name,
      name_of(list, named), name_of(list, placed))
  end
  if named or placed then return named or placed end

  local known = tables.map(list, function(_, position) return name_of(list, position) end)
  local meant = names.nearest(name, known)
  errors.fail("%s: 'after' has '%s', but there is no such %s%s", describe_owner(), name,
    kind == "job" and kind or "operation in its job",
    meant and ("; did you mean '%s'?"):format(meant) or "")
end

-- For each item of the list that has `after`, the positions that it stands for, in order.
local function resolve(list, kind, describe)
  local resolved, by_key = {}, nil
  for position, item in ipairs(list) do
    if item.after then
      by_key = by_key or positions_by_key(list)
      local function describe_owner() return describe(position) end
      local found = tables.map(item.after, function(given)
        return find(list, by_key, given, kind, describe_owner)
      end)
      table.sort(found)
      resolved[position] = tables.map(found, function(other, index)
        return other ~= found[index - 1] and other or nil
      end)
    end
  end
  return resolved
end

-- A depth-first search on a stack of its own, as a path may be as long as the shop. Returns the
-- nodes, each after its predecessors; or nil and a cycle, in which each is after the next.
local function sort_topologically(count, before)
  local order, path, depth_of, visited, is_done = {}, {}, {}, {}, {}
  for root = 1, count do
    local depth = is_done[root] and 0 or 1
    path[1], depth_of[root], visited[1] = root, 1, 0
    while depth > 0 do
      local node = path[depth]
      visited[depth] = visited[depth] + 1
      local other = (before[node] or NONE)[visited[depth]]
      if not other then
        is_done[node] = true
        order[#order + 1] = node
        depth = depth - 1
      elseif not is_done[other] then
        if depth_of[other] then return nil, table.move(path, depth_of[other], depth, 1, {}) end
        depth = depth + 1
        path[depth], depth_of[other], visited[depth] = other, depth, 0
      end
    end
  end
  return order
end

local function describe_cycle(list, cycle)
  local members = {}
  for index = 1, math.min(#cycle, MOST_NAMED) do
    members[index] = ("'%s'"):format(name_of(list, cycle[index]))
  end
  if #cycle > MOST_NAMED then table.insert(members, ("%d more"):format(#cycle - MOST_NAMED)) end
  table.insert(members, members[1])
  return table.concat(members, " after ")
end

local function has_after(list)
  for _, item in ipairs(list) do
    if item.after then return true end
  end
  return false
end

-- By position: each operation's predecessors in the job, and the operations in a possible order.
local function job_graph(shop, job, index, origin)
  local before = resolve(job, "operation", function(position)
    return ("%s: %s"):format(origin, shop:label(index, position))
  end)
  for position = 1, #job do
    before[position] = before[position] or position > 1 and {position - 1} or {}
  end

  local order, cycle = sort_topologically(#job, before)
  if not order then
    errors.fail("%s: the operations of job %s form a cycle: %s", origin, shop:names(index),
      describe_cycle(job, cycle))
  end
  return before, order
end

-- Numbers a job's graph through the whole shop, and returns the operations that end the job.
local function add_job(shop, index, before, order)
  local offset, is_awaited, ends = shop.offsets[index], {}, {}
  for position, own in ipairs(before) do
    for at, other in ipairs(own) do
      is_awaited[other] = true
      own[at] = offset + other
    end
    shop.before[offset + position] = own
  end

  for _, position in ipairs(order) do
    table.insert(shop.order, offset + position)
    if not is_awaited[position] then table.insert(ends, offset + position) end
  end
  return ends
end

local function are_chains(shop)
  for job, operations in ipairs(shop.jobs) do
    for position = 1, #operations do
      local number = shop.offsets[job] + position
      local own = shop.before[number]
      if own[2] or own[1] ~= (position > 1 and number - 1 or nil) then return false end
    end
  end
  return true
end

local function link_jobs(shop, jobs, origin)
  local earlier_jobs = resolve(jobs, "job", function(index)
    return ("%s: job %s"):format(origin, shop:names(index))
  end)
  local job_order, cycle = sort_topologically(#jobs, earlier_jobs)
  if not job_order then
    errors.fail("%s: the jobs form a cycle: %s", origin, describe_cycle(jobs, cycle))
  end

  local ends, size = {}, {arcs = 0}
  for _, index in ipairs(job_order) do
    ends[index] = add_job(shop, index, job_graph(shop, jobs[index], index, origin))

    -- The job's first operations share one list.
    local awaited = {}
    for _, earlier in ipairs(earlier_jobs[index] or NONE) do
      tables.extend(awaited, ends[earlier])
    end
    for number = shop.offsets[index] + 1, shop.offsets[index] + #jobs[index] do
      if not shop.before[number][1] then shop.before[number] = awaited end
      size.arcs = size.arcs + #shop.before[number]
    end
    limits.check(origin, size)
  end
end

---Gives the shop its `before` and `order`, unless each job is a chain that stands alone.
---@param shop Shop
---@param jobs DraftJob[]
---@param origin string
function precedence.add(shop, jobs, origin)
  local is_needed = has_after(jobs)
  for _, job in ipairs(jobs) do
    is_needed = is_needed or has_after(job)
  end
  if not is_needed then return end

  shop.before = tables.filled(NONE, shop.operations)
  shop.order = {}
  link_jobs(shop, jobs, origin)
  if are_chains(shop) then shop.before, shop.order = nil, nil end
end

precedence.sort_topologically = sort_topologically

-- By job, the frozen operations that finish after all that directly follow them in that job.
local function overruns_by_job(shop)
  local overruns = {}
  for number, earlier in ipairs(shop.before) do
    local job, own = shop:locate(number), shop.frozen[number]
    for _, other in ipairs(earlier) do
      if shop.frozen[other] and shop:locate(other) == job then
        local is_overrun = own ~= nil and own.finish < shop.frozen[other].finish
        overruns[other] = is_overrun and overruns[other] ~= false
      end
    end
  end

  local by_job = {}
  for _, number in ipairs(tables.keys(overruns)) do
    local job = shop:locate(number)
    by_job[job] = by_job[job] or {}
    if overruns[number] then table.insert(by_job[job], number) end
  end
  return by_job
end

---Frozen work need not keep its job's order, so an operation that has successors may still end
---the job. The jobs that come after it then wait for that operation too.
---@param shop Shop
function precedence.await_overruns(shop)
  if not (shop.before and next(shop.frozen)) then return end

  local overruns = overruns_by_job(shop)
  for number, earlier in ipairs(shop.before) do
    local is_counted, added = {[(shop:locate(number))] = true}, {}
    for _, other in ipairs(earlier) do
      local job = shop:locate(other)
      if not is_counted[job] then tables.extend(added, overruns[job] or NONE) end
      is_counted[job] = true
    end
    if added[1] then
      shop.before[number] = tables.extend(added, earlier)
      table.sort(added)
    end
  end
end

return precedence
