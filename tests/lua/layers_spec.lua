local core = require "starling.core"
local tables = require "starling.support.tables"

-- From the bottom up. A module may require those of its own layer, and of lower ones.
local LAYERS = {
  {"core", "editor", "version", "support"}, {"shop", "trace", "stats", "indicators", "operators"},
    {"data"},
  {"problems", "solvers"}, {"run"}, {"experiment"}, {"plot"}, {"report"},
    {"topics", "help", "init"},
  {"repl"}, {"cli"},
}

local function layer_of(module)
  for level, names in ipairs(LAYERS) do
    if tables.position(names, module:match("^starling%.([%w_]+)") or "init") then return level end
  end
  error(module .. " is in no layer")
end

local required = {}
for _, path in ipairs(core.embedded_paths) do
  local module = path:match("^lua/(.*)%.lua$")
  if module then
    required[module:gsub("/init$", ""):gsub("/", ".")] = tables.collect(core.embedded(path)
      :gsub("%[%[.-%]%]", ""):gmatch('require%s*%(?"(starling[%w_.]*[%w_])"'))
  end
end

describe("the Lua modules", function()
  it("require none of a higher layer", function()
    local upward = {}
    for _, module in ipairs(tables.keys(required)) do
      for _, other in ipairs(required[module]) do
        upward[#upward + 1] = layer_of(other) > layer_of(module) and module .. " -> " .. other
          or nil
      end
    end
    assert.same({}, upward)
  end)

  it("form no cycle", function()
    local state = {}
    local function visit(module, path)
      assert(state[module] ~= "open", path)
      if state[module] then return end
      state[module] = "open"
      for _, other in ipairs(required[module] or {}) do
        visit(other, path .. " -> " .. other)
      end
      state[module] = "done"
    end
    for _, module in ipairs(tables.keys(required)) do
      visit(module, module)
    end
    assert.is_true(#required["starling.run"] > 5)
  end)
end)
