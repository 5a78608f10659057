local st = require "starling"
local check = require "tests.support.check"
local help = require "starling.help"
local public = require "tests.support.public"
local solvers = require "starling.solvers"

describe("help", function()
  it("has a page that mentions each public function and method", function()
    local count = #solvers.all
    local functions = public.functions()
    table.move({}, 1, #solvers.all, count + 1, solvers.all) -- forgets the solvers that it defined
    for _, subject in ipairs(functions) do
      local page, word = help.text(subject.name), subject.name:match("[%w_]+$")
      if not help.lists[word] then check.contains(page, word) end
      assert.is_string(help.text(word))
      if subject.name:find("^st%.") then assert.equal(page, help.text(subject.call)) end
    end
  end)

  it("knows the usual nouns, and objects", function()
    for noun in ("search swarm command constraints variables checkpoint workers objectives"
      .. " baseline hybrids figure"):gmatch("%S+") do
      check.contains(help.text(noun):lower(), noun)
    end
    check.contains(help.text("cec2013"), "f21 to f28")
    check.contains(help.text(st.start("sphere")), "run:step")
    check.contains(help.text("swarm:set"), "swarm:restart")
    check.contains(help.text(), "define_solver", "operators")
    check.fails(function() help.text("swep") end, "did you mean 'sweep'?")
  end)
end)
