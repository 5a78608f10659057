-- What a planner must be told of how the old plan was read. Of each kind, only the first few.
local tables = require "starling.support.tables"

---@class Remarks
---@field kinds {subject: string, sentences: string[]}[]
local Remarks = {}
Remarks.__index = Remarks

local MOST_OF_A_KIND = 5

---@return Remarks
function Remarks.new()
  return setmetatable({kinds = {}}, Remarks)
end

---@param subject string the kind, as it follows "and 3 more"
---@param message string
---@param ... any
function Remarks:add(subject, message, ...)
  if not self.kinds[subject] then
    self.kinds[subject] = {subject = subject, sentences = {}}
    table.insert(self.kinds, self.kinds[subject])
  end
  table.insert(self.kinds[subject].sentences, (message:format(...):gsub("^%l", string.upper)))
end

---As `add`, with a message that follows the name and the row of an operation.
---@param subject string
---@param booking Booking
---@param message string
---@param ... any
function Remarks:of(subject, booking, message, ...)
  self:add(subject, "%s (%s) " .. message, booking.label, booking.row.place, ...)
end

---@param is_whole boolean? whether to leave none out
---@return string[]
function Remarks:sentences(is_whole)
  local sentences = {}
  for _, kind in ipairs(self.kinds) do
    local count = #kind.sentences
    if is_whole or count <= MOST_OF_A_KIND + 1 then
      tables.extend(sentences, kind.sentences)
    else
      table.move(kind.sentences, 1, MOST_OF_A_KIND, #sentences + 1, sentences)
      table.insert(sentences, ("%d more %s; --json lists all."):format(count - MOST_OF_A_KIND,
        kind.subject))
    end
  end
  return sentences
end

return Remarks
