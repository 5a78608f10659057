-- One commit of a git repository, from which single files are taken. At first only its list of
-- files is downloaded. Where the server or git cannot do that, the whole commit is.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local program = require "starling.support.program"
local Progress = require "starling.support.progress"
local tables = require "starling.support.tables"

---@class SourceFile
---@field path string from the root of the repository
---@field object string the hash of its content

---@class Source
---@field url string
---@field commit string
---@field folder string its own, for git's files
---@field files SourceFile[]
---@field is_whole boolean all of the commit has been downloaded
local Source = {}
Source.__index = Source

local REMOTE = "starling-source"

-- What would lead git to another repository, as inside a hook. Settings such as a proxy stay.
local UNSET = {
  "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_COMMON_DIR", "GIT_CONFIG", "GIT_GRAFT_FILE",
  "GIT_INDEX_FILE", "GIT_NAMESPACE", "GIT_OBJECT_DIRECTORY", "GIT_QUARANTINE_PATH",
  "GIT_SHALLOW_FILE",
}

-- None of the user's hooks run. Git reports progress only for a download that it keeps as a pack.
local SETTINGS = {
  "core.hooksPath=/dev/null", "core.fsmonitor=false", "gc.auto=0", "maintenance.auto=false",
  "fetch.unpackLimit=1",
}

-- These outrank every setting, so the bytes stay as published.
local ATTRIBUTES = "* -text -filter -ident -working-tree-encoding\n"

local WITHOUT_CONTENTS = "--filter=blob:none"

function Source:_command(arguments)
  local words = {"env"}
  for _, name in ipairs(UNSET) do
    tables.extend(words, {"-u", name})
  end
  tables.extend(words, {"GIT_TERMINAL_PROMPT=0", "GIT_DEFAULT_HASH=sha1",
    "GIT_DIR=" .. self.folder .. "/git", "GIT_WORK_TREE=" .. self.folder .. "/checkout", "git"})
  for _, setting in ipairs(SETTINGS) do
    tables.extend(words, {"-c", setting})
  end
  tables.extend(words, {"-c", ("remote.%s.url=%s"):format(REMOTE, self.url)})
  return tables.extend(words, arguments)
end

-- Git writes "Receiving objects:  45% (151/336), 1.20 MiB | 2.30 MiB/s", in the user's language.
local function show_download(progress, said)
  local share, detail
  for line in said:gmatch("([^\r\n]+)[\r\n]") do
    local done, all, rest = line:match("%((%d+)/(%d+)%),? *([^,]*)")
    if done and not line:find("^remote") then
      share = tonumber(done) / math.max(1, tonumber(all))
      detail = ("downloading %s of %s  %s"):format(done, all, rest:find("%d") and rest or "")
    end
  end
  progress:show(share or 0, detail and detail:gsub("%s+$", "") or "waiting for the source")
end

local function without_progress(said)
  local lines = tables.map(tables.collect(said:gmatch("[^\r\n]+")), function(line)
    return not line:find("%% %(%d+/%d+%)") and line or nil
  end)
  return table.concat(lines, "\n")
end

-- Returns git's output, or nil and a message.
function Source:_try(arguments, input, watch)
  local output, failure, said = program.capture(self:_command(arguments), input, watch)
  if not failure then return output end
  return nil, ("cannot fetch %s from %s: git ended with %s\n%s"):format(self.commit, self.url,
    failure, without_progress(said))
end

function Source:_git(arguments, input)
  local output, message = self:_try(arguments, input)
  return output or errors.fail("%s", message)
end

function Source:_download(flags, wanted)
  local progress <close> = Progress.open()
  local arguments = {"fetch", progress and "--progress" or "--quiet", "--no-tags",
    "--no-recurse-submodules"}
  tables.extend(tables.extend(arguments, flags), {"--", REMOTE})
  return self:_try(tables.extend(arguments, wanted), "", progress and function(said)
    show_download(progress, said)
  end)
end

function Source:_start_afresh()
  files.remove(self.folder)
  files.make_folder(self.folder .. "/checkout")
  files.make_folder(self.folder .. "/git/info")
  files.write(self.folder .. "/git/info/attributes", ATTRIBUTES)
  self:_git {"init", "--quiet", "--template="}
end

function Source:_download_whole()
  self:_start_afresh()
  local is_done, message = self:_download({"--depth=1"}, {self.commit})
  if not is_done then errors.fail("%s", message) end
  self.is_whole = true
end

-- A link is no data, and could lead out of the folder.
function Source:_list_files()
  local found = {}
  local listing = self:_git {"ls-tree", "-r", "-z", "--full-tree", "FETCH_HEAD"}
  for mode, object, path in listing:gmatch("(%d+) %a+ (%x+)\t([^\0]+)\0") do
    if mode:find("^100") then found[#found + 1] = {path = path, object = object} end
  end
  return found
end

---@param url string or a path
---@param commit string or a branch or a tag
---@param folder string that the source may fill; the caller removes it
---@return Source
function Source.open(url, commit, folder)
  local self = setmetatable({url = url, commit = commit, folder = folder}, Source)
  self:_start_afresh()
  if self:_download({"--depth=1", WITHOUT_CONTENTS}, {commit}) then
    -- A server without filters sends all, and git takes it.
    local objects = self:_git {"rev-list", "--objects", "--missing=print", "FETCH_HEAD"}
    self.is_whole = not objects:find("\n%?")
  else
    self:_download_whole()
  end

  self.files = self:_list_files()
  return self
end

---Downloads files, and writes them to a new folder.
---@param wanted table<string, SourceFile> by the path that each gets in the folder
---@param folder string
function Source:take(wanted, folder)
  local objects, entries = {}, {}
  for index, name in ipairs(tables.keys(wanted)) do
    objects[index] = wanted[name].object
    entries[index] = ("100644 %s\t%s\0"):format(wanted[name].object, name)
  end

  -- A server may filter, and yet refuse to send single files.
  if not self.is_whole and not self:_download({WITHOUT_CONTENTS}, objects) then
    self:_download_whole()
  end

  os.remove(self.folder .. "/git/index")
  self:_git({"update-index", "-z", "--index-info"}, table.concat(entries))
  self:_git {"checkout-index", "--all"}
  files.move(self.folder .. "/checkout", folder)
  files.make_folder(self.folder .. "/checkout")
end

return Source
