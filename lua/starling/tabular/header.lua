-- Finds the headings of a grid, below any title, and makes the keys of its rows from them.
local tables = require "starling.support.tables"
local dates = require "starling.tabular.dates"
local numerals = require "starling.tabular.numerals"
local values = require "starling.tabular.values"

---@alias ColumnKey string|integer a heading, or the place of a column that has none

local header = {}

local SAMPLED_ROWS = 200

-- The first rows. Each notes which of its cells are values and which are words, and the comment
-- that stands right above it.
local function sample_of(grid, missing)
  local sample, comment = {}, nil
  for row in grid.rows() do
    row.values, row.words = {}, {}
    for column, cell in ipairs(row.cells) do
      if not missing[cell] then
        local is_value = row.kinds and row.kinds[column] or numerals.form(cell) or dates.form(cell)
        local kind = is_value and row.values or row.words
        kind[column] = true
      end
    end

    if row.is_comment then
      comment = row
    else
      row.comment, comment = comment, nil
      table.insert(sample, row)
    end
    if #sample == SAMPLED_ROWS then break end
  end
  return sample
end

-- The most frequent width. Rows without values only break ties, since a title may be long.
local function usual_width(sample)
  local votes, usual = {}, nil
  for _, row in ipairs(sample) do
    local width = #row.cells
    votes[width] = (votes[width] or 0) + (next(row.values) and SAMPLED_ROWS or 1)
    if not usual or votes[width] > votes[usual] then usual = width end
  end
  return usual
end

-- The columns that are mostly values, not counting the words above their first value.
local function value_columns(rows)
  local lead = {}
  for _, row in ipairs(rows) do
    for column in pairs(row.values) do
      lead[column] = (lead[column] or 0) + 1
    end
    for column in pairs(row.words) do
      lead[column] = lead[column] and lead[column] - 1
    end
  end
  return tables.map(tables.keys(lead), function(column)
    return lead[column] > 0 and column or nil
  end)
end

local function has_any(set, columns)
  for _, column in ipairs(columns) do
    if set[column] then return true end
  end
  return false
end

local function fail_between(grid, upper, lower)
  grid:fail(upper.line, "the headings could be on this line or on line %d; say header = %d or "
    .. "header = %d, or skip = {%d} if that line has units", lower.line, upper.line, lower.line,
    lower.line)
end

local function fail_without(grid, row)
  grid:fail(row.line, "this looks like data, with no headings above it; name the columns, as in "
    .. 'columns = {"x", "y"}, or say header = false, or header = %d if these are the headings',
    row.line)
end

local function commented_headings(row)
  local comment = row.comment
  return comment and #comment.cells == #row.cells and not next(comment.values) and comment or nil
end

local function row_above(sample, row)
  return sample[tables.position(sample, row) - 1]
end

-- Nothing sets headings apart from rows of words, so the first wide row must have no rival.
local function above_words(grid, sample, first)
  local above = row_above(sample, first)
  local rival = above and above.line == first.line - 1 and #above.cells > 1 and above
    or #first.cells > 1 and commented_headings(first)
  if rival then fail_between(grid, rival, first) end
  return first
end

-- Of several rows of words, the last is the headings if the others are plainly a preamble.
local function last_of(grid, candidates, columns)
  local last, before = candidates[#candidates], candidates[#candidates - 1]
  local is_set_apart = before and last.line > before.line + 1 and #columns == #last.cells
  if before and not is_set_apart and #before.cells >= #last.cells then
    fail_between(grid, before, last)
  end
  return last
end

-- Headings that are too few, or partly numbers, must stand right above the data.
local function next_above(grid, sample, data, columns, first_wide)
  local commented, above = commented_headings(data), row_above(sample, data)
  if commented then return commented end
  if not (above and has_any(above.words, columns)) then fail_without(grid, first_wide) end

  if next(above.values) then
    if above ~= first_wide then fail_without(grid, first_wide) end
    grid:warn(above.line, "this line is taken for the headings, although it has numbers; say "
      .. "header = %d if that is right, and else give 'columns'", above.line)
  end
  return above
end

local function find(grid, missing)
  local sample = sample_of(grid, missing)
  if not sample[1] then grid:fail_empty() end

  local width = usual_width(sample)
  local wide = tables.map(sample, function(row) return #row.cells >= width and row or nil end)
  local columns, candidates = value_columns(wide), {}
  for _, row in ipairs(wide) do
    local has_values, has_words = has_any(row.values, columns), has_any(row.words, columns)
    if has_values and not has_words then
      return candidates[1] and last_of(grid, candidates, columns)
        or next_above(grid, sample, row, columns, wide[1])
    end
    if has_words and not has_values then table.insert(candidates, row) end
  end
  return above_words(grid, sample, wide[1])
end

local function on_line(grid, line)
  for row in grid.rows() do
    if row.line == line then return row end
    if row.line > line then break end
  end
  grid:fail(line, "'header' names this line, but no row begins on it")
end

---The row of headings, if there is one.
---@param grid Grid
---@param given TableOptions
---@return GridRow?
function header.find(grid, given)
  if given.header then return on_line(grid, given.header) end
  if given.header == false or given.columns then return nil end
  return find(grid, values.missing_marks(given.missing))
end

---A key for each cell of the headings. A repeated heading gets a number, as in "mass_2".
---@param grid Grid
---@param row GridRow
---@return ColumnKey[]
function header.keys(grid, row)
  local headings, written, repeats, keys = {}, {}, {}, {}
  for column = 1, row.count do
    headings[column] = (row.cells[column] or ""):gsub("\n", " ")
    written[headings[column]] = true
  end

  local renamed
  for column, heading in ipairs(headings) do
    local key = heading ~= "" and heading or column
    if repeats[key] then
      repeat
        repeats[heading] = repeats[heading] + 1
        key = ("%s_%d"):format(heading, repeats[heading])
      until not written[key]
      renamed = renamed or column
    end
    repeats[key], written[key], keys[column] = 1, true, key
  end

  if renamed then
    grid:warn(row.line, "the heading '%s' is repeated, so column %d is called '%s'; 'columns' "
      .. "gives other names", headings[renamed], renamed, keys[renamed])
  end
  return keys
end

return header
