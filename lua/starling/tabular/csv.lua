-- The one place where CSV text is cut into rows and cells.
local csv = {
  DELIMITERS = {",", ";", "\t", "|"},
  SPACES = " ", -- as a delimiter, any run of spaces and tabs
  MOST_CELLS = 100000,
}

local NEWLINE = ("\n"):byte()

-- Patterns by delimiter: any cell, a line with nothing to trim or unquote, and a cell of that.
local PLAIN, BARE_LINE, BARE_CELL = {}, {}, {}
for _, delimiter in ipairs(csv.DELIMITERS) do
  BARE_LINE[delimiter] = "^[(-\255!#-&" .. (delimiter == "\t" and "\t" or "") .. "]*"
  BARE_CELL[delimiter] = "[^" .. delimiter .. "]*"
  PLAIN[delimiter] = "^([^\n" .. delimiter .. "]*)(.?)()"
end

local function clean(cell)
  local first = cell:find("%S")
  cell = first and cell:match(".*%S", first) or ""
  return (cell:gsub("^'(%s*[=+%-@])", "%1")) -- see escape.csv
end

local function read_quoted(text, at)
  local close = at
  repeat
    close = text:find('"', close + 1, true)
    if not close then return nil end
    local doubled = text:sub(close + 1, close + 1) == '"'
    close = doubled and close + 1 or close
  until not doubled
  return text:sub(at + 1, close - 1):gsub('""', '"'), close + 1
end

local function cut(line, pattern)
  local cells, count = {}, 0
  for cell in line:gmatch(pattern) do
    count = count + 1
    cells[count] = cell
  end
  return cells
end

local function read_delimited(text, at, delimiter)
  -- Most lines of a large file are bare, and can be cut in half the time.
  local line = text:match(BARE_LINE[delimiter], at)
  if line and text:byte(at + #line) == NEWLINE and #line < csv.MOST_CELLS then
    return cut(line, BARE_CELL[delimiter]), at + #line + 1, 1, false
  end

  local cells, plain, lines, has_stray_quote = {}, PLAIN[delimiter], 1, false
  repeat
    local cell, ending, after = text:match(plain, at)
    local is_plain = not cell:find("^[%s'\"]") and (cell:byte(-1) or 33) > 32
    if not is_plain and cell:find('^ *"') then
      local quoted, rest = read_quoted(text, text:find('"', at, true))
      if not quoted then return nil end

      local breaks = select(2, quoted:gsub("\n", ""))
      cell, ending, after = text:match(plain, rest)
      has_stray_quote = has_stray_quote or breaks > 0 and cell:find("%S") ~= nil
      cell, lines = quoted .. cell, lines + breaks
    end
    cells[#cells + 1], at = is_plain and cell or clean(cell), after
  until ending ~= delimiter or #cells > csv.MOST_CELLS
  return cells, at, lines, has_stray_quote
end

-- A unit in brackets belongs to the word before it, as in "time (s)".
local function read_spaced(text, at)
  local line, after = text:match("^([^\n]*)\n?()", at)
  if #line < csv.MOST_CELLS and not line:find('["(%[]') then
    return cut(line, "%S+"), after, 1, false
  end

  local cells, from = {}, line:find("%S")
  while from and #cells <= csv.MOST_CELLS do
    local cell, rest
    if line:find('^"', from) then
      cell, rest = read_quoted(line, from)
      if not cell then return nil end
    else
      cell, rest = line:match("^(%S+ [(%[][^()%[%]]*[)%]])()", from)
      if not (cell and cell:find("^%D")) then cell, rest = line:match("^(%S+)()", from) end
    end
    cells[#cells + 1] = cell
    from = line:find("%S", rest)
  end
  return cells, after, 1, false
end

---Reads the row that begins at a position. It stops just past `MOST_CELLS`.
---@param text string UTF-8, with \n line ends
---@param at integer
---@param delimiter string one of `DELIMITERS`, or `SPACES`
---@return string[]? cells trimmed, without empty ones at the end; nil if a quote is never closed
---@return integer after where the next row begins
---@return integer lines how many it took
---@return integer count of its cells, with those empty ones
---@return boolean has_stray_quote whether a quote ran over lines and ended in the middle of a cell
function csv.read_row(text, at, delimiter)
  local read = delimiter == csv.SPACES and read_spaced or read_delimited
  local cells, after, lines, has_stray_quote = read(text, at, delimiter)
  if not cells then return nil end

  local count = #cells
  while count <= csv.MOST_CELLS and cells[#cells] == "" do
    cells[#cells] = nil
  end
  return cells, after, lines, count, has_stray_quote
end

return csv
