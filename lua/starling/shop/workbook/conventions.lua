-- What holds for the whole workbook: its Settings, and how it writes numbers and dates.
local core = require "starling.core"
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local columns = require "starling.shop.columns"
local names = require "starling.shop.names"
local timeline = require "starling.shop.timeline"
local Faults = require "starling.shop.workbook.faults"
local numerals = require "starling.tabular.numerals"

---@class Conventions
---@field has_start boolean even if it is wrong
---@field origin integer? the start's moment
---@field unit Unit?
---@field order DateOrder?
---@field stated_order DateOrder? if the user gave it
---@field decimal "."|","|nil
---@field objectives string[]?

local conventions = {}

local SETTINGS = {"start", "unit", "objective", "dates", "decimal"}
local TRANSLATED = {beginn = "start", debut = "start", inicio = "start", einheit = "unit",
  unite = "unit", unidad = "unit", ziel = "objective", objectif = "objective",
  objetivo = "objective", objectives = "objective"}
local MARKS = {point = ".", comma = ",", ["."] = ".", [","] = ","}
local SECONDS = tables.merge(timeline.SECONDS, {weeks = 7 * dates.DAY})

local function rows_by_setting(sheet)
  local rows = {}
  for _, row in ipairs(sheet.rows) do
    local text = sheet:demand(row, "setting") and sheet:text(row, "setting")
    local word = text and names.likeness(text)
    local setting = TRANSLATED[word] or word
    if rows[setting] then
      sheet:reject(row, "setting", "is also in row %d", rows[setting].line)
    elseif tables.position(SETTINGS, setting) then
      rows[setting] = row
    elseif setting then
      sheet:reject(row, "setting", "is no setting; those are %s", format.series(SETTINGS, "and"))
    end
  end
  return rows
end

-- Each of these gives a setting's value, or nil and the cause.
local PARSERS = {}

function PARSERS.start(text)
  return text
end

function PARSERS.unit(text)
  local unit = timeline.unit_named(text) or text:find("^[^%d%s]+$") and columns.unit(text)
  return timeline.SECONDS[unit] and unit, "is no unit; choose " .. format.series(timeline.UNITS)
end

function PARSERS.dates(text)
  return tables.position(timeline.ORDERS, text:lower()) and text:lower(), "is neither dmy nor mdy"
end

function PARSERS.decimal(text)
  return MARKS[text:lower()], "is neither point nor comma"
end

function PARSERS.objective(text)
  local goals = {}
  for piece in text:lower():gmatch("[^,;%s][^,;]*") do
    local goal = table.concat(tables.collect(piece:gmatch("%S+")), "_")
    if not tables.position(core.shop_goals, goal) then
      local hint = Faults.hint(goal, core.shop_goals)
      return nil, "is no objective" .. (hint ~= "" and hint
        or "; choose from " .. format.series(core.shop_goals))
    end
    table.insert(goals, goal)
  end
  return goals[1] and goals, "is no objective"
end

local function read_settings(sheet, rows, given)
  local values = {start = given.start, unit = timeline.unit_named(given.unit), dates = given.dates}
  for _, setting in ipairs(SETTINGS) do
    local row = rows[setting]
    local text = row and not values[setting] and sheet:text(row, "value")
    if text then
      local value, cause = PARSERS[setting](text)
      values[setting] = value or sheet:reject(row, "value", "%s", cause)
    end
  end
  return values
end

local function each_column(sheets, visit)
  for _, sheet in ipairs(sheets) do
    for _, column in ipairs(sheet.kind.columns) do
      if column.holds and sheet.columns[column.role] then visit(sheet, column) end
    end
  end
end

-- A cell that a workbook has typed shows nothing of how its text is written.
local function gather_evidence(sheets)
  local has_form, date_texts, is_seen = {}, {}, {}
  each_column(sheets, function(sheet, column)
    local number = sheet.columns[column.role]
    for _, row in ipairs(sheet.rows) do
      local cell = row.cells[number]
      if cell and not is_seen[cell] and not sheet:kind_of(row, column.role) then
        is_seen[cell] = true
        local form = numerals.form(cell:match("^(.-) ?%%$") or cell)
        if form then has_form[form] = true end
        if not form and column.holds == "instant" then table.insert(date_texts, cell) end
      end
    end
  end)

  local is_decided = has_form["."] ~= has_form[","]
  return is_decided and (has_form["."] and "." or ",") or nil, date_texts
end

local function find_order(texts, faults)
  local order, cause = dates.order_of(texts)
  -- A date that stays open is told of at its cell.
  if cause and not cause:find("--dates", 1, true) then faults:add_general("%s", cause) end
  return order
end

-- A heading may name its own unit, as in "setup (min)". If no unit is set, it is theirs.
local function settle_units(sheets, unit)
  local common
  each_column(sheets, function(sheet, column)
    local heading = sheet.header.cells[sheet.columns[column.role]]
    local own = column.holds ~= "number" and columns.unit(heading)
    if not own then return end

    if column.holds == "duration" then common = common or own end
    local base = unit or common or own
    if own ~= base and not unit then
      sheet:fault(sheet.header, column.role, "%s is in %s, but an earlier column in %s; give a "
        .. "unit in Settings, or --unit", errors.describe(heading), own, base)
    elseif own ~= base then
      sheet.factors[column.role] = SECONDS[own] / SECONDS[base]
    end
  end)
  return unit or timeline.SECONDS[common] and common or nil
end

---@param sheets table<string|integer, BookSheet> in order, and by name
---@param given Dating which takes the place of Settings
---@param faults Faults
---@return Conventions
function conventions.read(sheets, given, faults)
  local settings = sheets.Settings
  local rows = rows_by_setting(settings)
  local values = read_settings(settings, rows, given)
  local decimal, date_texts = gather_evidence(sheets)
  date_texts[#date_texts + 1] = values.start

  local found = {
    has_start = values.start ~= nil or settings.is_unreadable == true,
    unit = settle_units(sheets, values.unit),
    order = values.dates or find_order(date_texts, faults),
    stated_order = values.dates,
    decimal = values.decimal or decimal,
    objectives = values.objective,
  }
  if not values.start then return found end

  local origin, cause = dates.parse(values.start, found.order)
  found.origin = origin
  if not origin and given.start then
    faults:add_general("'start': %s %s", errors.describe(given.start), cause)
  elseif not origin then
    settings:reject(rows.start, "value", "%s", cause)
  end

  local is_unit_wrong = rows.unit and not settings:is_empty(rows.unit, "value")
  if not (found.unit or is_unit_wrong) then
    faults:add_general("with a start, give the unit of the durations in Settings, or --unit: %s",
      format.series(timeline.UNITS))
  end
  return found
end

return conventions
