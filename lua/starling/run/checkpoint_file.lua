-- The bytes of a checkpoint, and the form of its contents. docs/formats.md gives both.
local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local serial = require "starling.support.serial"
local shape = require "starling.support.shape"
local tables = require "starling.support.tables"

---@class SavedRun
---@field problem {name: string, dim: integer, identity: integer, objective: integer[]?}
---@field options RunOptions
---@field solver {name: string, options: OptionValues, ramps: string[]}
---@field tally RunTally
---@field best number[]?
---@field best_terms {terms: Terms, sizes: number[]}?
---@field found_by string?
---@field findings Findings?
---@field start Beginning
---@field seen string?
---@field history Improvement[]
---@field population Member[]
---@field front Member[]?
---@field failures FailureCounts
---@field recording Recording
---@field records_functions boolean? the option `record` held some
---@field queued number[][]
---@field tickets Ticket[]
---@field best_ticket integer?
---@field asked boolean? the caller had points out
---@field private SavedSolver|{build: string}

local checkpoint_file = {}

local VERSION, LARGEST, LONGEST_HEADER = 2, 8 << 30, 64
local count, optional = shape.count, shape.optional

---@param path string
---@param contents SavedRun
function checkpoint_file.write(path, contents)
  local body = serial.encode(contents)
  if #body + LONGEST_HEADER > LARGEST then
    errors.fail("%s: the checkpoint would pass the limit of %d MB", path, LARGEST >> 20)
  end
  files.write(path, ("starling checkpoint %d %016x\n"):format(VERSION, core.hash(body)) .. body)
end

local function check_header(path, bytes)
  local version = bytes:match("^starling checkpoint ([1-9]%d*)%s")
  if not version then
    errors.fail("%s: this is not a Starling checkpoint, or it is damaged", path)
  elseif tonumber(version) > VERSION then
    errors.fail("%s: this checkpoint has format %s, from a newer Starling; this one reads up to %d",
      path, version, VERSION)
  end
end

-- A large or endless file of another kind is refused unread.
local function read_bytes(path)
  local file <close> = not files.is_folder(path) and io.open(path, "rb")
  if file then
    check_header(path, file:read(LONGEST_HEADER) or "")
    if not file:seek("set") then errors.fail("%s: a checkpoint cannot be a pipe", path) end
  end
  return files.read(path, LARGEST)
end

local function check_shape(path, contents, wanted)
  local flaw = shape.flaw(contents, wanted)
  if flaw then
    errors.fail("%s: the checkpoint is damaged: '%s' is missing or wrong", path, flaw:sub(2))
  end
end

local function migrate_from_1(path, contents)
  check_shape(path, contents, {solver = "table", failures = optional(function(failures)
    for reason, times in pairs(type(failures) == "table" and failures or {false}) do
      if type(reason) ~= "string" or not count(times) then return false end
    end
    return true
  end)})

  local counts = contents.failures or {}
  contents.failures = {in_a_row = 0, others = counts["other reasons"] or 0}
  counts["other reasons"] = nil
  contents.failures.reasons = tables.map(tables.keys(counts), function(reason)
    return {reason = reason, count = counts[reason]}
  end)
  contents.solver.ramps = contents.solver.schedules
  contents.tickets = {}
  contents.recording = {series = {}, stride = 1, milestones = {}}
end

---@param path string
---@return SavedRun contents of which only `problem` is checked
function checkpoint_file.read(path)
  local version, checksum, body = read_bytes(path):match("^starling checkpoint (%d+) (%x+)\n(.*)")
  local whole = body and checksum == ("%016x"):format(core.hash(body))
  local contents
  if whole then whole, contents = pcall(serial.decode, body) end
  if not (whole and type(contents) == "table") then
    errors.fail("%s: the checkpoint is damaged", path)
  end

  if version == "1" then migrate_from_1(path, contents) end
  if contents.start == nil then contents.start = {points = {}} end
  check_shape(path, contents, {problem = {name = "string", dim = count, identity = "number",
    objective = optional {"number"}}})
  return contents
end

local function are_milestones(list)
  return not shape.flaw(list, {count}) and #list <= core.most_milestones
end

local function are_series(series)
  for name, samples in pairs(type(series) == "table" and series or {false}) do
    local flaw = shape.flaw(samples, {{evals = count, iterations = count, value = "number"}})
    if type(name) ~= "string" or flaw then return false end
  end
  return true
end

local TERMS = {constraints = {"number"}, equalities = {"number"}, residuals = {"number"}}

local function are_best_terms(best)
  return not shape.flaw(best, {terms = TERMS, sizes = {"number"}})
    and #best.sizes == #best.terms.constraints
end

local function are_findings(found, problem, point)
  if problem.noisy then
    return not shape.flaw(found, {x = point, f = "number", violation = "number", repeats = count,
      standard_error = optional "number", terms = optional(TERMS)})
  end

  local verdicts = {"found", "rough", "undetermined", "too large"}
  return not shape.flaw(found, {
    verdict = function(verdict) return tables.position(verdicts, verdict) ~= nil end,
    variable = function(index) return count(index) and problem.lower[index] ~= nil end,
    distance = "number",
    covariance = optional(shape.list(shape.list("number", problem.dim), problem.dim)),
  }) and (found.verdict == "found") == (found.covariance ~= nil)
end

---Raises unless the contents could come from a run on the problem.
---@param path string
---@param contents SavedRun
---@param problem Problem
function checkpoint_file.check(path, contents, problem)
  local named = problem._variables
  local function corner(x) return (pcall(problem._check_raw, problem, x, "", true)) end
  local function point(x)
    return corner(x) and (not named or pcall(named.check_orders, named, x, ""))
  end
  local member = {x = point, violation = "number",
    f = problem.objectives and shape.list("number", #problem.objectives) or "number"}
  local has_best = type(contents.tally) == "table" and contents.tally.f ~= nil
  local function value(number) return type(number) == "number" and number == number end
  local function of_best(wanted)
    return has_best and wanted or function(found) return found == nil end
  end

  check_shape(path, contents, {
    options = {seed = function(seed) return math.type(seed) == "integer" end},
    solver = {name = "string", options = "table", ramps = {"string"}},
    tally = {evals = count, iterations = count, failed = count, stalled = count,
      seconds = function(seconds) return shape.finite(seconds) and seconds >= 0 end,
      f = of_best(value), violation = of_best(value)},
    best = of_best(point),
    best_terms = optional(are_best_terms),
    found_by = optional "string",
    findings = optional(function(found) return are_findings(found, problem, point) end),
    start = {points = {point}, window = optional {lower = corner, upper = corner},
      timed_workers = optional(function(workers)
        return count(workers) and workers <= core.most_workers
      end)},
    seen = optional "string",
    history = {{evals = count, iterations = count, f = value, violation = value}},
    population = {member},
    front = optional {member},
    failures = {in_a_row = count, others = count,
      reasons = {{reason = "string", kind = optional(count), count = count}}},
    recording = {milestones = are_milestones, series = are_series,
      stride = function(stride) return count(stride) and stride >= 1 and stride < 1 << 50 end},
    queued = {point},
    tickets = {{ticket = count, x = point, values = optional(shape.list("number", #problem._signs)),
      violation = optional "number", reason = optional "string", kind = optional(count),
      terms = optional(TERMS), private = optional "string"}},
    best_ticket = optional(count),
    private = "table",
  })
  check_shape(path, contents, {history = function(list) return (list[1] ~= nil) == has_best end})
end

return checkpoint_file
