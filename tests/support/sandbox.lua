-- Scratch folders, and the executable as a child process that is kept apart from the user's home.
local core = require "starling.core"
local files = require "starling.support.files"
local program = require "starling.support.program"
local tables = require "starling.support.tables"

local sandbox = {}

local root, count = nil, 0

function sandbox.folder()
  root = root or ("%s/starling-test-%08x"):format(os.getenv("TMPDIR") or "/tmp", core.entropy())
  count = count + 1
  files.make_folder(root .. "/" .. count)
  return root .. "/" .. count
end

function sandbox.clean()
  if root then files.remove(root) end
end

function sandbox.file(name, contents)
  local path = sandbox.folder() .. "/" .. name
  if contents then files.write(path, contents) end
  return path
end

-- Calls a function with its warnings dropped.
function sandbox.quietly(action, ...)
  local errors = require "starling.support.errors"
  local warn = errors.warn
  local _ <close> = setmetatable({}, {__close = function() errors.warn = warn end})
  errors.warn = function() end
  return action(...)
end

function sandbox.quote(word)
  return program.quote {word}
end

local function environment(home, extra)
  local words = {
    "env", "-u", "XDG_DATA_HOME", "-u", "XDG_STATE_HOME", "-u", "STARLING_DATA", "HOME=" .. home,
  }
  for name, value in pairs(extra or {}) do
    words[#words + 1] = name .. "=" .. value
  end
  return words
end

-- Options: input, env, cwd.
function sandbox.shell(command, options)
  options = options or {}
  local folder = sandbox.folder()
  files.write(folder .. "/in", options.input or "")
  local words = tables.extend(environment(folder, options.env),
    {"timeout", "-k", "5", "120", "sh", "-c", command})
  local _, _, status = os.execute(("cd %s && %s <%s/in >%s/out 2>%s/err")
    :format(sandbox.quote(options.cwd or "."), table.concat(tables.map(words, sandbox.quote), " "),
    sandbox.quote(folder), sandbox.quote(folder), sandbox.quote(folder)))
  return {status = status, out = files.read(folder .. "/out"), err = files.read(folder .. "/err")}
end

function sandbox.starling(arguments, options)
  local words = tables.map(tables.extend({sandbox.executable}, arguments), sandbox.quote)
  return sandbox.shell("exec " .. table.concat(words, " "), options)
end

function sandbox.lua(source, options)
  return sandbox.starling({sandbox.file("script.lua", 'local st = require "starling"; ' .. source)},
    options)
end

-- A running program to talk to. It waits for output, never for a fixed time.
local Dialogue = {}
Dialogue.__index = Dialogue

function Dialogue:send(text)
  self.process:write(text)
end

function Dialogue:expect(pattern)
  while not self.unread:find(pattern) do
    local piece = core.poll({self.process}, 30) and self.process:read()
    self.unread = self.unread .. (piece or error(("no %q in:\n%s"):format(pattern, self.unread), 2))
  end
  local found = table.pack(self.unread:find(pattern))
  self.unread = self.unread:sub(found[2] + 1)
  return table.unpack(found, 3, found.n)
end

function Dialogue:signal(name, pid)
  os.execute(("kill -%s %d"):format(name, pid or self.pid))
end

-- The rest of the output, and how the program ended.
function Dialogue:finish()
  while assert(core.poll({self.process}, 30), "the program hangs") do
    local piece = self.process:read()
    if not piece then return self.unread, self.process:wait() end
    self.unread = self.unread .. piece
  end
end

function Dialogue:__close()
  self.process:close()
end

local function open(words, env)
  local process = assert(core.spawn(tables.extend(environment(sandbox.folder(), env), words)))
  return setmetatable({process = process, unread = ""}, Dialogue)
end

function sandbox.dialogue(arguments, env)
  local dialogue = open(tables.extend({"sh", "-c", 'echo "pid $$"; exec "$@"', "sh",
    sandbox.executable}, arguments), env)
  dialogue.pid = tonumber(dialogue:expect("pid (%d+)\n"))
  return dialogue
end

function sandbox.terminal(arguments, env)
  local words = tables.map(tables.extend({sandbox.executable}, arguments), sandbox.quote)
  return open({"script", "-qec", "stty cols 120 rows 40; exec " .. table.concat(words, " "),
    "/dev/null"}, tables.merge({TERM = "xterm", SHELL = "/bin/sh"}, env))
end

function sandbox.is_running(pid)
  local stat <close> = io.open(("/proc/%d/stat"):format(pid))
  return stat ~= nil and not (stat:read("a") or ") Z"):find("%) [ZX]")
end

-- Whether the condition comes true before all patience is gone.
function sandbox.await(condition)
  for _ = 1, 2000 do
    if condition() then return true end
    core.poll({}, 0.01)
  end
  return false
end

function sandbox.ends(pid)
  return sandbox.await(function() return not sandbox.is_running(pid) end)
end

return sandbox
