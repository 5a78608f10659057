-- Checkpoints taken apart, and put together again with a valid checksum.
local core = require "starling.core"
local files = require "starling.support.files"
local serial = require "starling.support.serial"

local checkpoints = {}

function checkpoints.contents(path)
  return serial.decode(files.read(path):match("\n(.*)"))
end

function checkpoints.sealed(body)
  return ("starling checkpoint 1 %016x\n"):format(core.hash(body)) .. body
end

function checkpoints.rewrite(path, change)
  local contents = checkpoints.contents(path)
  change(contents)
  files.write(path, checkpoints.sealed(serial.encode(contents)))
end

-- The tables that hold a solver's raw `state`: the run's own, and those of a hybrid's parts.
function checkpoints.holders(holder, found)
  found = found or {}
  found[#found + 1] = holder
  local parts = holder.search and holder.search.parts or {}
  for _, key in ipairs(require("starling.support.tables").keys(parts)) do
    checkpoints.holders(parts[key], found)
  end
  return found
end

return checkpoints
