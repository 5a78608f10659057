-- Reads the official CEC2013 files. Each is one flat stream of numbers: its lines mean nothing.
local core = require "starling.core"
local data = require "starling.data"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local options = require "starling.support.options"

local cec2013 = {dims = {2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100}}

local SHIFTS_IN_FILE, MATRICES_IN_FILE = 1000, 10

-- A lost or extra number would shift all the rest, so the count must be exact.
local function read_numbers(path, expected, wanted)
  if not files.exists(path) then
    data.fail_missing(path, "ask for generated data with the option 'instance'")
  end
  local numbers, count, line = {}, 0, 0
  for text in files.read_text(path):gmatch("[^\n]*") do
    line = line + 1
    for word in text:gmatch("%S+") do
      local number = not word:find("[xX,]") and tonumber(word)
      if not options.is_finite(number) then
        errors.fail("%s:%d: expected a number, got %s", path, line, errors.describe(word))
      end
      count = count + 1
      numbers[count] = count <= wanted and number or nil
    end
  end
  if count ~= expected then
    errors.fail("%s: expected %d numbers, found %d; 'starling data fetch --force' replaces it",
      path, expected, count)
  end
  return numbers
end

local loaded = setmetatable({}, {__mode = "v"})

---@param folder string
---@param dim integer
---@return {shifts: number[], matrices: number[]}
function cec2013.load(folder, dim)
  local info, path = core.cec2013_functions, ("%s/M_D%d.txt"):format(folder, dim)
  local numbers = loaded[path] or {
    shifts = read_numbers(folder .. "/shift_data.txt", SHIFTS_IN_FILE, info.shifts * dim),
    matrices = read_numbers(path, MATRICES_IN_FILE * dim * dim, info.matrices * dim * dim),
  }
  loaded[path] = numbers
  return numbers
end

return cec2013
