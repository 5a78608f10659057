-- Lays summaries and comparisons out as tables that every format can render.
local format = require "starling.support.format"
local tables = require "starling.support.tables"

---@class Sheet
---@field title string
---@field header string[]
---@field rows (string|{text: string, best: boolean?, outcome: string?, hint: string?})[][]
---@field labels integer how many leading columns are text rather than numbers
---@field rules table<integer, boolean> rows that begin a new part
---@field notes string[]
---@field warnings string[]

local layout = {}

local SOLVERS_ACROSS, NONE = 4, "–"

layout.marks = {win = "+", tie = "≈", loss = "−"}

local function number(value, digits)
  return value and value == value and format.compact(value, digits) or NONE
end

-- An error needs few digits. A raw value may differ from its rivals only far to the right.
local function value(row, field)
  return number(row[field], field ~= "std" and ({f = 7, hypervolume = 4})[row.measure] or 3)
end

local function count(amount)
  return amount and format.count(amount) or NONE
end

local function measure_text(rows)
  local names = tables.distinct(tables.pluck(rows, "measure"))
  return format.series(names), #names > 1
end

local function runs_text(row)
  local parts = tables.map({"failed", "missing", "infeasible"}, function(kind)
    return row[kind] > 0 and format.count(row[kind]) .. " " .. kind or nil
  end)
  return format.count(row.runs) .. (#parts > 0 and " (" .. table.concat(parts, ", ") .. ")" or "")
end

---@param summary Summary
---@return Sheet[]
function layout.summary(summary)
  local measure, mixed = measure_text(summary)
  local sheet = {
    title = #summary > 0 and "Final " .. measure or "No runs",
    labels = 3,
    rows = {},
    rules = {},
    notes = {},
    warnings = {},
    header = {
      "problem", "dim", "solver", "runs", "mean", "std", "median", "best", "worst", "success",
      "evals",
    },
  }
  for index, row in ipairs(summary) do
    local before = summary[index - 1]
    local opens = not before or before.problem ~= row.problem or before.dim ~= row.dim
    sheet.rules[index] = opens and before ~= nil
    sheet.rows[index] = {
      opens and row.problem .. (mixed and " (" .. row.measure .. ")" or "") or "",
        opens and format.exact(row.dim) or "", row.solver, runs_text(row),
      {text = value(row, "mean"), best = row.leads}, value(row, "std"), value(row, "median"),
        value(row, "best"), value(row, "worst"),
      row.success and ("%.0f%%"):format(100 * row.success) or NONE, count(row.evals),
    }
  end
  return {sheet}
end

local function outcome_cell(row)
  if not (row and row.mean) then return NONE end
  return {
    text = ("%s (%s)"):format(value(row, "mean"), value(row, "std")),
    best = row.leads,
    outcome = row.outcome,
    hint = row.p and ("p = %s; %s after Holm's correction"):format(number(row.p, 2),
      number(row.adjusted, 2)),
  }
end

local function comparison_sheet(comparison, solvers)
  local measure, mixed = measure_text(comparison.problems)
  local sheet = {
    title = ("Mean %s (standard deviation)"):format(measure),
    labels = 1,
    rows = {},
    notes = {},
    warnings = {},
    header = tables.extend({"problem"}, tables.pluck(solvers, "solver")),
    rules = {[#comparison.problems + 1] = true},
  }
  local function add(label, cell_of)
    local cells = tables.map(solvers, function(solver) return cell_of(solver) or NONE end)
    sheet.rows[#sheet.rows + 1] = tables.extend({label}, cells)
  end
  for _, problem in ipairs(comparison.problems) do
    add(problem.label .. (mixed and " (" .. problem.measure .. ")" or ""), function(solver)
      return outcome_cell(problem.solvers[solver.solver])
    end)
  end
  local first = comparison.friedman and math.min(table.unpack(comparison.friedman.ranks))
  add("win/tie/loss", function(solver)
    return solver.wins and ("%d/%d/%d"):format(solver.wins, solver.ties, solver.losses)
      or "baseline"
  end)
  if #comparison.problems > 1 then
    add("signed-rank p", function(solver) return number(solver.adjusted, 2) end)
  end
  add("mean rank", function(solver)
    return {text = number(solver.rank, 3), best = first and solver.rank == first}
  end)
  add("mean evaluations", function(solver) return count(solver.evals) end)
  return sheet
end

---Many solvers go in several sheets, so that each fits a page.
---@param comparison Comparison
---@return Sheet[]
function layout.comparison(comparison)
  local sheets, solvers = {}, comparison.solvers
  local across = math.ceil(#solvers / math.ceil(math.max(#solvers, 1) / SOLVERS_ACROSS))
  for first = 1, #solvers, math.max(across, 1) do
    sheets[#sheets + 1] = comparison_sheet(comparison,
      table.move(solvers, first, first + across - 1, 1, {}))
  end
  local last = sheets[#sheets]
  if not last then return sheets end
  last.warnings = comparison.warnings
  last.notes[1] =
    ("+ is better than %s, − worse and ≈ not different, by rank-sum tests "
    .. "at %s with Holm's correction across solvers."):format(comparison.baseline,
      format.short(comparison.alpha))
  if comparison.friedman and #comparison.problems > 1 then
    last.notes[2] =
      ("The signed-rank test (also corrected) and the ranks use each problem's "
      .. "mean. Friedman's test: p = %s."):format(number(comparison.friedman.p, 2))
  end
  return sheets
end

---The tables of a paper: the comparison, if there are solvers to compare, and then the details.
---@param groups Sample[][]
---@param given table
---@return Sheet[]
function layout.all(groups, given)
  local analysis = require "starling.experiment.analysis"
  local comparison = analysis.compare(groups, given)
  return tables.extend(#comparison.solvers > 1 and layout.comparison(comparison) or {},
    layout.summary(analysis.summary(groups)))
end

return layout
