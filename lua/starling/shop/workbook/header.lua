-- Finds a sheet's row of headings, and the column of each role.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local columns = require "starling.shop.columns"
local headings = require "starling.shop.headings"
local names = require "starling.shop.names"
local Faults = require "starling.shop.workbook.faults"
local vocabulary = require "starling.shop.workbook.vocabulary"

local header = {}

local SEARCHED_ROWS, LONGEST = 20, 200
local NAMED, SUFFIXED, BY_NAME, RESEMBLING = 0, 0.5, 500, 1000
local PIECES = {pc = true, pcs = true, piece = true, unit = true, part = true, stk = true,
  stuck = true}

local function is_per_piece(heading)
  if PIECES[names.likeness(heading:match("/([^/]*)$") or "")] then return true end

  local squashed = names.likeness(heading)
  for _, word in ipairs(vocabulary.PER_PIECE) do
    if squashed:find(word, 1, true) then return true end
  end
  return false
end

-- A heading without what is in brackets, and that again without an ending such as "no" or "min".
local function describe(heading)
  heading = heading:sub(1, LONGEST)
  local word = names.likeness((names.narrow(heading):gsub("%b()", ""):gsub("%b[]", "")
    :gsub("^[Nn]\xC2[\xB0\xBA] *", ""):gsub("^de ", "")))
  local stems = {[word] = 0}
  local function strip(suffixes)
    for _, suffix in ipairs(suffixes) do
      if word:sub(-#suffix) == suffix then
        stems[word:sub(1, -#suffix - 1)] = suffix == "name" and BY_NAME or SUFFIXED
      end
    end
  end

  strip(headings.suffixes)
  for _, unit_words in pairs(headings.units) do
    strip(unit_words)
  end
  return {key = names.key(heading), stems = stems, resembles = columns.role(heading),
    is_per_piece = is_per_piece(heading)}
end

-- The lowest is the surest.
local function rank_of(heading, column, named)
  local role = column.role
  if named[heading.key] then return named[heading.key][role] and NAMED or nil end
  if heading.is_per_piece then
    return role == "per_piece" and heading.resembles ~= "setup" and 1 or nil
  end

  for position, word in ipairs(column.words) do
    if heading.stems[word] then return position + heading.stems[word] end
  end
  return heading.resembles == role and RESEMBLING or nil
end

-- Returns by role {column, rank, rival}, and how many required roles are missing.
local function match(cells, kind, named)
  local described, matches, is_taken, missing = tables.map(cells, describe), {}, {}, 0
  for _, wanted in ipairs(kind.columns) do
    local best
    for column, heading in ipairs(described) do
      local rank = not is_taken[column] and rank_of(heading, wanted, named)
      if rank and (not best or rank < best.rank) then
        best = {column = column, rank = rank}
      elseif rank and rank == best.rank then
        best.rival = column
      end
    end

    matches[wanted.role] = best
    if best then is_taken[best.column] = true end
    if not best and wanted.is_required then missing = missing + 1 end
  end
  return matches, missing
end

-- A title may stand above the headings.
local function find_row(rows, kind, named)
  local best
  for position = 1, math.min(#rows, SEARCHED_ROWS) do
    local matches, missing = match(rows[position].cells, kind, named)
    if not best or missing < best.missing then
      best = {position = position, matches = matches, missing = missing}
    end
    if missing == 0 then break end
  end
  return best
end

local function filled_columns(rows)
  local first_rows = {}
  for _, row in ipairs(rows) do
    local cells = row.cells
    for column = 1, #cells do
      if not first_rows[column] and cells[column] ~= "" then first_rows[column] = row end
    end
  end
  return first_rows
end

local function advice_on(sheet, heading)
  local absent = tables.map(sheet.kind.columns, function(column)
    return not sheet.columns[column.role] and column.role:gsub("_", " ") or nil
  end)
  if tables.position(absent, "weight") and names.likeness(heading):find("^prio") then
    return (". If a larger number matters more, say --column weight=%s."):format(heading)
  end

  local hint = Faults.hint(heading, absent)
  return hint == "" and "." or hint
end

local function tell_of_unused(sheet)
  local is_used = {}
  for _, column in pairs(sheet.columns) do
    is_used[column] = true
  end

  local first_rows = filled_columns(sheet.rows)
  for _, column in ipairs(tables.keys(first_rows)) do
    local heading, row = sheet.header.cells[column] or "", first_rows[column]
    if heading == "" and sheet.grid.delimiter and column > #sheet.header.cells then
      sheet:fault(row, column, "the row has more cells than there are headings; a cell with '%s' "
        .. "in it needs quotes", sheet.grid.delimiter)
    elseif heading == "" then
      sheet.faults:doubt("Column %s of %s has no heading, so the plan does not heed it.",
        sheet.grid.letters(column), sheet.label)
    elseif not (is_used[column] or vocabulary.is_remark(heading)) then
      sheet.faults:doubt("The column %s of %s is not used, so the plan does not heed it%s",
        errors.describe(heading), sheet.label, advice_on(sheet, heading))
    end
  end
end

local function take(sheet, role, found)
  local heading = sheet.header.cells[found.column]
  sheet.columns[role] = found.column
  if found.rival then
    sheet:fault(sheet.header, found.rival, "both %s and %s could be the column '%s'; rename one",
      errors.describe(heading), errors.describe(sheet.header.cells[found.rival]), role)
  elseif found.rank == RESEMBLING then
    sheet.faults:doubt("The column %s of %s is taken for the %s; if it is, say --column '%s=%s'.",
      errors.describe(heading), sheet.label, role, role, heading)
  end
end

---Looks at the first rows only, and reports nothing.
---@param sheet BookSheet with a grid
---@param named table<any, table<string, true>>
---@return integer? line of the headings, if no required one is missing
---@return table<string, integer>? columns by role
function header.locate(sheet, named)
  local rows = {}
  for row in sheet.grid.rows() do
    if not row.is_comment then rows[#rows + 1] = row end
    if #rows == SEARCHED_ROWS then break end
  end

  local found = find_row(rows, sheet.kind, named)
  if not found or found.missing > 0 then return nil end

  local by_role = {}
  for role, matched in pairs(found.matches) do
    by_role[role] = matched.column
  end
  return rows[found.position].line, by_role
end

---Gives the sheet its `header` and `columns`, and leaves it the rows below.
---@param sheet BookSheet with at least one row
---@param named table<any, table<string, true>> by a heading's key, the roles that the user gave it
function header.read(sheet, named)
  local found = find_row(sheet.rows, sheet.kind, named)
  sheet.header = sheet.rows[found.position]
  sheet.rows = table.move(sheet.rows, found.position + 1, #sheet.rows, 1, {})

  for _, column in ipairs(sheet.kind.columns) do
    local role = column.role
    if found.matches[role] then
      take(sheet, role, found.matches[role])
    elseif column.is_required then
      local shown = format.clip(table.concat(sheet.header.cells, ", "), LONGEST)
      sheet:fault(sheet.header, nil, "there is no column '%s' among %s; rename one, or say "
        .. "--column %s=HEADING", role, shown, role)
    end
  end

  if found.missing > 0 then return sheet:give_up() end
  tell_of_unused(sheet)
end

return header
