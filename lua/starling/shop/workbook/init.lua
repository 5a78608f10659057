-- Starling's own workbook, as an XLSX file or a folder of CSV files. Its sheets become a draft.
local dates = require "starling.support.dates"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local build = require "starling.shop.build"
local dating = require "starling.shop.dating"
local names = require "starling.shop.names"
local sheet_size = require "starling.shop.sheet_size"
local conventions = require "starling.shop.workbook.conventions"
local Faults = require "starling.shop.workbook.faults"
local header = require "starling.shop.workbook.header"
local orders = require "starling.shop.workbook.orders"
local Plant = require "starling.shop.workbook.plant"
local routings = require "starling.shop.workbook.routings"
local Sheet = require "starling.shop.workbook.sheet"
local source = require "starling.shop.workbook.source"
local vocabulary = require "starling.shop.workbook.vocabulary"

local workbook = {}

local LONGEST_LIST = 300 -- letters

local function all_roles()
  local roles = {}
  for _, kind in ipairs(vocabulary.sheets) do
    tables.extend(roles, tables.pluck(kind.columns, "role"))
  end
  return tables.distinct(roles)
end

-- By the key of each heading that the user names, its roles.
local function named_roles(given, path)
  local named, roles = {}, all_roles()
  for _, word in ipairs(tables.keys(given or {})) do
    local role = word == "job" and "order" or word
    if not tables.position(roles, role) then errors.unknown("kind of column", role, roles, path) end

    local key = names.key(options.argument(path, "columns." .. word, "text", given[word]))
    named[key] = tables.merge(named[key], {[role] = true})
  end
  return named
end

local function check_named_are_used(given, sheets, faults)
  local is_used = {}
  for _, sheet in ipairs(sheets) do
    for _, column in pairs(sheet.columns) do
      is_used[names.key(sheet.header.cells[column])] = true
    end
  end

  for _, role in ipairs(tables.keys(given or {})) do
    if not is_used[names.key(given[role])] then
      faults:add_general("no sheet that takes a column '%s' has the heading %s", role,
        errors.describe(given[role]))
    end
  end
end

local function doubt_unused_sheets(sources, by_kind, faults)
  local absent = tables.map(vocabulary.sheets, function(kind)
    return not by_kind[kind] and kind.name or nil
  end)
  for _, found in ipairs(sources) do
    if not (found.kind or vocabulary.is_remark(found.name) or found.is_empty()) then
      local hint = Faults.hint(found.name, absent)
      faults:doubt("The sheet %s is not used, so the plan does not heed it%s",
        errors.describe(found.label), hint == "" and "." or hint)
    end
  end
end

local function sources_by_kind(sources, faults)
  local by_kind = {}
  for _, found in ipairs(sources) do
    if by_kind[found.kind] then
      faults:add_general("both %s and %s could be the sheet %s; rename one",
        errors.describe(by_kind[found.kind].label), errors.describe(found.label), found.kind.name)
    elseif found.kind then
      by_kind[found.kind] = found
    end
  end
  return by_kind
end

local function demand_rows(sheet, faults)
  if sheet.grid and not (sheet.rows[1] or sheet.is_unreadable) then
    faults:add_general("%s has no rows of data", sheet.label)
    sheet:give_up()
  end
end

local function refuse_without_routings(sources, faults)
  local labels = tables.pluck(sources, "label")
  if labels[1] == "Plan" and labels[2] == "Summary" then
    faults:add_general("this is a plan, not a shop. Name the shop's workbook first, and give an "
      .. "old plan with --plan")
  else
    faults:add_general("this was taken for Starling's own workbook, by the names of its sheets, "
      .. "but there is no sheet Routings among %s. 'starling template' writes one to fill in. If "
      .. "one sheet holds the whole shop, %s; for any other layout, a Lua script can join the "
      .. "tables (docs/workbook.md)", format.clip(format.series(labels, "and"), LONGEST_LIST),
      files.is_folder(faults.origin) and "give its file" or "give --sheet NAME")
  end
  faults:settle()
end

local function check_size(sheet, named, origin)
  local line, columns = header.locate(sheet, named)
  if not line then return end
  sheet_size.check_grid(sheet.grid, line, columns.product, columns.operation,
    origin .. ": " .. sheet.label)
end

-- Returns the sheets in order and by name. One that the workbook lacks has no rows.
local function open_sheets(sources, given, faults)
  local by_kind, sheets = sources_by_kind(sources, faults), {}
  if not by_kind[vocabulary.sheets[1]] then refuse_without_routings(sources, faults) end
  doubt_unused_sheets(sources, by_kind, faults)

  local named = named_roles(given.columns, faults.origin)
  for position, kind in ipairs(vocabulary.sheets) do
    local sheet = Sheet.new(kind, by_kind[kind], faults)
    if position == 1 then check_size(sheet, named, faults.origin) end
    sheet:load()
    if sheet.rows[1] then header.read(sheet, named) end
    sheets[position], sheets[kind.name] = sheet, sheet
  end

  demand_rows(sheets.Routings, faults)
  demand_rows(sheets.Orders, faults)
  check_named_are_used(given.columns, sheets, faults)
  return sheets
end

-- The families of products that nobody has ordered are no slip, and need no warning.
local function changeovers_in_use(changeovers, jobs, machines)
  local keys, is_used = tables.cache(names.key), {}
  local function note(owners)
    for _, owner in ipairs(owners) do
      if owner.family then is_used[keys[owner.family]] = true end
    end
  end

  note(machines)
  for _, job in ipairs(jobs) do
    note(job)
  end
  return tables.map(changeovers, function(changeover)
    return is_used[keys[changeover.from]] and is_used[keys[changeover.to]] and changeover or nil
  end)
end

local function refuse_other_options(path, given)
  if given.shifts then errors.fail("%s: a workbook's shifts are in its sheet Shifts", path) end
  if (given.instance or 1) ~= 1 then
    errors.fail("%s holds one shop, so there is no instance %d", path, given.instance)
  end
end

local function read(sources, path, given)
  local faults = Faults.new(path)
  local sheets = open_sheets(sources, given, faults)
  local found = conventions.read(sheets, dating.of(given), faults)
  for _, sheet in ipairs(sheets) do
    sheet.conventions = found
  end

  local plant = Plant.read(sheets, faults)
  local ordered = orders.read(sheets.Orders, routings.read(sheets.Routings, plant))
  local changeovers = plant:read_changeovers(sheets.Changeovers)
  faults:settle()

  local jobs = tables.map(ordered, orders.job_of)
  local shop = build(jobs, path, nil, {
    machines = plant.machines,
    shifts = plant.shifts,
    changeovers = changeovers_in_use(changeovers, jobs, plant.machines),
    start = found.origin and dates.format(found.origin),
    unit = found.unit,
    dates = found.stated_order,
  })
  shop.shown_date_order = found.order
  shop.objectives = found.objectives
  shop.doubts = faults.doubts[1] and faults.doubts
  if sheets.Routings.grid.delimiter == ";" and found.decimal ~= "." then
    shop.style = {delimiter = ";", mark = ","}
  end
  return shop
end

---Whether a folder has any of the workbook's files.
---@param path string
---@return boolean
function workbook.is_in_folder(path)
  return source.open(path) ~= nil
end

---@param path string
---@param given OptionValues a shop's options
---@return Shop? shop nil if the path is not meant as such a workbook
function workbook.read(path, given)
  local sources = not (given.format or given.sheet) and source.open(path, given.encoding)
  if not sources then return nil end

  refuse_other_options(path, given)
  return read(sources, path, given)
end

return workbook
