-- From an experiment's spec to its cells: one per solver and problem, each with a number of runs.
local core = require "starling.core"
local errors = require "starling.support.errors"
local fingerprint = require "starling.support.fingerprint"
local format = require "starling.support.format"
local json = require "starling.support.json"
local options = require "starling.support.options"
local serial = require "starling.support.serial"
local specs = require "starling.support.specs"
local tables = require "starling.support.tables"
local text = require "starling.support.text"
local problems = require "starling.problems"
local Problem = require "starling.problems.problem"
local solvers = require "starling.solvers"
local Run = require "starling.run"
local settings = require "starling.run.settings"

---@class Cell what a store keeps of a solver on a problem
---@field key string changes with anything that changes the results
---@field solver string
---@field problem string
---@field dim integer
---@field runs integer
---@field signs integer[] -1 for each objective that is maximised
---@field objectives string[]?
---@field true_front string? a sample of it, as JSON
---@field optimum number?
---@field optimum_varies boolean? each run has its own, and `optimum` is missing
---@field suite string? with `number`, the function of a suite that the problem is
---@field number integer?
---@field error_floor number? smaller errors count as 0
---@field goal string? what the problem calls its one objective
---@field options string StoredOptions as JSON

---@alias Spec string|table<any, any> a name, {name, option = value, ...} or a definition
---@alias StoredOptions table<string, any> a run's options in full, with its `solver` and `problem`
---@alias Experiment table<string, any> with the fields of `plan.declared`

local plan = {}

local FRONT_SAMPLE, LABEL_DIGITS, MOST_CELLS, MOST_RUNS = 300, 12, 100000, 10000000

-- Options of the runs. A solver or a problem may carry its own, which then win.
local shared = {
  "evals", "iterations", "time", "target", "target_error", "stall", "start", "callback",
  "record", "checkpoints",
}

-- These came later, so a user's solver that has an option of such a name keeps it.
local yielding = {record = true, checkpoints = true}

---@type Option[]
plan.declared = tables.extend({
  {name = "name", kind = "text", default = "experiment", help = "the title of its report"},
  {name = "solvers", kind = "table", help = "a list of specs and sweeps; a spec may have a label"},
  {name = "problems", kind = "table",
    help = "a list of specs or definitions; each may have a label"},
  {name = "runs", kind = "count", low = 1, high = MOST_RUNS, default = 30,
    help = "runs of each solver on each problem"},
  {name = "seed", kind = "count", default = 1, help = "every run's seed follows from it"},
  {name = "baseline", kind = "text", absent = "the first solver",
    help = "the label of the solver that the others are tested against"},
  {name = "store", kind = "text", absent = "memory, or NAME.db for 'starling run NAME.lua'",
    help = "the results file"},
  {name = "fresh", kind = "flag", help = "discard the stored runs, and do them again"},
  {name = "workers", kind = "count", low = 1, high = 1024, absent = "one per core",
    help = "runs at a time"},
  {name = "progress", kind = "flag", default = true, help = "show a progress bar on a terminal"},
}, tables.map(shared, function(name) return tables.named(settings.declared, name) end))

local function check_limit(owner, count, limit, noun)
  if count > limit then
    errors.fail("%s has %s, past the limit of %s", owner, format.quantity(count, noun),
      format.count(limit))
  end
end

local function rounded(value)
  if math.type(value) ~= "float" or not options.is_finite(value) then return value end
  return tonumber(format.short(value, LABEL_DIGITS)) + 0.0
end

-- Rounding hides the noise of 0.1 * 3, unless it would make two labels alike.
local function value_labels(option, values)
  local function labels(shown)
    return tables.map(values, function(value, index)
      options.check_nesting(value, "value of a sweep")
      return specs.label {[option] = type(value) == "function" and "f" .. index or shown(value)}
    end)
  end
  local short = labels(rounded)
  return #tables.distinct(short) == #short and short or labels(function(value) return value end)
end

---One labelled solver for each combination of the listed values.
---@param solver Spec
---@param values table<string, any[]>
---@return Spec[]
function plan.sweep(solver, values)
  local name, fixed = options.split_spec(solver, "solver")
  local variants = {tables.merge({name, label = name}, fixed)}
  options.argument("sweep", "label", "text", variants[1].label)
  for _, option in ipairs(tables.keys(options.argument("sweep", "values", "table", values))) do
    options.argument("sweep", "an option's name", "text", option)
    if not tables.is_list(values[option]) or #values[option] == 0 then
      errors.fail("sweep: '%s' must be a list of values; got %s", option,
        errors.describe(values[option]))
    end
  end
  local combinations = 1.0
  for _, listed in pairs(values) do
    combinations = combinations * #listed
  end
  check_limit("the sweep", combinations, MOST_CELLS, "combination")
  for _, option in ipairs(tables.keys(values)) do
    local grown, labels = {}, value_labels(option, values[option])
    for _, spec in ipairs(variants) do
      for index, value in ipairs(values[option]) do
        local label = spec.label .. " " .. labels[index]
        grown[#grown + 1] = tables.merge(spec, {[option] = value, label = label})
      end
    end
    variants = grown
  end
  return variants
end

local function flatten(list, name, flat)
  if not tables.is_list(list) or #list == 0 then
    errors.fail("the experiment's '%s' must be a list with at least one entry", name)
  end
  options.check_nesting(list, "list of " .. name)
  for _, spec in ipairs(list) do
    if type(spec) == "table" and type(spec[1]) == "table" then
      flatten(spec, name, flat)
    else
      flat[#flat + 1] = spec
    end
  end
  return flat
end

-- A user's solver may have an option of its own with the name of one of the run's.
local function declares(spec, option)
  local class = type(spec) == "table" and tables.named(solvers.all, spec[1])
  return class and tables.named(class.options, option) ~= nil
end

-- Takes the label and the run's options out of a spec.
local function split_entry(spec)
  if type(spec) ~= "table" or Problem.is(spec) then
    return {spec = spec, limits = {}, detail = ""}
  end
  local entry = {spec = tables.merge(spec), limits = {}}
  entry.label = spec.label and options.argument("the experiment", "label", "text", spec.label)
  entry.spec.label = nil
  entry.detail = spec[1] and specs.label(entry.spec) or ""
  for _, name in ipairs(shared) do
    if not (yielding[name] and declares(spec, name)) then
      entry.limits[name], entry.spec[name] = spec[name], nil
    end
  end
  return entry
end

-- A bare name is label enough until two entries share it.
local function assign_labels(entries, kind)
  local bare, taken = {}, {}
  local function slot(label, entry)
    return label .. "\0" .. (entry.problem and entry.problem.dim or "")
  end
  for _, entry in ipairs(entries) do
    local key = slot(entry.label or entry.name, entry)
    bare[key] = (bare[key] or 0) + 1
  end
  for _, entry in ipairs(entries) do
    local shares = bare[slot(entry.name, entry)] ~= 1 and entry.detail ~= ""
    local usual = shares and entry.name .. " " .. entry.detail or entry.name
    entry.label = text.valid(entry.label or usual)
    if taken[slot(entry.label, entry)] then
      errors.fail("two %ss are called '%s'; give one a 'label'", kind, entry.label)
    end
    taken[slot(entry.label, entry)] = true
  end
  return entries
end

local function refuse_asynchronous(spec)
  if type(spec) == "table" and spec.asynchronous ~= nil then
    errors.fail("an experiment cannot be 'asynchronous': its results must follow from its seed, "
      .. "and not from timing. Its 'workers' already do whole runs side by side")
  end
end

local function solver_entry(spec)
  if not declares(spec, "asynchronous") then refuse_asynchronous(spec) end
  local entry = split_entry(spec)
  entry.identity, entry.name = solvers.identity(entry.spec), solvers.resolve(entry.spec).name
  entry.versioned = solvers.identity(entry.spec, true)
  return entry
end

local function problem_entry(spec)
  refuse_asynchronous(spec)
  local entry = split_entry(spec)
  entry.varies = type(spec) == "table" and spec.instance == "run"
  local problem = problems.make(entry.spec, entry.varies and {instance = 1} or nil)
  problem:_require_evaluator()
  if entry.varies and problem._named_by_content then
    errors.fail("%s: instance = \"run\" is for generated problems; list each instance of the file "
      .. "as a problem of its own", spec[1])
  end
  entry.problem, entry.name = problem, entry.varies and spec[1] or problem.name
  entry.true_front = problem._true_front and json.encode(problem:front(FRONT_SAMPLE))
  return entry
end

-- One problem's file may set a global that another's objective reads, so all are made first.
local function problem_entries_of(problem_specs)
  local entries = tables.map(problem_specs, problem_entry)
  for _, entry in ipairs(entries) do
    entry.fingerprint = entry.problem:_fingerprint()
    if entry.varies then entry.fingerprint = {entry.fingerprint, "an instance per run"} end
  end
  return entries
end

-- A suite's own checkpoints stay out of the key, so that runs from before it had any still count.
local function run_options_of(limits, solver, problem)
  local run_options = tables.merge(limits, {solver = solver.spec, progress = false})
  if not limits.checkpoints and settings.limits(limits, problem).evals then
    run_options.checkpoints = problem._checkpoints
  end
  return run_options
end

local function make_cell(chosen, solver, entry)
  local problem, limits = entry.problem, {}
  for _, name in ipairs(shared) do
    limits[name] = chosen[name]
  end
  limits = options.check(settings.declared, tables.merge(limits, entry.limits, solver.limits),
    "the experiment")
  local run_options = run_options_of(limits, solver, problem)
  -- Starting a run finds a bad option now, and not once per run.
  local full = Run.start(problem, run_options, {unsaved = true}):options()
  full.checkpoint_every, full.asynchronous = nil, nil
  full.seed, full.progress, full.workers, full.start = chosen.seed, nil, nil, limits.start
  full.evals = settings.limits(full, problem).evals
  full.problem = Problem.is(entry.spec) and problem.name or entry.spec
  full.variables, full.goal = problem.variables, problem.goal
  local key = fingerprint.of {chosen.seed, solver.versioned, entry.fingerprint, limits}
  local suite = problem._suite or {}
  return {
    key = ("%016x"):format(key),
    solver = solver.label,
    problem = entry.label,
    dim = problem.dim,
    runs = chosen.runs,
    signs = problem._signs,
    objectives = problem.objectives,
    true_front = entry.true_front,
    goal = problem.goal,
    optimum = not entry.varies and problem.optimum or nil,
    optimum_varies = entry.varies and problem.optimum ~= nil or nil,
    suite = suite.name,
    number = suite.number,
    error_floor = problem._error_floor,
    options = json.encode(full),
    subject = problem,
    varying_spec = entry.varies and entry.spec or nil,
    run_options = run_options,
    lineage = serial.encode {
      chosen.seed,
      tables.without_functions(solver.identity),
      problem._named_by_content and problem:_hash() or problem.name,
      problem.dim,
    },
  }
end

---The problem of a run. With `instance = "run"`, run k is on instance k.
---@param cell Cell
---@param number integer the run's
---@return Problem
function plan.problem(cell, number)
  return cell.varying_spec and problems.make(cell.varying_spec, {instance = number}) or cell.subject
end

---A run's seed depends on its own identity alone. It fits a double, for tools that read it as one.
---@param cell Cell
---@param number integer the run's
---@return integer
function plan.seed(cell, number)
  local hash = core.hash(("<i8"):pack(number) .. cell.lineage)
  return (hash ~ hash >> 32) & (1 << 48) - 1
end

---@param spec Experiment
---@return Experiment chosen checked, and with the defaults
---@return Cell[] cells by problem, and then by solver
function plan.make(spec)
  options.argument("experiment", "spec", "table", spec)
  refuse_asynchronous(spec)
  local chosen = options.resolve(plan.declared, spec, "the experiment")
  local solver_specs = flatten(chosen.solvers or {solvers.default}, "solvers", {})
  local problem_specs = flatten(chosen.problems, "problems", {})
  local pairings = #solver_specs * #problem_specs
  check_limit("the experiment", pairings, MOST_CELLS, "solver-problem pair")
  check_limit("the experiment", pairings * chosen.runs, MOST_RUNS, "run")
  local solver_entries = tables.map(solver_specs, solver_entry)
  local problem_entries = problem_entries_of(problem_specs)
  local cells = {}
  local labels = tables.pluck(assign_labels(solver_entries, "solver"), "label")
  if chosen.baseline and not tables.position(labels, chosen.baseline) then
    errors.unknown("baseline", chosen.baseline, labels)
  end
  for _, entry in ipairs(assign_labels(problem_entries, "problem")) do
    for _, solver in ipairs(solver_entries) do
      cells[#cells + 1] = make_cell(chosen, solver, entry)
    end
  end
  return chosen, cells
end

return plan
