local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local status = require "starling.cli.status"

local data = {summary = "fetch the official benchmark data, or say where it is kept"}

---@param parser Parser
function data.declare(parser)
  parser:argument("action"):choices({"fetch", "path"})
  parser:argument("set", "fetch only this set")
    :choices({"cec2013", "cec2017", "cec2022", "fjsp", "jsp", "dag"}):args("?")
  parser:option("--source", "another git URL or path, laid out as the official one"):argname("URL")
  parser:option("--commit", "another branch, tag or full commit hash"):argname("REV")
  parser:flag("--force", "replace a set that is already there")
end

local function is_installed(folder)
  return #files.list(folder) > 0
end

-- Returns how many of the sets are there now, and the folders that the source lacks.
local function install_missing(fetch, sets, root, args)
  local count, lacking = 0, {}
  for _, set in ipairs(sets) do
    local folder = root .. "/" .. set.name
    local is_there = not args.force and is_installed(folder)
    if not is_there then
      io.stderr:write(("fetching %s from %s\n"):format(set.name, args.source or set.source))
      is_there = fetch:install(set, args.source, args.commit)
    end

    if is_there then
      print(("%s is in %s"):format(set.name, folder))
      count = count + 1
    else
      lacking[#lacking + 1] = set.origin
    end
  end
  return count, lacking
end

---@param args Arguments
---@return integer? status
function data.execute(args)
  local root = require("starling.data").path()
  if args.action == "path" then
    print(root)
    return status.SUCCESS
  end

  local sets = require "starling.data.sets"
  if args.set then sets = {tables.named(sets, args.set)} end

  local count, lacking
  require("starling.data.fetch").during(function(fetch)
    count, lacking = install_missing(fetch, sets, root, args)
    for _, url in ipairs(fetch:whole_sources()) do
      io.stderr:write(("all of the commit was downloaded, as git could not get single files from "
        .. "%s\n"):format(url))
    end
  end)
  if #lacking == 0 then return end

  -- A mirror may have only some of the sets.
  local report = args.source and count > 0 and errors.warn or errors.fail
  report("the source has no data in %s", format.series(lacking))
end

return data
