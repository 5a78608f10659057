local st = require "starling"
local check = require "tests.support.check"
local checkpoints = require "tests.support.checkpoints"
local files = require "starling.support.files"
local forms = require "tests.support.forms"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local bowl, timeless = objectives.bowl, objectives.timeless
local BOX = {dim = 3, bounds = {-5, 5}}
local SOLVERS = tables.map(check.general_solvers(), function(class)
  return class.asynchronous and class.name or nil
end)

local function start(problem, options)
  return st.start(problem, tables.merge({asynchronous = true, seed = 1}, options))
end

-- Keeps `width` points out, and answers a random one at a time. Returns every point with its value.
local function drive(run, width, entry_of, open, most)
  local calls = {}
  open = open or {}
  while not run:done() and #calls ~= most do
    local points, tickets = run:ask(math.max(0, width - #open))
    for index, x in ipairs(points) do
      table.insert(open, {x = x, ticket = tickets[index]})
    end

    local call = table.remove(open, math.random(#open))
    call.f = entry_of(call.x)
    run:tell {[call.ticket] = call.f}
    table.insert(calls, call)
  end
  return calls
end

for _, solver in ipairs(SOLVERS) do
  describe("asynchronous " .. solver, function()
    it("spends an exact budget inside the bounds, whatever the order of the answers", function()
      check.property(8, function(draw, case)
        local bounds = draw.list(draw.integer(1, 9), function()
          local low = draw.number(-9, 9)
          return {low, low + draw.choice {0, 1e-9, 1, 30}}
        end)
        local evals = case == 1 and 1 or draw.integer(2, 400)
        local run = start({bounds = bounds}, {solver = solver, evals = evals, seed = case})
        local calls = drive(run, draw.choice {1, 3, 8, 150}, bowl)

        local tickets, least = tables.pluck(calls, "ticket"), math.huge
        table.sort(tickets)
        for index, call in ipairs(calls) do
          least = math.min(least, call.f)
          assert(tickets[index] == index)
          for d, pair in ipairs(bounds) do
            assert(call.x[d] >= pair[1] and call.x[d] <= pair[2])
          end
        end
        assert.same({evals, evals, least, least}, {#calls, run.evals, run.f, bowl(run.x)})
      end)
    end)

    it("converges among failures and constraints, with eight points out", function()
      math.randomseed(1)
      local run = start(BOX, {solver = solver, evals = 2500, workers = 8})
      drive(run, 8, function(x)
        return x[3] < -3 and 0 / 0 or {bowl(x), constraints = {1 - x[1]}}
      end)
      assert.is_true(run.feasible and run.failed > 0)
      assert.near(0.81, run.f, 0.02)
    end)

    it("evaluates start points first, and maximises f as it minimises -f", function()
      local function points(sign)
        math.randomseed(1)
        local run = start(tables.merge(BOX, {maximize = sign < 0}),
          {solver = solver, evals = 300, start = {{1, 2, 3}}})
        assert.same({{{1, 2, 3}}, {1}}, {run:ask(1)})
        run:tell {sign}
        return tables.pluck(drive(run, 4, function(x) return sign * bowl(x) end), "x")
      end
      assert.same(points(1), points(-1))
    end)

    it("resumes with its open tickets, as if it had never stopped", function()
      check.property(3, function(draw, case)
        local path, open = sandbox.file("run.ckpt"), {}
        local run = start(BOX, {solver = solver, evals = 400, workers = 5})
        drive(run, 5, bowl, open, draw.integer(1, 300))
        run:save(path)

        local resumed = st.resume(path, BOX)
        local points, tickets = resumed:ask(#open)
        assert.same({tables.pluck(open, "x"), tables.pluck(open, "ticket")}, {points, tickets})
        local results = tables.map({run, resumed}, function(going_on)
          math.randomseed(case)
          drive(going_on, 5, bowl, tables.extend({}, open))
          return timeless(going_on:result())
        end)
        assert.same(results[1], results[2])
      end)
    end)

    it("is alike in every form with one worker, and logs each evaluation with more", function()
      local scenario = {cliff = 3}
      local function observe(form, workers)
        local log = sandbox.file("log.csv")
        local run = forms.start(form, scenario, {solver = solver, evals = 150, seed = 1,
          asynchronous = true, log = log, workers = workers})
        return timeless(forms.finish(form, scenario, run)), files.read(log)
      end

      local expected = {observe(forms.plain, 1)}
      for _, form in ipairs(forms.others) do
        if form.name ~= "a batch objective" then
          assert.same(expected, {observe(form, 1)}, form.name)
        end
      end
      for _, form in ipairs {forms.plain, forms.slow[2]} do
        local result, log = observe(form, 3)
        assert.same({150, 151}, {result.evals, select(2, log:gsub("\n", ""))})
        assert.equal(result.f, forms.problem(forms.plain, scenario):evaluate(result.x))
      end
    end)
  end)
end

describe("an asynchronous run", function()
  it("finds a front, and a shop's schedule", function()
    local zdt1 = st.problem("zdt1", {dim = 5})
    for _, solver in ipairs {"auto", "nsga2", "nsga3"} do
      math.randomseed(1)
      local run = start(zdt1, {solver = solver, evals = 4000})
      drive(run, 6, function(x) return {zdt1:evaluate(x)} end)
      assert.is_true(st.indicators.igd(run.front, zdt1:front(100)) < 0.02)
    end

    local shop = st.problem("shops/joinery", {objectives = "flow_time"})
    assert.same({}, shop:check(start(shop, {evals = 300}):finish().schedule))
  end)

  it("follows an equality, and rounds whole numbers", function()
    math.randomseed(1)
    local run = start({variables = {{0, 2}, {0, 2}, {0, 9, type = "integer"}}, equalities = 1},
      {evals = 5000, workers = 4})
    drive(run, 4, function(x)
      return {x[1]^2 + x[2]^2 + math.abs(x[3] - 4), equalities = {x[1] + x[2] - 2}}
    end)
    assert.same({true, 4}, {run.feasible, run.x[3]})
    assert.near(2, run.f, 0.01)
  end)

  it("gives a free worker its next point while another is held up", function()
    local folder = sandbox.folder()
    local result = st.solve({bounds = {{0, 1}}, command = {"sh", "-c", [[
      read x; echo >> "$0/calls"
      [ $x != 0.375 ] || until [ $(wc -l < "$0/calls") -ge 30 ]; do sleep 0.01; done
      echo 2]], folder}}, {asynchronous = true, workers = 2, evals = 30, start = {{0.375}}})
    assert.same({30, 30}, {result.evals, #files.read(folder .. "/calls")})
  end)

  it("keeps its workers at work across steps and callbacks", function()
    local calls, iterations = sandbox.file("calls"), {}
    local run = start(objectives.problem {objective = function(x)
      local file <close> = io.open(calls, "a")
      file:write("x")
      return bowl(x)
    end}, {solver = {"pso", population = 5}, workers = 3, evals = 60, callback = function(run)
      table.insert(iterations, run.iterations)
    end})
    while not run:done() do
      run:step()
    end
    assert.same({60, 60, 11}, {run.evals, #files.read(calls), #iterations})
  end)

  it("evaluates the caller's open points itself, once it is stepped", function()
    local run = start(objectives.problem(), {evals = 10, workers = 2})
    local _, tickets = run:ask(10)
    assert.same({{}, {}}, {run:ask(1)})
    assert.equal(10, run:tell {[tickets[4]] = 99}:finish().evals)
  end)

  it("takes the answers that come after its end, and those from before a checkpoint", function()
    for _, build in ipairs {"same", "another"} do
      local path = sandbox.file("run.ckpt")
      local run = start(BOX, {target = 1, checkpoint = path, checkpoint_every = 0})
      local points = run:ask(3)
      run:tell {[2] = 5}
      checkpoints.rewrite(path, function(saved)
        if build == "another" then saved.private = {build = build} end
      end)

      local resumed = st.resume(path, BOX):tell {[3] = 0.5}
      resumed:tell {[1] = 0.25}
      assert.same({3, 0.25, points[1], "target"},
        {resumed.evals, resumed.f, resumed.x, resumed.stop})
    end
  end)

  it("can follow one that was not, and the other way round", function()
    for _, first in ipairs {false, true} do
      local path = sandbox.file("run.ckpt")
      local run = start(objectives.problem(), {asynchronous = first, evals = 1500}):step(3)
      run:ask()
      run:save(path)
      local resumed = st.resume(path, objectives.problem(), {asynchronous = not first})
      assert.is_true(resumed:finish().f < 1e-9 and resumed.evals == 1500)
    end
  end)

  it("stops at max_failures, keeps the values of that tell, and asks its failures again", function()
    local run = start(BOX, {max_failures = 2})
    local points = run:ask(5)
    check.fails(function() run:tell {0 / 0, 0 / 0, 7, 0 / 0} end, "2 evaluations in a row failed")
    assert.same({{points[4]}, {4}}, {run:ask(1)})
    assert.same({3, 7}, {run.evals, run.f})
  end)

  it("works with the solvers that the manual names", function()
    for _, name in ipairs {"auto", "pso", "spso2011", "qpso", "de", "lshade", "cmaes", "nsga2",
      "nsga3"} do
      assert.truthy(tables.position(SOLVERS, name), name)
    end
  end)

  it("is refused by name wherever it cannot work", function()
    local function refused(problem, options, ...)
      check.fails(function() start(problem, options) end, "'asynchronous'", ...)
    end
    for _, class in ipairs(check.general_solvers()) do
      if not tables.position(SOLVERS, class.name) then
        refused(BOX, {solver = class.name}, class.name, "lshade")
      end
    end
    refused("shops/joinery", {}, "memetic")
    refused(objectives.problem {batch = true}, {}, "'batch'")
    check.fails(function() st.start(BOX):set {asynchronous = true} end, "cannot change")
    check.fails(function() st.start(BOX):ask(2) end, "asynchronous = true")
  end)

  it("refuses a ticket that is not open, and takes nothing else of that tell", function()
    local run = start(BOX)
    run:ask(2)
    run:tell {[2] = 1}
    for _, wrong in ipairs {2, 3, "1", 1.5} do
      check.fails(function() run:tell {[1] = 0, [wrong] = 0} end, "is no open ticket")
    end
    assert.same({1, 1}, {run.evals, run.f})
  end)

  it("makes no points past a limit while it waits for a start point", function()
    local run = start(BOX, {solver = {"pso", population = 4}, iterations = 2, start = {{1, 1, 1}}})
    local _, kept = run:ask(1)
    for _ = 1, 40 do
      local points, tickets = run:ask(1)
      if points[1] then run:tell {[tickets[1]] = bowl(points[1])} end
    end
    assert.same({2, false}, {run.iterations, run:done()})
    assert.equal("iterations", run:tell {[kept[1]] = 3}.stop)
  end)

  it("has counted and logged its last answer when the time is up", function()
    local path = sandbox.file("log.csv")
    local run = start(objectives.problem {}, {time = 0.02, log = path})
    local result = run:finish()
    local _, lines = files.read(path):gsub("\n", "")
    assert.same({result.evals, result.evals + 1}, {run.evals, lines})
  end)

  it("raises a worker's error when it is stepped, while an earlier point is slow", function()
    local run = start({bounds = {{0, 1}}, objective = function(x)
      if x[1] == 0.25 then os.execute("sleep 0.3") end
      return x[1] == 0.5 and error("no such design") or x[1]
    end}, {solver = {"pso", population = 2}, workers = 3, start = {{0.25}, {0.5}}})
    check.fails(function() run:step():step():step() end, "no such design")
  end)

  it("knows its noisy objective again, in other code", function()
    local function noisy(x) return bowl(x) + math.random() end
    local path = sandbox.file("run.ckpt")
    local run = start(tables.merge(BOX, {objective = noisy}))
    run:ask(2)
    run:tell {[2] = 1e9}
    run:set {evals = 2}:finish()
    run:save(path)

    local same = tables.merge(BOX, {objective = function(x) return (noisy(x)) end})
    assert.equal(run.f, st.resume(path, same).f)
  end)

  it("leaves the caller its tickets when a point is injected after a resume", function()
    local path, problem = sandbox.file("run.ckpt"), objectives.problem {dim = 3}
    local run = start(problem)
    run:ask(2)
    run:save(path)
    assert.equal(2, st.resume(path, problem):inject({{0, 0, 0}}):tell {1, 2}.evals)
  end)

  it("gives a log that is a pipe one heading", function()
    local output = io.popen(sandbox.quote(sandbox.executable) .. [[ -e 'local run = st.start(
      {dim = 1, bounds = {0, 1}}, {asynchronous = true, log = "/dev/stdout"})
      for ticket = 1, 3 do run:ask(1); run:tell {[ticket] = 0} end']])
    assert.equal(1, select(2, output:read("a"):gsub("evaluation,", "")))
    output:close()
  end)
end)
