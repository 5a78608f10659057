-- A text file as a grid: its encoding, its delimiter and its comments.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local csv = require "starling.tabular.csv"
local dates = require "starling.tabular.dates"
local encodings = require "starling.tabular.encodings"
local Grid = require "starling.tabular.grid"
local numerals = require "starling.tabular.numerals"

local delimited = {}

local SAMPLED_LINES, SAMPLED_CELLS = 200, 20

-- The first wins a tie: a file with semicolons often has commas too, and seldom the reverse.
local PREFERRED = {"\t", ";", "|", ",", csv.SPACES}

-- Where a comment's text begins. By default "#7,bolt" and "#N/A,2" are rows, but "#note" is none.
local function comment_at(source, at, delimiter, sign)
  local start = source:match("^[ ]*()", at)
  if sign ~= nil then
    return sign and source:sub(start, start + #sign - 1) == sign and start + #sign or nil
  end

  local rest = source:match("^#([^\n]*)", start)
  local is_comment = rest and (delimiter == csv.SPACES or rest == "" or rest:find("^[ #]")
    or delimiter and not rest:find(delimiter, 1, true))
  return is_comment and start + 1 or nil
end

-- Goes through the rows that are not empty. One that cannot be read has a `flaw`, and is the last.
-- Without a delimiter there is one column, but a comma in it must not pass unseen.
local function rows_of(source, delimiter, given)
  local at, next_line, is_skipped = 1, 1, Grid.skipping(given.skip)
  local declares = source:find("^\"?[sS][eE][pP]=.\"?[,;\t| ]*\n")

  local function pass_line(from)
    local rest = source:match("^[^\n]*", from)
    at, next_line = from + #rest + 1, next_line + 1
    return rest
  end

  local function read_row(line)
    local cells, after, lines, count, has_stray_quote = csv.read_row(source, at, delimiter or ",")
    local flaw = not cells and "a quote is never closed"
      or has_stray_quote and ("a quote is not closed before line %d"):format(line + lines - 1)
      or count > csv.MOST_CELLS
        and "the row passes the limit of " .. format.quantity(csv.MOST_CELLS, "column")
    if flaw then
      at = #source + 1
      return {cells = {}, line = line, flaw = flaw}
    end

    local start = at
    at, next_line = after, line + lines
    return cells[1] and {cells = cells, line = line, count = count, start = start, lines = lines}
  end

  return function()
    while at <= #source do
      local line, row = next_line, nil
      local comment = comment_at(source, at, delimiter, given.comment)
      if is_skipped(line) or declares and line == 1 then
        pass_line(at)
      elseif comment then
        local cells, _, _, count = csv.read_row(pass_line(comment), 1, delimiter or ",")
        row = cells and cells[1] and {cells = cells, line = line, count = count, is_comment = true}
      else
        row = read_row(line)
      end
      if row then return row end
    end
  end
end

local function share_of_values(cells)
  local values, filled = 0, 0
  for index = 1, math.min(#cells, SAMPLED_CELLS) do
    local cell = cells[index]
    if cell ~= "" then filled = filled + 1 end
    if numerals.form(cell) or dates.form(cell) then values = values + 1 end
  end
  return values / math.max(filled, 1)
end

-- Spaces also stand inside cells, so they count only between values, and without a rival.
local function is_spaced(row, source)
  local line = source:match("^[^\n]*", row.start)
  if line:find("[;|\t]") or dates.form(line) then return false end
  for _, cell in ipairs(row.cells) do
    if cell:find(",", 1, true) and not numerals.form(cell) then return false end
  end
  return share_of_values(row.cells) > 0
end

-- A point for each of the first lines that it cuts, and up to one more if the pieces are values.
local function merit(source, delimiter, given)
  local points, seen = 0, 0
  for row in rows_of(source, delimiter, given) do
    local is_judged = not (row.is_comment or row.flaw) and row.line >= (given.header or 1)
    if is_judged and row.count > 1 and (delimiter ~= csv.SPACES or is_spaced(row, source)) then
      points = points + row.lines * (1 + share_of_values(row.cells))
    end

    seen = seen + (is_judged and row.lines or 0)
    if seen >= SAMPLED_LINES then break end
  end
  return points
end

-- Whether it cuts a first line into headings, and the next lines into as many cells. In a title,
-- a space would follow it. A rival that the headings lack is then inside cells, as in 0|1|2.
local function rules_out(source, delimiter, rival, given)
  local first, seen = nil, 0
  for row in rows_of(source, delimiter, given) do
    if not row.is_comment and row.line >= (given.header or 1) then
      first, seen = first or row, seen + 1
      if row.flaw or row.count < 2 or row.count ~= first.count then return false end
      if seen >= SAMPLED_LINES then break end
    end
  end

  local line = seen > 1 and source:match("^[^\n]*", first.start)
  return line and share_of_values(first.cells) == 0
    and not (line:find(rival, 1, true) or line:find(delimiter .. " ", 1, true))
end

local function find_delimiter(source, given)
  local declared = source:match("^\"?[sS][eE][pP]=(.)")
  if tables.position(PREFERRED, declared) then return declared end

  local best, most = nil, 0
  for _, delimiter in ipairs(PREFERRED) do
    local points = merit(source, delimiter, given)
    if points > most then best, most = delimiter, points end
  end

  local may_be_in_cells = best == "|" or best == ";"
  return may_be_in_cells and rules_out(source, ",", best, given) and "," or best
end

---@param bytes string
---@param path string
---@param given TableOptions
---@return Grid
function delimited.open(bytes, path, given)
  local source = encodings.decode(bytes, path, given.encoding)
  if given.sheet then errors.fail("%s: this is a text file, so it has no 'sheet'", path) end

  local grid = Grid.new {origin = path, text = source}
  grid.delimiter = given.delimiter or find_delimiter(source, given)

  function grid.rows()
    local next_row = rows_of(source, grid.delimiter, given)
    return function()
      local row = next_row()
      if row and row.flaw then grid:fail(row.line, "%s", row.flaw) end
      return row
    end
  end
  return grid
end

return delimited
