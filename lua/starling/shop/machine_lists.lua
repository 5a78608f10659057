-- Cells of a sheet's machine column that list several machines: "M1/M2", "[1 2]".
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"

local machine_lists = {}

local OR = {["or"] = ",", oder = ",", ou = ",", o = ","}

local function unquoted(piece)
  local first = piece:find("[^%s'\"]")
  return first and piece:match(".*[^%s'\"]", first)
end

local function inside_brackets(cell)
  return cell:find("^%b[]$") or cell:find("^%b{}$") or cell:find("^%b()$")
end

local function all_stand_alone(sheet, pieces, alone)
  return #tables.map(pieces, function(piece) return alone[sheet.keys[piece]] end) == #pieces
end

-- Spaces part machines only on evidence, as "Oven 1" is one.
local function pieces_of(sheet, cell, alone)
  local is_bracketed = inside_brackets(cell)
  local listed = (is_bracketed and cell:sub(2, -2) or cell):gsub("'%s+'", ",")
    :gsub(" (%a+)%f[ ]", function(word) return OR[word:lower()] end)
  local pieces = tables.map(tables.collect(listed:gmatch("[^,;|/]+")), unquoted)
  if #pieces ~= 1 then return pieces end

  local words = tables.collect(pieces[1]:gmatch("%S+"))
  local is_told = sheet.readings.cells == "lists" and not pieces[1]:find("%d")
  local is_list = names.are_numbered_alike(words) or is_bracketed and is_told
    or (is_bracketed or sheet.readings.cells == "lists") and all_stand_alone(sheet, words, alone)
  return is_list and words or pieces
end

local function split_into_machines(sheet, cell, separator, alone)
  local parts = tables.map(tables.collect(cell:gmatch("[^" .. separator .. "]+")), unquoted)
  return parts[2] and (all_stand_alone(sheet, parts, alone) or names.are_numbered_alike(parts))
end

local function is_list(sheet, cell, line, pieces, alone)
  local shown = errors.describe(cell)
  if sheet.readings.cells == "lists" or pieces[2] and inside_brackets(cell) then return true end

  if pieces[2] and all_stand_alone(sheet, pieces, alone) then
    sheet:warn(line, "%s is read as a choice of machines, with one duration", shown)
    return true
  elseif pieces[2] and names.are_numbered_alike(pieces) and not cell:find("^[%d/]+$") then
    sheet:doubt(line, "%s is read as a choice of machines, with one duration; --cells lists "
      .. "confirms that, and --cells names makes it one machine", shown)
    return true
  elseif pieces[2] or inside_brackets(cell) and pieces[1]:find(" ")
    or split_into_machines(sheet, cell, " ", alone) then
    sheet:doubt(line, "%s is read as one machine; --cells names confirms that, and --cells lists "
      .. "makes it a choice of machines", shown)
  elseif split_into_machines(sheet, cell:gsub(" [au]nd ", "&"), "+&", alone) then
    sheet:doubt(line, "%s is read as a machine of its own, as an operation cannot hold two at "
      .. "once; --cells names confirms that", shown)
  end
  return false
end

---@param sheet Sheet
---@param first_lines table<string, integer> of each cell of the machine column
---@return table<Name, Name[]> lists for each cell that is one, its machines
function machine_lists.find(sheet, first_lines)
  if sheet.readings.cells == "names" then return {} end

  local cells, alone = tables.keys(first_lines), {}
  table.sort(cells, function(a, b) return first_lines[a] < first_lines[b] end)
  for _, cell in ipairs(cells) do
    local bare = inside_brackets(cell) and unquoted(cell:sub(2, -2)) or cell
    alone[sheet.keys[bare]] = alone[sheet.keys[bare]] or sheet.names[bare]
  end

  local lists, singles, has_brackets = {}, {}, false
  for _, cell in ipairs(cells) do
    local line, pieces = first_lines[cell], pieces_of(sheet, cell, alone)
    if not pieces[1] and inside_brackets(cell) then sheet:fail(line, "the row has no machine") end

    local machines = tables.map(pieces, function(piece)
      return alone[sheet.keys[piece]] or sheet.names[piece]
    end)
    if pieces[1] and is_list(sheet, cell, line, pieces, alone) then
      lists[sheet.names[cell]] = machines
      has_brackets = has_brackets or inside_brackets(cell)
    elseif inside_brackets(cell) then
      singles[cell] = machines
    end
  end
  -- Beside [1 2], [2] is a list of one.
  return has_brackets and tables.merge(lists, singles) or lists
end

---Puts the machines of each list in its place.
---@param job DraftJob
---@param lists table<Name, Name[]>
---@param count fun(operations: integer, modes: integer)
function machine_lists.spread(job, lists, count)
  for _, operation in ipairs(job) do
    for at = 1, #operation, 2 do
      local machines = lists[operation[at]] or {operation[at]}
      count(0, #machines - 1)
      operation[at] = machines[1]
      for other = 2, #machines do
        tables.extend(operation, {machines[other], operation[at + 1]})
      end
    end
  end
end

return machine_lists
