-- The format `fjs`. src/shop/fjs.c reads its jobs, which setup matrices may follow.
local core = require "starling.core"
local errors = require "starling.support.errors"
local Shop = require "starling.shop"
local setup_matrices = require "starling.shop.setup_matrices"

---@class FjsReading
---@field shop Shop? its jobs, if the text is valid
---@field facts FjsFacts?
---@field matrices SetupMatrices?
---@field flaw string? "LINE: cause", if it is not
---@field has_jobs boolean? the flaw comes after the last of them

local fjs = {}

local function shop_of(native, facts)
  local machine_names = {}
  for machine = 1, facts.machines do
    machine_names[machine] = machine - 1 + facts.first_machine
  end
  return Shop.new {native = native, machine_names = machine_names,
    machines = facts.declared_machines, ticks_per_unit = math.tointeger(10 ^ facts.decimals)}
end

local function lines_before(text, line)
  local at = 0
  for _ = 2, line do
    at = text:find("\n", at + 1, true)
  end
  return text:sub(1, at)
end

local function parse_with_setups(text, line, unexpected, origin)
  local native, facts = core.read_fjs(lines_before(text, line))
  if not native then return {flaw = facts} end

  local shop = shop_of(native, facts)
  local matrices, flaw = setup_matrices.parse(text, line, shop, origin)
  if matrices then return {shop = shop, facts = facts, matrices = matrices} end

  flaw = flaw or ("%s. If setup matrices begin here, each line needs a number for each job (%d) or "
    .. "for each operation (%d)"):format(unexpected, #shop.jobs, shop.operations)
  return {flaw = flaw, has_jobs = true}
end

---@param text string
---@param origin string
---@return FjsReading
function fjs.parse(text, origin)
  local native, facts, refusal, line = core.read_fjs(text)
  if native then return {shop = shop_of(native, facts), facts = facts} end
  if refusal == "more lines" then return parse_with_setups(text, line, facts, origin) end
  if refusal == "too large" then errors.fail("%s:%s", origin, facts) end
  return {flaw = facts}
end

---Raises if the reading has a flaw.
---@param reading FjsReading
---@param origin string
---@return Shop
function fjs.build(reading, origin)
  if reading.flaw then errors.fail("%s:%s", origin, reading.flaw) end

  local facts = reading.facts
  if facts.repeats > 0 then
    errors.warn(
      "%s:%d: a machine is listed twice for one operation; the shorter duration is used%s", origin,
      facts.first_repeat_line, facts.repeats > 1 and (" (%d such cases)"):format(facts.repeats)
      or "")
  end
  if not reading.matrices then return reading.shop end
  return setup_matrices.build(reading.matrices, reading.shop, origin)
end

return fjs
