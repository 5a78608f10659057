-- Files and folders, with errors that name them.
local core = require "starling.core"
local errors = require "starling.support.errors"
local lfs = require "lfs"
local tables = require "starling.support.tables"
local text = require "starling.support.text"

local files = {LARGEST = 256 << 20}

---@param path string
---@return boolean
function files.exists(path)
  return lfs.attributes(path, "mode") ~= nil
end

---@param path string
---@return boolean
function files.is_folder(path)
  return lfs.attributes(path, "mode") == "directory"
end

---Whether it is an ordinary file, and not a folder, a pipe or a device.
---@param path string
---@return boolean
function files.is_plain(path)
  return lfs.attributes(path, "mode") == "file"
end

---Whether two paths lead to one file.
---@param first string
---@param second string
---@return boolean
function files.same(first, second)
  local a, b = lfs.attributes(first), lfs.attributes(second)
  return a ~= nil and b ~= nil and a.dev == b.dev and a.ino == b.ino
end

---@param path string
---@return string
function files.absolute(path)
  return path:find("^/") and path or lfs.currentdir() .. "/" .. path
end

---@param path string
---@param largest integer? bytes to accept in place of 256 MB, from a file whose size is known
---@return string
function files.read(path, largest)
  local file <close>, cause = io.open(path, "rb")
  if not file then errors.fail("cannot read %s", cause) end
  local stated = lfs.attributes(path, "size") or 0
  largest = stated > 0 and largest or files.LARGEST
  local function check_size(size)
    if size > largest then
      errors.fail("%s: the file is larger than the limit of %d MB", path, largest >> 20)
    end
  end
  check_size(stated)
  local pieces, size = {}, 0
  while true do -- a pipe has no size to check beforehand
    local piece, trouble = file:read(1 << 20)
    if trouble then errors.fail("cannot read %s: %s", path, trouble) end
    if not piece then return table.concat(pieces) end
    pieces[#pieces + 1], size = piece, size + #piece
    check_size(size)
  end
end

---A text file in any usual encoding, as UTF-8 with \n line ends.
---@param path string
---@return string
function files.read_text(path)
  local decoded, cause = text.decode(files.read(path))
  return decoded or errors.fail("%s: %s", path, cause)
end

local function replace(path, bytes)
  local written, cause = core.replace_file(path, bytes)
  if not written then errors.fail("cannot write %s: %s", path, cause) end
end

---Replaces the file atomically.
---@param path string
---@param bytes string
function files.write(path, bytes)
  replace(path, (assert(bytes)))
end

---Raises now, before long work, if `files.write` would not be allowed. It changes nothing.
---@param path string
function files.check_writable(path)
  replace(path)
end

---The names in a folder, sorted; none if it cannot be read.
---@param path string
---@return string[]
function files.list(path)
  local names = {}
  local opened, each, folder = pcall(lfs.dir, path)
  if not opened then return names end
  for name in each, folder do
    names[name] = name ~= "." and name ~= ".." or nil
  end
  return tables.keys(names)
end

---Makes a folder and any that are missing above it.
---@param path string
function files.make_folder(path)
  if files.is_folder(path) then return end
  local parent = path:match("^(.+)/[^/]+/*$")
  if parent then files.make_folder(parent) end
  local made, cause = lfs.mkdir(path)
  if not made and not files.is_folder(path) then
    errors.fail("cannot create %s: %s", path, cause)
  end
end

---Moves a file or a folder within its file system.
---@param from string
---@param to string
function files.move(from, to)
  local moved, cause = os.rename(from, to)
  if not moved then errors.fail("cannot move %s to %s: %s", from, to, cause) end
end

---Removes a file or a whole folder. Symbolic links are not followed.
---@param path string
function files.remove(path)
  if lfs.symlinkattributes(path, "mode") == "directory" then
    for _, name in ipairs(files.list(path)) do
      files.remove(path .. "/" .. name)
    end
  end
  os.remove(path)
end

---The name of a file without its folder and extension.
---@param path string
---@return string
function files.stem(path)
  local name = path:match("[^/]*$")
  return name:match("^(.+)%.[^.]*$") or name
end

---Starling's folder under an XDG base directory, or nil if the user has no home.
---@param variable string such as "XDG_DATA_HOME"
---@param usual string its default, under the home folder
---@return string?
function files.user_folder(variable, usual)
  local base, home = os.getenv(variable), os.getenv("HOME")
  if base and base:find("^/") then return base .. "/starling" end
  return home and home ~= "" and ("%s/%s/starling"):format(home, usual) or nil
end

---Lets `require` find the modules beside a file. That lasts, as its functions may ask later.
---@param path string
function files.require_beside(path)
  local folder = files.absolute(path):match("^.*/")
  local templates = ("%s?.lua;%s?/init.lua;"):format(folder, folder)
  if folder:find("[;?]") then return end -- package.path cannot hold these

  local others = type(package.path) == "string" and package.path or ""
  local from, to = (";" .. others):find(";" .. templates, 1, true)
  if from then others = others:sub(1, from - 1) .. others:sub(to) end
  package.path = templates .. others
end

---Runs a Lua file that must return a table, such as a problem or an experiment.
---@param path string
---@param what string such as "a problem's definition"
---@param source string? its contents, if it is not on disk
---@param globals table<string, any>? in place of the script's
---@return table<any, any>
function files.execute_lua(path, what, source, globals)
  if not source then
    source = files.read_text(path)
    files.require_beside(path)
  end

  local chunk, cause = load(source:gsub("^#", "--"), "@" .. path, "t", globals or _G)
  if not chunk then errors.fail("%s", cause) end

  local value = core.call(chunk)
  if type(value) ~= "table" then
    errors.fail("%s: the file must return %s; got %s", path, what, errors.describe(value))
  end
  return value
end

return files
