local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

local function rivals(...)
  local outcome = sandbox.starling {files.absolute("scripts/bench/shops_rivals.lua"), "tiny",
    "--quick", "--seconds", "0.01", ...}
  assert.same({0, ""}, {outcome.status, outcome.err})
  return outcome.out
end

describe("the benchmark against rivals", function()
  it("checks the rules' schedules, and compares only saved runs of the very same shops", function()
    local ours = rivals()
    check.contains(ours, "# Against the best rule", "no saved run of 3")

    local shop, fingerprint = ours:match("\n(generated/[%d_]+),(%x+),")
    local saved = sandbox.file("cpsat.csv", ("%s,%s,2,,UNKNOWN,1,-1\n%s,stale,2,0,OPTIMAL,1,9\n")
      :format(shop, fingerprint, shop))
    check.contains(rivals("--read", sandbox.file("ours.csv", ours), "--cpsat", saved),
      "no saved run of 2", "Against CP-SAT: no worse on 0 of 1", "It proved 0 optima")
  end)
end)
