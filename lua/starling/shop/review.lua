-- A schedule from elsewhere, with the entries that the shop itself would give it.
-- src/bind/problems/shop_entries.c makes the same entries from keys.
local lookup = require "starling.shop.lookup"

local function own_entry(audit, job, operation)
  local shop = audit.shop
  local number = shop.offsets[job] + operation
  local given = audit.entries[number]
  if not given then return nil end

  local job_name, operation_name = shop:names(job, operation)
  return {
    job = job_name,
    operation = operation_name,
    machine = shop.machine_names[audit.machines[number]] or given.machine,
    start = lookup.snapped(shop, given.start),
    finish = lookup.snapped(shop, given.finish),
    description = shop.descriptions[job] and shop.descriptions[job][operation],
    setup = shop.has_setups and shop:time(audit.setups[number] or 0) or nil,
    frozen = shop.frozen[number] and true,
  }
end

---@param audit Audit
---@return Schedule known job by job, without the entries that the shop does not have
return function(audit)
  local shop, schedule = audit.shop, {}
  for job, operations in ipairs(shop.jobs) do
    local last
    for operation = 1, #operations do
      local entry = own_entry(audit, job, operation)
      schedule[#schedule + 1] = entry
      if entry and not (last and last.finish > entry.finish) then last = entry end
    end

    if last and shop.dues[job] then last.due = shop:time(shop.dues[job]) end
    if last and shop.weights[job] then last.weight = shop.weights[job] end
  end
  return schedule
end
