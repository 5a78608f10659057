-- Running other programs, from a list of arguments and never through a shell.
local core = require "starling.core"
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"

local program = {}

local KEPT_OUTPUT = 8192 -- Only the end matters, however much a program prints.
local LARGEST_OUTPUT = 256 << 20
local WATCH_SECONDS = 0.1

local function cannot_run(arguments, report)
  return ("cannot run %s: %s"):format(arguments[1], report.start_error)
end

local function collect(running, deadline)
  local output = ""
  local more, event = running:read(deadline)
  while more and core.clock() < deadline do
    output = (output .. more):sub(-KEPT_OUTPUT - #more)
    more, event = running:read(deadline)
  end
  if event ~= "ended" then return nil end
  return output, running:report()
end

local function collect_all(running, name, watch)
  local pieces, size = {}, 0
  while true do
    local deadline = core.clock() + WATCH_SECONDS
    local more, event = running:read(deadline)
    if event == "ended" then return table.concat(pieces) end
    if not more and core.clock() < deadline then errors.raise("interrupted", "interrupted") end

    pieces[#pieces + 1] = more
    size = size + #(more or "")
    if size > LARGEST_OUTPUT then errors.fail("%s prints more than 256 MB", name) end
    if watch then watch(running:report().errors) end
  end
end

---Runs a program to its end. It has no terminal, and nothing that it starts outlives it.
---@param arguments string[]
---@param input string
---@param timeout number?
---@return string? output the end of it; nil if the time ran out
---@return ProgramReport? report
function program.call(arguments, input, timeout)
  local deadline = core.clock() + (timeout or math.huge)
  local running = core.program(arguments, input)
  return core.finally(function() return collect(running, deadline) end,
    function() running:close() end)
end

---The same without input, for a program whose errors are shown as they are.
---@param arguments string[]
---@return string output the end of its output, and then of its errors
---@return string? failure how it ended, unless it succeeded
function program.output_of(arguments)
  local output, report = program.call(arguments, "")
  if not output then errors.raise("interrupted", "interrupted") end
  if report.start_error then return cannot_run(arguments, report), report.start_error end
  return output .. report.errors, report.ending
end

---Runs a program to its end, and keeps all of its output.
---@param arguments string[]
---@param input string?
---@param watch fun(errors: string)? is given the end of its errors so far, several times a second
---@return string output
---@return string? failure how it ended, unless it succeeded
---@return string errors the end of them
function program.capture(arguments, input, watch)
  local running = core.program(arguments, input or "")
  local output
  local report = core.finally(function()
    output = collect_all(running, arguments[1], watch)
    return running:report()
  end, function() running:close() end)

  if report.start_error then return "", report.start_error, cannot_run(arguments, report) end
  return output, report.ending, report.errors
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
