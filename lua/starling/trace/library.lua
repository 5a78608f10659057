-- Lua's own functions on symbols, for core.intercept.
local symbol = require "starling.trace.symbol"

local record, kind_of = symbol.record, symbol.kind

local function unary(name)
  return function(a) return record(name, "float", a, a) end
end

local function extreme(name)
  return function(best, ...)
    for _, value in ipairs {...} do
      best = symbol.among(best, value) and record(name, symbol.either_kind(best, value), best,
        value)
        or math[name:lower()](best, value)
    end
    return best
  end
end

local function untraceable(name)
  return function(...) symbol.refuse(symbol.among(...).recording, "%s cannot be traced", name) end
end

local traced = {min = extreme("MIN"), max = extreme("MAX")}

for name in ("sqrt sin cos tan asin acos sinh cosh tanh exp log10"):gmatch("%S+") do
  traced[name] = unary(name:upper())
end

function traced.abs(a) return record("ABS", kind_of(a), a, a) end
function traced.floor(a) return symbol.as(record("FLOOR", "float", a, a), "integer") end
function traced.ceil(a) return -traced.floor(-a) end
function traced.deg(a) return a * (180 / math.pi) end
function traced.rad(a) return a * (math.pi / 180) end
function traced.pow(a, b) return a^b end
function traced.atan(a, b) return record("ATAN2", "float", a, b or 1) end
traced.atan2 = traced.atan

function traced.fmod(a, b)
  local kind = symbol.arithmetic_kind(a, b)
  return symbol.as(record("FMOD", kind, a, b), kind)
end

function traced.modf(a)
  if kind_of(a) == "integer" then return a, 0.0 end
  local whole = record("SELECT", "integer", record("LESS", "float", a, 0), traced.ceil(a),
    traced.floor(a))
  return whole, record("SELECT", "float", record("EQUAL", "float", a, whole), 0, a - whole)
end

function traced.log(a, base)
  local function natural(value)
    return symbol.of(value) and record("LOG", "float", value, value) or math.log(value)
  end
  if base == 2 or base == 10 then return record(("LOG%d"):format(base), "float", a, a) end
  return base and natural(a) / natural(base) or natural(a)
end

function traced.ldexp(a, exponent) return a * 2^(exponent // 2) * 2^(exponent - exponent // 2) end

-- Anything else would give nil at some points and a number at others.
function traced.tointeger(a)
  return kind_of(a) == "integer" and a or untraceable("math.tointeger of a fraction")(a)
end

function traced.type(a)
  local kind = kind_of(a)
  return (kind == "integer" or kind == "float") and kind or untraceable("math.type here")(a)
end

local function type_of(a)
  local known = symbol.of(a)
  if not known then return type(a) end -- The symbol is a spare argument.

  for _, choice in ipairs(known.choices or {}) do
    if type(choice) ~= type(known.choices[1]) then untraceable("the type of mixed choices")(a) end
  end
  return known.choices and type(known.choices[1]) or known.kind == "condition" and "boolean"
    or "number"
end

local stand_ins = {}

local function stand_in(original, replacement)
  stand_ins[original] = function(...) return symbol.among(...) and {replacement(...)} end
end

for name, original in pairs(math) do
  if type(original) == "function" then
    stand_in(original, traced[name] or untraceable("math." .. name))
  end
end
stand_in(type, type_of)
stand_in(tonumber, function(a) return a - 0 end)

local draws = {[math.random] = "math.random", [math.randomseed] = "math.randomseed"}

---@param recording Recording
---@return table<function, function> stand_ins
return function(recording)
  local all = {}
  for original, replacement in pairs(stand_ins) do
    all[original] = not draws[original] and replacement or function()
      symbol.refuse(recording, "%s would be called once, and not for each point", draws[original])
    end
  end
  return all
end
