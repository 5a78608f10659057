-- Running other programs, from a list of arguments and never through a shell.
local core = require "starling.core"
local tables = require "starling.support.tables"

local program = {}

---@param arguments string[]
---@param input string? a few lines for its standard input
---@return string output what it printed, on both streams
---@return string? failure how it ended, unless it succeeded
function program.run(arguments, input)
  local process, cause = core.spawn(arguments)
  if not process then return "", cause end
  return core.finally(function()
    if input then process:write(input) end
    process:write()
    local pieces = {}
    for piece in function() return process:read() end do
      pieces[#pieces + 1] = piece
    end
    return table.concat(pieces), process:wait()
  end, function() process:close() end)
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
