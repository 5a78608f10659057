local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local objectives = require "tests.support.objectives"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local function shell(script, fields)
  return tables.merge({command = {"sh", "-c", script}, bounds = {{0, 1}}}, fields)
end

describe("a command", function()
  it("gets every digit of a point and its own arguments untouched, and is read by its last line",
    function()
    local problem = st.problem {
      command = {
        "sh",
        "-c",
        'read x metal; [ "$0 $metal" = \'$(a) "b" tin\' ] && printf "log 1\\n$x\\r\\n\\n"',
        '$(a) "b"',
      },
      variables = {{name = "x", 0, 1}, {name = "metal", choices = {"tin"}}},
    }
    assert.equal(1 / 3, problem:evaluate({1 / 3, "tin"}))
    assert.same({150, -math.huge},
      {st.problem(shell("seq 50000; echo 1.5D+02, -inf", {objectives = 2})):evaluate({0})})
  end)

  for _, workers in ipairs {1, 2} do
    it(("that crashes, hangs or garbles fails that evaluation with a reason, on %d workers")
      :format(workers), function()
      local script =
        "read x; case $x in 0.1) echo oops >&2; exit 3;; 0.2) kill -SEGV $$;; 0.3) echo 1,5;; 0.4) "
        .. ";; 0.5) sleep 60;; *) echo $x;; esac"
      local result = st.solve(shell(script, {timeout = 1}),
        {evals = 6, workers = workers, start = {{0.1}, {0.2}, {0.3}, {0.4}, {0.5}, {0.6}}})
      assert.same({0.6, 5}, {result.f, result.failed})
      assert.same({"exit status 3: oops", "no answer within 1 s", "no output",
        "signal 11 (Segmentation fault)", 'the last line, "1,5", is not 1 number'},
        tables.pluck(result.failures, "reason"))
    end)
  end

  it("that never works, or is not there, is an error that says why", function()
    check.fails(function() st.solve(shell("echo no licence >&2; false"), {evals = 3}) end,
      "no point could be evaluated", "no licence")
    check.fails(function() st.solve({command = {"./no such program"}, bounds = {{0, 1}}}) end,
      'cannot run "./no such program"', "No such file")
    check.fails(function()
      st.problem({command = "sim.sh", bounds = {{0, 1}}})
    end, "'command' must be a table")
  end)

  it("leaves nothing running after an answer, a timeout, Ctrl-C or kill -9", function()
    local path = sandbox.file("pid")
    local start = ("(setsid sleep 60 & echo $! > %s); "):format(sandbox.quote(path)) -- a daemon
    st.solve(shell(start .. "echo 1"), {evals = 1})
    assert.is_true(sandbox.ends(tonumber(files.read(path))))
    assert.is_false(pcall(st.solve, shell(start .. "sleep 60", {timeout = 0.5}), {evals = 1}))
    assert.is_true(sandbox.ends(tonumber(files.read(path))))
    for _, signal in ipairs {"INT", "KILL"} do
      os.remove(path)
      local child <close> = sandbox.dialogue {
        "-e",
        ("st.solve({command = {'sh', '-c', %q}, bounds = {{0, 1}}}, {workers = 2, evals = 1})")
          :format(start .. "sleep 60"),
      }
      sandbox.await(function() return files.exists(path) and tonumber(files.read(path)) end)
      child:signal(signal)
      assert.is_true(sandbox.ends(tonumber(files.read(path))))
    end
  end)

  it("is a failure, and ends, if what watches over it is killed", function()
    local path = sandbox.file("pid")
    check.fails(function()
      st.solve(shell(("echo $$ > %s; echo 1; kill -9 $PPID; sleep 60"):format(sandbox.quote(path))),
        {evals = 1})
    end, "signal 9")
    assert.is_true(sandbox.ends(tonumber(files.read(path))))
  end)
end)

describe("a run that checkpoints itself", function()
  it("survives kill -9, and ends as an unbroken one", function()
    local folder = sandbox.folder()
    files.write(folder .. "/slow.lua", [[
      local left
      return {dim = 3, bounds = {-5, 5}, objective = function(x)
        left = (left or tonumber(os.getenv("FUSE"))) - 1
        if left == 5 then os.execute("sleep 0.15") elseif left == 0 then os.execute(
          "kill -9 $PPID") end
        return x[1]^2 + x[2]^2 + math.random()
      end}]])
    local function solve(fuse, ...)
      return sandbox.starling({"solve", "slow.lua", "--evals", "2000", "--seed", "1", "--json",
        ...}, {cwd = folder, env = {FUSE = fuse}})
    end
    local function saving(fuse)
      return solve(fuse, "--checkpoint", "run.ckpt", "--checkpoint-every", "0")
    end
    assert.same({"", ""}, {saving(900).out, saving(900).out})
    local decode = require("dkjson").decode
    assert.same(objectives.timeless(decode(solve(-1).out)),
      objectives.timeless(decode(saving(900).out)))
  end)

  it("says at once if it cannot, and never continues another run", function()
    check.fails(function()
      st.start("sphere", {checkpoint = sandbox.folder() .. "/none/run.ckpt"})
    end, "cannot write")
    local path = sandbox.file("run.ckpt")
    st.solve("sphere", {checkpoint = path, evals = 50, seed = 1})
    check.fails(function()
      st.solve("sphere", {checkpoint = path, seed = 2})
    end, path, "'seed' cannot change")
    check.fails(function() st.solve("step", {checkpoint = path}) end, "another problem")
  end)
end)
