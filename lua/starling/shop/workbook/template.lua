-- A small filled workbook, with a sheet that explains each column.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local escape = require "starling.support.escape"
local files = require "starling.support.files"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local template = {}

local function date(text)
  local moment, has_time = dates.parse(text)
  return has_time and {moment = moment} or {day = moment}
end

local function time(text)
  return {time = dates.parse_time(text)}
end

-- Each column is its heading and its explanation. An empty text is an empty cell.
local SHEETS = {
  {name = "Routings", about = "How each product is made. Only this sheet is required.", columns = {
    {"product", "Required. Its name, as in Orders."},
    {"operation", "Required. Numbers run in their order, and names in the order of their rows. "
      .. "A further row with the same operation is another machine for it, with its own times."},
    {"description", "Shown in the plan."},
    {"machine", "Required. A machine, a group, or a list such as: M1, M2. One of them does it."},
    {"duration", "Time per order, whatever its quantity. Give this, a time per piece, or both."},
    {"per piece", "Time for each piece of the order's quantity."},
    {"setup", "Time to prepare the machine, unless Changeovers has one or the family stays."},
    {"family", "What the machine must be set up for, such as a colour or a material."},
    {"wait", "Time before the next operation may start, as for drying. It holds no machine."},
    {"after", "Operations that must be done first. Empty is the previous one; or write: none."},
    {"pause", "Write no if the work must not be interrupted by a night or a break."},
  }, rows = {
    {"Table", 10, "Cut the top", "Saw", 10, 6, 15},
    {"Table", 20, "Shape the legs", "Routers", 15, 14, 20, "", "", "none"},
    {"Table", 30, "Glue", "Bench", "", 12, "", "", 120, "10, 20"},
    {"Table", 40, "Varnish", "Booth", 20, 7.5, "", "clear", "", "", "no"},
    {"Cabinet", 10, "Cut the panels", "Saw", 10, 9, 15},
    {"Cabinet", 10, "Cut the panels", "Router 1", 20, 12, 15},
    {"Cabinet", 20, "Assemble", "Bench", "", 25},
    {"Cabinet", 30, "Paint", "Booth", 20, 10, "", "white", "", "", "no"},
    {"Door", 10, "Mill", "Router 1, Router 2", 15, 8, 20},
    {"Door", 20, "Paint", "Booth", 20, 2.5, "", "white", 240},
    {"Shelf", 10, "Cut", "Saw", 10, 2.5, 15},
    {"Shelf", 20, "Round the edges", "Routers", "", 4, 20},
    {"Shelf", 30, "Paint", "Booth", 20, 1.5, "", "black"},
  }},
  {name = "Orders", about = "What to make. Without it, each product is made once.", columns = {
    {"order", "Required. Each row has its own name or number."},
    {"product", "Required. One from Routings."},
    {"quantity", "The number of pieces; 1 if empty."},
    {"release", "No work on it starts earlier. A date alone is the start of that day."},
    {"due", "When it should be done. A date alone is the end of that day."},
    {"weight", "How much its lateness counts in weighted_tardiness; 1 if empty. More is worse."},
    {"after", "Orders that must be done first, such as the parts of an assembly."},
  }, rows = {
    {"A-101", "Table", 12, "", date "2027-03-23", 3},
    {"A-102", "Shelf", 60, "", date "2027-03-22"},
    {"A-103", "Door", 32, "", date "2027-03-23"},
    {"A-104", "Cabinet", 16, "", date "2027-03-25", 2, "A-103"},
    {"A-105", "Table", 20, date "2027-03-23", date "2027-03-25 12:00"},
    {"A-106", "Shelf", 80, date "2027-03-24", date "2027-03-30"},
    {"A-107", "Cabinet", 10, date "2027-03-24", date "2027-03-25"},
  }},
  {name = "Machines", about = "If there is such a sheet, it lists every machine.", columns = {
    {"machine", "Required. Its name."},
    {"group", "A name for several machines that can do the same work; or a list of such groups."},
    {"shift", "One from Shifts, or a list. Without one, the machine is always open."},
    {"family", "What it is set up for at the start."},
    {"efficiency", "Durations and times per piece are divided by this; 1 if empty."},
  }, rows = {
    {"Saw", "", "Early"},
    {"Router 1", "Routers", "Early, Late"},
    {"Router 2", "Routers", "Early", "", 0.8},
    {"Bench", "", "Early"},
    {"Booth", "", "Early", "white"},
  }},
  {name = "Changeovers", about = "Setups that depend on what the machine did before.", columns = {
    {"from", "Required. The family before."},
    {"to", "Required. The family after."},
    {"duration", "Required. The time that the change takes."},
    {"machine", "A machine, a group or a list. Empty is all machines."},
  }, rows = {
    {"clear", "white", 15}, {"clear", "black", 15}, {"white", "clear", 30}, {"white", "black", 20},
    {"black", "clear", 60, "Booth"}, {"black", "white", 45, "Booth"},
  }},
  {name = "Shifts", about = "The working hours of every week.", columns = {
    {"shift", "Required. Its name. It may have several rows."},
    {"days", "Required. As in: Mon-Fri, or: Sat, Sun."},
    {"from", "Required. A time of day."},
    {"to", "Required. A time of day. If it is earlier, the shift ends on the next day."},
  }, rows = {
    {"Early", "Mon-Thu", time "06:00", time "14:00"},
    {"Early", "Fri", time "06:00", time "12:00"},
    {"Late", "Mon-Thu", time "14:00", time "22:00"},
  }},
  {name = "Closed", about = "Holidays, maintenance and breakdowns.", columns = {
    {"from", "Required. A date alone is the start of that day."},
    {"to", "Required. A date alone is the end of that day."},
    {"machine", "A machine, a group or a list. Empty is all machines."},
    {"note", "For you. Any sheet may have such a column."},
  }, rows = {
    {date "2027-03-26", date "2027-03-29", "", "Easter"},
    {date "2027-03-23 06:00", date "2027-03-23 10:00", "Router 1", "Maintenance"},
  }},
  {name = "Settings", about = "Flags such as --start take the place of these.", columns = {
    {"setting", "start: when the plan begins. unit: that of all durations, in seconds, minutes, "
      .. "hours or days. objective: what to minimise, such as makespan, late_jobs or "
      .. "weighted_tardiness."},
    {"value", "The setting's value."},
  }, rows = {
    {"start", date "2027-03-22 06:00"}, {"unit", "minutes"}, {"objective", "weighted_tardiness"},
  }},
}

local MEANING_WIDTH = 90
local GUIDE_COLUMNS = {{heading = "sheet"}, {heading = "column"},
  {heading = "meaning", width = MEANING_WIDTH}}

-- Not every spreadsheet makes a row as high as its wrapped text, so each line gets a row.
local function explain(rows, sheet, column, meaning)
  for line in format.wrap(meaning, MEANING_WIDTH):gmatch("[^\n]+") do
    table.insert(rows, {sheet, column, line})
    sheet, column = "", ""
  end
end

local function guide()
  local rows = {}
  for _, sheet in ipairs(SHEETS) do
    explain(rows, {value = sheet.name, style = "bold"}, "", sheet.about)
    for _, column in ipairs(sheet.columns) do
      explain(rows, sheet.name, column[1], column[2])
    end
  end
  return {name = "Guide", columns = GUIDE_COLUMNS, rows = rows}
end

---@return WrittenSheet[]
function template.sheets()
  local sheets = tables.map(SHEETS, function(sheet)
    local columns = tables.map(sheet.columns, function(column) return {heading = column[1]} end)
    return {name = sheet.name, columns = columns, rows = sheet.rows}
  end)
  table.insert(sheets, guide())
  return sheets
end

local function cell_text(cell)
  if type(cell) == "number" then return format.exact(cell) end
  if type(cell) ~= "table" then return escape.csv(cell or "") end
  return cell.moment and dates.format(cell.moment) or cell.day and dates.format_day(cell.day)
    or cell.time and dates.format_time(cell.time) or cell_text(cell.value)
end

local function csv_text(sheet)
  local lines = {table.concat(tables.pluck(sheet.columns, "heading"), ",")}
  for _, row in ipairs(sheet.rows) do
    local cells = tables.map(sheet.columns, function(_, column) return cell_text(row[column]) end)
    table.insert(lines, table.concat(cells, ","))
  end
  return table.concat(lines, "\n") .. "\n"
end

local function write_folder(path)
  if files.exists(path) and not (files.is_folder(path) and not files.list(path)[1]) then
    errors.fail("%s is there already, and is left as it is; name a new or empty folder", path)
  end

  files.make_folder(path)
  for _, sheet in ipairs(template.sheets()) do
    files.write(("%s/%s.csv"):format(path, sheet.name), csv_text(sheet))
  end
end

---Never replaces anything.
---@param path string an XLSX file; without an extension, a folder
function template.write(path)
  local extension = not files.is_folder(path) and path:lower():match("[^/.]%.(%a+)$")
  if not extension then return write_folder(path) end

  if extension ~= "xlsx" then
    errors.fail("%s: the name must end in .xlsx, or be that of a folder for CSV files", path)
  elseif files.exists(path) then
    errors.fail("%s is there already, and is left as it is; choose another name", path)
  end
  xlsx_writer.write(path, template.sheets())
end

return template
