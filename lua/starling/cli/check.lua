local errors = require "starling.support.errors"
local format = require "starling.support.format"
local json = require "starling.support.json"
local problems = require "starling.problems"
local measures = require "starling.shop.measures"
local schedule_file = require "starling.shop.schedule_file"
local status = require "starling.cli.status"

local check = {summary = "verify a schedule against its shop"}

---@param parser table
function check.declare(parser)
  parser:argument("shop", "a shop file, or a name from 'starling list problems'")
  parser:argument("schedule", "CSV or JSON, with job, operation, machine, start and finish")
  parser:option("--format", "the shop file's format, if its content misleads"):argname("NAME")
  parser:flag("--json", "print the verdict as one JSON object")
end

---@param args table
---@return integer status
function check.run(args)
  local shop = problems.make(args.shop, {format = args.format})
  if not shop._shop then errors.fail("%s is not a shop", args.shop) end
  local schedule = schedule_file.read(args.schedule)
  local violations, makespan = shop:check(schedule), measures.makespan(schedule)
  if args.json then
    print(json.encode {valid = #violations == 0, violations = violations, makespan = makespan})
  elseif #violations == 0 then
    print(("%s is valid: %s, makespan %s."):format(args.schedule,
      format.quantity(#schedule, "operation"), format.exact(makespan)))
  else
    print(("%s has %s:"):format(args.schedule, format.quantity(#violations, "violation")))
    for _, violation in ipairs(violations) do
      print("  " .. format.printable(violation))
    end
  end
  return #violations == 0 and status.SUCCESS or status.FAILURE
end

return check
