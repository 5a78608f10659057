-- Shops as problems over keys: Starling's own, the official ones, and users' files.
local core = require "starling.core"
local data = require "starling.data"
local files = require "starling.support.files"
local tables = require "starling.support.tables"
local Problem = require "starling.problems.problem"
local Shop = require "starling.shop"

local shops = {title = "Shops"}

---@type Option[]
shops.options = {
  {name = "decoder", kind = "choice", choices = {"earliest", "active", "semi-active"},
    default = "earliest", help = "how keys become a schedule"},
  {name = "format", kind = "choice", choices = {"fjs"}, absent = "told from the content",
    help = "the file's format"},
}

local function entry(name, summary, read)
  local function make(given)
    local shop = Shop.parse(read())
    return Problem.new {
      name = name,
      lower = tables.filled(0.0, 2 * shop.operations),
      upper = tables.filled(1.0, 2 * shop.operations),
      jobs = #shop.jobs,
      machines = shop.machines,
      operations = shop.operations,
      lower_bound = shop:lower_bound(),
      decoder = given.decoder,
      _evaluator = shop:decoder(given.decoder),
      _shop = shop,
      _identity = {shop:hash(), given.decoder},
    }
  end
  return {name = name, summary = summary, options = shops.options, make = make, is_shop = true}
end

local function reader(path)
  return function() return files.read_text(path), path end
end

local function own_entry(path)
  local name = path:match("^problems/(shops/.+)%.fjs$")
  local text = name and core.embedded(path)
  return name and entry(name, text:match("^# ([^\n]*)"), function() return text, name end)
end

---@return ProblemEntry[]
function shops.entries()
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
function shops.file_entry(path)
  if not files.exists(path) then return nil end
  return entry(path, "a shop file", reader(path))
end

---Raises if the name is that of an official shop whose family is not installed.
---@param name string
function shops.explain_missing(name)
  local family = name:match("^fjsp/([^/]+)/")
  local folder = family and data.path() .. "/fjsp/" .. family
  if family and tables.named(data.shop_families, family) and not files.is_folder(folder) then
    data.fail_missing(folder)
  end
end

return shops
