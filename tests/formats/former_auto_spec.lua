-- Checkpoints from when `auto` searched most shops with a hybrid of general solvers.
local st = require "starling"
local checkpoints = require "tests.support.checkpoints"
local files = require "starling.support.files"
local samples = require "tests.formats.samples"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local EXPECTED = {
  tardiness = {evals = 1726, f = 10},
  several = {evals = 48, points = 1},
  own = {evals = 1562, f = 19},
  part = {evals = 56, f = 28},
  makespan_part = {evals = 1698, f = 12},
}

for version = 1, 2 do
  describe("a checkpoint of format " .. version .. " with auto on a shop", function()
    for _, name in ipairs(tables.keys(EXPECTED)) do
      it("opens whole and goes on: " .. name, function()
        local kept = ("tests/formats/%d/shop_%s.ckpt"):format(version, name)
        local path = sandbox.file("run.ckpt", files.read(kept))
        local sample = samples.former_auto
        local shop = st.problem({jobs = sample.jobs}, sample.runs[name].problem)
        local run = st.resume(path, shop)
        assert.same(EXPECTED[name],
          {evals = run.evals, f = run.f, points = run.front and #run.front})
        if run.f then assert.same(checkpoints.contents(path).best, run.x) end

        local before, after = run:result(), run:finish()
        local first, last = (before.front or {before})[1], (after.front or {after})[1]
        assert.is_true(after.evals == 5000 or after.stop == "optimal")
        assert.same({}, shop:check(last.schedule))
        assert.same(after.front and last.f or {last.f}, {shop:evaluate(last.x)})
        assert.is_true(shop:evaluate(last.x) <= shop:evaluate(first.x))
      end)
    end
  end)
end
