-- The shops that are read from a text: Starling's own, the official ones, and users' files.
local core = require "starling.core"
local data = require "starling.data"
local files = require "starling.support.files"
local tables = require "starling.support.tables"
local is_archive = require("starling.support.text").is_archive
local shops = require "starling.problems.shops"
local columns = require "starling.shop.columns"
local dating = require "starling.shop.dating"
local formats = require "starling.shop.formats"
local one_sheet = require "starling.shop.one_sheet"
local readings = require "starling.shop.readings"
local workbook = require "starling.shop.workbook"
local encodings = require "starling.tabular.encodings"

local catalogue = {title = "Shops"}

local function shop_in_file(name, read, given)
  local text, origin, is_workbook = read(given)
  local read_shop = is_workbook and one_sheet.read or formats.read
  return read_shop(text, origin, {
    format = given.format,
    columns = columns.check_named(given.columns, name),
    readings = readings.of(given),
    sheet = given.sheet,
    instance = given.instance,
    dating = dating.of(given),
  })
end

local function entry(name, summary, read, path)
  local function make(given)
    local shop = path and workbook.read(path, given) or shop_in_file(name, read, given)

    if not given.objective then given = tables.merge({objectives = shop.objectives}, given) end

    local title = given.instance and ("%s (instance %d)"):format(name, given.instance) or name
    local problem = shops.problem_of(shop, title, given)
    problem.instance = given.instance
    return problem
  end
  return {name = name, summary = summary, options = shops.options, make = make}
end

local function reader(path)
  return function(given)
    local bytes = files.read(path)
    if is_archive(bytes) then return bytes, path, true end
    return encodings.decode(bytes, path, given.encoding), path
  end
end

local function own_entry(path)
  local name = path:match("^problems/(shops/.+)%.fjs$")
  local text = name and core.embedded(path)
  return name and entry(name, text:match("^# ([^\n]*)"), function() return text, name end)
end

---@return ProblemEntry[]
function catalogue.entries()
  local entries = tables.map(core.embedded_paths, own_entry)
  for _, found in ipairs(data.shops()) do
    local listed = entry(found.name, "an official shop", reader(found.path))
    listed.group = found.name:match("^.*/")
    entries[#entries + 1] = listed
  end
  return entries
end

---@param path string
---@return ProblemEntry?
function catalogue.file_entry(path)
  if not files.exists(path) then return nil end
  return entry(path, "a shop file", reader(path), path)
end

return catalogue
