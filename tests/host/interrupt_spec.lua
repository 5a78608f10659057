local check = require "tests.support.check"
local sandbox = require "tests.support.sandbox"

local function script(source)
  return sandbox.dialogue {"-e", "function say(...) print(...) io.stdout:flush() end", "-e", source}
end

describe("Ctrl-C", function()
  it("ends a native run with its best point, and the script with status 130", function()
    local child <close> = script [[
      local r = st.solve("rastrigin", {evals = 1e15, callback = function(run)
        say("ready") run:set {callback = false}
      end})
      print(r.stop, st.problem("rastrigin"):evaluate(r.x) == r.f,
        st.solve("sphere", {evals = 5}).stop)]]
    child:expect("ready\n")
    child:signal("INT")
    assert.same({"interrupted\ttrue\tevals\n", "exit status 130"}, {child:finish()})
  end)

  it("gets out of an objective that hangs inside pcall and a coroutine", function()
    local child <close> = script [[
      local calls = 0
      local r = st.solve {dim = 1, bounds = {0, 1}, objective = function()
        calls = calls + 1
        while calls > 5 do
          pcall(coroutine.wrap(function()
            say("ready") while true do pcall(function() while true do end end) end
          end))
        end
        return calls
      end}
      print(r.stop, r.evals, r.f)]]
    child:expect("ready\n")
    child:signal("INT")
    assert.equal("interrupted\t5\t1.0\n", (child:finish()))
  end)

  it("is noticed while the objective waits in os.execute", function()
    local child <close> = script [[
      local calls = 0
      local r = st.solve {dim = 1, bounds = {0, 1}, objective = function()
        calls = calls + 1
        return os.execute(calls == 3 and "kill -INT $PPID" or "true") and -calls
      end}
      print(r.stop, r.f)]]
    assert.same({"interrupted\t-2.0\n", "exit status 130"}, {child:finish()})
  end)

  it("ends the process the second time, and keeps what was printed", function()
    local child <close> = script [[
      st.solve("sphere", {evals = 1e15, callback = function(run)
        say("ready") run:set {callback = false}
      end})
      io.stdout:write("kept")
      io.stderr:write("again\n")
      while true do pcall(st.solve, "sphere") end]]
    child:expect("ready\n")
    child:signal("INT")
    child:expect("again\n")
    child:signal("INT")
    assert.same({"kept", "exit status 130"}, {child:finish()})
  end)

  it("leaves no worker behind", function()
    local child <close> = script [[
      pcall(st.solve, {dim = 1, bounds = {0, 1}, objective = function()
        say("worker " .. io.open("/proc/self/stat"):read("n") .. ".")
        while true do end
      end}, {workers = 2})
      say("ended")
      io.read()]]
    local workers = {
      tonumber(child:expect("worker (%d+)%.")),
      tonumber((child:expect("worker (%d+)%."))),
    }
    child:signal("INT")
    child:expect("ended")
    assert.same({false, false}, {sandbox.is_running(workers[1]), sandbox.is_running(workers[2])})
  end)

  it("prints the best so far on a terminal, after a progress line", function()
    local terminal <close> = sandbox.terminal {"solve", "rastrigin", "--evals", "1e15"}
    terminal:expect("0%%  best [%d.e+-]+, [%d,]+ evals")
    terminal:send("\3")
    local output, ending = terminal:finish()
    check.contains(output, "interrupted (Ctrl-C)")
    assert.equal("exit status 130", ending)
  end)
end)
