-- Output files are checked before any work, so that none is wasted.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local tables = require "starling.support.tables"

local outputs = {}

local INPUTS = {"problem", "shop", "schedule", "checkpoint", "log"}
local SHOP_TABLES = {routings = true, orders = true, machines = true, changeovers = true,
  shifts = true, closed = true, settings = true}

-- A shop may be a folder of tables.
local function is_table_of(shop, path, kind, folder)
  return kind == "csv" and files.is_folder(shop) and files.same(folder, shop)
    and SHOP_TABLES[path:lower():match("([^/]*)%.csv$")]
end

---@param args Arguments
---@param flag string
---@param path string? its value
---@param kinds string[] the extensions that it may have
---@return string? kind the one that it has
function outputs.check(args, flag, path, kinds)
  if not path then return nil end
  local kind, folder = path:lower():match("%.(%w+)$"), path:match("^(.+)/") or "."
  if not tables.position(kinds, kind) then
    errors.fail("--%s %s: the name must end in %s", flag, path,
      format.series(tables.map(kinds, function(extension) return "." .. extension end)))
  end
  for _, input in ipairs(INPUTS) do
    if args[input] and (path == args[input] or files.same(path, args[input])) then
      errors.fail("--%s %s: that is the %s itself", flag, path, input)
    end
  end
  if args.shop and is_table_of(args.shop, path, kind, folder) then
    errors.fail("--%s %s: that is a table of the shop itself", flag, path)
  end
  if not files.is_folder(folder) or files.is_folder(path) then
    errors.fail("--%s %s: %s", flag, path, files.is_folder(path) and "that is a folder"
      or "there is no folder " .. folder)
  end
  files.check_writable(path)
  if kind == "pdf" or kind == "png" then require("starling.plot.convert").check(path) end
  return kind
end

return outputs
