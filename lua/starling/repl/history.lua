-- The prompt's saved history. Entries are appended as they are typed, so neither a crash nor a
-- second prompt loses any. A history that cannot be kept never gets in the user's way.
local files = require "starling.support.files"

local history = {}

local KEPT = 1000

local function folder()
  return files.user_folder("XDG_STATE_HOME", ".local/state")
end

---@return string[] entries oldest first
function history.load()
  local read, text = pcall(function() return files.read(folder() .. "/history") end)
  local lines, entries = {}, {}
  for line in (read and text or ""):gmatch("[^\n]+") do
    lines[#lines + 1] = line
  end
  local first = math.max(1, #lines - KEPT + 1)
  if first > KEPT then
    pcall(files.write, folder() .. "/history", table.concat(lines, "\n", first) .. "\n")
  end
  for index = first, #lines do
    entries[#entries + 1] = lines[index]:gsub("\\(.)", {n = "\n", ["\\"] = "\\"})
  end
  return entries
end

---@param entry string
function history.append(entry)
  pcall(function()
    files.make_folder(folder())
    local file <close> = io.open(folder() .. "/history", "a")
    file:write(entry:gsub("[\\\n]", {["\n"] = "\\n", ["\\"] = "\\\\"}) .. "\n")
  end)
end

return history
