-- The time that st.read_table takes for 100,000 rows of 8 columns, in three dialects.
-- Usage: starling scripts/bench/tables.lua
local st = require "starling"

local ROWS = 100000

local DIALECTS = {
  {name = "commas", delimiter = ",", mark = "."},
  {name = "semicolons", delimiter = ";", mark = ","},
  {name = "spaces", delimiter = " ", mark = "."},
}

local function write(path, dialect)
  local file <close> = assert(io.open(path, "w"))
  local function write_line(line)
    file:write((line:gsub("[|.]", {["|"] = dialect.delimiter, ["."] = dialect.mark})), "\n")
  end

  math.randomseed(1)
  write_line("id|time|a|b|count|part|day|cost")
  for row = 1, ROWS do
    write_line(("%d|%.3f|%.6f|%.5e|%d|part%d|%02d/%02d/2027|%.2f"):format(row, row / 7,
      math.random(), math.random(), math.random(999), row % 50, row % 28 + 1, row % 12 + 1,
      row / 3))
  end
end

local path = os.tmpname()
for _, dialect in ipairs(DIALECTS) do
  write(path, dialect)
  collectgarbage()

  local start = os.clock()
  assert(#st.read_table(path) == ROWS)
  print(("%-10s  %.2f s"):format(dialect.name, os.clock() - start))
end
os.remove(path)
