-- Searches for an order of operations of length 0 in which every setup fits. That is a Hamiltonian
-- path, so the search is depth-first, remembers its dead ends, and has a bound on its effort.
local tables = require "starling.support.tables"
local setups = require "starling.shop.setups"

---Operations that can stand in for each other.
---@class TieClass
---@field stretch Stretch
---@field members integer[]
---@field used integer
---@field code integer what placing a member adds to the hash of the search's state
---@field last_code integer what it adds while it is the last of its stretch

local Search = {}
Search.__index = Search

-- Each search has steps of its own, and a check has a reserve that its searches share.
local STEPS_PER_OPERATION, RESERVE = 100, 1000000

-- The finaliser of SplitMix64.
local function scramble(number)
  number = number * 0x9E3779B97F4A7C15
  number = (number ~ number >> 30) * 0xBF58476D1CE4E5B9
  number = (number ~ number >> 27) * 0x94D049BB133111EB
  return number ~ number >> 31
end

function Search:link_members()
  for _, number in ipairs(self.members) do
    for _, earlier in ipairs(self.audit.shop:awaited(number)) do
      if self.stretch_of[earlier] then
        self.is_linked[earlier], self.is_linked[number] = true, true
      end
    end
  end
end

function Search:signature(number)
  if self.is_linked[number] then return number end

  local shop = self.audit.shop
  local stated = self.rules.stated and self.audit.entries[number].setup
  return ("%p %s %s %s"):format(self.stretch_of[number], shop.families[number], shop.setups[number],
    stated)
end

function Search:can_follow(stretch, free, family, number)
  local audit = self.audit
  local setup = setups.needed(audit.shop, stretch.machine, family, number)
  return setups.fits(audit.shop, stretch.machine, setup, free, audit.starts[number])
    and (not self.rules.stated or setups.is_stated_rightly(audit, number, setup))
end

-- For each instant, the classes of its operations.
function Search:classes_by_instant()
  local instants = self.audit.instants
  local groups = tables.group(self.members, function(number) return instants[number] end)
  local function signature(number) return self:signature(number) end

  return tables.map(groups, function(group)
    return tables.map(tables.group(group, signature), function(members)
      return {stretch = self.stretch_of[members[1]], members = members, used = 0,
        code = scramble(2 * members[1]), last_code = scramble(2 * members[1] + 1)}
    end)
  end)
end

-- A class that can follow itself is only needed again as a bridge between others. Its members
-- beyond one for each bridge are left out of the search, and go behind its first.
function Search:set_spares_aside(classes)
  local audit, bridges, repeatable = self.audit, 1, {}
  for _, class in ipairs(classes) do
    local first, second = class.members[1], class.members[2]
    local repeats = second
      and self:can_follow(class.stretch, audit.finishes[first], audit.shop.families[first], second)
    if repeats then table.insert(repeatable, class) end
    bridges = bridges + (repeats and 1 or #class.members)
  end

  for _, class in ipairs(repeatable) do
    local members = class.members
    self.spares_behind[members[1]] = table.move(members, bridges + 1, #members, 1, {})
    class.members = table.move(members, 1, math.min(bridges, #members), 1, {})
  end
end

-- Gives each depth of the search the classes at its instant.
function Search:classify()
  for _, classes in ipairs(self:classes_by_instant()) do
    self:set_spares_aside(classes)
    for _, class in ipairs(classes) do
      self.sizes[class.stretch] = (self.sizes[class.stretch] or 0) + #class.members
      tables.extend(self.classes_at, tables.filled(classes, #class.members))
    end
  end
end

function Search:order_with_spares()
  local order = {}
  for _, number in ipairs(self.order) do
    table.insert(order, number)
    tables.extend(order, self.spares_behind[number] or {})
  end
  return order
end

function Search:is_ready(number)
  for _, earlier in ipairs(self.audit.shop:awaited(number)) do
    if self.stretch_of[earlier] and not self.is_placed[earlier] then return false end
  end
  return true
end

function Search:can_place(class)
  local number, stretch = class.members[class.used + 1], class.stretch
  if not number or self.is_linked[number] and not self:is_ready(number) then return false end

  local families, finishes = self.audit.shop.families, self.audit.finishes
  local placed = self.placed_in[stretch]
  local last = placed[#placed] and placed[#placed].members[1]
  local free, family = stretch.free, stretch.family
  if last then free, family = finishes[last], families[last] end
  if not self:can_follow(stretch, free, family, number) then return false end

  local is_final = #placed + 1 == self.sizes[stretch]
  return not (is_final and stretch.next)
    or self:can_follow(stretch, finishes[number], families[number], stretch.next)
end

local function hash_step(class, placed)
  local last = placed[#placed]
  return class.code + class.last_code - (last and last.last_code or 0)
end

function Search:place(class)
  local placed = self.placed_in[class.stretch]
  self.hash = self.hash + hash_step(class, placed)
  table.insert(placed, class)

  class.used = class.used + 1
  self.is_placed[class.members[class.used]] = true
  table.insert(self.order, class.members[class.used])
end

function Search:take_back(class)
  self.is_placed[table.remove(self.order)] = nil
  class.used = class.used - 1

  local placed = self.placed_in[class.stretch]
  table.remove(placed)
  self.hash = self.hash - hash_step(class, placed)
end

-- Returns whether there is an order, or nil if the steps ran out; and the steps that are left.
function Search:run(steps)
  local tried, is_dead_end, depth = {0}, {}, 1
  while depth >= 1 and depth <= #self.classes_at do
    steps = steps - 1
    if steps < 0 then return nil, 0 end

    tried[depth] = tried[depth] + 1
    local class = not is_dead_end[self.hash] and self.classes_at[depth][tried[depth]]
    if not class then
      is_dead_end[self.hash] = true
      depth = depth - 1
      if depth >= 1 then self:take_back(self.classes_at[depth][tried[depth]]) end
    elseif self:can_place(class) then
      self:place(class)
      depth = depth + 1
      tried[depth] = 0
    end
  end
  return depth > 0, steps
end

---@param audit Audit
---@param stretches Stretch[]
---@param members integer[] theirs, in order of time; of equals, the earlier is tried first
---@param rules {stated: boolean?, precedence: boolean?} whether it heeds entries' setups, and arcs
---@return integer[]? order
---@return boolean is_certain false if it gave up
return function(audit, stretches, members, rules)
  local search = setmetatable({audit = audit, members = members, rules = rules, stretch_of = {},
    placed_in = {}, is_linked = {}, is_placed = {}, classes_at = {}, sizes = {},
    spares_behind = {}, order = {}, hash = 0}, Search)
  for _, stretch in ipairs(stretches) do
    search.placed_in[stretch] = {}
    for _, number in ipairs(stretch.members) do
      search.stretch_of[number] = stretch
    end
  end
  if rules.precedence then search:link_members() end
  search:classify()

  local reserve = audit.reserve or RESERVE
  local exists, steps_left = search:run(reserve // 2 + STEPS_PER_OPERATION * #members)
  audit.reserve = math.min(reserve, reserve // 2 + steps_left)
  return exists and search:order_with_spares() or nil, exists ~= nil
end
