-- The faults of an old plan, gathered so that one refusal lists them all.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"

---@class Faults
---@field origin string
---@field found {row: OldRow, text: string, serial: integer}[]
local Faults = {}
Faults.__index = Faults

local MOST_LISTED = 40

---@param origin string the plan's name
---@return Faults
function Faults.new(origin)
  return setmetatable({origin = origin, found = {}}, Faults)
end

---@param row OldRow
---@param message string
---@param ... any
function Faults:add(row, message, ...)
  row.is_faulty = true
  table.insert(self.found, {row = row, text = message:format(...), serial = #self.found})
end

---Raises if there is any.
function Faults:raise()
  if not self.found[1] then return end

  table.sort(self.found, function(a, b)
    if a.row.index ~= b.row.index then return a.row.index < b.row.index end
    return a.serial < b.serial
  end)
  local lines = tables.map(self.found, function(fault, index)
    return index <= MOST_LISTED and format.printable(fault.row.place .. ": " .. fault.text) or nil
  end)
  if not lines[2] then errors.fail("%s: %s", self.origin, lines[1]) end

  if #self.found > #lines then table.insert(lines, ("and %d more"):format(#self.found - #lines)) end
  errors.fail("%s has %d faults:\n  %s", self.origin, #self.found, table.concat(lines, "\n  "))
end

return Faults
