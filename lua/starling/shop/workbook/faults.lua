-- Collects what is wrong or doubtful in a workbook, so that all of it is told at once.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local names = require "starling.shop.names"

---@class Faults
---@field origin string
---@field count integer
---@field doubts string[]
local Faults = {MOST_DOUBTS = 20}
Faults.__index = Faults

-- One mistake that runs down a column must not hide the others.
local MOST_LISTED, MOST_OF_A_TOPIC = 40, 8
local MOST_DOUBTS, MOST_COMPARED = Faults.MOST_DOUBTS, 2000

---@param origin string
---@return Faults
function Faults.new(origin)
  return setmetatable({origin = origin, count = 0, listed = {}, by_topic = {}, doubts = {}}, Faults)
end

---@param name Name
---@param known Name[]
---@return string hint to end a message; it may be empty
function Faults.hint(name, known)
  local meant = #known <= MOST_COMPARED and names.nearest(name, known)
  return meant and ("; did you mean '%s'?"):format(meant) or ""
end

---@param topic string such as a column
---@param describe fun(): string called only if the fault is listed
function Faults:add(topic, describe)
  self.count = self.count + 1
  self.by_topic[topic] = (self.by_topic[topic] or 0) + 1
  if #self.listed < MOST_LISTED and self.by_topic[topic] <= MOST_OF_A_TOPIC then
    table.insert(self.listed, format.printable(describe()))
  end
end

---A fault that is in no cell.
---@param message string
---@param ... any
function Faults:add_general(message, ...)
  local text = self.origin .. ": " .. message:format(...)
  self:add(text, function() return text end)
end

---@param sentence string
---@param ... any
function Faults:doubt(sentence, ...)
  if #self.doubts < MOST_DOUBTS then
    table.insert(self.doubts, format.printable(sentence:format(...)))
  else
    self.doubts[MOST_DOUBTS + 1] = "There are more such doubts."
  end
end

---Warns of the doubts, which may explain a fault, and raises if there is any fault.
function Faults:settle()
  for _, doubt in ipairs(self.doubts) do
    errors.warn("%s: %s", self.origin, doubt)
  end
  if self.count == 0 then return end
  if self.count == 1 then errors.fail("%s", self.listed[1]) end

  local unlisted = self.count - #self.listed
  errors.fail("%s has %d errors:\n  %s%s", self.origin, self.count,
    table.concat(self.listed, "\n  "), unlisted > 0 and ("\n  and %d more"):format(unlisted) or "")
end

return Faults
