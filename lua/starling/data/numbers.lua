-- Reads the files of the CEC suites, which hold nothing but decimal numbers.
local data = require "starling.data"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local options = require "starling.support.options"

local numbers = {}

---@param path string
---@param wanted integer how many to keep; the rest are checked and counted
---@return number[] kept
---@return integer count
---@return {line: integer, count: integer}[] rows the lines that have any
function numbers.read(path, wanted)
  if not files.exists(path) then
    data.fail_missing(path:match("^(.*)/"), path,
      "ask for generated data with the option 'instance'")
  end

  local kept, rows, count, line = {}, {}, 0, 0
  for text in files.read_text(path):gmatch("[^\n]*") do
    local before = count
    line = line + 1
    for word in text:gmatch("%S+") do
      local number = not word:find("[xX,]") and tonumber(word)
      if not options.is_finite(number) then
        errors.fail("%s:%d: expected a number, got %s", path, line, errors.describe(word))
      end
      count = count + 1
      kept[count] = count <= wanted and number or nil
    end
    if count > before then rows[#rows + 1] = {line = line, count = count - before} end
  end
  return kept, count, rows
end

---@param place string a path, perhaps with a line
---@param expected string
---@param found integer
function numbers.fail_count(place, expected, found)
  errors.fail("%s: expected %s, found %d; 'starling data fetch --force' replaces it", place,
    expected, found)
end

return numbers
