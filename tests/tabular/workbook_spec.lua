local st = require "starling"
local check = require "tests.support.check"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local published = require "starling.experiment.published"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"
local tabular = require "starling.tabular"
local xlsx = require "tests.support.xlsx"

local path = sandbox.file("book.xlsx")

local function put(bytes)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(bytes))
  return path
end

local function saved(book)
  return put(xlsx.zip(xlsx.parts(book)))
end

local function of_rows(rows, book)
  return saved(tables.merge(book, {{rows = xlsx.rows(rows)}}))
end

-- Returns the rows, and the warnings as one text.
local function read(file, given)
  local warn, warnings = errors.warn, {}
  local _ <close> = setmetatable({}, {__close = function() errors.warn = warn end})
  errors.warn = function(message, ...) table.insert(warnings, message:format(...)) end
  return tables.extend({}, st.read_table(file, given)), table.concat(warnings, "\n")
end

local function gives(expected, file, given)
  assert.same({expected, ""}, {read(file, given)})
end

local function refuses(file, given, ...)
  check.fails(function() read(file, given) end, "book.xlsx", ...)
end

local function only_cell(xml, book)
  local row = tabular.open_grid(of_rows({{xml}}, book)).rows()()
  return {row.cells[1], row.kinds[1]}
end

describe("a cell of a workbook", function()
  it("is shared, inline or rich text, with escapes and without phonetic hints", function()
    for xml, expected in pairs {
      ["<r><rPr><b/></rPr><t>Saw </t></r>\n<r><t>&amp; mill</t></r>"] = "Saw & mill",
      ["<t>東京</t><rPh><t>トウキョウ</t></rPh>"] = "東京",
      ["<t> a_x000D_\nb_x000d_c\u{A0}</t>"] = "a\nb\nc",
      ["<t>_x005F_x0041_ _x00E9_ _xD83D__xDE00_ _xD83D_ _x12_</t>"] = "_x0041_ é 😀 \u{FFFD} _x12_",
    } do
      assert.same({expected}, only_cell('<c t="s"><v>1</v></c>', {strings = {"<t/>", xml}}))
      assert.same({expected}, only_cell('<c t="inlineStr"><is>' .. xml .. "</is></c>"))
    end
  end)

  it("is a date, a time or a number, as its format says", function()
    for _, case in ipairs {
      {14, 46423, "2027-02-05", "date"},
      {14, 46423.5, "2027-02-05 12:00", "date"},
      {22, 46423, "2027-02-05 00:00", "date"},
      {"dd\\.mm\\.yyyy\\ hh:mm", 46423.604167, "2027-02-05 14:30", "date"},
      {"[$-407]d. mmm;@", 46423.9999999, "2027-02-06", "date"},
      {14, 59, "1900-02-28", "date"}, {14, 61, "1900-03-01", "date"},
      {14, 60, "#DATE!", "error"}, {14, 3e6, "#DATE!", "error"},
      {20, 0.25, "06:00", "time"}, {20, 1, "24:00", "time"},
      {"h:mm AM/PM", 0.75, "18:00", "time"}, {"[h]:mm", 1.5, "36:00", "time"},
      {46, -0.125, "-03:00", "time"}, {"mm:ss.0", 65.5 / 86400, "00:01:05.5", "time"},
      {'0.0 "days"', 2.5, "2.5", "number"}, {"0\\h", 2, "2", "number"},
      {"[Red]General", 3, "3", "number"}, {"0.00E+00", 1e-7, "1e-07", "number"},
      {2, 0.1 * 3, "0.3", "number"},
    } do
      local xml = ('<c s="1"><v>%.17g</v></c>'):format(case[2])
      assert.same({case[3], case[4]}, only_cell(xml, {formats = {case[1]}}), case[1])
    end
  end)

  it("may count days from 1904, or be an ISO date", function()
    local book = {formats = {14, 20}, settings = '<workbookPr date1904="true"/>'}
    assert.same({"2027-02-05", "date"}, only_cell('<c s="1"><v>44961</v></c>', book))
    assert.same({"06:00", "time"}, only_cell('<c s="2"><v>0.25</v></c>', book))
    assert.same({"2027-02-05 14:30:07", "date"},
      only_cell('<c s="1" t="d"><v>2027-02-05T14:30:07.000Z</v></c>', book))
    assert.same({"14:30", "time"}, only_cell('<c s="2" t="d"><v>14:30:00</v></c>', book))
    refuses(of_rows {{'<c t="d"><v>2027-02-30</v></c>'}}, {}, "does not fit its type")
  end)

  it("has its formula's value, and is refused without one", function()
    gives({{a = 4, b = "x"}, {a = 0}}, of_rows {{"a", "b"},
      {"<c><f>2*2</f><v>4</v></c>", '<c t="str"><f>"x"</f><v>x</v></c>'},
      {"<c><f>0</f><v>0</v></c>", '<c t="str"><f>""</f><v></v></c>'}})

    local total = {{"a", "b"}, {1, 2}, {3, "<c><f>B2</f><v/></c>"}}
    refuses(of_rows(total), {}, "Data!B3", "has not been calculated")
    gives({{a = 1, b = 2}}, path, {skip = {3}})

    total[3][2] = "<c><f>B2</f><v>0</v></c>"
    refuses(of_rows(total, {settings = '<calcPr fullCalcOnLoad="1"/>'}), {}, "Data!B3")
  end)
end)

describe("a sheet", function()
  it("gives numbers with all their digits, booleans, and nothing for empty cells", function()
    gives({{x = 0.1 * 3, ok = true, id = "007"}, {x = 1.234, ok = false, id = "8", [4] = "late"},
      {id = "9"}}, of_rows {{"Week 5"}, {}, {"x", "ok", "id"},
      {0.1 * 3, '<c t="b"><v>1</v></c>', "007"}, {1.234, '<c t="b"><v>0</v></c>', 8, "late"},
      {'<c t="e"><v>#N/A</v></c>', "<c/>", 9}})
  end)

  it("judges text as a CSV file does, whatever its number cells have", function()
    gives({{x = 1.5}, {x = 2.5}}, of_rows {{"x"}, {1.5}, {"2,5"}})
    refuses(of_rows {{"x"}, {1.5}, {"1.234"}}, {}, "Data!A3", "decimals or thousands")
    refuses(of_rows({{"due"}, {'<c s="1"><v>46423</v></c>'}, {"05/02/2027"}}, {formats = {14}}), {},
      "Data!A3", "day or the month")
  end)

  it("warns of error cells and hidden rows", function()
    local failed = '<c t="e"><v>#REF!</v></c>'
    local rows, warnings = read(saved {{rows = xlsx.rows {{"x", "name"}, {1, failed}, {failed, "b"}}
      .. '<row hidden="1"><c><v>3</v></c></row>'}})
    assert.same({{x = 1, name = "#REF!"}, {x = "#REF!", name = "b"}, {x = 3}}, rows)
    check.contains(warnings, "Data!A3", "Data!B2", "Data, row 4: this row is hidden")
  end)

  it("repeats a merged cell down its rows", function()
    gives({{part = "A", step = 1}, {part = "A", step = 2}, {part = "B", step = 3}}, saved {{
      rows = xlsx.rows {{"Title"}, {"part", "step"}, {"A", 1}, {"<c/>", 2}, {"B", 3}, {"<c/>"}},
      after = '<mergeCells><mergeCell ref="A1:B1"/><mergeCell ref="A3:A4"/>'
        .. '<mergeCell ref="A5:A1048576"/></mergeCells>'}})
  end)

  it("may have prefixes, gaps, and rows out of order", function()
    local parts = xlsx.parts {{rows = '<row r="9"><c r="AB9"><v>2</v></c><c><v>3</v></c></row>'
      .. '<row r="4"><c r="AB4" t="str"><v>x</v></c><c t="str"><v>y</v></c></row>'}}
    for name, xml in pairs(parts) do
      parts[name] = xml:gsub("<(/?)", "<%1x:")
    end
    gives({{x = 2, y = 3}}, put(xlsx.zip(parts)))
    assert.equal(path .. ": Data!AB9", tabular.open_grid(path):place(9, 28))
  end)

  it("is chosen by name or place, and never guessed", function()
    local one, two = xlsx.rows {{"x"}, {1}}, xlsx.rows {{"x"}, {2}}
    saved {{name = "Old", rows = one, state = "hidden"}, {name = "R&amp;D", rows = two}, {}}
    assert.same({{"Old", "R&D", "Data"}, {Old = true}}, {st.sheets(path)})
    gives({{x = 2}}, path)
    gives({{x = 1}}, path, {sheet = "old"})
    gives({{x = 2}}, path, {sheet = 2})
    refuses(path, {sheet = "New"}, 'no sheet "New"', '"Old" (hidden), "R&D" and "Data"')
    refuses(path, {sheet = 3}, 'the sheet "Data" has no rows')
    refuses(saved {{name = "A", rows = one}, {name = "B", rows = two}}, {}, 'sheet = "A"')
  end)

  it("may be a published table", function()
    local function results(dim)
      return xlsx.rows {{"Table 2"}, {"Algorithm", "problem", "D", "mean"},
        {"X", "sphere", dim, 0.5}}
    end
    local rows = published.read(saved {{name = "Notes", rows = xlsx.rows {{"From a paper"}}},
      {name = "10", rows = results(10)}, {name = "30", rows = results(30)}})
    assert.same({{10, 30}, {0.5, 0.5}}, {tables.pluck(rows, "dim"), tables.pluck(rows, "mean")})
    assert.equal(path .. ": 30, row 3", rows[2].place)
  end)
end)

describe("a workbook", function()
  local function parts()
    return xlsx.parts {{rows = xlsx.rows {{"x"}, {1}}}}
  end

  it("is told from other files by its content", function()
    local compound = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"
    refuses(put(compound), {}, ".xls", "save it as XLSX")
    refuses(put(compound .. ("EncryptedPackage"):gsub(".", "%0\0")), {}, "password")
    refuses(put(xlsx.zip {mimetype = "", ["content.xml"] = ""}), {}, ".ods", "save it as XLSX")
    refuses(put(xlsx.zip {["a.csv"] = ""}), {}, "no workbook")
    gives({{x = 1}}, put("x\n1\n"))
    check.fails(function() st.sheets(path) end, "not a workbook")
  end)

  it("is refused if it is too large, encrypted or damaged", function()
    for cause, lie in pairs {
      ["limit of 256 MB"] = {size = 256 << 20}, ["more than its directory states"] = {size = 9},
      ["CRC"] = {checksum = 1}, ["password"] = {flags = 1},
    } do
      refuses(put(xlsx.zip(parts(), {["xl/1.xml"] = lie})), {}, cause)
    end
    refuses(put(xlsx.zip(parts()):sub(1, -30)), {}, "cut short")

    for cause, rows in pairs {
      ["text is missing"] = '<row><c t="s"><v>0</v></c></row>',
      ["unknown style"] = '<row><c s="1"><v>1</v></c></row>',
      ["impossible place"] = '<row><c r="XFE1"/></row>',
      ["a cell twice"] = '<row><c r="A1"><v>1</v></c><c r="A1"><v>2</v></c></row>',
      ["mismatched tag"] = "<row>",
      ["too deeply"] = ("<a>"):rep(200),
    } do
      refuses(saved {{rows = rows}}, {}, cause)
    end
  end)

  it("cannot grow past the limits through entities, merged or far cells", function()
    local declaring = parts()
    declaring["xl/1.xml"] = '<!DOCTYPE a [<!ENTITY b "c">]>' .. declaring["xl/1.xml"]
    refuses(put(xlsx.zip(declaring)), {}, "entities")

    local far = {}
    for row = 1, 1300 do
      far[row] = ('<row><c r="XFD%d"><v>1</v></c></row>'):format(row)
    end
    refuses(saved {{rows = table.concat(far)}}, {}, "limit of 20,000,000 cells")
    refuses(saved {{rows = xlsx.rows {{("x"):rep(100000)}} .. ("<row><c/><c><v>1</v></c></row>")
      :rep(3000), after = '<mergeCell ref="A1:A9999"/>'}}, {}, "256 MB of text")
  end)

  it("needs its libraries, and nothing else does", function()
    saved {{rows = xlsx.rows {{"x"}, {1}}}}
    local source = ("print(#st.read_table(%q)) st.read_table(%q)"):format(
      sandbox.file("a.csv", "x\n1\n"), path)
    local libraries = {libzip4 = "libzip.so.4 libzip.so.5", libexpat1 = "libexpat.so.1"}
    for package, names in pairs(libraries) do
      local folder = sandbox.folder()
      for name in names:gmatch("%S+") do
        files.write(folder .. "/" .. name, "no library")
      end
      local outcome = sandbox.lua(source, {env = {LD_LIBRARY_PATH = folder}})
      assert.equal("1\n", outcome.out)
      check.contains(outcome.err, "book.xlsx", "install the package " .. package)
    end
  end)
end)
