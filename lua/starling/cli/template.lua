local program = require "starling.support.program"
local example = require "starling.shop.workbook.template"

local template = {summary = "write an example of a shop's workbook, to fill in"}

---@param parser Parser
function template.declare(parser)
  parser:argument("workbook", "a new .xlsx file, or a folder for CSV files")
  parser:epilog("Its sheet Guide explains each column. Nothing that exists is overwritten.")
end

---@param args Arguments
function template.execute(args)
  example.write(args.workbook)
  print(("Wrote %s. Its sheet Guide explains each column. To plan it:\n  %s"):format(args.workbook,
    program.quote {"starling", "schedule", args.workbook}))
end

return template
