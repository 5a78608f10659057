-- Makes any text fit for a cell or for the name of a sheet.
local text = require "starling.support.text"

local xlsx_text = {}

local LONGEST_CELL, LONGEST_NAME = 32767, 31

-- Excel counts in UTF-16, where a letter of four bytes takes two units.
local function units(source)
  local _, pairs_of_units = source:gsub("[\xF0-\xF4]", "")
  return utf8.len(source) + pairs_of_units
end

local function escape(letter)
  return ("_x%04X_"):format(utf8.codepoint(letter))
end

---Escapes what XML cannot hold, and whatever would be taken for such an escape.
---@param source string
---@return string? escaped nil if it is too long
function xlsx_text.of_cell(source)
  -- An escape's last underscore may be the first of another, or come from a control character.
  local escaped = text.valid(source):gsub("_(x%x%x%x%x)", "_x005F_%1")
    :gsub("[\0-\8\11-\31]", escape):gsub("\xEF\xBF[\xBE\xBF]", escape)
  return (#escaped <= LONGEST_CELL or units(escaped) <= LONGEST_CELL) and escaped or nil
end

local function clipped(name, room)
  name = name:sub(1, (utf8.offset(name, room + 1) or 0) - 1)
  while units(name) > room do
    name = name:sub(1, utf8.offset(name, -1) - 1)
  end
  return (name:gsub("[ ']+$", ""))
end

local function legal(name)
  name = text.valid(name):gsub("[%c:\\/?*[%]]", "_"):gsub("\xEF\xBF[\xBE\xBF]", "_")
    :gsub("_(x%x%x%x%x_)", "-%1"):gsub("^[ ']+", "")
  name = clipped(name, LONGEST_NAME)
  return name ~= "" and name or "Sheet"
end

-- Names must differ by more than capitals. These are the Latin, Greek and Cyrillic ones.
local function without_capitals(name)
  return (name:lower():gsub("[\xC3-\xD1][\x80-\xBF]", function(letter)
    local code = utf8.codepoint(letter)
    if code >= 0xC0 and code <= 0xDE or code >= 0x391 and code <= 0x3AB
      or code >= 0x410 and code <= 0x42F then
      return utf8.char(code + 32)
    end
    if code >= 0x400 and code <= 0x40F then return utf8.char(code + 80) end
    if code >= 0x139 and code <= 0x148 or code >= 0x179 and code <= 0x17E then
      return utf8.char(code + code % 2)
    end
    return code >= 0x100 and code <= 0x177 and utf8.char(code | 1) or nil
  end))
end

---Names that a workbook allows, and that all differ: "M1/M2" becomes "M1_M2", and then "M1_M2 (2)".
---@param wanted string[]
---@return string[]
function xlsx_text.sheet_names(wanted)
  local names, taken = {}, {history = true} -- Excel keeps that name for itself
  for index, name in ipairs(wanted) do
    local stem, count = legal(tostring(name)), 1
    name = stem
    while taken[without_capitals(name)] do
      count = count + 1
      local suffix = (" (%d)"):format(count)
      name = clipped(stem, LONGEST_NAME - #suffix) .. suffix
    end
    names[index], taken[without_capitals(name)] = name, true
  end
  return names
end

return xlsx_text
