-- A plan as a workbook: its operations, a summary, the orders, the machines and their work lists.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local summary = require "starling.report.schedule_summary"
local measures = require "starling.shop.measures"
local schedule_file = require "starling.shop.schedule_file"
local stretches = require "starling.shop.stretches"
local time_words = require "starling.shop.time_words"
local xlsx_writer = require "starling.tabular.xlsx_writer"

local workbook = {}

local MOST_MACHINE_SHEETS, TEXT_WIDTH = 40, 120
local INSTANTS = {start = true, finish = true, due = true}

local function columns_of(headings)
  return tables.map(headings, function(heading) return {heading = heading} end)
end

local function in_unit(heading, context)
  return time_words.scale(context) and ("%s (%s)"):format(heading, context.unit) or heading
end

local function cell_of(value, is_instant, style, context)
  local moment = value and is_instant and time_words.moment(value, context)
  if moment then return {moment = moment, style = style} end
  return style and {value = value, style = style} or value
end

local function entry_row(entry, fields, context)
  local is_late = entry.due and entry.finish > entry.due
  local style = is_late and "late" or entry.frozen and "frozen" or nil
  local row = {}
  for column, field in ipairs(fields) do
    row[column] = cell_of(entry[field], INSTANTS[field], style, context)
  end
  return row
end

local function plan_sheet(shown, fields)
  return {name = "Plan", columns = columns_of(fields),
    rows = tables.map(shown.schedule, function(entry)
      return entry_row(entry, fields, shown.context)
    end)}
end

-- Not every spreadsheet makes a row as high as its wrapped text, so each line gets a row.
local function summary_sheet(title, lines)
  local rows = {{{value = title, style = "bold"}}}
  for line in table.concat(lines, "\n"):gmatch("[^\n]+") do
    for piece in format.wrap(line, TEXT_WIDTH, line:match("^ *")):gmatch("[^\n]+") do
      table.insert(rows, {piece})
    end
  end
  return {name = "Summary", columns = {{heading = "summary", width = TEXT_WIDTH}}, rows = rows}
end

local function order_row(order, delay, context)
  local function instant(time) return cell_of(time, true, nil, context) end
  local status = delay and {value = "late", style = "late"}
    or order.due and {value = "on time", style = "good"}
  return {order.job, instant(order.start), instant(order.finish), instant(order.due), status,
    order.due and (delay and delay.late_by or 0),
    delay and summary.causes(delay, context)}
end

-- The late ones come first, the latest on top.
local function orders_sheet(shown, found)
  local orders, by_job, rows = measures.orders(shown.schedule), {}, {}
  for _, order in ipairs(orders) do
    by_job[order.job] = order
  end
  for _, delay in ipairs(found.delays) do
    table.insert(rows, order_row(by_job[delay.job], delay, shown.context))
    by_job[delay.job] = nil
  end
  for _, order in ipairs(orders) do
    rows[#rows + 1] = by_job[order.job] and order_row(order, nil, shown.context)
  end

  local columns = columns_of {"job", "start", "finish", "due", "status",
    in_unit("late by", shown.context)}
  table.insert(columns, {heading = "what holds it up", width = TEXT_WIDTH})
  return {name = "Orders", columns = columns, rows = rows}
end

local function machines_sheet(found, context)
  return {
    name = "Machines",
    columns = columns_of {"machine", "operations", in_unit("busy", context),
      in_unit("setup", context), in_unit("open", context), "load"},
    rows = tables.map(found.loads, function(load)
      return {load.machine, load.operations, load.busy, load.setup, load.open,
        {value = measures.share(load), style = "percent"}}
    end),
  }
end

local function work_sheets(shown, fields)
  local context, closed = shown.context, measures.closed(shown.context)
  local own_fields = tables.extend({"machine"}, tables.map(fields, function(field)
    return field ~= "machine" and field or nil
  end))
  local columns = columns_of(own_fields)
  if tables.position(fields, "setup") then table.insert(columns, {heading = "setup from"}) end

  local sheets = tables.map(measures.lanes(shown.schedule), function(lane)
    local rows = tables.map(lane, function(entry)
      local row = entry_row(entry, own_fields, context)
      local setup = stretches.of_setup(entry, closed[entry.machine])
      row[#own_fields + 1] = setup[1] and cell_of(setup[#setup][1], true, nil, context)
      return row
    end)
    return {name = tostring(lane[1].machine), columns = columns, rows = rows}
  end)
  if #sheets <= MOST_MACHINE_SHEETS then return sheets end

  -- Among so many tabs nobody finds one, so the filter on the first column picks the machine.
  local rows = {}
  for _, sheet in ipairs(sheets) do
    tables.extend(rows, sheet.rows)
  end
  return {{name = "Work lists", columns = columns, rows = rows}}
end

---@param path string
---@param shown Shown with findings on all late jobs
---@param title string
---@param lines string[] the summary
function workbook.write(path, shown, title, lines)
  local fields = schedule_file.fields(shown.schedule)
  xlsx_writer.write(path, tables.extend({
    plan_sheet(shown, fields),
    summary_sheet(title, lines),
    orders_sheet(shown, shown.findings),
    machines_sheet(shown.findings, shown.context),
  }, work_sheets(shown, fields)))
end

return workbook
