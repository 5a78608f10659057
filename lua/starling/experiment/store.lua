-- The results file. docs/formats.md explains the schema.
local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local lfs = require "lfs"
local json = require "starling.support.json"
local tables = require "starling.support.tables"

---@alias Facts {name: string?, baseline: string?, file: string?, source: string?, command: string?}

---@class Store an experiment's results file
---@field path string?
---@field version integer of its format. An earlier one is migrated only to be written
---@field has_failed boolean? it has raised an error about its file
local Store = {}
Store.__index = Store

local APPLICATION, VERSION, PAGE, MOST_RUNS = 0x5374726c, 3, 500, 1e8

local schema = {
  experiment = "name TEXT PRIMARY KEY, value TEXT",
  cells = [[
    position INTEGER PRIMARY KEY, key TEXT NOT NULL, solver TEXT NOT NULL, problem TEXT NOT NULL,
    dim INTEGER NOT NULL, runs INTEGER NOT NULL, signs TEXT NOT NULL, optimum REAL,
    error_floor REAL, objectives TEXT, optimum_varies INTEGER, suite TEXT, number INTEGER]],
  settings = "key TEXT PRIMARY KEY, options TEXT NOT NULL, true_front TEXT",
  runs = [[
    key TEXT NOT NULL, run INTEGER NOT NULL, seed INTEGER NOT NULL, f REAL, error REAL,
    violation REAL, evals INTEGER, failed INTEGER, iterations INTEGER, seconds REAL,
    stop TEXT NOT NULL, failure TEXT, gd REAL, igd REAL, igd_plus REAL, spacing REAL,
    version TEXT NOT NULL, x TEXT, front TEXT, schedule TEXT, history TEXT,
    instance INTEGER, optimum REAL, checkpoints TEXT, series TEXT, context TEXT,
    PRIMARY KEY (key, run)]],
}

-- The version that brought each later column. Earlier files read as if it were empty.
local since = {
  cells = {optimum_varies = 2, suite = 2, number = 2},
  runs = {instance = 2, optimum = 2, checkpoints = 2, series = 2, context = 3},
}

-- Of a run, what is read only when it is wanted whole.
local BULKY = {x = true, front = true, schedule = true, history = true, checkpoints = true,
  series = true, context = true}

local KINDS = {INTEGER = "integer", REAL = "float", TEXT = "string"}

local kinds = {} -- by column; a name means the same in every table

local function has_column(version, name, column)
  return version >= (since[name] and since[name][column] or 1)
end

local function columns_of(name, version)
  local columns = {}
  for column, declared in schema[name]:gmatch("([%l_]+) (%u+)") do
    kinds[column] = KINDS[declared]
    if has_column(version, name, column) then table.insert(columns, column) end
  end
  return columns
end

Store.run_columns = columns_of("runs", VERSION)

-- What to select, by version. A column that a user has added is never taken for a later one.
local selected = tables.cache(function(version)
  local whole = columns_of("runs", version)
  local figures = tables.map(whole, function(column) return not BULKY[column] and column or nil end)
  return {
    cells = table.concat(columns_of("cells", version), ", "),
    whole = table.concat(whole, ", "),
    figures = table.concat(figures, ", "),
  }
end)

local inserts = {}
for name in pairs(schema) do
  local columns = columns_of(name, VERSION)
  inserts[name] = ("INSERT OR REPLACE INTO %s (%s) VALUES (:%s)"):format(name,
    table.concat(columns, ", "), table.concat(columns, ", :"))
end

function Store:_fail(cause)
  self.has_failed = true
  errors.fail("%s: %s", self.path or "results", cause)
end

function Store:_query(sql, values)
  local rows, cause = self.database:query(sql, values)
  return rows or self:_fail(cause)
end

function Store:_damaged(what, ...)
  self:_fail("the results file is damaged: " .. what:format(...))
end

-- SQLite lets any column hold any type.
function Store:_select(sql, values)
  local rows = self:_query(sql, values)
  for _, row in ipairs(rows) do
    for column, value in pairs(row) do
      if (math.type(value) or type(value)) ~= kinds[column] and kinds[column] then
        self:_damaged("the column '%s' holds %s", column, errors.describe(value))
      end
    end
  end
  return rows
end

---Makes all of an action's changes, or none.
---@param action fun()
function Store:transaction(action)
  core.finally(function()
    self:_query("BEGIN IMMEDIATE")
    action()
    self:_query("COMMIT")
  end, function() self.database:query("ROLLBACK") end)
end

local function pragma(store, name)
  return store:_query("PRAGMA " .. name)[1][name]
end

-- SQLite evaluates generated columns, defaults and the expressions of indexes even in a schema that
-- it does not trust. Users may add other tables, views and plain indexes.
local function check_table(store, name)
  local found = {}
  for _, column in ipairs(store:_query(("PRAGMA table_xinfo(%s)"):format(name))) do
    if column.hidden ~= 0 or column.dflt_value then
      store:_damaged("the table '%s' has a computed column", name)
    end
    found[column.name] = true
  end
  for _, column in ipairs(columns_of(name, store.version)) do
    if not found[column] then store:_damaged("there is no column %s.%s", name, column) end
  end
  for _, index in ipairs(store:_query(("PRAGMA index_list(%s)"):format(name))) do
    local columns = store:_query(("PRAGMA index_info('%s')"):format((index.name:gsub("'", "''"))))
    if index.partial ~= 0 or #tables.pluck(columns, "name") < #columns then
      store:_damaged("the table '%s' has a computed index", name)
    end
  end
end

-- Whether the schema is there. A file that was killed at birth is empty, and that is no fault.
local function has_schema(store)
  local version = pragma(store, "user_version") -- first, as a newer schema may not even parse
  if version > VERSION and pragma(store, "application_id") == APPLICATION then
    errors.fail("%s: these results have format %d, from a newer Starling; this one reads up to %d",
      store.path, version, VERSION)
  end
  if not store:_query("SELECT 1 FROM sqlite_master LIMIT 1")[1] then return false end
  if pragma(store, "application_id") ~= APPLICATION then
    errors.fail("%s: this is not a Starling results file", store.path)
  end

  store.version = math.max(version, 1)
  for _, name in ipairs(tables.keys(schema)) do
    check_table(store, name)
  end
  return true
end

local function create_schema(store)
  store:transaction(function()
    if has_schema(store) then return end -- another command was quicker
    for _, name in ipairs(tables.keys(schema)) do
      store:_query(("CREATE TABLE %s (%s)"):format(name, schema[name]))
    end
    store:_query("PRAGMA application_id = " .. APPLICATION)
    store:_query("PRAGMA user_version = " .. VERSION)
    store.version = VERSION
  end)
end

local function migrate(store)
  store:transaction(function()
    has_schema(store) -- for the version, as another command may have been quicker
    for _, name in ipairs(tables.keys(schema)) do
      for column, declared in schema[name]:gmatch("([%l_]+) (%u+)") do
        if not has_column(store.version, name, column) then
          store:_query(("ALTER TABLE %s ADD %s %s"):format(name, column, declared))
        end
      end
    end
    store:_query("PRAGMA user_version = " .. VERSION)
  end)
  store.version = VERSION
end

---@param path string? nil for a store in memory
---@param create boolean? whether it is to be written
---@return Store
function Store.open(path, create)
  if path and not files.exists(path) then
    if not create then errors.fail("cannot read %s: No such file", path) end
    files.check_writable(path) -- SQLite would blame the missing file
  elseif path and lfs.attributes(path, "mode") ~= "file" then
    errors.fail("%s: results are kept in an ordinary file, and this is none", path)
  end
  -- The prefix keeps SQLite from taking a name for a URI or for its memory.
  local database, cause = core.database(not path and ":memory:" or path:find("^/") and path
    or "./" .. path, create)
  if not database then errors.fail("%s: %s", path, cause) end
  local store = setmetatable({path = path, database = database}, Store)
  if not has_schema(store) then
    if not create then store.database = core.database(":memory:", true) end
    create_schema(store)
  end
  if create and store.version < VERSION then migrate(store) end
  return store
end

function Store:close()
  self.database:close()
end

Store.__close = Store.close

local function decode_cell(store, cell)
  local function decoded(column)
    local whole, value = pcall(json.decode, cell[column])
    return whole and type(value) == "table" and value
      or store:_damaged("the column '%s' holds %s", column, errors.describe(cell[column]))
  end
  cell.goal = decoded("options").goal
  cell.optimum_varies = cell.optimum_varies == 1 or nil
  cell.signs, cell.objectives = decoded("signs"), cell.objectives and decoded("objectives")
  if not (cell.runs and cell.runs >= 1 and cell.runs <= MOST_RUNS) then
    store:_damaged("it plans %s runs", cell.runs)
  end
end

---@return Facts facts
---@return Cell[] cells
function Store:plan()
  local facts = {}
  for _, row in ipairs(self:_select("SELECT name, value FROM experiment")) do
    if row.name then facts[row.name] = row.value end
  end
  local cells = self:_select(("SELECT %s, options, true_front FROM cells JOIN settings USING (key) "
    .. "ORDER BY position"):format(selected[self.version].cells))
  for _, cell in ipairs(cells) do
    decode_cell(self, cell)
  end
  return facts, cells
end

---Says which runs count. Any others stay in the file, unseen, in case the plan changes back.
---@param facts Facts
---@param cells Cell[]
function Store:set_plan(facts, cells)
  self:_query("DELETE FROM experiment")
  self:_query("DELETE FROM cells")
  for _, name in ipairs(tables.keys(facts)) do
    self:_query(inserts.experiment, {name = name, value = facts[name]})
  end
  for position, cell in ipairs(cells) do
    self:_query(inserts.cells, tables.merge(cell, {
      position = position,
      signs = json.encode(cell.signs),
      objectives = cell.objectives and json.encode(cell.objectives),
    }))
    self:_query(inserts.settings, cell)
  end
end

---@param row RunRow
function Store:put(row)
  self:_query(inserts.runs, row)
end

---Commits the rows together.
---@param rows RunRow[]
function Store:put_all(rows)
  self:transaction(function()
    for _, row in ipairs(rows) do
      self:put(row)
    end
  end)
end

---@param cell Cell
---@param number integer
---@return RunRow?
function Store:get(cell, number)
  local sql = "SELECT %s FROM runs WHERE key = :key AND run = :run"
  return self:_select(sql:format(selected[self.version].whole), {key = cell.key, run = number})[1]
end

---@param cell Cell
---@return boolean
function Store:has_runs(cell)
  return self:_query("SELECT 1 FROM runs WHERE key = :key LIMIT 1", {key = cell.key})[1] ~= nil
end

---@param cell Cell
---@param number integer
function Store:discard(cell, number)
  self:_query("DELETE FROM runs WHERE key = :key AND run = :run", {key = cell.key, run = number})
end

---Discards every run that the cell plans.
---@param cell Cell
function Store:discard_all(cell)
  self:_query("DELETE FROM runs WHERE key = :key AND run <= :runs", cell)
end

---@param cell Cell
---@return string[] messages of its failed runs
function Store:failure_messages(cell)
  local sql = "SELECT DISTINCT failure FROM runs WHERE key = :key AND run <= :runs"
  return tables.pluck(self:_select(sql, cell), "failure")
end

---The stored rows of a cell, in order. They are read in pages, so that no lock is held for long.
---@param cell Cell
---@param whole boolean? with the point, front, schedule, context, history, checkpoints and series
---@return fun(): RunRow?
function Store:rows(cell, whole)
  local sql =
    ("SELECT %s FROM runs WHERE key = :key AND run > :after AND run <= :runs ORDER BY run LIMIT %d")
    :format(selected[self.version][whole and "whole" or "figures"], PAGE)
  local page, at = nil, 0
  return function()
    if not page or at == PAGE then
      page, at = self:_select(sql,
        {key = cell.key, runs = cell.runs, after = page and page[PAGE].run or 0}), 0
    end
    at = at + 1
    return page[at]
  end
end

return Store
