local errors = require "starling.support.errors"
local format = require "starling.support.format"
local json = require "starling.support.json"
local tables = require "starling.support.tables"
local problems = require "starling.problems"
local solving = require "starling.cli.solving"

local schedule = {summary = "schedule a flexible job shop"}

local USUAL_SECONDS = 10

---@param parser table
function schedule.declare(parser)
  parser:argument("shop", "a shop file, or a name from 'starling list problems'")
  parser:option("--format", "the file's format, if its content misleads"):argname("NAME")
  solving.declare(parser)
  parser:epilog(("Without --evals, --iterations or --time, the search takes %d seconds.")
    :format(USUAL_SECONDS))
end

local function schedule_text(entries)
  local fields = {"job", "operation", "machine", "start", "finish"}
  local rows = {fields}
  for _, entry in ipairs(entries) do
    rows[#rows + 1] = tables.map(fields, function(field)
      return type(entry[field]) == "number" and format.exact(entry[field]) or entry[field]
    end)
  end
  return format.columns(rows, {right = {true, true, true, true, true}})
end

---@param args table
function schedule.run(args)
  if not problems.entry(args.shop).is_shop then
    errors.fail("%s is not a shop; try 'starling solve'", args.shop)
  end
  local shop, options = solving.prepare(args, args.shop, {format = args.format})
  if not (options.evals or options.iterations or options.time) then options.time = USUAL_SECONDS end
  local result = require("starling").solve(shop, options)
  if args.json then
    print(json.encode(tables.merge(result, {makespan = result.f, lower_bound = shop.lower_bound,
      jobs = shop.jobs, machines = shop.machines, operations = shop.operations})))
  else
    print(("%s\n\n%s\n\n%s\nNo schedule is shorter than %s."):format(shop,
      schedule_text(result.schedule), result, format.exact(shop.lower_bound)))
  end
end

return schedule
