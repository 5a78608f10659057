local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

local function problem(objective) return {bounds = {{0, 1}}, objective = objective} end

describe("a worker", function()
  it("that is killed ends the run with an error, and its checkpoint goes on", function()
    local path, fuse = sandbox.file("run.ckpt"), sandbox.file("fuse", "")
    local risky = problem(function(x)
      if x[1] < 0.01 and os.remove(fuse) then os.execute("kill -9 $PPID") end
      return x[1]
    end)
    local options = {solver = "pso", evals = 400, seed = 1, workers = 2, checkpoint = path}
    check.fails(function() st.solve(risky, options) end, "the worker died: signal 9")
    assert.is_true(st.resume(path, risky).evals > 0)
    assert.same(st.solve(risky, {solver = "pso", evals = 400, seed = 1}).history,
      st.solve(risky, options).history)
  end)

  for _, call in ipairs {
    "st.solve(problem, {workers = 2, evals = 1})",
    "st.experiment {problems = {problem}, runs = 1}",
  } do
    it("takes its objective's programs along when its parent ends in " .. call, function()
      for _, signal in ipairs {"INT", "TERM", "KILL"} do
        local child <close> = sandbox.dialogue {"-e", [[problem = {bounds = {{0, 1}},
          objective = function() os.execute("sleep 60 & echo $PPID $! started; wait") end}]],
          "-e", call}
        local worker, sleeper = child:expect("(%d+) (%d+) started")
        child:signal(signal)
        assert.same({true, true}, {sandbox.ends(worker), sandbox.ends(sleeper)}, signal)
      end
    end)
  end

  it("that has done its work lets its programs finish", function()
    local path, log = sandbox.file("log"), nil
    st.solve(problem(function()
      log = log or io.popen(("(cat; echo end) > %s"):format(sandbox.quote(path)), "w")
      return log:write("point\n") and 1
    end), {workers = 2, evals = 1})
    assert.is_true(sandbox.await(function()
      return files.exists(path) and files.read(path) == "point\nend\n"
    end))
  end)
end)
