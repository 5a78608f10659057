local core = require "starling.core"
local trace = require "starling.trace"
local check = require "tests.support.check"
local st = require "starling"

local nan, huge = 0 / 0, math.huge
local odd_numbers = {
  0.0, -0.0, 1.0, -1.0, 2.0, -3.0, 0.5, -2.5, 49.0, 1e9, -1e17, 1e300, -1e-300, 5e-324, huge, -huge,
  nan, math.pi, math.pi / 2, 709.5, 710.2, -745.0,
}

local exact_forms = {
  "(A + A)", "(A - A)", "(A * A)", "(A / A)", "(A % A)", "(A // A)", "(- A)", "(A)^2",
  "math.abs(A)", "math.sqrt(A)", "math.min(A, A)", "math.max(A, A, A)", "math.fmod(A, A)",
  "(math.floor(A) * 1.0)", "(math.ceil(A) * 1.0)", "select(2, math.modf(A)) * 1", "math.deg(A)",
  "math.rad(A)", "st.where(st.lt(A, A), A, A)", "st.where(st.ge(A, A), A, A)",
  "st.where(st.any(st.eq(A, A), st.gt(A, A)), A, A)",
  "st.where(st.all(st.ne(A, A), st.le(A, A)), A, A)",
}

local rounded_forms = {
  "math.sin(A)", "math.cos(A)", "math.tan(A)", "math.asin(A)", "math.acos(A)", "math.atan(A)",
  "math.atan(A, A)", "math.exp(A)", "math.log(A)", "math.log(A, 2)", "math.log(A, 10)",
  "math.log(A, 3)", "(A)^(A)", "(A)^3", "(A)^0.5", "(A)^-2", "(A)^16", "(A)^0", "2^(A)",
}

local function number(draw)
  return draw.integer(3) == 1 and draw.choice(odd_numbers) or draw.number(-10, 10)
end

local function literal(value)
  return ("(%q)"):format(value)
end

-- Named steps share their operands, as a real function's do.
local function random_source(draw, forms)
  local names, lines = {"x[1]", "x[2]", "x[3]"}, {}
  for step = 1, draw.integer(12) do
    lines[step] = ("local v%d = %s"):format(step, (draw.choice(forms):gsub("A", function()
      return draw.integer(4) == 1 and literal(number(draw)) or draw.choice(names)
    end)))
    names[#names + 1] = "v" .. step
  end
  return ("local x = ...\n%s\nreturn %s, %s"):format(table.concat(lines, "\n"), names[#names],
    draw.choice(names))
end

-- A problem takes only finite points, so this goes to the tape itself.
local function compare(source, points, exact, agrees)
  local objective = assert(load(source, "=random", "t", {math = math, st = st, select = select}))
  local evaluator = trace.record {position = "random: ", dim = 3, outputs_at = function(x)
    local first, second = objective(x)
    return table.pack(first, second or first, 0)
  end}(exact)
  local _, values = evaluator:time(points, 1)
  for index, x in ipairs(points) do
    for position, expected in ipairs {objective(x)} do
      local got = values[2 * index - 2 + position]
      assert(got ~= got and expected ~= expected or agrees(expected, got),
        ("%s\nat %a, %a, %a gives %a for %a"):format(source, x[1], x[2], x[3], got, expected))
    end
  end
end

local function random_points(draw)
  return draw.list(draw.integer(90), function()
    return draw.list(3, function() return number(draw) end)
  end)
end

local function same_bits(a, b) return a == b and 1 / a == 1 / b end

describe("a tape on " .. core.simd, function()
  it("does arithmetic and branches as Lua does, to the bit", function()
    check.property(400, function(draw)
      compare(random_source(draw, exact_forms), random_points(draw), false, same_bits)
    end)
  end)

  it("gives Lua's bits for every function when it is exact", function()
    local forms = table.move(rounded_forms, 1, #rounded_forms, #exact_forms + 1,
      {table.unpack(exact_forms)})
    check.property(400, function(draw)
      compare(random_source(draw, forms), random_points(draw), true, same_bits)
    end)
  end)

  it("is within a few last places of each function, and keeps its special values", function()
    local forms = {table.unpack(rounded_forms)}
    for _, name in ipairs {"sinh", "cosh", "tanh"} do
      forms[#forms + 1] = rawget(math, name) and "math." .. name .. "(A)" or nil
    end
    check.property(6 * #forms, function(draw, case)
      local count = 0
      local form = forms[case % #forms + 1]:gsub("A", function()
        count = count + 1
        return ("x[%d]"):format(count)
      end)
      compare("local x = ... return " .. form, random_points(draw), false, function(a, b)
        return a == b or math.abs(a - b) <= 4e-15 * math.min(math.abs(a), 1e308) + 1e-323
      end)
    end)
  end)

  it("keeps sines and cosines within 1, and exact at their peaks", function()
    check.property(50, function(draw)
      local points = draw.list(64, function(index)
        return {math.pi * (index + 0.5) + draw.number(-3e-8, 3e-8), math.pi * (index - 1), 0}
      end)
      compare("local x = ... return math.sin(x[1])", points, false, function(_, value)
        return math.abs(value) <= 1
      end)
      compare("local x = ... return math.cos(x[2])", points, false, same_bits)
    end)
  end)

  it("rounds a whole power once, as pow nearly always does", function()
    local differing, allowed = 0, core.simd == "portable" and 200 or 20
    check.property(40, function(draw, case)
      local points = draw.list(100, function() return draw.point(3, -10, 10) end)
      compare(("local x = ... return x[1]^%d"):format(({3, 4, 7, 16, -3})[case % 5 + 1]), points,
        false, function(a, b)
          differing = differing + (a == b and 0 or 1)
          return math.abs(a - b) <= 2.3e-16 * math.abs(a)
        end)
    end)
    assert.is_true(differing <= allowed)
  end)

  it("divides by a constant with the quotient's own rounding", function()
    check.property(200, function(draw, case)
      local points = draw.list(80, function(index) return {case * index, number(draw), 0} end)
      compare(("local x = ... return x[1] / %d, x[2] / %a"):format(case, draw.number(-1e3, 1e3)),
        points, false, function(a, b) return a == b or math.abs(a) < 1e-300 end)
    end)
  end)
end)
