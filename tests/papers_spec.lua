local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

describe("in quick mode, the reproduction of", function()
  for name, expected in pairs {
    tspso = {"Table 6", "gantt-mk01.svg"},
    tfvns = {"Ablation", "schedules.svg"},
    sacpso = {"at D = 2", "table1.svg"},
    ipso = {"Table 2", "front-zdt3.svg"},
  } do
    local it = check.given(name ~= "tspso" or check.data, "STARLING_DATA", it, pending)
    it(name .. " prints its tables and draws its figures", function()
      local folder = sandbox.folder()
      local outcome = sandbox.starling({"scripts/papers/" .. name .. ".lua", "--quick", folder},
        {env = {STARLING_DATA = check.data}})
      assert.same({0, ""}, {outcome.status, outcome.err})
      check.contains(outcome.out, expected[1], "evaluations")
      assert.is_true(files.exists(folder .. "/" .. expected[2]))
    end)
  end
end)
