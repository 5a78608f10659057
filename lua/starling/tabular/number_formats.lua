-- Whether a cell's number format makes it a date or a time (ECMA-376, part 1, 18.8.30 and 18.8.31).
local number_formats = {}

-- As in src/workbook/cell_values.h.
local DAY, CLOCK, ELAPSED, FRACTION = 1, 2, 4, 8

local LONGEST = 255

-- From 27 on they depend on the language, and these are the East Asian and Thai ones.
local BUILT_IN = {}
for _, range in ipairs {
  {14, 17, DAY}, {18, 21, CLOCK}, {22, 22, DAY | CLOCK}, {45, 45, CLOCK}, {46, 46, ELAPSED},
  {47, 47, CLOCK | FRACTION}, {27, 31, DAY}, {32, 33, CLOCK}, {34, 36, DAY}, {50, 58, DAY},
  {71, 74, DAY}, {75, 76, CLOCK}, {77, 77, DAY | CLOCK}, {78, 78, CLOCK}, {79, 79, ELAPSED},
  {80, 80, CLOCK | FRACTION}, {81, 81, DAY},
} do
  for id = range[1], range[2] do
    BUILT_IN[id] = range[3]
  end
end

-- The section for positive numbers, without the text that is shown as it stands.
local function placeholders(code)
  local kept, at = {}, 1
  while at <= #code and code:sub(at, at) ~= ";" do
    local literal = code:match('^"[^"]*"?', at) or code:match("^[\\_*].?", at)
    if not literal then table.insert(kept, code:sub(at, at)) end
    at = at + (literal and #literal or 1)
  end
  return table.concat(kept):lower()
end

local function shown_by(code)
  code = placeholders(code:sub(1, LONGEST))
  local fraction = code:find("s%]?[.,]0") and FRACTION or 0
  if code:find("%[h+%]") or code:find("%[m+%]") or code:find("%[s+%]") then
    return ELAPSED | fraction
  end

  -- Letters beside the places of digits are a unit that nobody has quoted, as in 0.0 h.
  code = code:gsub("%b[]", ""):gsub("general", "0"):gsub("am/pm", ""):gsub("s[.,]0+", "s")
  if code:find("[0#?]") then return 0 end

  local has_clock = code:find("[hs]")
  local has_day = code:find("[dy]") or code:find("mmm") or code:find("m") and not has_clock
  return (has_day and DAY or 0) | (has_clock and CLOCK | fraction or 0)
end

---@param formats {numFmtId: string?, formatCode: string?}[] the workbook's own
---@param styles {numFmtId: string?}[]
---@return string shows a byte for each style, which is 0 for plain numbers
function number_formats.shown_by_styles(formats, styles)
  local own = {}
  for _, format in ipairs(formats) do
    own[format.numFmtId or ""] = shown_by(format.formatCode or "")
  end

  local shows = {}
  for index, style in ipairs(styles) do
    local id = style.numFmtId or "0"
    shows[index] = string.char(own[id] or BUILT_IN[tonumber(id)] or 0)
  end
  return table.concat(shows)
end

return number_formats
