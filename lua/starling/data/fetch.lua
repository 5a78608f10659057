-- Installs sets of official data. A set is built and checked in a staging folder beside its place,
-- and then renamed into it, so a failure leaves what was there before.
local core = require "starling.core"
local data = require "starling.data"
local Source = require "starling.data.source"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local Progress = require "starling.support.progress"
local tables = require "starling.support.tables"

---@class Fetch
---@field staging string
---@field sources table<string, Source> by URL and commit, as sets may share one
local Fetch = {}
Fetch.__index = Fetch

local function is_zipped(name)
  return name:find("%.zip$") ~= nil
end

local function choose_files(set, source)
  local prefix = set.origin .. "/"
  local wanted = {}
  for _, file in ipairs(source.files) do
    local name = file.path:sub(1, #prefix) == prefix and set.rename(file.path:sub(#prefix + 1))
    if name and wanted[name] then
      errors.fail("the source has both %s and %s", wanted[name].path, file.path)
    end
    if name then wanted[name] = file end
  end
  return wanted
end

local function drop_what_cannot_be_unzipped(set, wanted)
  local zipped = tables.map(tables.keys(wanted), function(name)
    return is_zipped(name) and name or nil
  end)
  if #zipped == 0 then return end
  local is_available, cause = core.zipped_available()
  if is_available then return end

  errors.warn("%s lacks %s, as %s; then run 'starling data fetch %s --force'", set.name,
    format.quantity(#zipped, "zipped file"), cause, set.name)
  for _, name in ipairs(zipped) do
    wanted[name] = nil
  end
end

local function unzipped(archive, name)
  local function demand(result, cause)
    return result or errors.fail("%s: cannot unzip it: %s", name, cause)
  end

  local zipped, texts = demand(core.zipped(files.read(archive), files.LARGEST)), {}
  for member, member_name in ipairs(zipped:names()) do
    if not member_name:find("^__MACOSX/") then
      table.insert(texts, (demand(zipped:read(member))))
    end
  end
  return table.concat(texts)
end

-- Whatever the archive calls its file, it gets the archive's name. An archive may hold
-- anything, so an odd one costs only its own shop.
local function unzip_and_check(set, archive, name)
  local path = archive:gsub("%.zip$", ".txt")
  local is_sound, cause, kind = errors.try(function()
    files.write(path, unzipped(archive, name))
    set.check_file(path, name)
  end)
  os.remove(archive)
  if is_sound then return end
  if kind ~= "user" then errors.raise(kind, cause) end

  errors.warn("%s; the file is left out", cause)
  os.remove(path)
end

local function unpack_and_check(set, wanted, folder)
  local progress <close> = Progress.open()
  local names = tables.keys(wanted)
  for index, name in ipairs(names) do
    if progress then progress:show((index - 1) / #names, "checking " .. name) end

    local path = folder .. "/" .. name
    if is_zipped(name) then
      unzip_and_check(set, path, wanted[name].path)
    elseif set.check_file then
      set.check_file(path, wanted[name].path)
    end
  end
  if set.check then set.check(folder) end
end

local function replace(target, fresh, old)
  core.finally(function()
    if files.exists(target) then files.move(target, old) end
    files.move(fresh, target)
  end, function()
    if not files.exists(target) then os.rename(old, target) end
  end)
end

function Fetch:_source(url, commit)
  local key = url .. "\0" .. commit
  local folder = ("%s/source-%d"):format(self.staging, #tables.keys(self.sources))
  self.sources[key] = self.sources[key] or Source.open(url, commit, folder)
  return self.sources[key]
end

---Installs one set under the data folder, replacing what is there.
---@param set DataSet
---@param url string? another git URL or path with the same layout
---@param commit string? another commit, branch or tag
---@return boolean installed false if the source has none of the set's files
function Fetch:install(set, url, commit)
  local source = self:_source(url or set.source, commit or set.commit)
  local wanted = choose_files(set, source)
  drop_what_cannot_be_unzipped(set, wanted)
  if not next(wanted) then return false end

  local with_licence = tables.merge(wanted)
  for _, file in ipairs(source.files) do
    if file.path == "LICENSE" then with_licence.LICENSE = file end
  end
  local fresh = ("%s/new-%s"):format(self.staging, set.name)
  source:take(with_licence, fresh)
  unpack_and_check(set, wanted, fresh)

  replace(data.path() .. "/" .. set.name, fresh, ("%s/old-%s"):format(self.staging, set.name))
  return true
end

---The URLs that sent all of their commit.
---@return string[]
function Fetch:whole_sources()
  return tables.map(tables.keys(self.sources), function(key)
    return self.sources[key].is_whole and self.sources[key].url or nil
  end)
end

---Calls `use` with a fetch, and removes whatever that leaves behind.
---@param use fun(fetch: Fetch)
function Fetch.during(use)
  local staging = ("%s/.fetch-%08x"):format(data.path(), core.entropy())
  core.finally(function() use(setmetatable({staging = staging, sources = {}}, Fetch)) end,
    function() files.remove(staging) end)
end

return Fetch
