-- The sheet Routings: each product's operations, and the machines that can do them.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local names = require "starling.shop.names"
local Register = require "starling.shop.workbook.register"

---@alias Alternative {machines: BookMachine[], duration: number, per_piece: number, row: GridRow}

---@class Step: Registered an operation of a product
---@field place string
---@field alternatives Alternative[]
---@field description string?
---@field family Name?
---@field setup number?
---@field wait number?
---@field pause boolean?
---@field after string[]?

---@class Product: Registered
---@field steps Step[] in order
---@field modes integer of all its steps
---@field has_piece_times boolean?

local routings = {}

local NO_PREDECESSOR = {none = true, keine = true, keiner = true, aucun = true, aucune = true,
  ninguno = true, ninguna = true}

local SHARED = {"description", "setup", "family", "wait", "after", "pause"}
local DEFAULTS = {setup = 0, wait = 0, pause = true}
local REMEDIES = {
  description = "give a further step its own number",
  setup = "for a setup by machine, count it in 'duration', or use families and Changeovers",
}

local function read_step(sheet, row, plant)
  return {row = row, description = sheet:text(row, "description"),
    setup = sheet:duration(row, "setup"), family = plant:family(sheet, row),
    wait = sheet:duration(row, "wait"), after = sheet:text(row, "after"),
    pause = sheet:answer(row, "pause")}
end

-- A further row may repeat what the first says of the operation, or leave it empty.
local function check_agreement(sheet, step, further)
  for _, role in ipairs(SHARED) do
    local first = step[role]
    if first == nil then first = DEFAULTS[role] end
    if further[role] ~= nil and names.key(further[role]) ~= names.key(first) then
      sheet:reject(further.row, role, "differs from row %d. The rows of one operation are "
        .. "alternatives, which share their '%s'%s", step.row.line, role,
        REMEDIES[role] and "; " .. REMEDIES[role] or "")
    end
  end
end

local function check_new_machines(sheet, step, alternative)
  if not step.rows_by_machine then
    step.rows_by_machine = {}
    for _, machine in ipairs(step.alternatives[1].machines) do
      step.rows_by_machine[machine] = step.row
    end
  end

  for _, machine in ipairs(alternative.machines) do
    local earlier = step.rows_by_machine[machine]
    if earlier then
      return sheet:fault(alternative.row, "machine", "operation %s already has the machine %s in "
        .. "row %d; give each machine one time, and a further step its own number", step.name,
        machine.name, earlier.line)
    end
    step.rows_by_machine[machine] = alternative.row
  end
end

local function read_alternative(sheet, row, plant)
  sheet:demand(row, "machine")
  if sheet:is_empty(row, "duration") and sheet:is_empty(row, "per_piece") then
    sheet:fault(row, sheet.columns.duration and "duration" or "per_piece",
      "the row has neither a duration nor a time per piece")
  end
  return {row = row, machines = plant:machines_in(sheet, row),
    duration = sheet:duration(row, "duration") or 0,
    per_piece = sheet:duration(row, "per_piece") or 0}
end

-- The number in 10, "Op 10" or "O10", and what stands before it.
local function numbered(name)
  if math.type(name) then return name, "" end

  local prefix, digits = name:lower():match("^(%D*)(%d+%f[%D]%.?%d*)$")
  return tonumber(digits or ""), prefix
end

local function add_row(sheet, product, name, read, alternative)
  local step = product.named:find(name)
  if not step then
    step = product.named:add(read)
    step.place = sheet:place(read.row)
    step.alternatives = {}
  elseif step.position < #product.steps and not numbered(name) then
    return sheet:fault(read.row, "operation", "%s comes back to %s of row %d: another visit, or "
      .. "another machine for it? Number the operations", product.name, errors.describe(name),
      step.row.line)
  else
    check_agreement(sheet, step, read)
    check_new_machines(sheet, step, alternative)
  end

  table.insert(step.alternatives, alternative)
  product.modes = product.modes + #alternative.machines
  product.has_piece_times = product.has_piece_times or alternative.per_piece > 0
end

local function doubt_row_order(sheet, product)
  local highest = -1
  for _, step in ipairs(product.steps) do
    local number = tonumber(tostring(step.name):match("^%d+") or "")
    if number and number < highest then
      return sheet.faults:doubt("The operations of %s are not all numbered alike, so they run in "
        .. "the order of their rows.", product.name)
    end
    highest = number or highest
  end
end

-- Operations that are all numbered alike run in that order; others in the order of their rows.
local function sort_steps(sheet, product)
  local steps = product.steps
  local _, first_prefix = numbered(steps[1].name)
  for _, step in ipairs(steps) do
    local number, prefix = numbered(step.name)
    if not number or prefix ~= first_prefix then return doubt_row_order(sheet, product) end
    step.number = number
  end

  table.sort(steps, function(a, b)
    return a.number < b.number or a.number == b.number and a.row.line < b.row.line
  end)
  for position, step in ipairs(steps) do
    step.position = position
  end
end

local function link_steps(sheet, product)
  for position, step in ipairs(product.steps) do
    local row, text = step.row, step.after
    if text then
      local is_free = NO_PREDECESSOR[text:lower()] and not product.named:find(text)
      local earlier = is_free and {} or product.named:listed(sheet, row, "after")
      step.before = tables.pluck(earlier, "position")
      step.after = tables.map(earlier, function(other) return tostring(other.name) end)
    elseif position > 1 then
      step.before = {position - 1}
      if (row.cells[sheet.columns.after] or "") ~= "" and sheet:is_empty(row, "after") then
        sheet:reject(row, "after", "could mean no operation or the previous one; write none, or "
          .. "leave the cell empty")
      end
    end
  end
  Register.check_cycles(product.steps, sheet)
end

local function product_named(products, name, row)
  local product = products:find(name)
  if product then return product end

  local named = Register.new("is no operation of " .. name)
  return products:add {name = name, row = row, named = named, steps = named.items, modes = 0}
end

---@param sheet BookSheet
---@param plant BookPlant
---@return Register products
function routings.read(sheet, plant)
  if sheet.rows[1] and not (sheet.columns.duration or sheet.columns.per_piece) then
    sheet:fault(sheet.header, nil, "there is no column 'duration' or 'per piece'; rename one, or "
      .. "say --column duration=HEADING")
    sheet:give_up()
  end

  local products = Register.new("is no product in " .. sheet.label, sheet.is_unreadable)
  local product, first_filled
  for _, row in ipairs(sheet.rows) do
    -- Merged cells are saved as one value with blanks below it.
    if product and sheet:is_empty(row, "product") then
      first_filled = first_filled or row
    else
      local name = sheet:demand(row, "product") and sheet:name(row, "product")
      product = name and product_named(products, name, row)
    end

    local name = sheet:demand(row, "operation") and sheet:name(row, "operation")
    local step, alternative = read_step(sheet, row, plant), read_alternative(sheet, row, plant)
    step.name = name
    if product and name then add_row(sheet, product, name, step, alternative) end
  end

  if first_filled then
    sheet.grid:warn(first_filled.line, "an empty product is taken from the row above")
  end
  for _, each in ipairs(products.items) do
    if each.steps[1] then sort_steps(sheet, each) end
    if sheet.columns.after then link_steps(sheet, each) end
  end
  return products
end

return routings
