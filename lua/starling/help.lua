-- Help and lists, built from the declarations of solvers, problems and options.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local problems = require "starling.problems"
local solvers = require "starling.solvers"
local topics = require "starling.topics"

local help = {}

local function width()
  return math.min(core.terminal(1) or 100, 100) - 1
end

local function option_text(option)
  local default = option.default ~= nil and " = " .. errors.describe(option.default) or ""
  local detail = option.help:gsub("^%l", string.upper) .. "."
  if option.kind ~= "any" and option.kind ~= "table" and option.kind ~= "function" then
    detail = ("%s Takes %s."):format(detail, options.allowed(option))
  end
  if option.absent then detail = ("%s Default: %s."):format(detail, option.absent) end
  return ("  %s%s\n%s"):format(option.name, default, format.wrap(detail, width(), "      "))
end

local function page(title, body, declared)
  local parts = {title}
  parts[#parts + 1] = body
  if declared and #declared > 0 then
    parts[#parts + 1] = "Options:\n" .. table.concat(tables.map(declared, option_text), "\n")
  end
  return table.concat(parts, "\n\n")
end

local function listing(entries)
  local rows, groups = {}, {}
  for _, entry in ipairs(entries) do
    local group = entry.group and groups[entry.group]
    if not entry.group then
      rows[#rows + 1] = {entry.name, entry.summary}
    elseif group then
      group.last, group.count = entry.name, group.count + 1
      group.row[2] = ("to %s: %s"):format(group.last:match("[^/]*$"),
        format.quantity(group.count, "official shop"))
    else
      rows[#rows + 1] = {entry.name, entry.summary}
      groups[entry.group] = {row = rows[#rows], count = 1}
    end
  end
  return format.columns(rows, {indent = "  "})
end

help.lists = {}

---@return string
function help.lists.solvers()
  return "Solvers:\n" .. listing(solvers.all)
end

---@return string
function help.lists.problems()
  return table.concat(tables.map(problems.families, function(family)
    return family.title .. ":\n" .. listing(family.entries())
  end), "\n\n")
end

---Everything that has a help page.
---@return string[]
function help.names()
  local names = tables.extend(tables.pluck(topics, "name"), solvers.names())
  return tables.extend(tables.extend(names, tables.keys(help.lists)), problems.names())
end

---@param name string?
---@return string
function help.text(name)
  name = options.argument("help", "topic", "text", name or "starling"):gsub("^st%.", "")
  local topic, solver = tables.named(topics, name), tables.named(solvers.all, name)
  if topic then return page(topic.title, topic.body, topic.options) end
  if solver then
    return page(name .. ": " .. solver.summary, solver.source and "Source: " .. solver.source,
      solver.options)
  end
  if help.lists[name] then return help.lists[name]() end
  local entry = problems.find(name == "cec2013" and "cec2013/f1" or name)
    or errors.unknown("topic", name, help.names())
  return page(entry.name .. ": " .. entry.summary, nil, entry.options)
end

return help
