local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"

local function schedule(rows, ...)
  local path = sandbox.file("shop.csv", "job,operation,machine,duration\n" .. rows)
  local out = path .. ".json"
  local outcome = sandbox.starling {"schedule", path, "--evals", "10", "--out", out, ...}
  local plan <close> = io.open(out)
  return outcome, plan and plan:read("a")
end

describe("a shop file that is not UTF-8", function()
  local CYRILLIC = "a,1,\xCF\xE8\xEB\xE0,2\n"

  it("is read with a note of the encoding assumed", function()
    local outcome, plan = schedule(CYRILLIC)
    check.contains(outcome.err, "shop.csv:2:", "CP1252", "--encoding")
    check.contains(plan, "Ïèëà")
  end)

  it("is read in the encoding that is given", function()
    local outcome, plan = schedule(CYRILLIC, "--encoding", "CP1251")
    assert.not_matches("warning", outcome.err)
    check.contains(plan, "Пила")
  end)

  it("is refused with the line if it mixes encodings", function()
    check.contains(schedule("a,1,Säge,2\nb,1,S\xE4ge,2\n").err, "shop.csv:3:", "mixes encodings")
  end)
end)
