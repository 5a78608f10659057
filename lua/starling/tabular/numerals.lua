-- Numbers as people write them, with either decimal mark and with thousands set apart.
local numerals = {}

local FIRST_SIGN = "^[%d.,+%-iI\xE2]" -- of a digit, a sign, "inf" or a typeset minus
local LONGEST = 100

local INFINITE = {inf = math.huge, infinity = math.huge, ["∞"] = math.huge}

-- By decimal mark: the characters that may then stand between thousands.
local SEPARATORS = {["."] = "[, ']", [","] = "[. ']"}

-- Likewise: cells that Lua can read by itself, if they are numbers at all.
local SIMPLE = {["."] = "^[%d.eE+-]+$", [","] = "^[%d,eE+-]*%d$"}

local TYPOGRAPHY = {["−"] = "-", ["’"] = "'", ["\u{202F}"] = " ", ["\u{2009}"] = " "}

local function without_thousands(whole, mark)
  if not whole:find("%D") then return whole end

  local separator, groups = whole:match("^[1-9]%d?%d?%f[%D](" .. SEPARATORS[mark] .. ")(.*)")
  if not separator then return nil end
  local rest = (groups .. separator):gsub("%d%d%d%" .. separator, "")
  return rest == "" and whole:gsub("%D", "") or nil
end

local function finite(number)
  return number and number > -math.huge and number < math.huge and number or nil
end

local function read_elaborate(cell, mark)
  local sign, body = cell:gsub("\xE2..", TYPOGRAPHY):match("^([+-]?)(.*)")
  local infinite = INFINITE[body:lower()]
  if infinite then return sign == "-" and -infinite or infinite end

  -- Fortran writes 1.5D+03.
  local digits, exponent = body:match("^([%d.,' ]*%d%.?)[eE]([+-]?%d+)$")
  if not digits then digits, exponent = body:match("^(%d*%.%d+)[dD]([+-]%d+)$") end
  digits = digits or body

  local whole, fraction = digits:match("^(.-)%" .. mark .. "(%d*)$")
  if fraction == "" and mark == "," then return nil end
  whole = without_thousands(whole or digits, mark)
  return whole and finite(tonumber(sign .. whole .. (fraction and "." .. fraction or "")
    .. (exponent and "e" .. exponent or "")))
end

---@param cell string
---@param mark "."|"," the decimal mark
---@return number? number nil if it is none with that mark
function numerals.read(cell, mark)
  if #cell > LONGEST then return nil end
  if cell:find(SIMPLE[mark]) then
    local number = tonumber(mark == "," and cell:gsub(",", ".") or cell)
    if number then return finite(number) end
  end
  return cell:find(FIRST_SIGN) and read_elaborate(cell, mark) or nil
end

---What a cell shows of the decimal mark.
---@alias NumeralForm
---| "plain" nothing, and it needs none: 12
---| "code" as plain, but a number would lose some of it: 007, or 20 digits
---| "." a decimal point: 1.5 or 1,234.5
---| "," a decimal comma
---| "either" it is a number with each mark: 1,234 or 1.234
---| "grouped" only thousands, if it is not a list: 1,234,567

---@param cell string
---@return NumeralForm? form nil if it is no number
function numerals.form(cell)
  if #cell > LONGEST or not cell:find(FIRST_SIGN) then return nil end
  local digits_end, mark, rest = cell:match("^%-?%d+()([.,]?)%d*()")
  if digits_end and digits_end > #cell then
    local is_code = cell:find("^0.") or #cell > 18 and math.type(tonumber(cell)) == "float"
    return is_code and "code" or "plain"
  end

  -- The commonest forms are told without being read.
  local decimals = digits_end and rest - digits_end - 1 or 0
  if decimals > 0 and rest > #cell then
    return decimals == 3 and cell:find("^%-?[1-9]%d?%d?[.,]") and "either" or mark
  end
  if decimals > 0 and cell:find("^[eE][+-]?%d%d?$", rest) then return mark end

  local with_point, with_comma = numerals.read(cell, "."), numerals.read(cell, ",")
  if with_point and with_comma then return with_point == with_comma and "plain" or "either" end
  if not (with_point or with_comma) then return nil end
  mark = with_point and "." or ","
  return cell:find(mark, 1, true) and mark or "grouped"
end

return numerals
