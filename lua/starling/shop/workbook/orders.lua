-- The sheet Orders, and the jobs that orders and routings make together.
local tables = require "starling.support.tables"
local limits = require "starling.shop.limits"
local Register = require "starling.shop.workbook.register"

---@class Order: Registered
---@field product Product?
---@field quantity number
---@field release Instant?
---@field due Instant?
---@field weight number?
---@field after string[]?

local orders = {}

local function read_order(sheet, row, products)
  sheet:demand(row, "order", "product")
  local product, quantity = sheet:name(row, "product"), sheet:number(row, "quantity")
  if quantity == 0 then
    sheet:reject(row, "quantity", "is no quantity; remove a cancelled order")
  end

  return {
    name = sheet:name(row, "order"),
    row = row,
    product = product and products:demand(product, sheet, row, "product"),
    quantity = quantity or 1,
    release = sheet:instant(row, "release"),
    due = sheet:instant(row, "due", true),
    weight = sheet:number(row, "weight"),
  }
end

local function link(sheet, known)
  for _, order in ipairs(known.items) do
    local earlier = known:listed(sheet, order.row, "after")
    if earlier[1] then
      order.before = tables.pluck(earlier, "position")
      order.after = tables.map(earlier, function(other) return tostring(other.name) end)
    end
  end
  Register.check_cycles(known.items, sheet)
end

local function doubt_quantities(sheet, list, products)
  local has_piece_times = tables.position(tables.pluck(products.items, "has_piece_times"), true)
  for _, order in ipairs(list) do
    local product = order.product or {}
    if product.has_piece_times and sheet:is_empty(order.row, "quantity") then
      return sheet.faults:doubt("Order %s has times per piece but no quantity, so it is planned "
        .. "as one piece, like any other such order.", order.name)
    elseif order.product and order.quantity ~= 1 and not has_piece_times then
      return sheet.faults:doubt("No operation has a time per piece, so the quantities change "
        .. "nothing. If a column holds that time, say --column per_piece=HEADING.")
    end
  end
end

---Without the sheet, each product is made once.
---@param sheet BookSheet
---@param products Register
---@return Order[]
function orders.read(sheet, products)
  local count = limits.counter(sheet.faults.origin)
  if not sheet.grid then
    return tables.map(products.items, function(product)
      count(#product.steps, product.modes)
      return {name = product.name, product = product, quantity = 1}
    end)
  end

  local known = Register.new("is no order in " .. sheet.label)
  for _, row in ipairs(sheet.rows) do
    local order = read_order(sheet, row, products)
    local earlier = order.name and known:find(order.name)
    if earlier then
      sheet:reject(row, "order", "is also in row %d; give each row its own name", earlier.row.line)
    elseif order.name then
      known:add(order)
    end
    if order.product then count(#order.product.steps, order.product.modes) end
  end

  if sheet.columns.after then link(sheet, known) end
  doubt_quantities(sheet, known.items, products)
  return known.items
end

local function operation_of(step, quantity)
  local operation = {name = step.name, description = step.description, place = step.place,
    after = step.after, family = step.family, setup = step.setup, wait = step.wait,
    unbroken = step.pause == false or nil}

  for _, alternative in ipairs(step.alternatives) do
    local work = alternative.duration + (quantity + 0.0) * alternative.per_piece
    for _, machine in ipairs(alternative.machines) do
      operation[#operation + 1] = machine.name
      operation[#operation + 1] = work / machine.efficiency
    end
  end
  return operation
end

---@param order Order without a fault
---@return DraftJob
function orders.job_of(order)
  local job = {name = order.name, release = order.release, due = order.due, weight = order.weight,
    after = order.after}
  for position, step in ipairs(order.product.steps) do
    job[position] = operation_of(step, order.quantity)
  end
  return job
end

return orders
