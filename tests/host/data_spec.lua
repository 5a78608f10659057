local check = require "tests.support.check"
local data = require "starling.data"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

local SHOPS = "/flexible-jobshop/instances/fjsp/"

-- A local repository with the official layout and data of our own.
local function repository(change)
  local folder = sandbox.folder() .. "/it's here"
  for _, family in ipairs(data.shop_families) do
    files.make_folder(folder .. SHOPS .. family.origin)
    files.write(folder .. SHOPS .. family.origin .. "/one.txt", "1 1\r\n1 1 1 7\r\n")
  end
  if change then change(folder) end
  local made = sandbox.shell(
    "git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm data && "
    .. "git rev-parse HEAD", {cwd = folder})
  return folder, made.out:match("%x+")
end

local function fetch(root, set, source, commit, ...)
  return sandbox.starling({"data", "fetch", set, "--source", source, "--commit", commit, ...},
    {env = {STARLING_DATA = root}})
end

describe("starling data", function()
  it("says where the data is kept", function()
    assert.equal("/a\n",
      sandbox.starling({"data", "path"}, {env = {STARLING_DATA = "/a", XDG_DATA_HOME = "/b"}}).out)
    assert.equal("/b/starling\n",
      sandbox.starling({"data", "path"}, {env = {XDG_DATA_HOME = "/b"}}).out)
  end)

  it("fetches shops, which then have names", function()
    local root = sandbox.folder() .. "/new"
    assert.equal(0, fetch(root, "fjsp", repository()).status)
    assert.same({"fjsp"}, files.list(root))
    check.contains(sandbox.starling({"schedule", "fjsp/hurink_rdata/one"},
      {env = {STARLING_DATA = root}}).out, "makespan  7")
  end)

  it("fetches CEC2013", function()
    local root = sandbox.folder()
    assert.equal(0, fetch(root, "cec2013", repository(function(folder)
      folder = folder .. "/cec2013single/cec2013_data"
      files.make_folder(folder)
      files.write(folder .. "/shift_data.txt", ("1 "):rep(1000))
      for _, dim in ipairs(require("starling.data.cec2013").dims) do
        files.write(("%s/M_D%d.txt"):format(folder, dim), ("0 "):rep(10 * dim * dim))
      end
    end)).status)
    assert.equal("-1398.0\n",
      sandbox.lua("print(st.problem('cec2013/f1', {dim = 2}):evaluate({0, 0}))",
      {env = {STARLING_DATA = root}}).out)
  end)

  it("leaves what was there when a fetch fails", function()
    local root, source, commit = sandbox.folder(), repository()
    local damaged, damaged_commit = repository(function(folder)
      files.write(folder .. SHOPS .. "BehnkeGeiger2012/two.txt", "1 1\n1 1")
    end)
    assert.same({1, {}}, {fetch(root, "cec2013", source, commit).status, files.list(root)})
    fetch(root, "fjsp", source, commit)
    for cause, origin in pairs {
      ["cannot fetch"] = {root .. "/none", commit},
      [("0"):rep(39) .. 1] = {source, ("0"):rep(39) .. 1},
      ["two.txt:2:"] = {damaged, damaged_commit},
    } do
      local outcome = fetch(root, "fjsp", origin[1], origin[2], "--force")
      check.contains(outcome.err, cause)
      assert.same({1, {"fjsp"}, {"one.txt"}},
        {outcome.status, files.list(root), files.list(root .. "/fjsp/behnke")})
    end
  end)
end)
