-- Names of jobs, operations and machines, as people type them.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"

local names = {}

---A whole number in its plain form becomes one; "007" stays text.
---@param value string|number
---@return Name
function names.parse(value)
  if type(value) == "number" then return math.tointeger(value) or tostring(value) end
  local number = value:find("^%d+$") and math.tointeger(tonumber(value))
  return number and tostring(number) == value and number or value
end

-- Some systems write an accent apart from its letter. These are the capitals that each one makes.
local ACCENTED = {
  ["\u{300}"] = {A = "À", E = "È", I = "Ì", O = "Ò", U = "Ù"},
  ["\u{301}"] = {A = "Á", E = "É", I = "Í", O = "Ó", U = "Ú", Y = "Ý"},
  ["\u{302}"] = {A = "Â", E = "Ê", I = "Î", O = "Ô", U = "Û"},
  ["\u{303}"] = {A = "Ã", N = "Ñ", O = "Õ"},
  ["\u{308}"] = {A = "Ä", E = "Ë", I = "Ï", O = "Ö", U = "Ü"},
  ["\u{30A}"] = {A = "Å"},
  ["\u{327}"] = {C = "Ç"},
}

local function composed(letter, accent)
  local capital = (ACCENTED[accent] or {})[letter:upper()]
  return capital and utf8.char(utf8.codepoint(capital) + letter:byte() - letter:upper():byte())
end

---Equal for names that differ only in letter case, spacing, the form of an accent, or a ".0".
---@param name any
---@return any
function names.key(name)
  if type(name) ~= "string" then return name end
  if not name:find("[%s.\xCC]") then return names.parse(name:lower()) end
  return names.parse((name:gsub("(%a)(\xCC.)", composed):lower():gsub("%s+", " "):gsub("^ ", "")
    :gsub(" $", ""):gsub("^(%d+)%.0+$", "%1")))
end

---The full-width letters and signs of East Asian keyboards, as their ASCII forms.
---@param text string
---@return string
function names.narrow(text)
  return (text:gsub("\xEF[\xBC\xBD][\x80-\xBF]", function(letter)
    local code = utf8.codepoint(letter)
    return code >= 0xFF01 and code <= 0xFF5E and string.char(code - 0xFEE0) or nil
  end))
end

-- The letters from U+00C0 to U+00FF without their accents.
local UNACCENTED = "aaaaaaaceeeeiiiidnoooooxouuuuypsaaaaaaaceeeeiiiidnooooo-ouuuuypy"

---Equal for names that may well be one name typed in two ways.
---@param name Name
---@return string
function names.likeness(name)
  local text = names.narrow(tostring(name)):gsub("\xCC[\x80-\xBF]", "") -- combining accents
    :gsub("\xC3([\x80-\xBF])", function(last)
      return UNACCENTED:sub(last:byte() - 127, last:byte() - 127)
    end)
  return (text:lower():gsub("(%d)[%p%s]+%f[%d]", "%1\0"):gsub("[%p%s]", ""))
end

---The number in 10, "Op 10" or "O10", and what stands before it.
---@param name Name?
---@return number? number
---@return string? prefix
function names.numbered(name)
  local prefix, digits = tostring(name):lower():match("^(%D*)(%d+%f[%D]%.?%d*)$")
  return tonumber(digits or ""), prefix
end

---Whether there are several, which differ only in a number: M1 and M2, or "Oven 1 time" and so on.
---@param list string[]
---@return boolean
function names.are_numbered_alike(list)
  local first
  for _, name in ipairs(list) do
    local pattern, numbers = name:lower():gsub("%d+", "0")
    first = first or pattern
    if numbers == 0 or pattern ~= first then return false end
  end
  return list[2] ~= nil
end

---The name that was probably meant, if any is near.
---@param name Name
---@param known table<any, Name> a list, or names by any keys
---@return string?
function names.nearest(name, known)
  return errors.nearest(name, tables.map(tables.keys(known), function(key)
    return tostring(known[key])
  end))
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
  tables.sort(list, function(a, b) return padded[a] < padded[b] end)
  return list
end

return names
