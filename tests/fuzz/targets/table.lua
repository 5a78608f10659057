-- Tables, read with and without options, and then printed and taken apart.
local st = require "starling"
local mutate = require "tests.fuzz.mutate"
local seeds = require "tests.fuzz.seeds"
local trial = require "tests.fuzz.trial"

local TEXTS = {
  'id,time (s),y,note\n007,0,1.5,"a, b"\n008,1,NA,"two\nlines"\n009,2,"1,234.5",\n',
  "sep=;\nMessung 3;;\n\nTag;Wert;Wert\n05.02.2027 14:30;1.234,5;2\n06.02.2027;-0,5;\n",
  "# made by hand\n# x y\n 1.0E0  2.5D+01\n 2.0E0  -inf\n",
  "due\tcount\n05/02/2027\t1 200\n25/02/2027 2:30 PM\t950\nFeb 5, 2027\t−3\n",
  "name|town\nT\xFCr|K\xF6ln\nBob|NA\n",
  "\xFF\xFEx\0,\0y\0\r\0\n\0001\0,\0002\0",
}

local OPTIONS = {
  {}, {}, {}, {}, {header = false}, {header = 2}, {columns = {"a", "b", "c"}}, {skip = {2}},
  {delimiter = " "}, {decimal = ",", dates = "mdy"}, {comment = false, drop_missing = true},
  {encoding = "SHIFT_JIS"}, {encoding = "UTF-16"}, {types = {y = "number"}},
}

return {cases = 2000, attempt = function(path)
  seeds.put(path, mutate.bytes(mutate.pick(TEXTS)))
  local rows = trial.reading(path, st.read_table, path, mutate.pick(OPTIONS))
  trial.demand(utf8.len(tostring(rows)), "the print is not UTF-8")
  if rows.columns[1] then
    local column = trial.reading(path, rows.column, rows, mutate.pick(rows.columns))
    trial.demand(#column == #rows, "a column is not as long as the table")
  end
end}
