-- The sets of official data: where each comes from, which files it keeps, and how they are checked.
local core = require "starling.core"
local cec2013 = require "starling.data.cec2013"
local cec2017 = require "starling.data.cec2017"
local data = require "starling.data"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local tables = require "starling.support.tables"
local formats = require "starling.shop.formats"

---@class DataSet
---@field name string
---@field source string
---@field commit string
---@field origin string its folder at the source
---@field rename fun(path: string): string? where a file below the origin is kept, if it is
---@field check_file fun(path: string, name: string)? raises if it is damaged
---@field check fun(folder: string)? raises if the set is damaged or not complete

local SHOPS_SOURCE = "https://github.com/ScheduleOpt/benchmarks"
local SHOPS_COMMIT = "79f0edc1a2e95ed0e3cc105e79a6d03910a6d091"

local function rename_text(path)
  return path:match("^[^/]+%.txt$")
end

local function rename_flexible_shop(path)
  local origin, name = path:match("^(.+)/([^/]+%.txt)$")
  for _, family in ipairs(data.shop_families) do
    if family.origin == origin then return family.name .. "/" .. name end
  end
end

-- Taillard's ta01 is ta01js at the source. The ten shops of a million operations would be two
-- thirds of the download.
local function rename_job_shop(path)
  local name = path:match("/([%w_-]+%.txt)$") or path:match("/([%w_-]+%.zip)$")
  if not name or name:find("^tai_1000_1000_") then return nil end
  return (name:gsub("^(ta%d+)js%.", "%1."))
end

local function rename_graph(path)
  return path:match("[^/]+%.txt$")
end

local function require_file(path)
  if not files.exists(path) then errors.fail("the source has no %s", path:match("[^/]*$")) end
end

local function check_cec2013(folder)
  for _, dim in ipairs(cec2013.dims) do
    require_file(("%s/M_D%d.txt"):format(folder, dim))
    cec2013.load(folder, dim)
  end
end

local function check_function(folder, info)
  for _, dim in ipairs(cec2017.full_dims[info.year]) do
    for _, path in pairs(cec2017.paths(folder, info, dim)) do
      require_file(path)
    end
    cec2017.load(folder, info, dim)
  end
end

local function check_cec(year)
  return function(folder)
    for _, info in ipairs(core.cec2017_functions) do
      if info.year == year then check_function(folder, info) end
    end
  end
end

local function check_families(folder)
  for _, family in ipairs(data.shop_families) do
    if not files.is_folder(folder .. "/" .. family.name) then
      errors.fail("the source has no data in %s", family.origin)
    end
  end
end

local function check_shop(path, name)
  formats.read(files.read_text(path), name)
end

local function shop_set(fields)
  return tables.merge({source = SHOPS_SOURCE, commit = SHOPS_COMMIT, check_file = check_shop},
    fields)
end

---@type DataSet[]
return {
  {name = "cec2013", source = "https://github.com/dmolina/cec2013single",
    commit = "b84501e3c999e151482b9d458ec4813725dc504c",
    origin = "cec2013single/cec2013_data", rename = rename_text, check = check_cec2013},
  shop_set {name = "fjsp", origin = "flexible-jobshop/instances/fjsp",
    rename = rename_flexible_shop, check = check_families},
  {name = "cec2017", source = "https://github.com/dmolina/cec2017real",
    commit = "f35bd710fbff3bac299c24e8f4a4561cae4605af",
    origin = "code/input_data", rename = rename_text, check = check_cec(2017)},
  {name = "cec2022", source = "https://github.com/thieu1995/opfunu",
    commit = "9795d233b7ffe3473a075371694e5a77fbaeeec7",
    origin = "opfunu/cec_based/data_2022", rename = rename_text, check = check_cec(2022)},
  shop_set {name = "jsp", origin = "jobshop/instances/text", rename = rename_job_shop},
  shop_set {name = "dag", origin = "flexible-jobshop/instances/fajsp/BFFMOR2014",
    rename = rename_graph},
}
