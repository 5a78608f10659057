local core = require "starling.core"
local files = require "starling.support.files"
local tables = require "starling.support.tables"

-- From the bottom up. A module may require those of its own layer, and of lower ones.
local LAYERS = {
  {"core", "editor", "version", "support"}, {"tabular"},
  {"array", "branches", "shop", "trace", "stats", "indicators", "operators"},
    {"data"},
  {"problems", "solvers"}, {"run"}, {"improve", "experiment"}, {"plot"}, {"report"},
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

local function assert_no_cycle(edges)
  local state = {}
  local function visit(node, path)
    assert(state[node] ~= "open", path)
    if state[node] then return end
    state[node] = "open"
    for _, other in ipairs(edges[node] or {}) do
      visit(other, path .. " -> " .. other)
    end
    state[node] = "done"
  end
  for _, node in ipairs(tables.keys(edges)) do
    visit(node, node)
  end
end

local function upward_edges(edges, level_of)
  local upward = {}
  for _, node in ipairs(tables.keys(edges)) do
    for _, other in ipairs(edges[node]) do
      upward[#upward + 1] = level_of(other) > level_of(node) and node .. " -> " .. other or nil
    end
  end
  return upward
end

describe("the Lua modules", function()
  it("require none of a higher layer", function()
    assert.same({}, upward_edges(required, layer_of))
  end)

  it("form no cycle", function()
    assert_no_cycle(required)
    assert.is_true(#required["starling.run"] > 5)
  end)
end)

local C_LAYERS = {
  core = 1, array = 2, os = 2, evaluation = 2, trace = 2, measures = 2, functions = 2,
  workbook = 2, ["solvers/shared"] = 2,
  ["solvers/swarms"] = 3, ["solvers/evolution"] = 3, ["solvers/local"] = 3,
  ["solvers/gradient"] = 3, ["solvers/surrogate"] = 3, ["solvers/discrete"] = 3,
  shop = 4, ["shop/bounds"] = 4, ["shop/plain"] = 4, ["shop/mbo"] = 4, ["shop/anneal"] = 4,
  bind = 5,
  ["bind/system"] = 6, ["bind/array"] = 6, ["bind/problems"] = 7, ["bind/run"] = 8,
  ["bind/relay"] = 9, host = 10,
}

local function read_sources(folder, sources)
  for _, name in ipairs(files.list(folder)) do
    local path = folder .. "/" .. name
    if files.is_folder(path) then
      read_sources(path, sources)
    elseif name:find("%.[ch]$") then
      sources[path:match("^src/(.*)")] = files.read(path)
    end
  end
  return sources
end

describe("the C modules", function()
  -- A header and its sources count as one module, with the private header X_parts.h.
  local sources, included = read_sources("src", {}), {}
  for path, text in pairs(sources) do
    local module = path:match("^[^.]*"):gsub("_parts$", "")
    included[module] = included[module] or {}
    for other in text:gmatch('#include "([^"]*)%.h"') do
      other = other:gsub("_parts$", "")
      if other ~= module then table.insert(included[module], other) end
    end
  end

  it("include none of a higher layer", function()
    assert.same({}, upward_edges(included, function(module)
      return C_LAYERS[module:match("^(.*)/")] or error(module .. " is in no layer")
    end))
  end)

  it("form no cycle", function()
    assert_no_cycle(included)
    assert.is_true(#included["core/driver"] > 3)
  end)

  it("know no shop in the core, the evaluation path and the general solvers", function()
    for path, text in pairs(sources) do
      local is_general = tables.position({"core", "evaluation", "solvers"}, path:match("^%a+"))
      assert.is_falsy(is_general and text:find("[sS]hop"), path)
    end
  end)
end)
