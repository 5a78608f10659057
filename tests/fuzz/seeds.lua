-- Valid files for the targets to start from, and a quick way to write a case.
local files = require "starling.support.files"
local tables = require "starling.support.tables"

local seeds = {}

function seeds.folder(path)
  return tables.map(files.list(path), function(name) return files.read(path .. "/" .. name) end)
end

-- Without the wait for the disk that files.write has.
function seeds.put(path, bytes)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(bytes))
end

return seeds
