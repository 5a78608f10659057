-- Operations of length 0 at one instant have no visible order, but their setups depend on one.
local tables = require "starling.support.tables"
local lookup = require "starling.shop.lookup"
local search = require "starling.shop.tie_search"

---Operations of length 0 that follow each other on a machine.
---@class Stretch
---@field machine integer
---@field members integer[]
---@field free number when the work before them finishes
---@field family integer? of that work
---@field next integer? the operation after them
---@field has_ties boolean?

local ties = {}

local function has_length(audit, number)
  return lookup.is_before(audit.starts[number], audit.finishes[number])
end

-- A start that is equal for operations at one instant, even between two ticks.
local function instant_of(audit, number)
  return (audit.starts[number] * 1024 + 0.5) // 1
end

-- Sorts by time, and equals so that each comes after its predecessors.
local function sort_by_time(audit, members)
  local instants, ranks = audit.instants, audit.shop:ranks()
  table.sort(members, function(a, b)
    if instants[a] ~= instants[b] then return instants[a] < instants[b] end
    return ranks[a] < ranks[b]
  end)
  return members
end

local function stretch_at(audit, machine, sequence, first, opening)
  local earlier, members = sequence[first - 1], {}
  local stretch = {machine = machine, members = members, free = opening.free,
    family = opening.family}
  if earlier then
    stretch.free, stretch.family = audit.finishes[earlier], audit.shop.families[earlier]
  end

  for at = first, #sequence do
    local number = sequence[at]
    if has_length(audit, number) then break end
    audit.instants[number] = instant_of(audit, number)
    if audit.instants[number] == audit.instants[members[#members]] then stretch.has_ties = true end
    table.insert(members, number)
  end
  stretch.next = sequence[first + #members]
  return stretch
end

-- The entries' own setups lead the search. If they are wrong, it must still find what is right.
local function find_order(audit, stretches, members, precedence)
  sort_by_time(audit, members)
  local order, is_certain = search(audit, stretches, members,
    {stated = true, precedence = precedence})
  if order then return order, true end

  local any_order, is_any_certain = search(audit, stretches, members, {precedence = precedence})
  return any_order, is_certain and (any_order ~= nil or is_any_certain)
end

---Reorders a machine's operations where their times leave a choice, so that the setups fit if they
---can.
---@param audit Audit
---@param machine integer
---@param sequence integer[] in order of time
---@param opening {free: number, family: integer?}
---@return table<integer, true> undecided the operations of which that could not be told
function ties.settle(audit, machine, sequence, opening)
  local undecided, first = {}, 1
  while first <= #sequence do
    local stretch = not has_length(audit, sequence[first])
      and stretch_at(audit, machine, sequence, first, opening)
    if stretch then table.insert(audit.stretches, stretch) end

    if stretch and stretch.has_ties then
      local order, is_certain = find_order(audit, {stretch}, stretch.members)
      table.move(order or stretch.members, 1, #stretch.members, first, sequence)
      if not is_certain then
        audit.undecided = audit.undecided + #stretch.members
        for at = first, math.min(first + #stretch.members, #sequence) do
          undecided[sequence[at]] = true
        end
      end
    end
    first = first + (stretch and #stretch.members or 1)
  end
  return undecided
end

-- The stretches in groups that a precedence within one instant ties together.
local function linked_stretches(audit)
  local stretch_of, parents = {}, {}
  local function root_of(stretch)
    while parents[stretch] do
      parents[stretch] = parents[parents[stretch]] or parents[stretch]
      stretch = parents[stretch]
    end
    return stretch
  end

  for _, stretch in ipairs(audit.stretches) do
    for _, number in ipairs(stretch.members) do
      stretch_of[number] = stretch
    end
  end
  for number, stretch in pairs(stretch_of) do
    for _, earlier in ipairs(audit.shop:awaited(number)) do
      local other = audit.instants[earlier] == audit.instants[number] and stretch_of[earlier]
      if other and root_of(other) ~= root_of(stretch) then
        parents[root_of(other)] = root_of(stretch)
      end
    end
  end
  return tables.group(audit.stretches, root_of)
end

-- By operation, what decides among those of length 0 at one instant.
local function tie_breakers(audit)
  local breakers = tables.merge(audit.shop:ranks())
  for _, stretches in ipairs(linked_stretches(audit)) do
    local members = {}
    for _, stretch in ipairs(stretches) do
      tables.extend(members, stretch.members)
    end

    local order = members[2] and find_order(audit, stretches, members, true)
    for rank, number in ipairs(order or {}) do
      breakers[number] = rank
    end
  end
  return breakers
end

---The operations of a valid schedule, in an order that agrees with the precedences and with each
---machine's sequence. The frozen ones come first.
---@param audit Audit
---@return integer[]
function ties.order(audit)
  local shop, order, keys, lengths = audit.shop, {}, {}, {}
  for number = 1, shop.operations do
    order[number] = number
    keys[number] = instant_of(audit, number)
    lengths[number] = has_length(audit, number)
    if shop.frozen[number] then keys[number], lengths[number] = -math.huge, false end
  end

  local breakers = tie_breakers(audit)
  table.sort(order, function(a, b)
    if keys[a] ~= keys[b] then return keys[a] < keys[b] end
    if lengths[a] ~= lengths[b] then return lengths[b] end
    if breakers[a] ~= breakers[b] then return breakers[a] < breakers[b] end
    return a < b
  end)
  return order
end

return ties
