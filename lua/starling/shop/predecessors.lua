-- A sheet's column of predecessors.
local tables = require "starling.support.tables"

local predecessors = {}

local NOTHING = {[""] = true, ["-"] = true, ["–"] = true, none = true}

---@param cell string?
---@return string[] names
function predecessors.listed(cell)
  local pieces = tables.collect((cell or ""):gmatch("[^,;|%[%]]+"))
  local listed = {}
  for _, piece in ipairs(pieces) do
    local name = piece:match("[^%s'\"].*") or ""
    name = name:match(".*[^%s'\"]") or ""
    if name:find("^[%d ]+$") then
      tables.extend(listed, tables.collect(name:gmatch("%d+")))
    elseif not NOTHING[name:lower()] then
      table.insert(listed, name)
    end
  end
  return listed
end

---Whether it seems to name several, even in a way that `listed` takes for one name.
---@param cell string
---@return boolean
function predecessors.are_several(cell)
  return predecessors.listed(cell)[2] ~= nil or cell:find("%w ?[+&] ?%a") ~= nil
    or cell:find(" [au]nd ") ~= nil
end

-- Positions in the job by each way to refer to an operation, the surest way first.
local function index_of(sheet, job)
  local index = {{}, {}, {}}
  local function add(way, name, position)
    if not name then return end
    local key = sheet.keys[name]
    index[way][key] = tables.extend(index[way][key] or {}, {position})
  end

  for position, operation in ipairs(job) do
    add(1, operation.step or operation.name, position)
    add(2, operation.description, position)
    for at = 1, #operation, 2 do
      add(3, operation[at], position)
    end
  end
  return index
end

local function find(sheet, job, index, operation, name)
  local key = sheet.keys[name]
  if index[1][key] then return index[1][key] end

  local found = tables.map(index[2][key] or index[3][key] or {}, function(position)
    return job[position] ~= operation and position or nil
  end)
  if found[2] then
    sheet:fail(operation.place, "the predecessor '%s' could be several operations of job %s; name "
      .. "it by its step", name, job.name)
  elseif found[1] and not index[2][key] and job[found[1]][3] and not sheet.readings.rows then
    sheet:fail(operation.place, "the predecessor '%s' is one of several machines for a step; give "
      .. "--rows side-by-side if all of them work, or --rows alternatives if one does", name)
  end
  return found[1] and found
end

local function resolve_job(sheet, job, by_name)
  local index, lists, has_any = index_of(sheet, job), {}, false
  for own, operation in ipairs(job) do
    lists[own] = {operation.follows}
    for _, name in ipairs(operation.awaits) do
      local found, other = find(sheet, job, index, operation, name), by_name[sheet.keys[name]]
      for _, position in ipairs(found or {}) do
        table.insert(lists[own], tostring(job[position].name or position))
        has_any = true
      end

      if not found and other and own == 1 then
        job.after = tables.extend(job.after or {}, {tostring(other.name)})
      elseif not found then
        sheet:fail(operation.place, "the predecessor '%s' is no operation of job %s%s", name,
          job.name, other and "; only a job's first step may wait for another job" or "")
      end
    end
  end
  return lists, has_any
end

---Turns the names in each operation's `awaits` into its `after`, or into its job's. A job in which
---no operation names another keeps the order of its steps.
---@param sheet Sheet
---@param jobs DraftJob[]
---@param by_name table<any, DraftJob> by the key of their names
function predecessors.resolve(sheet, jobs, by_name)
  for _, job in ipairs(jobs) do
    local lists, has_any = resolve_job(sheet, job, by_name)
    for position, operation in ipairs(has_any and job or {}) do
      operation.after = lists[position]
    end
  end
end

return predecessors
