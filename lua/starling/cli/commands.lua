-- The commands. Each is a module in this folder.
local argparse = require "argparse"
local status = require "starling.cli.status"

---@class Parser argparse's, with `argument`, `option`, `flag` and their like
---@alias Arguments table<string, any> a command line as it was parsed, by argument and option

---@class Command
---@field summary string
---@field declare fun(parser: Parser)
---@field execute fun(args: Arguments): integer? an exit status, if it is not success

local commands = {names = {
  "solve", "schedule", "check", "template", "run", "merge", "report", "export", "list", "help",
  "data",
}}

---@param name string
---@return Command
function commands.load(name)
  return require("starling.cli." .. name)
end

---@param name string
---@return Parser
function commands.parser(name)
  local command = commands.load(name)
  local parser = argparse("starling " .. name, command.summary:gsub("^%l", string.upper) .. ".")
  parser:help_max_width(96):usage_max_width(96):help_description_margin(26)
  command.declare(parser)
  return parser
end

-- argparse would take the -5 of `--target -5` for an option.
local function attach_negative_numbers(arguments)
  local joined = {}
  for _, word in ipairs(arguments) do
    if word:find("^%-") and tonumber(word) and (joined[#joined] or ""):find("^%-%-[%w-]+$") then
      joined[#joined] = joined[#joined] .. "=" .. word
    else
      joined[#joined + 1] = word
    end
  end
  return joined
end

---@param name string
---@param arguments string[]
---@return integer status
function commands.execute(name, arguments)
  local parser = commands.parser(name)
  local parsed, args = parser:pparse(attach_negative_numbers(arguments))
  if not parsed then return status.usage(args, parser:get_usage()) end
  return status.of(commands.load(name).execute, args)
end

return commands
