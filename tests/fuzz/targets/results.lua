-- Results files in which a value was edited, or the bytes are damaged.
local st = require "starling"
local core = require "starling.core"
local files = require "starling.support.files"
local json = require "starling.support.json"
local mutate = require "tests.fuzz.mutate"
local seeds = require "tests.fuzz.seeds"
local tables = require "starling.support.tables"
local trial = require "tests.fuzz.trial"

local valid = files.read("tests/formats/1/results.db")

local function edit(path)
  local database = core.database(path)
  local name = mutate.pick {"experiment", "cells", "settings", "runs", "runs"}
  local row = mutate.pick(database:query("SELECT rowid AS id, * FROM " .. name))
  local column = mutate.pick(tables.keys(row))
  local value = row[column]
  if tostring(value):find("^[[{]") and math.random(4) > 1 then
    value = math.random(4) > 1 and json.encode(mutate.data(json.decode(value)))
      or mutate.bytes(value)
  else
    value = mutate.data({value})[1]
  end
  database:query(("UPDATE %s SET %s = :value WHERE rowid = :id"):format(name, column),
    {value = value, id = row.id or row.position})
  database:close()
end

return {cases = 60, attempt = function(path)
  local edited = math.random(5) > 1
  seeds.put(path, edited and valid or valid:gsub("[^%z]", function()
    return math.random(5000) == 1 and string.char(math.random(0, 255))
  end))
  if edited then edit(path) end
  local results = trial.reading(path, st.open, path)
  local _ <close> = results._store
  trial.reading(path, results.runs, results)
  tostring(results)
  local kind = mutate.pick {"csv", "json", "latex", "ioh"}
  results:export(kind, path .. "." .. kind)
  results:report(path .. ".html")
end}
