-- Any value as readable text that fits a screen.
local format = require "starling.support.format"
local tables = require "starling.support.tables"

local pretty = {}

local WIDTH, MOST_ITEMS, DEEPEST = 78, 40, 5

local function key_text(key)
  if type(key) == "string" and key:find("^[%a_][%w_]*$") then return key .. " = " end
  return "[" .. pretty.text(key):match("[^\n]*") .. "] = "
end

-- A number on its own shows every digit; in a table, enough of them to compare.
local function number_text(number, inside_table)
  local text = inside_table and format.short(number, 8) or format.exact(number)
  return math.type(number) == "float" and text:find("^%-?%d+$") and text .. ".0" or text
end

local function lay_out(items, indent, flows)
  local line = "{" .. table.concat(items, ", ") .. "}"
  if #indent + format.width(line) <= WIDTH and not line:find("\n") then return line end
  local inner = indent .. "  "
  local body = flows and format.wrap(table.concat(items, ", "), WIDTH, inner)
    or inner .. table.concat(items, ",\n" .. inner)
  return "{\n" .. body .. "\n" .. indent .. "}"
end

local show

local function show_table(subject, indent, open)
  local items, count, flows = {}, 0, true
  open[subject] = true
  for index, key in ipairs(tables.keys(subject)) do
    count = index
    if index <= MOST_ITEMS then
      local value = rawget(subject, key)
      items[index] = (key == index and "" or key_text(key)) .. show(value, indent .. "  ", open)
      flows = flows and key == index and type(value) == "number"
    end
  end
  open[subject] = nil
  if count > MOST_ITEMS then items[#items + 1] = ("… %d more"):format(count - MOST_ITEMS) end
  return lay_out(items, indent, flows)
end

function show(value, indent, open)
  if type(value) == "number" then return number_text(value, indent ~= "") end
  if type(value) == "string" then return (("%q"):format(value):gsub("\\\n", "\\n")) end
  local metatable = debug.getmetatable(value)
  if type(value) ~= "table" or metatable and rawget(metatable, "__tostring") then
    return (tostring(value):gsub("\n", "\n" .. indent))
  end
  if open[value] then return "<cycle>" end
  return #indent >= 2 * DEEPEST and "{…}" or show_table(value, indent, open)
end

---@param value any
---@return string
function pretty.text(value)
  return show(value, "", {})
end

return pretty
