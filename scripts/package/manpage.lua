-- Usage: starling manpage.lua TEMPLATE    Prints the man page, with the commands as declared.
local commands = require "starling.cli.commands"
local files = require "starling.support.files"
local tables = require "starling.support.tables"

local function escape(text)
  return (text:gsub("[\\'-]", {["\\"] = "\\e", ["'"] = "\\(aq", ["-"] = "\\-"}):gsub("^%.", "\\&."))
end

local function bold(text) return "\\fB" .. escape(text) .. "\\fR" end
local function italic(text) return "\\fI" .. escape(text) .. "\\fR" end

local function value_label(element)
  return element._choices and table.concat(tables.map(element._choices, bold), "|")
    or italic(element._argname or element._name:upper())
end

local function argument_usage(argument)
  local usage = value_label(argument) .. (argument._maxargs > 1 and "..." or "")
  return argument._minargs == 0 and "[" .. usage .. "]" or usage
end

local function option_label(option)
  return table.concat(tables.map(option._aliases, bold), ", ")
    .. (option._maxargs > 0 and " " .. value_label(option) or "")
end

local function items(elements, label)
  return tables.map(elements, function(element)
    return element._description and element._name ~= "-h"
      and (".TP\n%s\n%s"):format(label(element), escape(element._description)) or nil
  end)
end

local function section(name)
  local parser = commands.parser(name)
  local described = items(parser._options, option_label)
  local usage = tables.extend({bold(parser._name), described[1] and "[\\fIOPTION\\fR...]"},
    tables.map(parser._arguments, argument_usage))
  local lines = {".SS " .. name, table.concat(usage, " "), ".PP", escape(parser._description)}
  lines[#lines + 1] = parser._epilog and escape(parser._epilog)
  tables.extend(tables.extend(lines, items(parser._arguments, value_label)), described)
  return table.concat(lines, "\n")
end

io.write((files.read(arg[1]):gsub("@(%u+)@", {
  VERSION = require "starling.version",
  COMMANDS = table.concat(tables.map(commands.names, section), "\n"),
})))
