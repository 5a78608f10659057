-- Reads a shop file, whose format is told from its content.
local errors = require "starling.support.errors"
local json = require "starling.support.json"
local blocks = require "starling.shop.blocks"
local csv = require "starling.shop.csv"
local dag = require "starling.shop.dag"
local dating = require "starling.shop.dating"
local fjs = require "starling.shop.fjs"
local job_shop = require "starling.shop.job_shop"
local nested = require "starling.shop.nested"
local Sheet = require "starling.shop.sheet"
local text_size = require "starling.shop.text_size"

---@class ShopChoices
---@field format string?
---@field columns NamedColumns?
---@field readings Readings?
---@field sheet string|integer|nil
---@field instance integer?
---@field dating Dating?

local formats = {names = {"fjs", "jsp", "taillard", "dag", "csv", "json"}}

-- A longer text that is valid as fjs is not valid in another format by chance.
local LONGEST_AMBIGUOUS = 20000

local function warn_of_choice(origin, taken, other)
  if not other then return end
  errors.warn("%s: read as %s, but it is valid as %s too; choose with --format", origin, taken,
    other)
end

local function fail_as(format, origin, flaw)
  errors.fail("%s:%s (read as %s; --format chooses another)", origin, flaw, format)
end

local function read_sheet(text, origin, header, choices)
  return {csv.read(Sheet.open(text, origin, header), choices)}
end

local function fail_as_no_shop(text, origin, flaw, format)
  if ("\n" .. text):find("\n[ \t]*%d") then fail_as(format, origin, flaw) end
  errors.fail("%s:%s. No line begins with a number, so this does not look like a shop; any other "
    .. "problem is a .lua file that returns a definition", origin, flaw)
end

-- A format in which the text is valid comes first, and then one that it only resembles, whose
-- reader will say what is wrong.
local function read_numbers(text, origin, header, choices)
  local flexible = fjs.parse(text, origin)
  if flexible.shop and #text > LONGEST_AMBIGUOUS then return {fjs.build(flexible, origin)} end

  if not flexible.has_jobs then text_size.check(text, origin) end
  local found = blocks.split(text)
  local valid, resembled = job_shop.detect(found)
  local graph, graph_flaw, resembles_graph = dag.parse(text, origin)
  if flexible.shop and not (flexible.matrices and valid) then
    warn_of_choice(origin, "fjs", valid or graph and "dag")
    return {fjs.build(flexible, origin)}
  elseif valid then
    warn_of_choice(origin, valid, flexible.shop and "fjs" or graph and "dag")
    return job_shop.read(found, origin, valid, true)
  elseif graph then
    return {dag.build(graph, origin)}
  end

  if flexible.has_jobs and not resembles_graph then fail_as("fjs", origin, flexible.flaw) end
  if resembled then return job_shop.read(found, origin, resembled, true) end
  if header and Sheet.resembles(text, header) then
    return read_sheet(text, origin, header, choices)
  end
  fail_as_no_shop(text, origin, resembles_graph and graph_flaw or flexible.flaw,
    resembles_graph and "dag" or "fjs")
end

local function read_all(text, origin, format, choices)
  local dated = choices.dating
  if format == "fjs" then
    return {fjs.build(fjs.parse(text, origin), origin)}
  elseif format == "dag" then
    text_size.check(text, origin, format)
    return {dag.read(text, origin)}
  elseif format == "json" or not format and json.resembles(text) then
    return {nested.read_json(text, origin, dated)}
  elseif dated and dated.shifts then
    errors.fail("%s: this format gives no machine a shift, so it takes no 'shifts'", origin)
  elseif format == "csv" then
    return read_sheet(text, origin, Sheet.find_header(text, choices.columns), choices)
  elseif format then
    text_size.check(text, origin, format)
    return job_shop.read(blocks.split(text), origin, format)
  end

  local header = Sheet.find_header(text)
  if header and Sheet.is_certain(text, header) then
    return read_sheet(text, origin, header, choices)
  end
  return read_numbers(text, origin, header, choices)
end

---@param text string UTF-8, with \n line ends
---@param origin string the file's name, for messages
---@param choices ShopChoices?
---@return Shop
function formats.read(text, origin, choices)
  choices = choices or {}
  if not text:find("%S") then errors.fail("%s:1: the file is empty", origin) end

  local format = choices.format
  if choices.sheet then errors.fail("%s: this is not a workbook, so it has no sheets", origin) end
  if choices.columns or choices.readings then
    format = format or not json.resembles(text) and "csv"
    if format ~= "csv" then
      errors.fail("%s: only a CSV file or a workbook has columns and rows to name", origin)
    end
  end

  local shops = read_all(text, origin, format, choices)
  if #shops > 1 and not choices.instance then
    errors.fail("%s holds %d shops; choose one with --instance, or in Lua the option 'instance', "
      .. "from 1 to %d", origin, #shops, #shops)
  end
  local shop = shops[choices.instance or 1]
    or errors.fail("%s holds %s, so there is no instance %d", origin,
      #shops == 1 and "one shop" or #shops .. " shops", choices.instance)
  return dating.apply(shop, choices.dating or {}, origin)
end

return formats
