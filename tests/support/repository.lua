-- A local repository with the official layout and data of our own.
local data = require "starling.data"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

local SHOPS = "/flexible-jobshop/instances/fjsp/"

-- Returns its folder and commit. `change` gets the folder, and that of its shops.
return function(change)
  local folder = sandbox.folder() .. "/it's here"
  for _, family in ipairs(data.shop_families) do
    files.make_folder(folder .. SHOPS .. family.origin)
    files.write(folder .. SHOPS .. family.origin .. "/one.txt", "1 1\r\n1 1 1 7\r\n")
  end
  if change then change(folder, folder .. SHOPS) end
  local made = sandbox.shell(
    "git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm data && "
    .. "git rev-parse HEAD", {cwd = folder})
  return folder, made.out:match("%x+")
end
