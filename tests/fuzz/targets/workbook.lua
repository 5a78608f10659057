-- Workbooks whose XML is damaged inside a sound archive, or whose archive is damaged.
local st = require "starling"
local mutate = require "tests.fuzz.mutate"
local seeds = require "tests.fuzz.seeds"
local tables = require "starling.support.tables"
local trial = require "tests.fuzz.trial"
local xlsx = require "tests.support.xlsx"

local PARTS = xlsx.parts {
  {name = "Orders", after = '<mergeCells><mergeCell ref="A3:A4"/></mergeCells>', rows = xlsx.rows {
    {"# Week 5"},
    {'<c t="s"><v>0</v></c>', "due", "time", "rush", "count"},
    {'<c t="s"><v>1</v></c>', '<c s="1"><v>46423.5</v></c>', '<c s="2"><v>1.5</v></c>',
      '<c t="b"><v>1</v></c>', "<c><f>1+1</f><v>2</v></c>"},
    {'<c r="B4" t="d"><v>2027-02-05</v></c>', '<c s="3"><v>0.25</v></c>',
      '<c t="e"><v>#REF!</v></c>', "1,5"},
  }},
  {name = "Old", state = "hidden", rows = '<row r="2" hidden="1"><c><v>1</v></c></row>'},
  strings = {"<t>order</t>", "<r><t>A_x000D_</t></r><r><t>é</t></r>"},
  formats = {22, "[h]:mm", '[Red]mm:ss.0 "s";@'},
  settings = '<workbookPr date1904="0"/><calcPr fullCalcOnLoad="1"/>',
}

local NAMES = tables.extend(tables.keys(PARTS), {"xl/1.xml", "xl/1.xml", "xl/1.xml"})

local OPTIONS = {{}, {}, {}, {sheet = "orders"}, {sheet = 2, header = false}, {header = 1},
  {columns = {"a", "b"}}, {skip = {3}, comment = "#"}, {types = {due = "number"}}}

-- Damage to the markup seldom gets past the parser, so most of it goes to values.
local function damaged(xml)
  if math.random(4) == 1 then return mutate.bytes(xml) end
  local pattern = mutate.pick {'(=")([^"]*)', "(>)([^<]+)", "(=')([^']*)"}
  local _, count = xml:gsub(pattern, "")
  return (xml:gsub(pattern, function(before, value)
    return math.random(count) == 1 and before .. mutate.bytes(value):sub(1, 20000) or nil
  end))
end

return {cases = 600, attempt = function(path)
  local name = mutate.pick(NAMES)
  local bytes = xlsx.zip(tables.merge(PARTS, {[name] = damaged(PARTS[name])}))
  seeds.put(path, math.random(10) == 1 and mutate.bytes(bytes) or bytes)

  local rows = trial.reading(path, st.read_table, path, mutate.pick(OPTIONS))
  trial.demand(utf8.len(tostring(rows)), "the print is not UTF-8")
end}
