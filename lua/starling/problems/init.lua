-- Makes a problem from a name, a path, a spec or a definition.
local core = require "starling.core"
local data = require "starling.data"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local Problem = require "starling.problems.problem"
local cec2017 = require "starling.problems.cec2017"
local definition = require "starling.problems.definition"
local shop_catalogue = require "starling.problems.shop_catalogue"
local shops = require "starling.problems.shops"
local strays = require "starling.problems.strays"

---@class ProblemEntry
---@field name string
---@field summary string
---@field options Option[]
---@field make fun(given: OptionValues): Problem takes the options, resolved

---@class ProblemFamily
---@field title string
---@field entries fun(): ProblemEntry[]

local problems = {}

---A file that returns a definition. Its options override the definition's fields.
---@param path string
---@param source string? its text, if it is built in
---@return ProblemEntry
local function file_entry(path, source)
  local function make(overrides)
    local globals = source and _ENV -- an example is Starling's own, so no script can spoil it
    local fields = files.execute_lua(path, "a problem's definition", source, globals)
    strays.refuse_experiment(path, fields)

    if Problem.is(fields) or fields[1] or fields.jobs then
      return problems.make(fields, overrides)
    end
    return definition.make(tables.merge({name = files.stem(path)}, fields, overrides))
  end
  return {
    name = path,
    summary = "a problem defined in Lua",
    options = definition.fields,
    make = make,
  }
end

---The family of examples in problems/. Each begins with a line that says what it is.
local examples = {title = "Examples", entries = function()
  return tables.map(core.embedded_paths, function(path)
    local name = path:match("^problems/([%w_]+)%.lua$")
    local source = name and core.embedded(path)
    return name and tables.merge(file_entry(path, source),
      {name = name, summary = source:match("^%-%- ([^\n]*)%.\n")})
  end)
end}

---@type ProblemFamily[]
problems.families = {
  require "starling.problems.classic",
  require "starling.problems.cec2013",
  cec2017.family(2017),
  cec2017.family(2022),
  require "starling.problems.bbob",
  require "starling.problems.multi",
  examples,
  shop_catalogue,
}

---The names of the built-in problems, and of the official shops that are installed.
---@return string[]
function problems.names()
  local names = {}
  for _, family in ipairs(problems.families) do
    tables.extend(names, tables.pluck(family.entries(), "name"))
  end
  return names
end

---The entry for a name or a path, or nil.
---@param name string
---@return ProblemEntry?
function problems.find(name)
  if name:find("%.lua$") then return file_entry(name) end
  for _, family in ipairs(problems.families) do
    local entry = tables.named(family.entries(), name)
    if entry then return entry end
  end

  local entry = shop_catalogue.file_entry(name)
  if entry then
    strays.refuse(name, function() entry.make(options.resolve(entry.options, {}, name)) end)
  end
  return entry
end

---@param name string
---@return ProblemEntry
function problems.entry(name)
  local entry = problems.find(name)
  if entry then return entry end
  data.explain_missing_shop(name)
  cec2017.explain_missing(name)
  if name:find("%.%w+$") or name:find("^%.*/") then
    errors.fail("cannot read %s: No such file", name)
  end
  if files.exists(name .. ".lua") then
    errors.fail("unknown problem '%s'; did you mean '%s.lua'?", name, name)
  end
  errors.unknown("problem", name, problems.names())
end

---@param spec NamedSpec|OptionValues|Problem a name may be a path; bare options are a definition
---@param more OptionValues? laid over those of the spec
---@return Problem
function problems.make(spec, more)
  if more ~= nil then options.argument("problem", "options", "table", more) end
  if Problem.is(spec) then
    if more and next(more) then
      errors.fail("%s is already made, and takes no options", spec.name)
    end
    return spec
  end
  if type(spec) == "table" and spec[1] == nil then
    return (spec.jobs and shops.from_table or definition.make)(tables.merge(spec, more))
  end
  local name, given = options.split_spec(spec, "problem")
  local entry = problems.entry(name)
  return entry.make(options.resolve(entry.options, tables.merge(given, more), name))
end

return problems
