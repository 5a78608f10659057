-- Names of jobs, operations and machines, as people type them.
local names = {}

---A whole number in its plain form becomes one; "007" stays text.
---@param value string|number
---@return Name
function names.parse(value)
  if type(value) == "number" then return math.tointeger(value) or tostring(value) end
  local number = value:find("^%d+$") and math.tointeger(tonumber(value))
  return number and tostring(number) == value and number or value
end

---Equal for names that differ only in letter case or spacing.
---@param name any
---@return any
function names.key(name)
  if type(name) ~= "string" then return name end
  if not name:find("%s") then return names.parse(name:lower()) end
  return names.parse((name:lower():gsub("%s+", " "):gsub("^ ", ""):gsub(" $", "")))
end

---Orders M2 before M10.
---@param list Name[] sorted in place
---@return Name[]
function names.sort(list)
  local padded = {}
  for _, name in ipairs(list) do
    padded[name] = tostring(name):lower():gsub("%d+", function(digits)
      return ("0"):rep(20 - #digits) .. digits
    end) .. "\0" .. tostring(name)
  end
  table.sort(list, function(a, b) return padded[a] < padded[b] end)
  return list
end

return names
