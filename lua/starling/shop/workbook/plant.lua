-- The sheets Machines, Shifts, Closed and Changeovers.
local errors = require "starling.support.errors"
local tables = require "starling.support.tables"
local limits = require "starling.shop.limits"
local names = require "starling.shop.names"
local shifts = require "starling.shop.shifts"
local Faults = require "starling.shop.workbook.faults"
local Register = require "starling.shop.workbook.register"

---@class BookMachine: DraftMachine
---@field efficiency number

---@class BookPlant
---@field machines BookMachine[]
---@field shifts DraftShift[]
---@field resources Register machines and groups, each with its `members`
---@field families Register
local Plant = {}
Plant.__index = Plant

local HIGHEST_EFFICIENCY = 10
local ANY_MACHINE = {{}} -- one without a name
local EVERY_MACHINE = {all = true, alle = true, toutes = true, todas = true}

function Plant:read_shifts(sheet)
  local known = Register.new("is no shift in " .. sheet.label, sheet.is_unreadable)
  for _, row in ipairs(sheet.rows) do
    sheet:demand(row, "shift", "days", "from", "to")
    local name, days = sheet:name(row, "shift"), sheet:text(row, "days")
    if name and not known:find(name) then known:add {name = name} end
    if days then
      local weekdays, cause = shifts.parse_days(days)
      if not weekdays then sheet:reject(row, "days", "%s", cause) end
    end

    table.insert(self.shifts, {place = sheet:place(row), name = name, days = days,
      from = sheet:time_of_day(row, "from"), to = sheet:time_of_day(row, "to")})
  end

  if sheet.rows[1] and not sheet.conventions.has_start then
    sheet:fault(sheet.rows[1], nil, "shifts need dates, so " .. sheet.NEEDS_START)
  end
  return known
end

local function read_efficiency(sheet, row)
  local efficiency = sheet:number(row, "efficiency", true)
  if efficiency and (efficiency == 0 or efficiency >= HIGHEST_EFFICIENCY) then
    return sheet:reject(row, "efficiency", "is no efficiency above 0 and below %d; 1 or 100%% is "
      .. "the usual speed", HIGHEST_EFFICIENCY)
  end
  return efficiency
end

function Plant:add_machine(machine)
  machine.closed = {}
  machine.efficiency = machine.efficiency or 1
  table.insert(self.machines, machine)
  limits.check(self.faults.origin, {machines = #self.machines})
  self.resources:add {name = machine.name, members = {machine}, machine = machine}
end

function Plant:join_groups(sheet, machine)
  for _, name in ipairs(Register.split(sheet:text(machine.row, "group") or "")) do
    local group = self.resources:find(name) or self.resources:add {name = name, members = {}}
    if not group.machine then
      table.insert(group.members, machine)
    elseif group.machine ~= machine then
      sheet:fault(machine.row, "group", "%s is also the name of the machine in row %d",
        errors.describe(name), group.machine.row.line)
    end
  end
end

---@param sheet BookSheet
---@param row GridRow
---@return Name?
function Plant:family(sheet, row)
  local name = sheet:name(row, "family")
  if name and not self.families:find(name) then self.families:add {name = name} end
  return name
end

function Plant:read_machines(sheet, known_shifts)
  for _, row in ipairs(sheet.rows) do
    local name = sheet:demand(row, "machine") and sheet:name(row, "machine")
    local machine = {name = name, row = row, place = sheet:place(row),
      family = self:family(sheet, row), efficiency = read_efficiency(sheet, row),
      shifts = tables.pluck(known_shifts:listed(sheet, row, "shift"), "name")}

    local earlier = name and self.resources:find(name)
    if earlier then
      sheet:reject(row, "machine", "is also in row %d; list several groups or shifts in one cell",
        earlier.machine.row.line)
    elseif name then
      self:add_machine(machine)
    end
  end

  for _, machine in ipairs(self.machines) do
    self:join_groups(sheet, machine)
  end
end

-- Without a list of them, the machines are those that the routings name.
function Plant:take_machines_from(sheet)
  local is_seen = {}
  for _, row in ipairs(sheet.rows) do
    local text = row.cells[sheet.columns.machine] or ""
    if not is_seen[text] and not sheet:is_empty(row, "machine") then
      is_seen[text] = true
      for _, name in ipairs(Register.split(text)) do
        if not self.resources:find(name) then
          self:add_machine {name = names.parse(name), place = sheet:place(row)}
        end
      end
      if text:find("[+&]") then
        self.faults:doubt("%s in %s is taken for one machine; no operation holds two at once.",
          errors.describe(text), sheet:place(row))
      end
    end
  end
end

---The machines that a cell stands for.
---@param sheet BookSheet
---@param row GridRow
---@return BookMachine[]
function Plant:machines_in(sheet, row)
  local text = row.cells[sheet.columns.machine] or ""
  if self.by_text[text] then return self.by_text[text] end

  local faults_before, machines = self.faults.count, {}
  for _, resource in ipairs(self.resources:listed(sheet, row, "machine")) do
    tables.extend(machines, resource.members)
  end

  machines = tables.distinct(machines)
  if self.faults.count == faults_before then self.by_text[text] = machines end
  return machines
end

function Plant:is_for_all(sheet, row)
  if sheet:is_empty(row, "machine") then return true end

  local text = row.cells[sheet.columns.machine]
  return EVERY_MACHINE[text:lower()] and not self.resources:find(text)
end

function Plant:read_closed(sheet)
  local periods = 0
  for _, row in ipairs(sheet.rows) do
    sheet:demand(row, "from", "to")
    local from, begins = sheet:instant(row, "from")
    local to, ends = sheet:instant(row, "to", true)
    if begins and ends and ends <= begins then
      sheet:reject(row, "to", "is not after the period's beginning, %s", from)
    end

    local machines = self:is_for_all(sheet, row) and self.machines or self:machines_in(sheet, row)
    periods = periods + #machines
    limits.check(self.faults.origin, {periods = periods})
    local period = {from, to}
    for _, machine in ipairs(machines) do
      table.insert(machine.closed, period)
    end
  end
end

function Plant:changeover_family(sheet, row, role)
  local name = sheet:name(row, role)
  if not name then return nil end

  local family = self.families:find(name)
  if not family then
    local known = self.faults.doubts[self.faults.MOST_DOUBTS] and {}
      or tables.pluck(self.families.items, "name")
    local hint = Faults.hint(name, known)
    self.faults:doubt("No operation or machine has the family %s of %s, so its changeovers never "
      .. "apply%s", errors.describe(name), sheet:place(row), hint == "" and "." or hint)
  end
  return family or self.families:add {name = name}
end

---To be read after the routings, which name the families.
---@param sheet BookSheet
---@return DraftChangeover[]
function Plant:read_changeovers(sheet)
  local list, earlier = {}, {}
  local function add(row, machine, from, to, duration)
    local key = ("%d %d %s"):format(from.position, to.position, machine.name or "")
    if not earlier[key] then
      earlier[key] = {place = sheet:place(row), line = row.line, machine = machine.name,
        from = from.name, to = to.name, duration = duration}
      table.insert(list, earlier[key])
    elseif earlier[key].duration ~= duration then
      sheet:reject(row, "duration", "differs from the same changeover%s in row %d",
        machine.name and " on " .. machine.name or "", earlier[key].line)
    end
  end

  for _, row in ipairs(sheet.rows) do
    sheet:demand(row, "from", "to", "duration")
    local from = self:changeover_family(sheet, row, "from")
    local to = self:changeover_family(sheet, row, "to")
    local duration = sheet:duration(row, "duration")
    local machines = self:is_for_all(sheet, row) and ANY_MACHINE or self:machines_in(sheet, row)
    for _, machine in ipairs(machines) do
      if from and to and duration then add(row, machine, from, to, duration) end
    end
    limits.check(self.faults.origin, {changeovers = #list})
  end
  return list
end

-- A slip in one row's name makes a new shift, and takes those hours from the right one.
function Plant:drop_unused_shifts()
  local is_used, is_told = {}, {}
  for _, machine in ipairs(self.machines) do
    for _, name in ipairs(machine.shifts or {}) do
      is_used[names.key(name)] = true
    end
  end

  self.shifts = tables.map(self.shifts, function(shift)
    local key = names.key(shift.name)
    if key and not (is_used[key] or is_told[key]) then
      is_told[key] = true
      self.faults:doubt("No machine has the shift '%s' of %s, so the plan does not heed it.",
        shift.name, shift.place)
    end
    return is_used[key] and shift or nil
  end)
end

---@param sheets table<string, BookSheet>
---@param faults Faults
---@return BookPlant
function Plant.read(sheets, faults)
  local listing = sheets.Machines.rows[1] and sheets.Machines or sheets.Routings
  local plant = setmetatable({faults = faults, machines = {}, shifts = {}, by_text = {},
    families = Register.new("is no family"),
    resources = Register.new("is no machine or group in " .. listing.label,
      sheets.Machines.is_unreadable or listing.is_unreadable)}, Plant)

  plant:read_machines(sheets.Machines, plant:read_shifts(sheets.Shifts))
  if listing == sheets.Routings then plant:take_machines_from(listing) end
  plant:read_closed(sheets.Closed)
  plant:drop_unused_shifts()
  return plant
end

return Plant
