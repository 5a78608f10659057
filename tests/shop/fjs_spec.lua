local st = require "starling"
local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"
local shops = require "tests.support.shops"

local sample = "2 3 1.5\n2 2 1 5 3 4.5 1 2 7\n1 1 3 2\n"

local function utf16(text, order)
  return (text:gsub(".", order == "<" and "%0\0" or "\0%0"))
end

describe("the fjs reader", function()
  it("reads jobs, machines and scaled durations", function()
    local shop = shops.read(sample)
    assert.same({2, 3, 3, 11.5}, {shop.jobs, shop.machines, shop.operations, shop.lower_bound})
    assert.same({{{1, 50, 3, 45}, {2, 70}}, {{3, 20}}}, shop._shop.jobs)
  end)

  for name, text in pairs {
    ["a byte-order mark"] = "\xEF\xBB\xBF" .. sample,
    ["UTF-16"] = "\xFF\xFE" .. utf16(sample, "<"),
    ["unmarked UTF-16"] = utf16(sample, ">"),
    ["a title in a legacy code page"] = "Werkst\xE4tte 7\n\n" .. sample,
    ["CRLF and tabs"] = sample:gsub("\n", "\r\n"):gsub(" ", "\t"),
    ["CR"] = sample:gsub("\n", "\r"),
    ["commas"] = sample:gsub(" ", ","),
    ["semicolons and decimal commas"] = sample:gsub(" ", ";"):gsub("%.", ","),
    ["comments and wrapped jobs"] = "# 2 jobs\n2 3\n2\n2 1 5.0 3 4.50 # first\n\n1 2 7 1\n1 3 2",
  } do
    it("gives the same shop with " .. name, function()
      assert.equal(shops.read(sample)._shop:hash(), shops.read(text)._shop:hash())
    end)
  end

  it("counts machines from 0 if the file does, and names them so", function()
    assert.equal(0, shops.read("1 2\n1 1 0 4"):decode({0, 0})[1].machine)
  end)

  it("keeps the shorter duration of a repeated machine, and warns", function()
    local outcome = sandbox.lua(("print(st.problem(%q):evaluate({0, 0}))")
      :format(sandbox.file("twice.fjs", "1 1\n1 2 1 9 1 4")))
    assert.equal(4, tonumber(outcome.out))
    check.contains(outcome.err, "twice.fjs:2:", "listed twice")
  end)

  it("refuses a damaged file with its line and the cause", function()
    for text, cause in pairs {
      [""] = ":1: the file is empty",
      ["title"] = ":1: expected the number of jobs",
      ["2 2\n1 1 1 3\n"] =
        ":2: expected the number of operations (1 to 1000000) for job 2 of 2, but the file ends",
      ["1 2\n\n1 1 3 3"] = ':3: expected a machine (0 to 2) for operation 1 of job 1, got "3"',
      ["1 2\n1 1 1 -3"] =
        'expected a duration (0 or more, with up to 9 decimals) for operation 1 of job 1, got "-3"',
      ["1 2\n1 0"] = "expected the number of machines",
      ["1 2\n1.5 1 1 3"] = 'got "1.5"',
      ["1 2\n2 1 0 3\n1 2 3"] = "line 2 has machine 0 and line 3 has machine 2",
      ["1 2\n1 1 1 3\n7"] = ':3: unexpected "7" after the last',
      ["1 2 1 1 1 3"] = "the header has more than three numbers",
      ["999999 999999\n999999 999999"] = "but the file ends",
      ["1 1\n2 1 1 9007199254740000 1 1 0.001"] = "too large or too fine",
      ["PK\3\4"] = "cannot read the workbook: it is damaged",
      ["1 1\0\0\0"] = "not a text file",
    } do
      check.fails(function() shops.read(text) end, "shop.fjs", cause)
    end
  end)

  it("reads a mangled file whole, or refuses it by line", function()
    check.property(300, function(draw)
      local text = shops.text(shops.random(draw, 3), 3):gsub("%d", function(digit)
        return draw.integer(60) == 1 and draw.choice {"", "0", "9999999999999999999999", ".", ",",
          "\n", "x"} or digit
      end)
      local read, facts = require("starling.core").read_fjs(text)
      assert.truthy(read and read:lower_bound() >= 0 and #read:jobs() > 0 or facts:find("^%d+: %a"))
    end)
  end)

  check.given(check.data, "STARLING_DATA", it, pending)("reads all 336 official shops", function()
    local count = 0
    for _, found in ipairs(require("starling.data").shops()) do
      if found.name:find("^fjsp/") and st.problem(found.path).lower_bound > 0 then
        count = count + 1
      end
    end
    assert.equal(336, count)
  end)

  check.given(check.reference, "STARLING_REFERENCE", it,
    pending)("takes published files as their index says", function()
    local folder = check.reference .. "/shops/"
    for name, size in pairs {
      ["crlf_tabs_mk01.fjs"] = {10, 6, 55},
      ["zero_based_k1.txt"] = {4, 5, 12},
      ["decimal_header.fjs"] = {2, 3, 3},
      ["wrapped_op_per_line.txt"] = {3, 2, 6},
      ["zero_duration_orb7.fjs"] = {10, 10, 100},
    } do
      local shop = st.problem(folder .. name)
      assert.same(size, {shop.jobs, shop.machines, shop.operations})
    end
    check.fails(function() st.problem(folder .. "stray_token_orb7.fjs") end, ":11: unexpected")
  end)
end)
