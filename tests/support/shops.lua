-- Random shops for the specs.
local st = require "starling"
local errors = require "starling.support.errors"
local formats = require "starling.shop.formats"
local sandbox = require "tests.support.sandbox"

local shops = {}

-- Per job and operation, a list of {machine, duration}. Some durations are 0.
function shops.random(draw, machines, most_jobs)
  return draw.list(draw.integer(1, most_jobs or 6), function()
    return draw.list(draw.integer(1, 5), function()
      local first = draw.integer(machines)
      return draw.list(draw.integer(machines), function(k)
        return {(first + k) % machines + 1, draw.choice {0, 1, 2, 2, 3, 5, 9}}
      end)
    end)
  end)
end

function shops.text(jobs, machines)
  local lines = {#jobs .. " " .. machines}
  for _, job in ipairs(jobs) do
    local words = {#job}
    for _, modes in ipairs(job) do
      words[#words + 1] = #modes
      for _, mode in ipairs(modes) do
        words[#words + 1] = mode[1] .. " " .. mode[2]
      end
    end
    lines[#lines + 1] = table.concat(words, " ")
  end
  return table.concat(lines, "\n") .. "\n"
end

function shops.read(text, options, name)
  return st.problem(sandbox.file(name or "shop.fjs", text), options)
end

-- The shop in a text, read without a file, and all that was warned of.
function shops.parse(text, choices)
  local warn, warnings = errors.warn, {}
  local _ <close> = setmetatable({}, {__close = function() errors.warn = warn end})
  errors.warn = function(message, ...) warnings[#warnings + 1] = message:format(...) end
  return formats.read(text, "my", choices), table.concat(warnings, "\n")
end

return shops
