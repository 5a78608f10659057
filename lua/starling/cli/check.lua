local errors = require "starling.support.errors"
local format = require "starling.support.format"
local json = require "starling.support.json"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local summary = require "starling.report.schedule_summary"
local context = require "starling.shop.context"
local findings = require "starling.shop.findings"
local measures = require "starling.shop.measures"
local marks = require "starling.shop.replan.marks"
local schedule_file = require "starling.shop.schedule_file"
local outputs = require "starling.cli.outputs"
local scheduling = require "starling.cli.scheduling"
local status = require "starling.cli.status"

local check = {summary = "verify a schedule against its shop"}

---@param parser Parser
function check.declare(parser)
  scheduling.declare(parser)
  parser:argument("schedule", "CSV, JSON or XLSX, with job, operation, machine, start and finish")
  parser:flag("--json", "print the verdict as one JSON object")
end

-- Work that has happened need not obey the rules. Without the old plan, only its marks tell of it.
local function review(shop, path, heeds_marks)
  local schedule, place = schedule_file.read(path, shop)
  local violations, known = shop:review(schedule, place)
  local reviewed = {shop = shop, schedule = schedule, violations = violations, known = known}
  if not (violations[1] and heeds_marks) then return reviewed end

  local marked_shop, count = marks.apply(shop, path)
  if marked_shop then
    reviewed.shop, reviewed.marked = marked_shop, count
    reviewed.violations, reviewed.known = marked_shop:review(marks.without_setups(schedule), place)
  end
  return reviewed
end

---@param args Arguments
---@return integer status
function check.execute(args)
  local gantt = outputs.check(args, "gantt", args.gantt, scheduling.PICTURES)
  local entry = scheduling.entry(args.shop)
  local given = options.resolve(entry.options, scheduling.shop_options(args), args.shop)
  local problem = entry.make(given)
  local shop = problem._shop or errors.fail("%s is not a shop", args.shop)
  local goals = problem.objectives or {problem.goal}

  local reviewed = review(shop, args.schedule, not shop.replanning)
  local schedule, violations, known = reviewed.schedule, reviewed.violations, reviewed.known
  shop = reviewed.shop
  local makespan = measures.makespan(schedule)
  local lines = tables.extend({violations[1]
    and ("%s has %s:"):format(args.schedule, format.quantity(#violations, "violation"))
    or ("%s is valid: %s, makespan %s."):format(args.schedule,
      format.quantity(#schedule, "operation"), scheduling.length(shop, makespan))},
    tables.map(violations, function(violation) return "  " .. format.printable(violation) end))
  if reviewed.marked then
    lines[#lines + 1] = ("Work that is marked frozen (%s) is taken as it stands, and not held "
      .. "to the rules. With --plan and --now, it is compared with the old plan.")
      :format(format.quantity(reviewed.marked, "operation"))
  end
  local late = next(shop.dues) and measures.late(known)
  local shown = {schedule = known, context = known[1] and context.of(shop, known)}
  -- What holds a job up can be told only where the rules are kept.
  shown.findings = not violations[1] and findings.of(shop, shown) or nil
  -- Of a plan that lacks an operation, we cannot say that no job is late.
  if late and late[1] or #known == shop.operations then
    tables.extend(lines, scheduling.answers(shown, goals))
  end
  tables.extend(lines, summary.doubts(shop.doubts))

  local found = shown.findings or {}
  print(not args.json and table.concat(lines, "\n") or json.encode {valid = #violations == 0,
    violations = violations, makespan = makespan, late = late, taken_as_frozen = reviewed.marked,
    delays = late and found.delays, bottleneck = found.bottleneck, doubts = shop.doubts})
  if gantt then
    if not known[1] then errors.fail("--gantt: %s has no operation of the shop", args.schedule) end
    local title = ("%s: makespan %s%s"):format(args.schedule, scheduling.length(shop, makespan),
      violations[1] and ", not valid" or "")
    scheduling.draw(args.gantt, shown, title, lines)
  end
  return #violations == 0 and status.SUCCESS or status.FAILURE
end

return check
