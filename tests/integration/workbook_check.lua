-- A workbook of ours in LibreOffice and openpyxl, and theirs in Starling.
local st = require "starling"
local dates = require "starling.support.dates"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local MOMENT = dates.parse("2027-02-05 14:30")

local SHEET = {
  name = "Säge 1/2",
  columns = tables.map({"text", "number", "start", "day", "time", "late"}, function(heading)
    return {heading = heading}
  end),
  rows = {
    {"=1+1", 1.5, {moment = MOMENT}, {day = MOMENT}, {time = 21600}, true},
    {"007", -2, {moment = MOMENT + 7, style = "late"}, nil, {time = 129600}, false},
    {"a\1b _x0041_ 😀", 1e-9},
  },
}

local ROWS = {
  {text = "=1+1", number = 1.5, start = "2027-02-05 14:30", day = "2027-02-05", time = "06:00",
    late = true},
  {text = "007", number = -2, start = "2027-02-05 14:30:07", time = "36:00", late = false},
  {text = "a\1b _x0041_ 😀", number = 1e-9},
}

local IN_OPENPYXL = [[
import datetime, warnings, openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904
warnings.simplefilter("error")
book = openpyxl.load_workbook("ours.xlsx")
sheet = book["Säge 1_2"]
assert (sheet["A2"].value, sheet["A2"].data_type, sheet["A3"].value) == ("=1+1", "s", "007")
assert sheet["C2"].value == datetime.datetime(2027, 2, 5, 14, 30)
assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet["A1"].font.b) == ("A2", "A1:F4", True)
book.save("again.xlsx")
book.epoch = CALENDAR_MAC_1904
book.save("1904.xlsx")
sheet["B2"] = "=B3*2"
book.save("formula.xlsx")
]]

describe("a workbook", function()
  local folder = sandbox.folder()

  local function run(command)
    local outcome = sandbox.shell(command, {cwd = folder, env = {HOME = folder}})
    assert.equal(0, outcome.status, outcome.err)
  end

  local function read(name)
    return tables.extend({}, st.read_table(folder .. "/" .. name))
  end

  -- openpyxl takes the escape off "_x0041_" when it reads, and does not put it back.
  local function first_two(rows)
    return {rows[1], rows[2]}
  end

  setup(function()
    xlsx_writer.write(folder .. "/ours.xlsx", {SHEET})
    files.write(folder .. "/peer.py", IN_OPENPYXL)
    run("/usr/bin/python3 peer.py")
    run("soffice --headless --convert-to xlsx --outdir office ours.xlsx formula.xlsx")
  end)

  it("is the same after either has saved it", function()
    assert.same(ROWS, read("ours.xlsx"))
    assert.same(ROWS, read("office/ours.xlsx"))
    assert.same(first_two(ROWS), first_two(read("again.xlsx")))
    assert.same(first_two(ROWS), first_two(read("1904.xlsx")))
  end)

  it("has a formula's value once a spreadsheet has calculated it", function()
    assert.error_matches(function() read("formula.xlsx") end, "B2: the formula has not been")
    assert.equal(-4, read("office/formula.xlsx")[1].number)
  end)
end)
