-- The runs of an experiment, and what can be made of them. starling.report adds their output.
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local json = require "starling.support.json"
local options = require "starling.support.options"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"
local point = require "starling.problems.point"
local analysis = require "starling.experiment.analysis"
local earlier = require "starling.experiment.earlier"
local record = require "starling.experiment.record"
local selection = require "starling.experiment.selection"
local shapes = require "starling.experiment.shapes"

---@class Results
---@field name string
---@field path string?
local Results = {}
Results.__index = Results
Results.__name = "starling.results"

local function fail_damaged(store, what, flaw)
  errors.fail("%s: the results are damaged: '%s' of %s is missing or wrong",
    store.path or "results", flaw:sub(2), format.printable(what))
end

local function with_cells(results, cells)
  return setmetatable(tables.merge(results, {_cells = cells}), Results)
end

local function series_by_solver(cells)
  local series = {}
  for position, solver in ipairs(tables.distinct(tables.pluck(cells, "solver"))) do
    series[solver] = position
  end
  return series
end

local series_of_run = setmetatable({}, {__mode = "k"})

---The place of a stored run's solver in its whole experiment, which gives it its style in plots.
---@param run Result
---@return integer?
function Results._series_of(run)
  return series_of_run[run]
end

---@param store Store
---@param facts Facts
---@param cells Cell[]
---@return Results
function Results.new(store, facts, cells)
  local text, first_of = shape.optional "string", {}
  local flaw = shape.flaw(facts,
      {name = text, baseline = text, file = text, source = text, command = text})
    or facts.source and shape.flaw(facts, {file = "string", command = "string"})
  if flaw then fail_damaged(store, "the experiment", flaw) end
  for position, cell in ipairs(cells) do
    flaw = shapes.cell_flaw(cell) or shapes.disagreement(cell, first_of)
    if flaw then fail_damaged(store, "cell " .. position, flaw) end
  end
  local names = tables.distinct(tables.pluck(cells, "problem"))
  return setmetatable({
    name = facts.name or "experiment", path = store.path, _store = store, _facts = facts,
    _series = series_by_solver(cells),
    _cells = cells, _all_cells = cells, _several_dims = #names < #analysis.by_problem(cells),
  }, Results)
end

---@param value any
---@return boolean
function Results.is(value)
  return getmetatable(value) == Results
end

---@param method string that was called on it
---@return Results
function Results:_checked(method)
  return errors.check_self(self, Results, "results", method)
end

local checked = Results._checked

---The part of the results with given solvers, problems or dims.
---@param filter Filter?
---@return Results
function Results:select(filter)
  local cells = checked(self, "select")._cells
  filter = options.check(selection.declared, filter, "the results")
  return with_cells(self, selection.apply(cells, filter, function(field, wanted, among)
    local known = tables.map(among, function(cell) return tostring(cell[field]) end)
    errors.unknown(field, wanted, tables.distinct(known), self.name)
  end))
end

---A cell's problem, with its dim if that tells problems apart in the whole experiment.
---@param cell Cell
---@return string
function Results:_label(cell)
  return self._several_dims and selection.with_dim(cell) or cell.problem
end

---The options of a comparison. The experiment's baseline holds unless it was selected away.
---@param given CompareOptions?
---@param owner string
---@param declared Option[]? if the owner takes more
---@return CompareOptions
function Results:_comparing(given, owner, declared)
  local chosen = options.resolve(declared or analysis.options, given, owner)
  local usual = self._facts.baseline
  earlier.check(chosen.at, owner)
  if not chosen.baseline and tables.position(tables.pluck(self._cells, "solver"), usual) then
    chosen.baseline = usual
  end
  return chosen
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
    local flaw = not decoded
      and ".x', 'front', 'schedule', 'context', 'history', 'checkpoints' or 'series"
      or shape.flaw(run, run.failure and failed or finished)
    if flaw then
      fail_damaged(store, ("run %s of %s on %s"):format(row.run, cell.solver, cell.problem), flaw)
    end
    return run
  end
end

---@param cell Cell
---@param whole boolean? with the point, front, schedule, history and options
---@return fun(): StoredRun?
function Results:_runs_of(cell, whole)
  local rows, chosen = self._store:rows(cell, whole), whole and json.decode(cell.options)
  if whole then chosen.goal = nil end -- it is no option, and the run has it
  local by_name = whole and chosen.variables and point.by_name(chosen.variables)
  local to_run = run_reader(self._store, cell, whole)
  return function()
    local row = rows()
    local run = row and to_run(row)
    if run and whole then
      series_of_run[run] = self._series[cell.solver]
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
---@return StoredRun
function Results:_run(cell, number)
  return run_reader(self._store, cell, true)(self._store:get(cell, number))
end

---@param whole boolean?
---@return fun(): StoredRun?, Cell?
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
---@param filter Filter?
---@return fun(): StoredRun?
function Results:each(filter)
  local each = checked(self, "each"):select(filter):_each(true)
  return function() return (each()) end
end

---The runs by problem, solver and number. Each is a result, with `run`, `dim` and `options`.
---@param filter Filter?
---@return StoredRun[]
function Results:runs(filter)
  return tables.collect(checked(self, "runs"):each(filter))
end

---The runs that raised an error or whose worker died, each with its `failure`.
---@return StoredRun[]
function Results:failures()
  local failures = {}
  for run in checked(self, "failures"):_each() do
    failures[#failures + 1] = run.failure and run or nil
  end
  return failures
end

---@param given CompareOptions?
---@return Summary
function Results:summary(given)
  given = checked(self, "summary"):_comparing(given, "summary")
  return analysis.summary(analysis.samples(self, given), given)
end

---@param given CompareOptions?
---@return Comparison
function Results:compare(given)
  given = checked(self, "compare"):_comparing(given, "compare")
  return analysis.compare(analysis.samples(self, given), given)
end

return Results
