-- The template with damaged cells. One that is accepted must give a valid schedule.
local st = require "starling"
local mutate = require "tests.fuzz.mutate"
local tables = require "starling.support.tables"
local template = require "starling.shop.workbook.template"
local trial = require "tests.fuzz.trial"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local CELLS = {"", "-", "none", "all", 0, -1, 10, 20, 1e14, 1e-9, "1.200", "0,5", "80%", true, "[]",
  "Saw/Booth", "Routers", "A-104", "03/04/2027", "25/03/2027", "#REF!", "Sun-Sat", "24:00", "white",
  "unit", "decimal", "days", "setup (h)", "machine", {time = 90000}, {day = 0}}

local function damaged(cell)
  if type(cell) == "string" and math.random(3) == 1 then return mutate.bytes(cell):sub(1, 200) end
  return mutate.pick(CELLS)
end

local function damage(sheet)
  local column, line = math.random(#sheet.columns), math.random(0, #sheet.rows)
  if line == 0 then
    local heading = damaged(sheet.columns[column].heading)
    sheet.columns[column] = {heading = type(heading) == "string" and heading or ""}
  else
    sheet.rows = tables.merge(sheet.rows)
    local row = sheet.rows[line]
    sheet.rows[line] = tables.merge(row, {[column] = damaged(row[column])})
  end
end

return {cases = 300, attempt = function(path)
  local sheets = template.sheets()
  table.remove(sheets)
  for _ = 1, math.random(3) do
    damage(mutate.pick(sheets))
  end
  if math.random(4) == 1 then table.remove(sheets, math.random(#sheets)) end
  xlsx_writer.write(path, sheets)

  local shop = trial.reading(path, st.problem, path)
  local violation = shop:check(shop:decode(tables.filled(0.5, shop.dim)))[1]
  trial.demand(not violation, "its own schedule is not valid: " .. tostring(violation))
end}
