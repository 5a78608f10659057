-- Public sets of planning data, each as it is or through a script in plants/.
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

local reference = os.getenv("STARLING_REFERENCE")
local is_present = reference and files.exists(reference .. "/plants/INDEX.csv")
local it_with_data = check.given(is_present, "STARLING_REFERENCE", it, pending)

local SETS = {
  {"moulding", "500 jobs, 49 machines, 500 operations", "Moulds"},
  {"shopfloor", "20 jobs, 6 machines, 54 operations", "Priorities"},
  {"printing", "50 jobs, 8 machines, 222 operations", "impossible"},
  {"expansion", "4 jobs, 5 machines, 9 operations", "employees"},
  {"wirebond", "100 jobs, 10 machines, 100 operations", "queue-time"},
  {"subdivisions", "3 jobs, 5 machines, 13 operations", file = "jobs_small.csv",
    flag = "--column=machine=Subdivision"},
  {"two_matrices", "10 jobs, 10 machines, 100 operations", "Priorities"},
  {"flowshop", "9 jobs, 5 machines, 45 operations"},
  {"fab", "10 jobs, 8 machines, 35 operations", "queue-time"},
}

describe("the real set", function()
  for _, set in ipairs(SETS) do
    it_with_data(set[1] .. " is planned whole, and its plan is valid", function()
      local shop = set.file and ("%s/plants/%s/%s"):format(reference, set[1], set.file)
        or ("tests/shop/plants/%s.lua"):format(set[1])
      local plan, options = sandbox.file("plan.csv"), {env = {STARLING_REFERENCE = reference}}

      local planned = sandbox.starling({"schedule", shop, "--evals", "20", "--out", plan, set.flag},
        options)
      check.contains(planned.out .. planned.err, table.unpack(set, 2))
      check.contains(sandbox.starling({"check", shop, plan, set.flag}, options).out, "is valid")
      assert.is_true(select(2, files.read(shop):gsub("\n", "")) <= 40)
    end)
  end
end)
