-- Running other programs, from a list of arguments and never through a shell.
local core = require "starling.core"
local tables = require "starling.support.tables"

local program = {}

---The program has no input and no terminal, and nothing that it starts outlives it.
---@param arguments string[]
---@return string output the last 4 kB of its output, and then of its errors
---@return string? failure how it ended, unless it succeeded
function program.run(arguments)
  local output, complaints, ending = core.command(arguments, "", math.huge)
  if not output then return ("cannot run %s: %s"):format(arguments[1], complaints), complaints end
  return output .. complaints, ending
end

---The arguments as a line for a shell, which will take each as it is.
---@param arguments string[]
---@return string
function program.quote(arguments)
  return table.concat(tables.map(arguments, function(word)
    return word:find("^[%w_./:,+-]+$") and word or "'" .. word:gsub("'", [['\'']]) .. "'"
  end), " ")
end

return program
