-- The lines of a shop file as lists of numbers, for the formats in which lines have a meaning.
local core = require "starling.core"
local errors = require "starling.support.errors"

---@class NumberLine a list of numbers; empty if the line has words
---@field line integer
---@field is_closed boolean? it ended in -1 -1, which is left out
---@field word string? the first thing that is no number
---@field text string? all of a line with words

local number_lines = {}

---No line of a shop within the limits has more, and no more are read from one.
number_lines.MOST_NUMBERS = 2 * math.max(core.most_operations, core.most_machines) + 1

local function without_closing(text)
  local at = text:find("-1", 1, true) and text:find("[%s,;]%-1[%s,;]+%-1[%s,;]*$")
  if not at or not text:find("^%s*%d") then return text end
  return text:sub(1, at - 1), true
end

local function parse(text)
  local rest, is_closed = without_closing(text)
  local has_decimal_commas = rest:find("%d[%s;]+%d") or not rest:find(",")

  local numbers = {is_closed = is_closed}
  for word in rest:gmatch(has_decimal_commas and "[^%s;]+" or "[^%s,]+") do
    word = word:gsub(",$", ""):gsub(",", ".")
    local number = word:find("^%d+%f[%D]%.?%d*$") and tonumber(word)
    if not number then return {word = word, text = text} end

    numbers[#numbers + 1] = number
    if #numbers > number_lines.MOST_NUMBERS then break end
  end
  return numbers
end

---Iterates over the lines that have numbers or words. `#` begins a comment.
---@param text string
---@param first integer? the line to start at
---@return fun(): NumberLine?
function number_lines.each(text, first)
  local next_text = text:gmatch("([^\n]*)\n?")
  local line = 0
  return function()
    for own in next_text do
      line = line + 1
      local row = line >= (first or 1) and own:find("%w") and parse((own:gsub("#.*", "")))
      if row and (row[1] or row.text and row.text:find("%w")) then
        row.line = line
        return row
      end
    end
  end
end

---Why a line is not one of plain numbers, if it is not.
---@param row NumberLine
---@return string? flaw "LINE: cause"
function number_lines.flaw(row)
  local word = row.word or row.is_closed and "-1"
  return word and ("%d: expected a number, got %s"):format(row.line, errors.describe(word)) or nil
end

---The number as an integer, if it is one of the `count` from `first` on.
---@param number number
---@param first integer
---@param count number
---@return integer?
function number_lines.index(number, first, count)
  local index = math.tointeger(number)
  return index and index >= first and index - first < count and index or nil
end

return number_lines
