-- Things that cells refer to by name, alone or in lists.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"
local precedence = require "starling.shop.precedence"
local Faults = require "starling.shop.workbook.faults"

---@alias Registered {name: Name, position: integer, row: GridRow, before: integer[]?}

---@class Register
---@field items Registered[]
---@field absence string follows an unknown name in a message
---@field is_partial boolean? its sheet could not be read, so an unknown name is no further fault
local Register = {}
Register.__index = Register

local OR = {["or"] = ",", oder = ",", ou = ",", o = ","}
local LONGEST_CYCLE = 200 -- letters

---@param absence string
---@param is_partial boolean?
---@return Register
function Register.new(absence, is_partial)
  return setmetatable({items = {}, by_key = {}, absence = absence, is_partial = is_partial},
    Register)
end

---@param name Name
---@return Registered?
function Register:find(name)
  return self.by_key[names.key(name)]
end

---@generic T
---@param item T with a name that is new
---@return T
function Register:add(item)
  item.position = #self.items + 1
  self.items[item.position] = item
  self.by_key[names.key(item.name)] = item
  return item
end

---The names in "M1, M2", "M1/M2", "M1 or M2" or "[1 2]".
---@param text string
---@return string[]
function Register.split(text)
  local inside = text:match("^%[(.*)%]$") or text:match("^{(.*)}$")
  local listed = (inside or text):gsub(" (%a+)%f[ ]", OR)
  if inside and not listed:find("[,;|/]") then listed = listed:gsub("%s+", ",") end

  return tables.map(tables.collect(listed:gmatch("[^,;|/\n]+")), function(piece)
    local name = piece:match("^%s*(.*%S)")
    return name and (name:match("^'(.+)'$") or name)
  end)
end

---As `find`, but an unknown name is a fault of the cell.
---@param name Name
---@param sheet BookSheet
---@param row GridRow
---@param role string
---@return Registered?
function Register:demand(name, sheet, row, role)
  local item = self:find(name)
  if item or self.is_partial then return item end

  sheet:fault(row, role, "%s %s%s", errors.describe(tostring(name)), self.absence, function()
    return Faults.hint(name, tables.pluck(self.items, "name"))
  end)
end

---What a cell lists. A name is taken whole if there is one, whatever signs it has.
---@param sheet BookSheet
---@param row GridRow
---@param role string
---@return Registered[]
function Register:listed(sheet, row, role)
  local text = sheet:text(row, role)
  local whole = text and self:find(text)
  if whole or not text then return {whole} end

  local pieces = Register.split(text)
  if not pieces[1] then sheet:reject(row, role, "names nothing") end
  return tables.distinct(tables.map(pieces, function(name)
    return self:demand(name, sheet, row, role)
  end))
end

---Adds a fault if the items, by their `before`, wait for each other.
---@param items Registered[] by position
---@param sheet BookSheet
function Register.check_cycles(items, sheet)
  local before = {}
  for position, item in ipairs(items) do
    before[position] = item.before
  end

  local _, cycle = precedence.sort_topologically(#items, before)
  if not cycle then return end

  local members = tables.map(cycle, function(position) return items[position] end)
  local stated = tables.map(members, function(member)
    return not sheet:is_empty(member.row, "after") and member or nil
  end)
  table.insert(members, members[1])
  sheet:fault(stated[1].row, "after", "this makes a cycle: %s",
    format.clip(table.concat(tables.pluck(members, "name"), " after "), LONGEST_CYCLE))
end

return Register
