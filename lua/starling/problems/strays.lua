-- Files that are given as a problem by mistake: what each is, and what to do with it.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local program = require "starling.support.program"
local tables = require "starling.support.tables"
local workbook = require "starling.shop.workbook"

local strays = {}

local HEAD_BYTES = 4096

-- By extension: the language, and what runs it.
local SCRIPTS = {
  py = {"a Python", "python3"},
  r = {"an R", "Rscript"},
  jl = {"a Julia", "julia"},
  m = {"a MATLAB or Octave", "octave"},
  js = {"a JavaScript", "node"},
  rb = {"a Ruby", "ruby"},
  pl = {"a Perl", "perl"},
  sh = {"a shell", "sh"},
}

local SOURCES = {c = "C", cc = "C++", cpp = "C++", f = "Fortran", f90 = "Fortran", go = "Go",
  rs = "Rust"}

local function command_advice(what, command)
  local words = tables.map(command, function(word) return ("%q"):format(word) end)
  return ("is %s, not a problem. Solve a .lua file that names it and its variables:\n"
    .. "  return {command = {%s}, dim = 2, bounds = {-5, 5}}\n"
    .. "The manual's page docs/programs.md shows what the program reads and prints")
    :format(what, table.concat(words, ", "))
end

local function as_command(path)
  return path:find("/", 1, true) and path or "./" .. path
end

-- Returns what follows the path in the message, or nil if the file may well be a shop.
local function advice_on(path, head)
  local extension = (path:match("%.(%w+)$") or ""):lower()
  local script, language = SCRIPTS[extension], SOURCES[extension]

  if head:find("%f[%w]return%s*{") and head:find("objective%s*=%s*function") then
    return "looks like a definition in Lua, whose name must end in .lua"
  elseif script then
    return command_advice(script[1] .. " program", {script[2], path})
  elseif language then
    return command_advice(language .. " source, to be compiled", {"./" .. files.stem(path)})
  elseif head:find("^#!") or head:find("^\127ELF") then
    return command_advice("a program", {as_command(path)})
  elseif head:find("^SQLite format 3\0") then
    return "is a database, not a problem; if it holds an experiment's results, try: "
      .. program.quote {"starling", "report", path}
  elseif head:find("^starling checkpoint ") then
    return "is a checkpoint, not a problem; to continue its run, give the problem and "
      .. program.quote {"--checkpoint", path}
  end
end

-- A pipe can be read only once, so it is left alone.
local function head_of(path)
  local file <close> = files.is_plain(path) and io.open(path, "rb")
  return file and file:read(HEAD_BYTES) or ""
end

---Raises if the path is recognisably something other than a problem.
---@param path string of a file or a folder that exists
---@param read_as_shop fun() has the last word, as a shop's file may have any name
function strays.refuse(path, read_as_shop)
  if files.is_folder(path) and not workbook.is_in_folder(path) then
    errors.fail("%s is a folder; a problem is a name from 'starling list problems', a shop file, "
      .. "or a .lua file that returns a definition", path)
  end

  local advice = advice_on(path, head_of(path))
  if advice and not errors.try(read_as_shop) then errors.fail("%s %s", path, advice) end
end

---Raises if what a .lua file returned is an experiment's spec.
---@param path string
---@param returned table<any, any>
function strays.refuse_experiment(path, returned)
  if type(rawget(returned, "problems")) == "table" then
    errors.fail("%s returns an experiment, not a problem; try: %s", path,
      program.quote {"starling", "run", path})
  end
end

return strays
