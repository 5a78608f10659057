-- Reads a shop file, whose format is told from its content.
local core = require "starling.core"
local errors = require "starling.support.errors"
local json = require "starling.support.json"
local Shop = require "starling.shop"
local blocks = require "starling.shop.blocks"
local csv = require "starling.shop.csv"
local job_shop = require "starling.shop.job_shop"
local nested = require "starling.shop.nested"
local Sheet = require "starling.shop.sheet"

local formats = {names = {"fjs", "jsp", "taillard", "csv", "json"}}

-- A longer text that is valid as fjs is not also a matrix by chance.
local LONGEST_AMBIGUOUS = 20000

local function fjs_shop(native, facts, origin)
  if not native then errors.fail("%s:%s", origin, facts) end
  if facts.repeats > 0 then
    errors.warn(
      "%s:%d: a machine is listed twice for one operation; the shorter duration is used%s", origin,
      facts.first_repeat_line, facts.repeats > 1 and (" (%d such cases)"):format(facts.repeats)
      or "")
  end
  local machine_names = {}
  for machine = 1, facts.machines do
    machine_names[machine] = machine - 1 + facts.first_machine
  end
  return Shop.new {native = native, machine_names = machine_names,
    machines = facts.declared_machines, ticks_per_unit = math.tointeger(10 ^ facts.decimals)}
end

local function read_numbers(text, origin, header)
  local native, facts, refusal = core.read_fjs(text)
  if native and #text > LONGEST_AMBIGUOUS or refusal == "too large" then
    return {fjs_shop(native, facts, origin)}
  end
  local found = blocks.split(text)
  local valid, resembled = job_shop.detect(found)
  if native and valid[1] then
    errors.warn("%s: read as fjs, but it is valid as %s too; choose with --format", origin,
      valid[1])
  end
  if not native and (valid[1] or resembled and refusal ~= "has setups") then
    return job_shop.read(found, origin, valid[1] or resembled, true)
  end
  if not native and header and Sheet.resembles(text, header) then
    return {csv.read(text, origin, header)}
  end
  if not native and not ("\n" .. text):find("\n[ \t]*%d") then
    errors.fail("%s:%s. No line begins with a number, so this does not look like a shop; any other "
      .. "problem is a .lua file that returns a definition", origin, facts)
  end
  return {fjs_shop(native, facts, origin)}
end

local function read_all(text, origin, format, named)
  if format == "fjs" then
    local native, facts = core.read_fjs(text)
    return {fjs_shop(native, facts, origin)}
  elseif format == "json" or not format and json.resembles(text) then
    return {nested.read_json(text, origin)}
  elseif format == "csv" then
    return {csv.read(text, origin, Sheet.find_header(text, named))}
  elseif format then
    return job_shop.read(blocks.split(text), origin, format)
  end

  local header = Sheet.find_header(text)
  if header and Sheet.is_certain(text, header) then return {csv.read(text, origin, header)} end
  return read_numbers(text, origin, header)
end

---@param text string UTF-8, with \n line ends
---@param origin string the file's name, for messages
---@param choices {format: string?, columns: NamedColumns?, instance: integer?}?
---@return Shop
function formats.read(text, origin, choices)
  choices = choices or {}
  if not text:find("%S") then errors.fail("%s:1: the file is empty", origin) end

  local format = choices.format
  if choices.columns then
    format = format or not json.resembles(text) and "csv"
    if format ~= "csv" then errors.fail("%s: only a CSV file has columns to name", origin) end
  end

  local shops = read_all(text, origin, format, choices.columns)
  if #shops > 1 and not choices.instance then
    errors.fail("%s holds %d shops; choose one with --instance, or in Lua the option 'instance', "
      .. "from 1 to %d", origin, #shops, #shops)
  end
  return shops[choices.instance or 1] or errors.fail("%s holds %s, so there is no instance %d",
    origin, #shops == 1 and "one shop" or #shops .. " shops", choices.instance)
end

return formats
