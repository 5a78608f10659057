-- Starling's own workbook as a folder of CSV files.
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"
local template = require "starling.shop.workbook.template"

local workbooks = {}

function workbooks.folder(texts)
  local folder = sandbox.folder()
  for name, text in pairs(texts) do
    files.write(("%s/%s.csv"):format(folder, name), text)
  end
  return folder
end

-- The template, with each file's text rewritten.
function workbooks.template(rewrite)
  local folder = sandbox.folder()
  template.write(folder)
  for _, name in ipairs(files.list(folder)) do
    local path = folder .. "/" .. name
    if rewrite and name ~= "Guide.csv" then files.write(path, (rewrite(files.read(path)))) end
  end
  return folder
end

return workbooks
