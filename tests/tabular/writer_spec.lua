local st = require "starling"
local check = require "tests.support.check"
local core = require "starling.core"
local dates = require "starling.support.dates"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"
local tabular = require "starling.tabular"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local path = sandbox.file("plan.xlsx")

local function sheet(name, rows)
  return {name = name, columns = {{heading = "value"}}, rows = rows or {}}
end

-- Each cell as its text and its kind.
local function written_and_read(cells)
  xlsx_writer.write(path, {sheet("Plan", tables.map(cells, function(cell) return {cell} end))})
  local found = {}
  for row in tabular.open_grid(path, {skip = 1}).rows() do
    table.insert(found, {row.cells[1], row.kinds[1]})
  end
  return found
end

describe("a written workbook", function()
  it("keeps text as text", function()
    local texts = {"=1+1", "007", "TRUE", "#N/A", "2027-02-05", "a\1b\27", "_x0041_x0042_", "<&>😀",
      "a\nb", "_x0041\2", "\u{FFFF}", "<r>a</r>", "<r><t>a</t>&</r>"}
    assert.same(tables.map(texts, function(text) return {text} end), written_and_read(texts))
    assert.same({{"Tür"}}, written_and_read {"T\xFCr"})
  end)

  it("has numbers, booleans, dates and times", function()
    local moment = dates.parse("2027-02-05 14:30")
    assert.same({{"1.5", "number"}, {"FALSE", "boolean"}, {"2027-02-05 14:30", "date"},
      {"2027-02-05", "date"}, {"06:00", "time"}, {"36:00:01", "time"}, {"2027-02-05 14:30", "date"},
      {"inf"}, {"9007199254740993"}, {"1800-01-01 00:00"}},
    written_and_read {1.5, {value = false}, {moment = moment}, {day = moment}, {time = 21600},
      {time = 129601}, {value = {moment = moment}, style = "late"}, math.huge, (1 << 53) + 1,
      {moment = dates.moment(1800, 1, 1)}})
  end)

  it("keeps any moment to the second", function()
    math.randomseed(1)
    local cells, expected = {}, {}
    for index = 1, 500 do
      cells[index] = {moment = math.random(dates.moment(1900, 3, 1), dates.moment(9999, 12, 31))}
      expected[index] = {dates.format(cells[index].moment), "date"}
    end
    assert.same(expected, written_and_read(cells))
  end)

  it("has legal names for its sheets, which all differ", function()
    local long = ("é"):rep(40)
    local wanted = {"M1/M2", "m1:m2", "", "'a'", "History", long, long, "Säge", "SÄGE", "Bob's"}
    xlsx_writer.write(path, tables.map(wanted, function(name) return sheet(name) end))
    assert.same({"M1_M2", "m1_m2 (2)", "Sheet", "a", "History (2)", ("é"):rep(31),
      ("é"):rep(27) .. " (2)", "Säge", "SÄGE (2)", "Bob's"}, (st.sheets(path)))
  end)

  it("quotes a sheet's name in the range of its filter, as M1 is also a cell", function()
    xlsx_writer.write(path, {sheet("M1"), sheet("Bob's")})
    local zipped = core.zipped(files.read(path), 1 << 20)
    local xml = zipped:read(tables.position(zipped:names(), "xl/workbook.xml"))
    check.contains(xml, ">'M1'!$A$1", ">'Bob''s'!$A$1")
  end)

  it("leaves the old file if it passes a limit", function()
    files.write(path, "old")
    check.fails(function() written_and_read {"a", ("x"):rep(32768)} end, "Plan!A3", "32,767")

    local rows, row = {}, {}
    for index = 1, 1 << 20 do
      rows[index] = row
    end
    check.fails(function() xlsx_writer.write(path, {sheet("Plan", rows)}) end, "1,048,575")
    assert.equal("old", files.read(path))
  end)
end)
