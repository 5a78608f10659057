-- What `data fetch` downloads, from local repositories.
local check = require "tests.support.check"
local files = require "starling.support.files"
local repository = require "tests.support.repository"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"

local JOB_SHOPS = "jobshop/instances/text/"
local CLASSIC = "2 2\n0 3 1 2\n1 4 0 3\n"
local UNWANTED = {
  "jobshop/instances/json/la01.json",
  JOB_SHOPS .. "Lawrence1984/notes.md",
  JOB_SHOPS .. "DacolTeppan2022/standard/tai_1000_1000_1.zip",
  "flexible-jobshop/instances/fajsp/Brandimarte1993/mk01.txt",
  "flexible-jobshop/instances/fjsp/HurinkJurischThole1994/sdata/abz5.txt",
}

local function mirror(settings, zipped_shop)
  local source, commit = repository(function(folder)
    local function put(path, text)
      files.make_folder((folder .. "/" .. path):match("^(.*)/"))
      files.write(folder .. "/" .. path, text)
    end
    put("LICENSE", "Ours\n")
    put(JOB_SHOPS .. "Lawrence1984/la01.txt", CLASSIC)
    put(JOB_SHOPS .. "Taillard1993/ta01js.txt", "# ta\n" .. CLASSIC)
    put(JOB_SHOPS .. "DacolTeppan2022/reentrant/inner.data",
      zipped_shop or "2 2\n0 3 0 2 -1 -1\n1 4 -1 -1\n")
    put("flexible-jobshop/instances/fajsp/BFFMOR2014/YFJS01.txt",
      "3 2 2\n0 2\n1 2\n1 0 3\n1 1 4\n1 0 5\n")
    for _, path in ipairs(UNWANTED) do
      put(path, path)
    end
    sandbox.shell("zip -qm dct-long-1.zip inner.data",
      {cwd = folder .. "/" .. JOB_SHOPS .. "DacolTeppan2022/reentrant"})
  end)
  for _, setting in ipairs(settings) do
    sandbox.shell("git config " .. setting, {cwd = source})
  end
  return {source = source, commit = commit}
end

-- Also returns the paths whose contents the mirror sent, and in how many packs.
local function fetch(from, root, arguments, env)
  local packs = sandbox.folder()
  local keeper = sandbox.file("keep.sh", ('"$@" | tee "$(mktemp -p %s)"\n'):format(packs))
  local settings = sandbox.file("gitconfig", "[uploadpack]\npackObjectsHook = sh " .. keeper)
  local outcome = sandbox.starling(
    tables.extend({"data", "fetch", "--source", from.source, "--commit", from.commit}, arguments),
    {env = tables.merge({STARLING_DATA = root, GIT_CONFIG_GLOBAL = settings}, env)})

  local received = sandbox.shell(("git init -q && for pack in %s/*; do git unpack-objects <$pack; "
    .. "done; git cat-file --batch-all-objects --batch-check"):format(packs),
    {cwd = sandbox.folder()}).out
  local sent = {}
  local listing = sandbox.shell("git ls-tree -r HEAD", {cwd = from.source}).out
  for object, path in listing:gmatch("(%x+)\t([^\n]+)") do
    sent[path] = received:find(object) and true or nil
  end
  return outcome, sent, #files.list(packs)
end

-- A PATH on which the shell script stands in for the program.
local function path_with(name, script)
  local path = sandbox.file(name, "#!/bin/sh\nPATH=${PATH#*:}\n" .. script .. "\n")
  sandbox.shell("chmod +x " .. sandbox.quote(path))
  return path:match("^(.*)/") .. ":" .. os.getenv("PATH")
end

local function assert_complete(outcome, root)
  assert.equal(0, outcome.status, outcome.err)
  assert.same({"dag", "fjsp", "jsp"}, files.list(root))
  assert.same({"LICENSE", "dct-long-1.txt", "la01.txt", "ta01.txt"}, files.list(root .. "/jsp"))
  assert.same({"LICENSE", "YFJS01.txt"}, files.list(root .. "/dag"))
end

describe("starling data fetch", function()
  local filtering
  setup(function() filtering = mirror {"uploadpack.allowFilter true"} end)

  it("downloads only the files that it keeps, which then have names", function()
    local root = sandbox.folder()
    local outcome, sent = fetch(filtering, root, {})
    assert_complete(outcome, root)
    assert.is_true(sent[JOB_SHOPS .. "Taillard1993/ta01js.txt"])
    for _, path in ipairs(UNWANTED) do
      assert.is_nil(sent[path], path)
    end
    assert.is_nil(outcome.err:find("all of the commit"))

    local said = sandbox.lua([[
      for _, name in ipairs {"jsp/ta01", "jsp/dct-long-1", "dag/YFJS01"} do
        print(st.solve(name, {evals = 200, seed = 1}).makespan)
      end
    ]], {env = {STARLING_DATA = root}})
    assert.equal("7\n5\n9\n", said.out, said.err)
  end)

  it("adds the sets that are missing, and leaves the others alone", function()
    local root = sandbox.folder()
    files.make_folder(root .. "/fjsp/kacem")
    local function advice(name)
      return sandbox.starling({"schedule", name}, {env = {STARLING_DATA = root}}).err
    end
    check.contains(advice("jsp/la01"), "Run 'starling data fetch jsp',")
    check.contains(advice("dag/YFJS01"), "Run 'starling data fetch dag',")
    check.contains(advice("fjsp/behnke/one"), "Run 'starling data fetch fjsp --force',")

    local outcome, sent = fetch(filtering, root, {})
    assert_complete(outcome, root)
    assert.same({"kacem"}, files.list(root .. "/fjsp"))
    assert.is_nil(sent["flexible-jobshop/instances/fjsp/BehnkeGeiger2012/one.txt"])
    check.contains(advice("jsp/la1"), "did you mean 'jsp/la01'")
  end)

  it("takes the whole commit, once, from a server without filters", function()
    local root = sandbox.folder()
    local outcome, sent, packs = fetch(mirror {}, root, {})
    assert_complete(outcome, root)
    assert.same({true, 1}, {sent[UNWANTED[1]], packs})
    check.contains(outcome.err, "all of the commit was downloaded")
  end)

  it("does the same where the server sends no single files, or git has no filters", function()
    local old_git = path_with("git", 'case "$*" in *--filter*) exit 129; esac; exec git "$@"')
    for _, env in ipairs {
      {GIT_CONFIG_COUNT = "1", GIT_CONFIG_KEY_0 = "protocol.version", GIT_CONFIG_VALUE_0 = "0"},
      {PATH = old_git},
    } do
      local root = sandbox.folder()
      local outcome = fetch(filtering, root, {}, env)
      assert_complete(outcome, root)
      check.contains(outcome.err, "all of the commit was downloaded")
    end
  end)

  it("leaves out with a warning what it cannot unzip", function()
    local no_libzip = sandbox.folder()
    files.write(no_libzip .. "/libzip.so.4", "no library")
    files.write(no_libzip .. "/libzip.so.5", "no library")

    for warning, case in pairs {
      ["lacks 1 zipped file, as it needs libzip"] = {filtering, {LD_LIBRARY_PATH = no_libzip}},
      ["dct-long-1.zip:1:"] = {mirror({}, "2 2\n")},
    } do
      local root = sandbox.folder()
      local outcome = fetch(case[1], root, {"jsp"}, case[2])
      check.contains(outcome.err, warning)
      assert.same({0, {"LICENSE", "la01.txt", "ta01.txt"}},
        {outcome.status, files.list(root .. "/jsp")})
    end
  end)

  it("shows a slow download on a terminal, and leaves nothing after Ctrl-C", function()
    local root = sandbox.folder()
    local stalled_git = path_with("git", [[
      case "$*" in *--progress*)
        printf 'Receiving objects:  25%% (1/4), 1.20 MiB | 2.30 MiB/s\r' >&2; exec sleep 60
      esac
      exec git "$@"]])
    local terminal <close> = sandbox.terminal(
      {"data", "fetch", "jsp", "--source", filtering.source, "--commit", filtering.commit},
      {STARLING_DATA = root, PATH = stalled_git})
    terminal:expect("25%%  downloading 1 of 4  1%.20 MiB")
    terminal:send("\3")
    check.contains(select(2, terminal:finish()), "130")
    assert.same({}, files.list(root))
  end)
end)
