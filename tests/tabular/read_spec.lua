local st = require "starling"
local check = require "tests.support.check"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local path = sandbox.file("data.csv")

-- Returns the rows, and the warnings as one text.
local function read(text, given)
  local warn, warnings = errors.warn, {}
  local _ <close> = setmetatable({}, {__close = function() errors.warn = warn end})
  errors.warn = function(message, ...) table.insert(warnings, message:format(...)) end

  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(text):flush())
  return st.read_table(path, given), table.concat(warnings, "\n")
end

local function gives(expected, text, given)
  local rows, warnings = read(text, given)
  assert.same(expected, tables.extend({}, rows), text)
  assert.equal("", warnings, text)
end

local function warns(expected, text, ...)
  local rows, warnings = read(text)
  assert.same(expected, tables.extend({}, rows), text)
  check.contains(warnings, ...)
end

local function refuses(text, given, ...)
  check.fails(function() read(text, given) end, ...)
end

local function utf16(text)
  return (text:gsub(utf8.charpattern, function(letter)
    return ("<I2"):pack(utf8.codepoint(letter))
  end))
end

local XY = {{x = 1, y = 2.5}, {x = 2, y = -4}}

describe("a table's file", function()
  it("may have any usual form", function()
    for _, text in ipairs {
      "x,y\n1,2.5\n2,-4", "x;y\r\n1;2,5\r\n2;-4\r\n", "x\ty\r1\t2.5\r2\t-4\r", "x|y\n1|2.5\n2|-4\n",
      "sep=;\nx;y\n1;2,5\n2;-4\n", '"x", "y"\n"1", "2.5"\n 2 , -4 \n', "x,y,\n1,2.5,\n2,-4,\n,,\n",
      "\u{FEFF}x,y\n1,2.5\n2,-4\n\x1A", "\xFF\xFE" .. utf16("x\ty\r\n1\t2.5\r\n2\t-4\r\n"),
      "  x     y\n  1   2.5\n  2  -4\n", "x y\n1 2,5\n2 -4\n", "# x y\n1 2.5\n2 -4\n",
      "Run 3\n\nx,y\n\n1,2.5\n\n2,-4\n", "Run 3, Monday;\nx;y\n1;2,5\n2;-4\n",
      "Rate,100\nx,y\n1,2.5\n2,-4\n", "Operator,Ann\n\nx,y\n1,2.5\n2,-4\n",
      '# a "note, here\nx,y\n1,2.5\n# 9,9\n#again\n2,-4\n', "2027\nx,y\n1,2.5\n2,-4\n",
    } do
      gives(XY, text)
    end
  end)

  it("takes no list in a cell for the delimiter", function()
    gives({{machine = "Saw", days = "0|1|2|3"}, {machine = "Mill", days = "0|1|2|4"},
      {machine = "Oven", days = "1|2|3|4"}, {machine = "Bench", days = "1|2|3|5"}},
      "machine,days\nSaw,0|1|2|3\nMill,0|1|2|4\nOven,1|2|3|4\nBench,1|2|3|5\n")
    gives({{a = 1.5, b = 2}, {a = 2.5, b = 3}}, "Week 5, hall 2\na;b\n1,5;2\n2,5;3\n", {header = 2})
  end)

  it("keeps quoted delimiters, quotes and line ends, and counts the lines", function()
    gives({{a = 'p, "q"\nr', b = 1}}, 'a,b\n"p, ""q""\nr",1\n')
    gives({{name = "New York", n = 1}}, 'name n\n"New York" 1\n')
    refuses('a,b\n"p\nq",1\nr,2,3\n', nil, "data.csv:4:", "3 cells", "decimal comma")
    refuses('a,b\n1,x\n2,"p\n3,q\n', nil, "data.csv:3:", "never closed")
    refuses('a,b\n1,x\n2,"p\n3,"q\n', nil, "data.csv:3:", "not closed before line 4")
  end)

  it("is not cut at the spaces inside its cells", function()
    gives({{run = "Run 1", y = 2}, {run = "Run 2", y = 3}}, "run\ty\nRun 1\t2\nRun 2\t3\n")
    gives({{day = "2027-02-05"}, {day = "2027-02-06"}}, "day\n5 Feb 2027\n6 Feb 2027\n")
    gives({{["t (s)"] = 1, ["v [m/s]"] = 2}}, "t (s)  v [m/s]\n1  2\n")
  end)

  it("loses no row that only begins like a comment", function()
    gives({{id = "#7", n = 1}, {id = "#8", n = 2}}, "id,n\n#7,1\n#8,2\n")
    gives({{["#"] = 1, y = 2}}, "#,y\n1,2\n")
    gives(XY, "x,y\n1,2.5\n#9,9\n2,-4\n", {comment = "#"})
    gives({{a = "# b", n = 1}}, "a,n\n# b,1\n", {comment = false})
  end)

  it("may have short rows, unless only spaces part the cells", function()
    warns({{x = 1, y = 2}, {x = 3}}, "x,y\n1,2\n3\n", "data.csv:3:", "only 1 of 2")
    refuses("x y z\n1 2 3\n4 5\n6 7 8\n", nil, "data.csv:3:", "cut at spaces")
    refuses("y\n1,5\n2,5\n", nil, "data.csv:2:", "'delimiter'")
    gives({{y = 1.5}, {y = 2.5}}, "y\n1,5\n2,5\n", {delimiter = ";"})
  end)

  it("gets a note of the encoding that is assumed, or is refused if it has two", function()
    local cyrillic = "job,n\n\xC2\xE0\xEB,1\n"
    warns({{job = "Âàë", n = 1}}, cyrillic, "data.csv:2:", "CP1252", "encoding =")
    gives({{job = "Вал", n = 1}}, cyrillic, {encoding = "cp1251"})
    gives({{job = "é", n = 1}}, "\u{FEFF}job,n\né,1\n", {encoding = "cp1251"})
    refuses(cyrillic, {encoding = "utf-8"}, "data.csv:2:", "not utf-8")
    refuses(cyrillic, {encoding = "klingon"}, "unknown encoding")
    refuses(cyrillic, {encoding = "utf-8//IGNORE"}, "unknown encoding")
    for _, given in ipairs {{}, {encoding = "latin1"}} do
      refuses("job,n\rTür,1\rT\xFCr,2\r", given, "data.csv:3:", "mixes encodings", "line 2")
    end
  end)

  it("is refused if it is a workbook, empty or past a limit", function()
    refuses("PK\3\4rest", {sheet = "Orders"}, "data.csv:", "damaged or cut short")
    refuses("x,y\n1,2\n", {sheet = "Orders"}, "no 'sheet'")
    refuses("\n# nothing\n", nil, "no rows")
    refuses(("a,"):rep(100001), {delimiter = ","}, "data.csv:1:", "100,000 columns")
    refuses("a" .. (","):rep(19999) .. "\n" .. ("1\n"):rep(1001), {header = 1}, "20,000,000 cells")

    local huge <close> = assert(io.open(path, "wb"))
    huge:seek("set", 256 << 20)
    huge:write("1"):flush()
    check.fails(function() st.read_table(path) end, "limit of 256 MB")
  end)
end)

describe("a table's headings", function()
  it("are keys as they are written, in order", function()
    local rows = read("n,columns,column,mass (g),2027\n1,2,3,4,5\n", {header = 1})
    assert.same({"n", "columns", "column", "mass (g)", "2027"}, rows.columns)
    assert.same({2}, rows:column("columns"))
    assert.same({"a", "b"}, read("a,b\n").columns)
  end)

  it("may be empty or repeated", function()
    gives({{0, y = 5}, {1, y = 6}}, ",y\n0,5\n1,6\n")
    gives({{x = 1, [2] = 5}, {x = 2, [2] = 6}}, "x,\n1,5\n2,6\n")
    warns({{y = 1, y_3 = 2, y_2 = 3}}, "y,y,y_2\n1,2,3\n", "column 2 is called 'y_3'")
  end)

  it("are never made of data", function()
    refuses("1,2.5\n2,-4\n", nil, "data.csv:1:", "columns =", "header = false")
    refuses("a,M1,3\nb,M2,4\nc,7,5\n", nil, "data.csv:1:", "header = 1")
    warns({{x = 1, ["10"] = 2}}, "x,10\n1,2\n", "data.csv:1:", "header = 1")
    refuses("a,1\nb,2\n", nil, "data.csv:1:", "header = 1")
    refuses("a,b\np,q,r\ns,t,u\n", nil, "data.csv:1:", "line 2")
    gives(XY, "1,2.5\n2,-4\n", {columns = {"x", "y"}})
    gives(XY, "1,2\n1,2.5\n2,-4\n", {columns = {"x", "y"}, header = 1})
    gives(XY, "Data: y x\n1 2.5\n2 -4\n", {columns = {"x", "y"}, skip = 1})
    gives({{1, 2.5}, {2, -4}}, "1;2,5\n2;-4\n", {header = false})
  end)

  it("are not chosen from two lines that could be them", function()
    local text = "x,y\ns,V\n1,2.5\n2,-4\n"
    refuses(text, nil, "data.csv:1:", "header = 2", "skip = {2}")
    gives(XY, text, {skip = {2}})
    gives({{s = 1, V = 2.5}, {s = 2, V = -4}}, text, {header = 2})
    refuses(text, {header = 9}, "data.csv:9:", "no row")
  end)
end)

describe("a table's values", function()
  local function column(cells, delimiter, given)
    local text = "k" .. delimiter .. "v\n" .. table.concat(tables.map(cells, function(cell)
      return ('a%s"%s"\n'):format(delimiter, cell)
    end))
    return read(text, given):column("v")
  end

  it("are numbers, however they are written", function()
    assert.same({5, 0.5, -3, 1500, 1500, 1234.5, 1234.5, -math.huge, 1234567, 2},
      column({"+5", ".5", "−3", "1.5e3", "1.5D+03", "1,234.5", "1'234.5", "-Inf", "1,234,567",
        "2."}, ","))
    assert.same({1234.5, 1234.5, 0.0015}, column({"1.234,5", "1\u{A0}234,5", "1,5E-3"}, ";"))
    assert.equal(9007199254740993, column({"9007199254740993"}, ",")[1])
  end)

  it("stay text where a number would lose something", function()
    for _, cells in ipairs {{"007", "123"}, {("9"):rep(20), "1"}, {"1E5", "A1", "B2"},
      {"0x10", "5%", "1e999", "1,2,3", "1.2.3"}, {"NA", "DE"}, {"05/02/27", "14:30"}} do
      assert.same(cells, column(cells, ","))
    end
    assert.same({7}, column({"007"}, ",", {types = {v = "number"}}))
    assert.same({"1.10"}, column({"1.10"}, ",", {types = {v = "text"}}))
    refuses("x,y\n1,2\n", {types = {z = "text"}}, 'no column "z"', '"x" and "y"')
  end)

  it("take the meaning of 1,234 from the column, the file or the delimiter", function()
    assert.same({1.234, 0.5}, column({"1,234", "0,5"}, "\t"))
    assert.same({1234, 0.5}, column({"1,234", "0.5"}, ";"))
    gives({{x = 1234, y = 0.5}}, "x;y\n1.234;0,5\n")
    assert.same({1.234}, column({"1,234"}, ";"))
    assert.same({1.234, 2}, column({"1.234", "2"}, ","))
    assert.same({1234}, column({"1,234"}, ",", {decimal = "."}))
  end)

  it("are refused where that stays open", function()
    for _, text in ipairs {'k,v\na,1\nb,"1,234"\n', "k;v\na;1\nb;1.234\n",
      "k\tv\na\t950\nb\t1.200\n", "k;v\na;1\nb;101,102,103\n"} do
      refuses(text, nil, "data.csv:3:", "column 'v'", 'decimal = "." or ","')
    end
    refuses("k;v\na;1.5\nb;2,5\n", nil, "data.csv:3:", '"1.5" on line 2')
    warns({{k = "a", v = 1.2}}, 'k,v\na,"1,2"\n', "decimal comma", 'types = {v = "text"}')
  end)

  it("are nil where they are missing", function()
    local text = "x,y\n1,2.5\n3,\n4,NA\n5,NaN\n6,-999\n2,-4\n"
    gives({XY[1], {x = 3}, {x = 4}, {x = 5}, {x = 6, y = -999}, XY[2]}, text)
    gives(XY, text, {missing = -999, drop_missing = "y"})
    gives(XY, text, {missing = {"-999"}, drop_missing = true})
  end)

  it("name the text that stands among numbers", function()
    local text = "x,y\n1,2\n2,<0.1\n3,4\n"
    warns({{x = 1, y = 2}, {x = 2, y = "<0.1"}, {x = 3, y = 4}}, text, "data.csv:3:", "'y'")
    refuses(text, {types = {y = "number"}}, "data.csv:3:", "is not a number")
    check.fails(function() read(text):column("y") end, "data.csv:3:", '"<0.1"')
  end)

  it("are ISO text if they are dates", function()
    assert.same(tables.filled("2027-02-05", 6), column({"2027-02-05", "2027/2/5", "5.2.2027",
      "5 Feb 2027", "05-FEB-2027", "February 5, 2027"}, ","))
    assert.same({"2028-02-29 14:30", "2027-02-05 00:05:09.5"},
      column({"2028-02-29T14:30:00", "5 Feb 2027 12:05:09.5 AM"}, ","))
    warns({{d = "2027-02-28"}, {d = "29.02.2027"}}, "d\n28.02.2027\n29.02.2027\n", "not a date")
  end)

  it("take the order of day and month from other dates, and never guess it", function()
    gives({{a = "2027-05-02", b = "2027-02-25"}}, "a,b\n05/02/2027,02/25/2027\n")
    gives({{a = "2027-02-05"}}, "a\n05/02/2027\n", {dates = "dmy"})
    refuses("a\n01/01/2027\n05/02/2027\n", nil, "data.csv:3:", "column 'a'", 'dates = "dmy"')
    refuses("a\n25/02/2027\n02/25/2027\n", nil, "data.csv:3:", "line 2")
  end)
end)

describe("a table's rows", function()
  it("give a whole column, or the line that lacks a value, even once they are sorted", function()
    local rows = read("x,y\n2,\n1,5\n")
    table.sort(rows, function(a, b) return a.x < b.x end)
    assert.same({1, 2}, rows:column("x"))
    check.fails(function() rows:column("y") end, "data.csv:2:", 'drop_missing = {"y"}')
    check.fails(function() rows:column("Y") end, 'no column "Y"')
  end)

  it("print aligned, without the middle of a long table or the end of a wide one", function()
    local rows = read("name,y\nab,1.5\nc,\n")
    assert.equal("name    y\nab    1.5\nc\n2 rows, 2 columns", tostring(rows))
    check.contains(read("x\n" .. ("1\n"):rep(1200)), "1\n…\n1", "1,200 rows")
    check.contains(read(("a"):rep(60) .. "," .. ("b"):rep(60) .. "\n1,2\n"), "not shown: bbb")
  end)

  it("are read by the reader of shops", function()
    local rows = st.read_table("tests/formats/1/schedule.csv")
    local schedule = require("starling.shop.schedule_file").read("tests/formats/1/schedule.csv")
    assert.same(tables.pluck(schedule, "finish"), rows:column("finish"))
    assert.same(tables.pluck(schedule, "job"), rows:column("job"))
  end)
end)

describe("any table", function()
  local WORDS = {"saw", "Tür 2", 'a "b"', "p, q; r", "two\nlines", "x|y", "A7"}

  local function random_table(draw)
    local makers = {
      function() return draw.integer(-5000, 5000) end,
      function() return draw.number(-1, 1) * 10.0^draw.integer(-9, 9) end,
      function() return draw.choice(WORDS) end,
      function() return ("2027-%02d-%02d"):format(draw.integer(12), draw.integer(28)) end,
    }
    local columns = draw.list(draw.integer(2, 5), function(index)
      return {name = draw.choice {"t", "mass (g)", "n, all"} .. index, make = draw.choice(makers)}
    end)
    return tables.pluck(columns, "name"), draw.list(draw.integer(1, 8), function(index)
      local row = {}
      for place, column in ipairs(columns) do
        if place == 1 or index == 1 or draw.integer(6) > 1 then row[column.name] = column.make() end
      end
      return row
    end)
  end

  local function written(names, rows, delimiter, mark)
    local function line(row)
      return table.concat(tables.map(names, function(name)
        local value = row and (row[name] or "") or name
        local cell = type(value) == "number" and format.exact(value):gsub("%.", mark) or value
        local needs_quotes = cell:find('["\n' .. delimiter .. "]")
        return needs_quotes and '"' .. cell:gsub('"', '""') .. '"' or cell
      end), delimiter) .. "\n"
    end
    return line() .. table.concat(tables.map(rows, line))
  end

  it("comes back as it was written, in any dialect", function()
    check.property(300, function(draw)
      local names, rows = random_table(draw)
      local delimiter = draw.choice {",", ";", "\t", "|"}
      local mark = delimiter == "," and "." or draw.choice {".", ","}
      local text = draw.choice {"", "A title\n\n", "# a note\n"}
        .. written(names, rows, delimiter, mark)
      text = text:gsub("\n", draw.choice {"\n", "\r\n", "\r"})
      gives(rows, draw.choice {text, "\u{FEFF}" .. text, "\xFF\xFE" .. utf16(text)})
    end)
  end)

  it("with thousands set apart is read rightly or refused, and `decimal` then decides", function()
    check.property(200, function(draw)
      local mark, separator = table.unpack(draw.choice {{".", ","}, {",", "."}})
      local numbers = draw.list(draw.integer(1, 3), function()
        return draw.integer(10^draw.integer(2, 7) // 1) + draw.choice {0, 0, 0.5}
      end)
      table.insert(numbers, draw.integer(999))
      local text = "k;v\n" .. table.concat(tables.map(numbers, function(number)
        local whole = format.count(number // 1):gsub(",", separator)
        return "a;" .. whole .. (number % 1 > 0 and mark .. "5" or "") .. "\n"
      end))

      local succeeded, rows = pcall(read, text)
      if not succeeded then
        check.contains(rows, "decimal =")
        rows = read(text, {decimal = mark})
      end
      assert.same(numbers, rows:column("v"))
    end)
  end)
end)
