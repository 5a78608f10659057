-- Which columns of a sheet make a shop: long, with a row per operation and machine, or wide, with a
-- column per machine.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local columns = require "starling.shop.columns"
local names = require "starling.shop.names"

---@class Layout also a column for each of `columns.roles` that the sheet has
---@field machines integer[] the columns of a wide sheet
---@field unused integer[]
---@field has_tasks boolean? the description is a second column for the operation
---@field is_guessed boolean? nothing but their place says that those columns are machines
---@field is_in_turn boolean? they are visited one after the other
---@field is_per_piece boolean? the durations are multiplied by the quantity
---@field rivals integer[] unused columns that could also be the job

local layouts = {}

---The flag that gives a column its role.
---@param role string
---@param heading string?
---@return string
function layouts.flag(role, heading)
  heading = heading or "HEADING"
  return ("--column %s=%s"):format(role,
    heading:find("[^%w_,\128-\255]") and '"' .. heading .. '"' or heading)
end

---That, and the same in Lua.
---@param role string
---@param heading string?
---@return string
function layouts.remedy(role, heading)
  return ('%s, or columns = {%s = "%s"} in Lua'):format(layouts.flag(role, heading), role,
    heading or "HEADING")
end

local function check_named(sheet)
  local present = tables.map(sheet.headings, names.key)
  for _, role in ipairs(tables.keys(sheet.named or {})) do
    for _, heading in ipairs(sheet.named[role]) do
      if not tables.position(present, names.key(heading)) then
        sheet:fail(sheet.line, "there is no column '%s' for the %s among the headings: %s", heading,
          role, sheet:listed_headings())
      end
    end
  end
end

-- These change a plan only when they are named.
local EXTRAS = {"quantity", "per_piece", "setup", "family", "wait", "weight", "after"}

local function take(sheet, layout, role, required)
  layout[role] = sheet:column(role, required, "name it with " .. layouts.remedy(role))
end

local function take_labels(sheet, layout, named, is_long)
  local roles = sheet.roles
  -- A matrix often has no heading above the names of its rows.
  layout.has_corner = not (roles.job or is_long) and sheet.headings[1] == ""
  if layout.has_corner then layout.job = 1 else take(sheet, layout, "job", true) end

  for _, role in ipairs {"operation", "release", "due"} do
    take(sheet, layout, role)
  end
  local second = not named.description and (roles.operation or {})[2]
  layout.has_tasks = second and true
  layout.description = second or (roles.description or {})[1]
end

local function take_quantity(sheet, layout, named)
  local timed = sheet.headings[layout.duration]
  local says_per_piece = timed and columns.is_per_piece(timed)
  if layout.per_piece or says_per_piece and #(sheet.roles.quantity or {}) == 1 then
    take(sheet, layout, "quantity", true)
  end
  layout.is_per_piece = layout.quantity and (says_per_piece or not named.per_piece)
end

local function share_out_the_rest(sheet, layout)
  local used = {}
  for _, role in ipairs(columns.roles) do
    for _, column in ipairs(role == "machines" and layout.machines or {layout[role]}) do
      used[column] = true
    end
  end

  for column, heading in ipairs(sheet.headings) do
    local is_machine = layout.is_guessed and heading ~= ""
      and (not sheet.ranks[column] or tables.position(sheet.roles.duration or {}, column))
    if not used[column] then
      table.insert(layout[is_machine and "machines" or "unused"], column)
    end
  end
end

---@param sheet Sheet
---@return Layout
function layouts.find(sheet)
  check_named(sheet)
  local roles, named = sheet.roles, sheet.named or {}
  local is_long = not roles.machines
    and (roles.machine or #(roles.duration or {}) == 1 or named.duration or named.per_piece)
  local layout = {machines = roles.machines or {}, unused = {},
    is_guessed = not (is_long or roles.machines), is_in_turn = sheet.readings.across == "in-turn"}

  take_labels(sheet, layout, named, is_long)
  for _, role in ipairs(EXTRAS) do
    if named[role] then take(sheet, layout, role) end
  end
  if is_long then take(sheet, layout, "machine", true) end
  if is_long and (named.duration or not named.per_piece) then
    take(sheet, layout, "duration", true)
  end
  take_quantity(sheet, layout, named)
  share_out_the_rest(sheet, layout)

  if not (is_long or layout.machines[1]) then take(sheet, layout, "machine", true) end
  if is_long and sheet.readings.across then
    sheet:fail(sheet.line, "--across is for a column per machine, but the machines are in '%s'; "
      .. "for rows, there is --rows", sheet.headings[layout.machine])
  end
  layout.rivals = table.move(roles.job or {}, 2, #(roles.job or {}), 1, {})
  return layout
end

---@param sheet Sheet
---@param listed integer[] columns
---@return string
function layouts.quoted(sheet, listed)
  return format.series(tables.map(listed, function(column)
    local heading = sheet.headings[column]
    return heading == "" and "number " .. column or ("'%s'"):format(format.printable(heading))
  end), "and")
end

---Which columns are taken for what.
---@param sheet Sheet
---@param layout Layout
---@return string
function layouts.describe(sheet, layout)
  local rows = sheet.readings.rows
  local pieces = tables.map(columns.roles, function(role)
    local listed = role == "machines" and layout.machines or {layout[role]}
    return listed[1] and role .. " " .. format.clip(layouts.quoted(sheet, listed), 400)
      or role == "operation" and not (rows or layout.is_in_turn) and "an operation per row" or nil
  end)

  pieces[#pieces + 1] = rows and "rows " .. rows
  pieces[#pieces + 1] = layout.is_in_turn and "the machines in turn" or nil
  pieces[#pieces + 1] = layout.is_per_piece and "durations per piece" or nil
  return format.printable(table.concat(pieces, ", "))
end

return layouts
