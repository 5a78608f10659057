-- Real full disks, each in a mount namespace of its own, and a user who is not root.
local st = require "starling"
local check = require "tests.support.check"
local experiments = require "tests.support.experiments"
local files = require "starling.support.files"
local repository = require "tests.support.repository"
local sandbox = require "tests.support.sandbox"
local writers = require "tests.support.writers"

local STARLING = sandbox.quote(sandbox.executable)

-- The folder moves to a disk with so many kilobytes free, and back after the command.
local CRAMPED = [[
  set -e; home=$PWD; mount -t tmpfs -o size=4m none "$DISK"; cp -a . "$DISK"; cd "$DISK"
  head -c "$FREE"k /dev/zero > room; cat /dev/zero > filler 2>/dev/null || rm room
  sh -c "$COMMAND" || ended=$?
  rm -f filler; find "$home" -mindepth 1 -delete; cp -a . "$home"; exit $ended]]

local function cramped(folder, free, command, input)
  return sandbox.shell("unshare --mount sh -c " .. sandbox.quote(CRAMPED),
    {cwd = folder, input = input, env = {DISK = sandbox.folder(), FREE = free, COMMAND = command}})
end

describe("a full disk", function()
  local it = check.given(cramped(sandbox.folder(), 0, "true").status == 0, "a mount", it, pending)

  it("is an error from every writer, and loses nothing", function()
    local folder = writers.folder()
    writers.all_refuse(folder, {"No space left", "disk is full"}, function(command)
      return cramped(folder, 0, command)
    end)
  end)

  it("in the middle of an experiment or a merge leaves what the same command completes", function()
    local starling, folder = experiments.project()
    for shard = 1, 2 do
      starling("run", "e.lua", "--shard", shard .. "/2")
    end
    starling("run", "e.lua")
    local expected = experiments.exported(starling, "e.db")
    for _, arguments in ipairs {" run e.lua --store new.db", " merge new.db e.shard-*.db"} do
      local failures = 0
      for free = 4, 124, 12 do
        os.remove(folder .. "/new.db")
        local outcome = cramped(folder, free, STARLING .. arguments)
        if outcome.status ~= 0 then
          check.contains(outcome.err, "new.db: database or disk is full")
          failures = failures + 1
        end
        assert.equal(0, sandbox.shell(STARLING .. arguments, {cwd = folder}).status)
        assert.equal(expected, experiments.exported(starling, "new.db"))
      end
      assert.is_true(failures > 5)
    end
  end)

  it("in the middle of a run costs one warning, and not its result or checkpoint", function()
    local folder = sandbox.folder()
    files.write(folder .. "/p.lua", [[return {bounds = {{0, 1}}, objective = function(x)
      if x[1] < 0.01 then os.execute("cat /dev/zero >> filler 2>/dev/null") end
      return x[1]
    end}]])
    local solve = STARLING .. " solve p.lua --solver pso --evals 200 --seed 1 --checkpoint run.ckpt"
    local outcome = cramped(folder, 100, solve .. " --checkpoint-every 0")
    assert.equal("starling: warning: cannot write run.ckpt: No space left on device; "
      .. "the checkpoint stays as it was\n", outcome.err)
    local again = cramped(folder, 100, "ln -sf /dev/full filler; " .. solve)
    assert.same({0, 0, ""}, {outcome.status, again.status, again.err})
    assert.equal(assert(outcome.out:match("  f .-\n")), again.out:match("  f .-\n"))
  end)

  it("in the middle of a report keeps the old one", function()
    local folder = writers.folder()
    local before = writers.contents(folder)
    check.contains(cramped(folder, 8, STARLING .. " report e.db -o old.html").err, "No space left")
    assert.same(before, writers.contents(folder))
  end)

  it("fails a fetch or a submission, and leaves nothing", function()
    local folder, source = writers.folder(), repository(function(_, shops)
      files.write(shops .. "BehnkeGeiger2012/large.txt", "1 1\n1 1 1 7\n#" .. ("1 "):rep(200000))
    end)
    local before = writers.contents(folder)
    for _, free in ipairs {0, 16, 200} do
      local outcome = cramped(folder, free, ("STARLING_DATA=data %s data fetch fjsp --commit HEAD "
        .. "--source %s"):format(STARLING, sandbox.quote(source)))
      check.contains(outcome.err, "starling: cannot")
      assert.same({1, before}, {outcome.status, writers.contents(folder)})
    end
    assert.same({1, before},
      {cramped(folder, 0, STARLING .. " run e.lua --slurm 2").status, writers.contents(folder)})
  end)

  it("costs the prompt one warning, and none of its older history", function()
    local folder = sandbox.folder()
    files.make_folder(folder .. "/starling")
    files.write(folder .. "/starling/history", ("1"):rep(4090) .. "\n")
    local prompt = "XDG_STATE_HOME=$PWD script -qec " .. sandbox.quote(STARLING) .. " /dev/null"
    local said = cramped(folder, 0, prompt, "6 * 7 + 0\nos.exit(0)\n").out
    check.contains(said, "42")
    assert.equal(1, select(2, said:gsub("history is not being saved[^\n]*No space left", "")))
    cramped(folder, 8, prompt, "os.exit(0)\n")
    assert.equal(("1"):rep(4090) .. "\n6 * 7\nos.exit(0)\n",
      files.read(folder .. "/starling/history"))
  end)
end)

describe("for a user who is not root", function()
  local NOBODY = "setpriv --reuid=65534 --regid=65534 --clear-groups "
  local it = check.given(sandbox.shell(NOBODY .. "true").status == 0, "root", it, pending)

  -- The build may lie where that user cannot go, so it is run from a descriptor.
  local function as_nobody(folder, command)
    return sandbox.shell(("%s/proc/self/fd/3%s 3<%s"):format(NOBODY, command:sub(#STARLING + 1),
      STARLING), {cwd = folder})
  end

  it("a read-only folder is an error from every writer, and can still be read", function()
    local folder = writers.folder()
    sandbox.shell("chmod a+w *", {cwd = folder})
    writers.all_refuse(folder, {"Permission denied", "folder is read%-only"}, function(command)
      return as_nobody(folder, command)
    end)
    sandbox.shell("chmod a-w *", {cwd = folder})
    assert.equal(st.open(folder .. "/e.db"):export("csv"),
      as_nobody(folder, STARLING .. " export e.db --csv").out)
  end)

  it("a read-only file is kept, and refused before the search", function()
    local folder = writers.folder()
    sandbox.shell("chmod a+w .", {cwd = folder})
    assert.same({status = 1, out = "", err = "starling: cannot write old.csv: Permission denied\n"},
      as_nobody(folder, STARLING .. " schedule shops/bakery --time 1000 --out old.csv"))
    assert.equal("old", files.read(folder .. "/old.csv"))
  end)
end)
