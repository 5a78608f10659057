-- What the shell offers on Tab, from the declarations of the commands, solvers and problems.
local core = require "starling.core"
local tables = require "starling.support.tables"
local analysis = require "starling.experiment.analysis"
local commands = require "starling.cli.commands"
local columns = require "starling.shop.columns"
local dating = require "starling.shop.dating"
local formats = require "starling.shop.formats"
local help = require "starling.help"
local problems = require "starling.problems"
local readings = require "starling.shop.readings"
local timeline = require "starling.shop.timeline"
local shop_catalogue = require "starling.problems.shop_catalogue"
local shops = require "starling.problems.shops"
local solvers = require "starling.solvers"

local completion = {}

-- The options of the solver and the problem on the line. A user's file is never opened.
local function settable(line)
  local solver = tables.named(solvers.all, line.values["--solver"] or solvers.default)
  local declared = tables.extend({}, solver and solver.options or {})
  for _, family in ipairs(problems.families) do
    local entry = line.arguments[1] and tables.named(family.entries(), line.arguments[1])
    tables.extend(declared, entry and entry.options or {})
  end
  return tables.extend(declared, line.command == "schedule" and shops.options or {})
end

local function settings(line, typed)
  local key = typed:match("^(.-)=")
  if not key then
    return tables.map(settable(line), function(option) return option.name .. "=" end)
  end
  local option = tables.named(settable(line), key) or {}
  return option.kind == "flag" and {"true", "false"} or option.choices or {}
end

-- By the name of an argument or an option: its words, and whether a file will do too.
local sources = {
  problem = function() return problems.names(), true end,
  shop = function() return tables.pluck(shop_catalogue.entries(), "name"), true end,
  name = function() return tables.extend(help.words(), commands.names) end,
  ["--solver"] = solvers.names,
  ["--set"] = settings,
  ["--format"] = function() return formats.names end,
  ["--column"] = function()
    return tables.map(columns.roles, function(role) return role .. "=" end)
  end,
  ["--unit"] = function() return timeline.UNITS end,
  ["--objective"] = function() return core.shop_goals end,
  ["--measure"] = function() return tables.named(analysis.options, "measure").choices end,
  ["--table"] = function() return require("starling.report.export").table_names end,
}

for _, option in ipairs(tables.extend(tables.extend({}, readings.options), dating.options)) do
  if option.choices then sources["--" .. option.name] = function() return option.choices end end
end

local function values_of(element, line, typed)
  if not element then return {} end
  if sources[element._name] then return sources[element._name](line, typed) end
  if element._choices then return element._choices end
  return {}, not element._aliases or element._argname == "FILE" or element._argname == "DIR"
end

-- Bash makes a word of each "=". It is dropped after a flag, and else joined to its neighbours.
local function rejoin(words)
  local joined = {}
  for index, word in ipairs(words) do
    local last = joined[#joined] or ""
    if word == "=" and last:find("^%-%-") then
      joined[#joined + 1] = index == #words and "" or nil
    elseif word == "=" or last:find("=$") then
      joined[math.max(#joined, 1)] = last .. word
    else
      joined[#joined + 1] = word
    end
  end
  return joined
end

local function offers(words, typed)
  if #words == 0 then return commands.names, true end
  if not tables.position(commands.names, words[1]) then return {}, true end
  local parser, flags = commands.parser(words[1]), {}
  for _, option in ipairs(parser._options) do
    for _, alias in ipairs(option._aliases) do
      flags[alias] = option
    end
  end
  local line, waiting = {command = words[1], arguments = {}, values = {}}, nil
  for index = 2, #words do
    local word = words[index]
    if waiting then
      line.values[waiting._name], waiting = word, nil
    elseif flags[word] then
      waiting = flags[word]._minargs > 0 and flags[word]
    else
      table.insert(line.arguments, word)
    end
  end
  if waiting then return values_of(waiting, line, typed) end
  local last = parser._arguments[#parser._arguments]
  local argument = parser._arguments[#line.arguments + 1] or last._maxargs > 1 and last
  if typed:find("^%-") or not argument then return tables.keys(flags) end
  return values_of(argument, line, typed)
end

---@param words string[] after the program's name and up to the cursor, as bash splits them
---@return string[] candidates sorted; a name is offered up to its next slash, like a path
---@return boolean with_files whether the name of a file fits too
function completion.candidates(words)
  words = rejoin(words)
  local typed = table.remove(words):gsub("^[\"']", "")
  local pool, with_files = offers(words, typed)
  local start, found = typed:match("[^=]*$"), {}
  for _, word in ipairs(pool) do
    if word:sub(1, #start) == start then
      found[start .. word:match("[^/]*/?", #start + 1)] = true
    end
  end
  return tables.keys(found), with_files or false
end

---Answers scripts/package/starling.bash.
---@param words string[]
function completion.print(words)
  local candidates, with_files = completion.candidates(words)
  print(table.concat(tables.extend({with_files and "files" or "words"}, candidates), "\n"))
end

return completion
