-- Constraints by name, and what a result says of them.
local st = require "starling"
local check = require "tests.support.check"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local bowl, problem = objectives.bowl, objectives.problem

local function limits(x) return {width = 1 - x[1], height = x[2] - 4} end

local function solve(fields, options)
  return st.solve(problem(fields), tables.merge({evals = 3000, seed = 1}, options))
end

describe("named constraints", function()
  local ways = {
    ["a function"] = {{constraints = limits}},
    ["a compiled function"] = {{constraints = limits, compile = true}},
    ["a function in workers"] = {{constraints = limits}, {workers = 2, evals = 1500}},
    ["a batch"] = {{constraints = limits, batch = true,
      objective = function(points) return tables.map(points, bowl) end}},
    ["the objective's list"] = {{constraints = {"height", "width"},
      objective = function(x) return bowl(x), {x[2] - 4, 1 - x[1]} end}},
    ["the objective's table"] = {{constraints = {"height", "width"},
      objective = function(x) return bowl(x), limits(x) end}},
  }

  for _, name in ipairs(tables.keys(ways)) do
    it("from " .. name .. " are reported with their values at x", function()
      local result = solve(table.unpack(ways[name]))
      assert.same({{"width"}, {}}, {result.active, result.broken})
      assert.same({{name = "height", value = result.x[2] - 4, status = "slack"},
        {name = "width", value = 1 - result.x[1], status = "active"}}, result.constraints)
      check.contains(result, "active", "width")
    end)
  end

  it("can be told, and survive a resume", function()
    local subject, path = {dim = 3, bounds = {-5, 5}, constraints = {"width", "height"}},
      sandbox.folder() .. "/named.ckpt"
    local run = st.start(subject, {evals = 1500, seed = 1})
    while not run:done() do
      run:tell(tables.map(run:ask(), function(x) return {bowl(x), constraints = limits(x)} end))
    end
    run:save(path)
    assert.same({"width"}, st.resume(path, subject):result().active)
  end)

  it("may have the name n, which is no count of a list", function()
    local result = solve {constraints = function(x) return {n = -1, width = 1 - x[1]} end}
    assert.same({"n", "width"}, tables.pluck(result.constraints, "name"))
    assert.is_true(result.x[1] >= 1)
    check.fails(function() solve {constraints = function() return {5, n = -1} end} end, "holes")
  end)

  it("are refused if their names change, or were never declared", function()
    check.fails(function()
      solve {constraints = function(x) return x[1] > 0 and {a = 0} or {b = 0} end}
    end, "the same names each time")
    check.fails(function()
      solve {constraints = 1, objective = function() return 0, {a = 0} end}
    end, "declare those names")
    check.fails(function() solve {constraints = {"a", "a"}} end, "a list of different names")
  end)
end)

describe("a result", function()
  it("numbers the constraints that have no names, and says which are broken", function()
    local result = solve {constraints = function(x) return {-1, 6 - x[1]} end,
      equalities = function(x) return {x[2]^2 + 1} end}
    assert.same({"constraint 2", "equality 1"}, result.broken)
    check.contains(result, "broken", "constraint 2 and equality 1")
  end)

  it("still comes when the number of constraints varies", function()
    local result = solve {constraints = function(x) return x[1] > 1 and {-1} or {1 - x[1], -1} end}
    check.close(0.81, result.f, 1e-4)
  end)
end)
