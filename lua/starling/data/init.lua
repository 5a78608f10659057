-- Where the official benchmark data is kept, and where it comes from.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local tables = require "starling.support.tables"

local data = {}

-- Sets whose shops are in one folder, without families.
local FLAT_SHOP_SETS = {"jsp", "dag"}

---Each family's folder here, and its folder at the source.
data.shop_families = {
  {name = "brandimarte", origin = "Brandimarte1993"},
  {name = "kacem", origin = "KacemHammadiBorne2002"},
  {name = "fattahi", origin = "FattahiMehrabadJolai2007"},
  {name = "dauzere", origin = "DauzerePeresPaulli1994"},
  {name = "barnes", origin = "ChambersBarnes1996"},
  {name = "hurink_edata", origin = "HurinkJurischThole1994/edata"},
  {name = "hurink_rdata", origin = "HurinkJurischThole1994/rdata"},
  {name = "hurink_vdata", origin = "HurinkJurischThole1994/vdata"},
  {name = "behnke", origin = "BehnkeGeiger2012"},
}

local function find_path()
  local chosen = os.getenv("STARLING_DATA")
  return chosen and chosen ~= "" and chosen or files.user_folder("XDG_DATA_HOME", ".local/share")
end

---@return string
function data.path()
  return find_path() or errors.fail("set STARLING_DATA or HOME, to say where the official data is")
end

---@param folder string a set's
---@param path string what was looked for there
---@param alternative string?
function data.fail_missing(folder, path, alternative)
  local set = folder:match("[^/]*$")
  local is_incomplete = #files.list(folder) > 0
  errors.fail("the official data is missing: there is no %s. Run 'starling data fetch %s%s', or "
    .. "set STARLING_DATA to a folder that has it%s", path, set, is_incomplete and " --force" or "",
    alternative and ", or " .. alternative or "")
end

-- The folders that may hold shops, from the data folder.
local function shop_folders(root)
  local folders = tables.map(files.list(root .. "/fjsp"), function(family)
    return "fjsp/" .. family
  end)
  return tables.extend(folders, FLAT_SHOP_SETS)
end

---The official shops that are installed.
---@return {name: string, path: string}[]
function data.shops()
  local root = find_path()
  if not root then return {} end

  local found = {}
  for _, folder in ipairs(shop_folders(root)) do
    for _, file in ipairs(files.list(root .. "/" .. folder)) do
      if file:find("%.txt$") then
        local name = folder .. "/" .. files.stem(file)
        found[#found + 1] = {name = name, path = ("%s/%s.txt"):format(root, name)}
      end
    end
  end
  return found
end

---Raises if the name is that of an official shop whose set or family is not installed.
---@param name string
function data.explain_missing_shop(name)
  local set = name:match("^([^/]+)/")
  local family = name:match("^fjsp/([^/]+)/")
  local is_official = tables.position(FLAT_SHOP_SETS, set)
    or family and tables.named(data.shop_families, family)
  if not is_official then return end

  local folder = data.path() .. "/" .. set
  local path = family and folder .. "/" .. family or folder
  if #files.list(path) == 0 then data.fail_missing(folder, path) end
end

return data
