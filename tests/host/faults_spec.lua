-- Faults that need no root. tests/integration has real full disks and read-only folders.
local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local writers = require "tests.support.writers"

local folder

local function shell(command)
  return sandbox.shell(command, {cwd = folder, env = {STARLING = sandbox.executable}})
end

describe("a fault", function()
  setup(function() folder = writers.folder() end)

  it("in writing a file is an error that names it, and loses nothing", function()
    writers.all_refuse(folder, {"File too large"}, function(command)
      -- The limit would stop the message too, so that goes through a pipe.
      return shell(('said=$(ulimit -f 0; %s 2>&1); ended=$?; echo "$said" >&2; exit $ended')
        :format(command))
    end)
  end)

  it("of naming the results as the output is refused", function()
    local path = folder .. "/e.db"
    check.fails(function() st.open(path):report(path) end, "is the results file")
    check.fails(function() st.open(path):export("csv", path) end, "is the results file")
  end)

  it("in writing a schedule has it printed instead", function()
    local outcome = shell('ln -s /dev/full full.csv; "$STARLING" schedule shops/bakery --evals 50 '
      .. "--out full.csv; echo status $?; rm full.csv")
    check.contains(outcome.out, "start  finish", "status 1")
    check.contains(outcome.err, "cannot write full.csv: No space left")
  end)

  it("in standard output fails every command that prints", function()
    for _, arguments in ipairs {
      "solve sphere --evals 50", "schedule shops/bakery --evals 50 --out s.csv",
      "check shops/bakery s.csv", "run e.lua", "merge all.db e.db", "report e.db",
      "export e.db --json", "list", "help", "data path", "-v", "-e 'print(1)'", "-i",
      "-e 'print(1) os.exit(0)'",
    } do
      local outcome = shell('"$STARLING" ' .. arguments .. " > /dev/full")
      check.contains(outcome.err, "cannot write to standard output")
      assert.equal(1, outcome.status, arguments)
    end
    assert.equal(1, shell('"$STARLING" run e.lua >&-').status)
  end)

  it("of a closed pipe ends a command quietly, after it has written its files", function()
    -- The only reader has gone before the command starts.
    local closed = 'rm -f pipe; mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; rm pipe; '
      .. 'env --default-signal=PIPE "$STARLING" %s >&4; exit $?'
    for _, arguments in ipairs {"schedule shops/bakery --evals 50 --out piped.csv",
      "run e.lua --store piped.db 2>/dev/null", "export e.db --json"} do
      assert.same({status = 141, out = "", err = ""}, shell(closed:format(arguments)))
    end
    assert.equal(0, shell('"$STARLING" check shops/bakery piped.csv').status)
    assert.equal(30, #st.open(folder .. "/piped.db"):runs())
  end)

  it("of closed streams or an ignored SIGCHLD does not mislead a command's run", function()
    files.write(folder .. "/p.lua", [[io.stderr:write(require("starling").solve({bounds = {{0, 1}},
      command = {"sh", "-c", "read x; echo $x; test $x = 0.5"},
      constraints = function() print("noise") return {} end,
    }, {evals = 2, start = {{0.25}, {0.5}}, workers = tonumber(...)}).f, "\n")]])
    for workers = 1, 2 do
      local outcome = shell('exec env --ignore-signal=CHLD "$STARLING" p.lua <&- >&- ' .. workers)
      check.contains(outcome.err, "0.5\n")
    end
  end)
end)

describe("a file", function()
  it("is refused if it is endless or above 256 MB, unless its reader expects more", function()
    local path = sandbox.file("large", "")
    sandbox.shell("truncate -s 257M " .. sandbox.quote(path))
    check.fails(function() files.read(path) end, path, "limit of 256 MB")
    check.fails(function() files.read("/dev/zero", math.maxinteger) end, "limit of 256 MB")
    check.fails(function() files.read(path, 1 << 20) end, "limit of 1 MB")
  end)

  it("may have the longest name, but none that the system would cut short", function()
    local path = sandbox.file(("n"):rep(255), "kept")
    check.fails(function() files.write(path .. "\0.svg", "") end, "cannot write")
    assert.equal("kept", files.read(path))
  end)

  it("behind standard output is added to, not replaced", function()
    assert.equal("1\n2\n3\n", sandbox.lua(
      "print(1) require('starling.support.files').write('/dev/stdout', '2\\n') print(3)").out)
  end)
end)
