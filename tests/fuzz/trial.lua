-- Tries cases in a forked worker, so that a crash or a hang is a finding and not the end.
local errors = require "starling.support.errors"
local Pool = require "starling.support.pool"

local trial = {}

-- Signs that an error is Lua's own, or was not meant for a user.
local RAW = {
  "starling/[%w_/]+%.lua:%d+:", "dkjson%.lua:%d+:", "tests/fuzz/[%w_/]+%.lua:%d+: fault",
  "attempt to ", "stack overflow", "not enough memory", "a fault in Starling",
}

local function is_clear(message)
  if type(message) ~= "string" then return false end
  if message:find("has been collected") then return true end
  message = message:gsub("\nstack traceback:.*", "")
  for _, pattern in ipairs(RAW) do
    if message:find(pattern) then return false end
  end
  return true
end

-- Reports a wrong outcome from inside a case.
function trial.demand(holds, what)
  if not holds then error("fault: " .. what, 1) end
end

-- Calls a function that may raise a clear error. Returns whether it succeeded, and its outcome.
function trial.clearly(action, ...)
  local succeeded, outcome = pcall(action, ...)
  if not (succeeded or is_clear(outcome)) then error(outcome, 0) end
  return succeeded, outcome
end

-- Calls a reader, whose refusal must name the file.
function trial.reading(path, read, ...)
  local succeeded, outcome = pcall(read, ...)
  if succeeded then return outcome end
  trial.demand(tostring(outcome):find(path, 1, true), "no file is named in: " .. tostring(outcome))
  error(outcome, 0)
end

-- Calls attempt(case) for the cases from `first` to `last`. Each may succeed, or raise a clear
-- error; any other goes to report(case, fault). Returns how many succeeded.
function trial.run(first, last, attempt, report, patience)
  local accepted = 0
  local pool = Pool.new(1, function(case)
    errors.warn = function() end
    local succeeded, message = pcall(attempt, case)
    return succeeded or not is_clear(message) and tostring(message)
  end)
  for case = first, last do
    pool:offer(case)
    local _, outcome = pool:collect(patience or 30)
    if not outcome then pool:close() end
    local verdict = not outcome and "it hangs" or outcome.failure or outcome.result
    if verdict == true then accepted = accepted + 1 elseif verdict then report(case, verdict) end
  end
  pool:close()
  return accepted
end

return trial
