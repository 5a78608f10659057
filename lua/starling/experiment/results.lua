-- The runs of an experiment, and what can be made of them.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local json = require "starling.support.json"
local options = require "starling.support.options"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local variables = require "starling.problems.variables"
local analysis = require "starling.experiment.analysis"
local record = require "starling.experiment.record"
local shapes = require "starling.experiment.shapes"

---@class Results
---@field name string
---@field path string?
local Results = {}
Results.__index = Results
Results.__name = "starling.results"

local filters = {
  {name = "solver", kind = "text", help = "only this solver, by its label"},
  {name = "problem", kind = "text", help = "only this problem"},
  {name = "dim", kind = "count", help = "only this dimension"},
}

local function fail_damaged(store, what, flaw)
  errors.fail("%s: the results are damaged: '%s' of %s is missing or wrong",
    store.path or "results", flaw:sub(2), format.printable(what))
end

local function with_cells(results, cells)
  return setmetatable(tables.merge(results, {_cells = cells}), Results)
end

---@param store Store
---@param facts table<string, string>
---@param cells Cell[]
---@return Results
function Results.new(store, facts, cells)
  local text, first_of = shape.optional "string", {}
  local flaw = shape.flaw(facts, {name = text, file = text, source = text, command = text})
    or facts.source and shape.flaw(facts, {file = "string", command = "string"})
  if flaw then fail_damaged(store, "the experiment", flaw) end
  for position, cell in ipairs(cells) do
    flaw = shapes.cell_flaw(cell) or shapes.disagreement(cell, first_of)
    if flaw then fail_damaged(store, "cell " .. position, flaw) end
  end
  return setmetatable({name = facts.name or "experiment", path = store.path, _store = store,
    _facts = facts, _cells = cells, _all_cells = cells}, Results)
end

---@param value any
---@return boolean
function Results.is(value)
  return getmetatable(value) == Results
end

local function checked(results, method)
  return Results.is(results) and results or errors.fail("call it with a colon: results:%s()",
    method)
end

---The part of the results with a given solver, problem or dim.
---@param filter {solver: string?, problem: string?, dim: integer?}?
---@return Results
function Results:select(filter)
  local cells = checked(self, "select")._cells
  filter = options.check(filters, filter, "the results")
  for _, name in ipairs(tables.keys(filter)) do
    local known = tables.distinct(tables.map(cells, function(cell) return tostring(cell[name]) end))
    cells = tables.map(cells, function(cell) return cell[name] == filter[name] and cell or nil end)
    if #cells == 0 then errors.unknown(name, filter[name], known, self.name) end
  end
  return with_cells(self, cells)
end

---The results before any selection.
---@return Results
function Results:_whole()
  return with_cells(self, self._all_cells)
end

local function run_reader(store, cell, whole)
  local failed, finished = shapes.runs(cell, whole)
  return function(row)
    local decoded, run = pcall(record.to_run, cell, row)
    local flaw = not decoded and ".x', 'front', 'schedule' or 'history"
      or shape.flaw(run, run.failure and failed or finished)
    if flaw then
      fail_damaged(store, ("run %s of %s on %s"):format(row.run, cell.solver, cell.problem), flaw)
    end
    return run
  end
end

---@param cell Cell
---@param whole boolean? with the point, front, schedule, history and options
---@return fun(): table?
function Results:_runs_of(cell, whole)
  local rows, chosen = self._store:rows(cell, whole), whole and json.decode(cell.options)
  local by_name = whole and chosen.variables and variables.by_name(chosen.variables)
  local to_run = run_reader(self._store, cell, whole)
  return function()
    local row = rows()
    local run = row and to_run(row)
    if run and whole then
      run.options, run.variables = tables.merge(chosen, {seed = run.seed}), chosen.variables
      for _, member in ipairs(chosen.variables and (run.front or {run}) or {}) do
        if member.x then setmetatable(member.x, by_name) end
      end
    end
    return run
  end
end

---@param cell Cell
---@param number integer
---@return table run
function Results:_run(cell, number)
  return run_reader(self._store, cell, true)(self._store:get(cell, number))
end

---@param whole boolean?
---@return fun(): table?, Cell?
function Results:_each(whole)
  local position, runs = 0, function() end
  return function()
    local run = runs()
    while not run and position < #self._cells do
      position = position + 1
      runs = self:_runs_of(self._cells[position], whole)
      run = runs()
    end
    return run, self._cells[position]
  end
end

---An iterator over the runs, for more of them than fit in memory.
---@param filter table? as for `select`
---@return fun(): table?
function Results:each(filter)
  local each = checked(self, "each"):select(filter):_each(true)
  return function() return (each()) end
end

---The runs by problem, solver and number. Each is a result, with `run`, `dim` and `options`.
---@param filter table? as for `select`
---@return table[]
function Results:runs(filter)
  return tables.collect(checked(self, "runs"):each(filter))
end

---The runs that raised an error or whose worker died, each with its `failure`.
---@return table[]
function Results:failures()
  local failures = {}
  for run in checked(self, "failures"):_each() do
    failures[#failures + 1] = run.failure and run or nil
  end
  return failures
end

---@param given {measure: string?}?
---@return Summary
function Results:summary(given)
  return analysis.summary(analysis.samples(checked(self, "summary"),
    options.check(analysis.options, given, "summary")))
end

---@param given {baseline: string?, alpha: number?, measure: string?}?
---@return Comparison
function Results:compare(given)
  given = options.resolve(analysis.options, given, "compare")
  return analysis.compare(analysis.samples(checked(self, "compare"), given), given)
end

local function write(results, path, text)
  if results.path and files.same(path, results.path) then
    errors.fail("%s is the results file; choose another name for the output", path)
  end
  files.write(path, text)
end

---Writes one self-contained HTML page.
---@param path string
---@param given table? as for `compare`
---@return string path
function Results:report(path, given)
  local page = require("starling.report.page").render(checked(self, "report"),
    options.resolve(analysis.options, given, "report"))
  write(self, options.argument("report", "path", "text", path), page)
  return path
end

---Returns the text of an export, and writes it if a path is given. "ioh" needs a folder.
---@param kind "csv"|"json"|"latex"|"markdown"|"ioh"
---@param path string?
---@param given table? as for `compare`
---@return string?
function Results:export(kind, path, given)
  local export = require "starling.report.export"
  options.argument("export", "format", "choice", kind, {choices = export.kinds})
  if path ~= nil or kind == "ioh" then options.argument("export", "path", "text", path) end
  if kind == "ioh" then
    return require("starling.report.ioh").write(checked(self, "export"), path)
  end
  local pieces = {}
  export[kind](checked(self, "export"), function(piece) pieces[#pieces + 1] = piece end,
    options.resolve(analysis.options, given, "export"))
  if path then write(self, path, table.concat(pieces)) end
  return table.concat(pieces)
end

---@return string
function Results:__tostring()
  local given = options.resolve(analysis.options, nil, "results")
  local samples = analysis.samples(self, given)
  local comparison = analysis.compare(samples, given)
  return tostring(analysis.summary(samples))
    .. (#comparison.solvers > 1 and "\n\n" .. tostring(comparison) or "")
end

return Results
