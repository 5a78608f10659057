-- Fetches the official data with git. A set is built and checked in a staging folder beside its
-- place, and then renamed into it, so a failure leaves what was there before.
local core = require "starling.core"
local cec2013 = require "starling.data.cec2013"
local data = require "starling.data"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local program = require "starling.support.program"
local tables = require "starling.support.tables"
local formats = require "starling.shop.formats"

local fetch = {}

local function move(from, to)
  local moved, cause = os.rename(from, to)
  if not moved then errors.fail("cannot move %s to %s: %s", from, to, cause) end
end

local function take_texts(checkout, origin, target)
  local names = tables.map(files.list(checkout .. "/" .. origin), function(name)
    return name:match("^.+%.txt$")
  end)
  if #names == 0 then errors.fail("the source has no data in %s", origin) end
  files.make_folder(target)
  for _, name in ipairs(names) do
    move(("%s/%s/%s"):format(checkout, origin, name), target .. "/" .. name)
  end
  return names
end

local function gather_cec2013(checkout, target)
  take_texts(checkout, "cec2013single/cec2013_data", target)
  for _, dim in ipairs(cec2013.dims) do
    local name = ("M_D%d.txt"):format(dim)
    if not files.exists(target .. "/" .. name) then errors.fail("the source has no %s", name) end
    cec2013.load(target, dim)
  end
end

local function gather_shops(checkout, target)
  for _, family in ipairs(data.shop_families) do
    local folder = target .. "/" .. family.name
    for _, name in ipairs(take_texts(checkout, "flexible-jobshop/instances/fjsp/" .. family.origin,
      folder)) do
      formats.read(files.read_text(folder .. "/" .. name), family.origin .. "/" .. name)
    end
  end
end

fetch.sets = {
  {name = "cec2013", source = "https://github.com/dmolina/cec2013single",
    commit = "b84501e3c999e151482b9d458ec4813725dc504c", gather = gather_cec2013},
  {name = "fjsp", source = "https://github.com/ScheduleOpt/benchmarks",
    commit = "79f0edc1a2e95ed0e3cc105e79a6d03910a6d091", gather = gather_shops},
}

local function check_out(source, commit, staging)
  local checkout = staging .. "/checkout"
  files.make_folder(checkout)
  local function git(...)
    -- Line ends stay as published, and a link in the source cannot lead out of the folder.
    local output, failure = program.run {
      "env",
      "-u",
      "GIT_INDEX_FILE",
      "GIT_TERMINAL_PROMPT=0",
      "GIT_DIR=" .. staging .. "/git",
      "GIT_WORK_TREE=" .. checkout,
      "git",
      "-c",
      "core.autocrlf=false",
      "-c",
      "core.symlinks=false",
      ...,
    }
    if failure then
      errors.fail("cannot fetch %s from %s: git ended with %s\n%s", commit, source, failure,
        output:gsub("%s+$", ""))
    end
  end
  git("init", "--quiet")
  git("fetch", "--quiet", "--depth=1", "--", source, commit)
  git("checkout", "--quiet", "--force", "FETCH_HEAD")
  return checkout
end

---Installs one set under the data folder, replacing what is there.
---@param set table one of `fetch.sets`
---@param source string? another git URL or path with the same layout
---@param commit string? another commit, branch or tag
function fetch.install(set, source, commit)
  local root = data.path()
  local target, staging = root .. "/" .. set.name, ("%s/.fetch-%08x"):format(root, core.entropy())
  local fresh, old = staging .. "/new", staging .. "/old"
  files.make_folder(root)
  core.finally(function()
    local checkout = check_out(source or set.source, commit or set.commit, staging)
    set.gather(checkout, fresh)
    os.rename(checkout .. "/LICENSE", fresh .. "/LICENSE")
    if files.exists(target) then move(target, old) end
    move(fresh, target)
  end, function()
    if not files.exists(target) then os.rename(old, target) end
    files.remove(staging)
  end)
end

return fetch
