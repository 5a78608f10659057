-- Numbers and columns as text.
local core = require "starling.core"

local format = {}

---Text that reads back as the same number.
---@param number number
---@return string
function format.exact(number)
  if math.type(number) == "integer" then return ("%d"):format(number) end
  return number ~= number and "nan" or core.numeral(number)
end

---A number for people to read.
---@param number number
---@param digits integer? significant digits; 6 by default
---@return string
function format.short(number, digits)
  if math.type(number) == "integer" or number ~= number then return format.exact(number) end
  return (("%." .. (digits or 6) .. "g"):format(number):gsub(",", "."))
end

---As `short`, with the exponent as short as it can be: 1.5e-7, 2e6.
---@param number number
---@param digits integer
---@return string
function format.compact(number, digits)
  return (format.short(number + 0.0, digits):gsub("e%+?(%-?)0*", "e%1"))
end

---A count with its thousands set apart.
---@param count number
---@return string
function format.count(count)
  local grouped = ("%.0f"):format(count):reverse():gsub("%d%d%d", "%0,")
  return (grouped:reverse():gsub("^(%-?),", "%1"))
end

---A count and its noun, such as "1 run" or "2,000 runs".
---@param count integer
---@param noun string
---@return string
function format.quantity(count, noun)
  return format.count(count) .. " " .. noun .. (count == 1 and "" or "s")
end

---@param seconds number
---@return string
function format.duration(seconds)
  if seconds < 0.9995 then return format.short(seconds * 1000.0, 3) .. " ms" end
  if seconds < 60 then return format.short(seconds + 0.0, 3) .. " s" end
  local minutes = seconds // 60
  if minutes < 60 then return ("%.0f min %02.0f s"):format(minutes, seconds % 60 // 1) end
  return ("%.0f h %02.0f min"):format(minutes // 60, minutes % 60)
end

---"a", "a or b", "a, b or c".
---@param words string[]
---@param conjunction string? "or" by default
---@return string
function format.series(words, conjunction)
  if #words < 2 then return words[1] or "" end
  return ("%s %s %s"):format(table.concat(words, ", ", 1, #words - 1), conjunction or "or",
    words[#words])
end

---Text that cannot steer a terminal.
---@param text string
---@return string
function format.printable(text)
  return (text:gsub("[%z\1-\31\127]", " "))
end

---@param text string
---@return integer
function format.width(text)
  return utf8.len(text) or #text
end

---@param text string
---@param width integer
---@param right boolean? whether to align it to the right
---@return string
function format.pad(text, width, right)
  local padding = (" "):rep(width - format.width(text))
  return right and padding .. text or text .. padding
end

---Cuts text to at most `width` characters.
---@param text string
---@param width integer
---@return string
function format.clip(text, width)
  if format.width(text) <= width then return text end
  local cut = utf8.len(text) and utf8.offset(text, math.max(width, 1)) or math.max(width, 1)
  return text:sub(1, cut - 1) .. "…"
end

---Aligns rows of cells.
---@param rows string[][]
---@param layout {indent: string?, right: table<integer, boolean>?}?
---@return string
function format.columns(rows, layout)
  local indent, right = layout and layout.indent or "", layout and layout.right or {}
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for column, cell in ipairs(row) do
      widths[column] = math.max(widths[column] or 0, format.width(cell))
    end
  end
  for index, row in ipairs(rows) do
    local cells = {}
    for column, cell in ipairs(row) do
      cells[column] = format.pad(format.printable(cell), widths[column], right[column])
    end
    lines[index] = (indent .. table.concat(cells, "  ")):match("^(.*%S)") or ""
  end
  return table.concat(lines, "\n")
end

---Breaks text between words.
---@param text string
---@param width integer
---@param indent string?
---@return string
function format.wrap(text, width, indent)
  indent = indent or ""
  local lines, line = {}, nil
  for word in text:gmatch("%S+") do
    if line and format.width(line) + 1 + format.width(word) > width then
      lines[#lines + 1], line = line, nil
    end
    line = line and line .. " " .. word or indent .. word
  end
  lines[#lines + 1] = line
  return table.concat(lines, "\n")
end

return format
