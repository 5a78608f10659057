-- The template, saved again by other programs, is the same shop.
local st = require "starling"
local sandbox = require "tests.support.sandbox"
local template = require "starling.shop.workbook.template"

local SAVERS = {
  LibreOffice = "soffice --headless --convert-to xlsx --outdir again week.xlsx",
  openpyxl = [[mkdir again && /usr/bin/python3 -c "import openpyxl
openpyxl.load_workbook('week.xlsx').save('again/week.xlsx')"]],
}

describe("the template", function()
  for program, command in pairs(SAVERS) do
    it("is the same shop after " .. program, function()
      local folder = sandbox.folder()
      template.write(folder .. "/week.xlsx")
      local outcome = sandbox.shell(command, {cwd = folder, env = {HOME = folder}})
      assert.equal(0, outcome.status, outcome.err)
      assert.equal(st.problem(folder .. "/week.xlsx")._shop:hash(),
        st.problem(folder .. "/again/week.xlsx")._shop:hash())
    end)
  end
end)
