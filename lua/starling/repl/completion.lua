-- Completion of globals, fields, methods, option names, and the names of solvers and problems.
local core = require "starling.core"
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local analysis = require "starling.experiment.analysis"
local export = require "starling.report.export"
local selection = require "starling.experiment.selection"
local plots = require "starling.plot.declared"
local problems = require "starling.problems"
local help = require "starling.help"
local solvers = require "starling.solvers"
local topics = require "starling.topics"

local completion = {}

local MOST_LISTED = 80

local keywords = tables.collect(([[and break do else elseif end false for function goto if in local
  nil not or repeat return then true until while]]):gmatch("%a+"))

-- Only Starling's own objects may compute a field: completion must not run the user's code.
local function field(subject, key)
  if type(subject) == "string" then subject = package.loaded.string end
  while subject ~= nil do
    local own = type(subject) == "table" and rawget(subject, key)
    local metatable = debug.getmetatable(subject) or {}
    if own then return own end
    if metatable.__fields then return subject[key] end
    subject = type(metatable.__index) == "table" and metatable.__index ~= subject
      and metatable.__index or nil
  end
  return nil
end

-- A class of Starling's also holds functions for its own use, which take no `self`.
local function offered_keys(subject)
  local is_class = tostring(rawget(subject, "__name")):find("^starling%.")
  return tables.map(tables.keys(subject), function(key)
    local value = rawget(subject, key)
    local first = is_class and type(value) == "function" and debug.getlocal(value, 1)
    return (not first or first == "self") and key or nil
  end)
end

local function fields(subject)
  if type(subject) == "string" then subject = package.loaded.string end
  local names, seen = {}, {}
  while subject ~= nil and not seen[subject] do
    seen[subject] = true
    local metatable = debug.getmetatable(subject) or {}
    tables.extend(names, type(subject) == "table" and offered_keys(subject) or {})
    tables.extend(names, metatable.__fields or {})
    subject = type(metatable.__index) == "table" and metatable.__index or nil
  end
  return names
end

local function members(path, separator, globals)
  local subject = globals
  for index, name in path:gmatch("(%[?)([%w_]+)") do
    subject = field(subject, index == "[" and tonumber(name) or name)
  end
  return tables.map(fields(subject), function(name)
    return (separator == "." or type(field(subject, name)) == "function") and name or nil
  end)
end

local function options_of(topic) return tables.named(topics, topic).options end

-- By a function's name: the options of a table that is its first argument, and a later one.
local signatures = {
  solve = {options_of "problem", options_of "solve"},
  start = {options_of "problem", options_of "solve"},
  problem = {options_of "problem"},
  experiment = {options_of "experiment"},
  define_solver = {options_of "define_solver", options_of "define_solver"},
  read_table = {nil, options_of "read_table"},
  summary = {analysis.options}, compare = {analysis.options},
  report = {nil, analysis.options}, export = {nil, export.declared},
  select = {selection.declared}, runs = {selection.declared}, each = {selection.declared},
}
for name, declared in pairs(plots) do
  signatures[name] = {nil, declared}
end

-- The options of the table that is open at the end of the line, if it is a spec or an argument of
-- a known function.
local function known_options(line)
  local before, inside = line:gsub("%b{}", ""):gsub("%b()", ""):match("^(.*){(.*)$")
  local name = inside and inside:match("^%s*[\"']([%w_/-]+)[\"']")
  local named = name and (tables.named(solvers.all, name) or problems.find(name))
  if named or not before then return named and named.options end
  local called, arguments = before:match("[.:]([%w_]+)%s*%(?([^({=]*)$")
  return (signatures[called] or {})[called and arguments:find(",") and 2 or 1]
end

local function option_names(line)
  local names = {}
  for _, owner in ipairs(tables.extend(tables.extend({}, topics), solvers.all)) do
    if owner.title or line:find(owner.name, 1, true) then
      tables.extend(names, tables.pluck(owner.options or {}, "name"))
    end
  end
  return names
end

local function open_string(line)
  return line:gsub("\\.", "__"):gsub("([\"']).-%1", ""):match("[\"'](.*)$")
end

local function choices(line)
  local option_name = line:match("([%w_]+)%s*=%s*[\"'][^\"']*$")
  if option_name == "solver" then return solvers.names() end
  local names = {}
  for _, owner in ipairs(tables.extend(tables.extend({}, topics), solvers.all)) do
    local option = tables.named(owner.options or {}, option_name)
    tables.extend(names, option and option.choices or {})
  end
  return #names > 0 and names or line:find("help") and help.words() or help.names()
end

---The words that could end the line.
---@param line string the text before the cursor
---@param globals table<string, any>
---@return string[] words sorted
---@return string typed the part of them that is already there
function completion.candidates(line, globals)
  local typed = open_string(line)
  local pool
  local path, separator, member = line:match("([%a_][%w_.%[%]]*)([.:])([%w_]*)$")
  if typed then
    pool = choices(line)
  elseif path and not path:find("%.$") then
    typed, pool = member, members(path:gsub("^.*%.%.", ""), separator, globals)
  else
    typed, pool = line:match("[%w_]*$"), tables.extend(fields(globals), keywords)
    if line:gsub("%b{}", ""):find("{") and line:find("[{,]%s*[%w_]*$") then
      local known = known_options(line)
      pool = known and tables.pluck(known, "name") or tables.extend(pool, option_names(line))
    end
  end
  local found = {}
  for _, word in ipairs(pool) do
    local hidden = type(word) ~= "string" or word:find("^_") and not typed:find("^_")
    if not hidden and word:sub(1, #typed) == typed then found[word] = true end
  end
  return tables.keys(found), typed
end

---@param line string the text before the cursor
---@return string? insertion
---@return string? listing
function completion.on_tab(line)
  if not line:find("%S") then return "  " end
  local words, typed = completion.candidates(line, _G)
  if #words == 0 then return nil end
  local shared = #typed
  while shared < #words[1] and words[1]:byte(shared + 1) == words[#words]:byte(shared + 1) do
    shared = shared + 1
  end
  if shared > #typed or #words == 1 then return words[1]:sub(#typed + 1, shared) end
  local more = #words > MOST_LISTED and (" … %d more"):format(#words - MOST_LISTED) or ""
  local listed = table.concat(words, " ", 1, math.min(#words, MOST_LISTED))
  return nil, format.wrap(listed .. more, (core.terminal(1) or 80) - 1)
end

return completion
