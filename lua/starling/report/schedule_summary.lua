-- The findings on a plan, as sentences.
local format = require "starling.support.format"
local tables = require "starling.support.tables"
local time_words = require "starling.shop.time_words"

local summary = {MOST_EXPLAINED = 5}

local MOST_DOUBTS, LONGEST_NAME = 10, 60

local HINDRANCES = {
  {kind = "queue", text = "waiting for busy machines"},
  {kind = "closed", text = "while its machines are closed"},
  {kind = "setup", text = "waiting for setups and changeovers"},
  {kind = "frozen", text = "behind frozen work"},
  {kind = "unbroken", text = "waiting for an opening long enough to run without a pause"},
  {kind = "wait", text = "in the waits between its operations"},
  {kind = "idle", text = "while its next machine stands idle"},
}

local BEGINNINGS = {
  release = "It is released at %s.",
  now = "Its remaining work is planned from %s.",
  frozen = "Its frozen work ends at %s.",
}

local function named(name) return format.clip(tostring(name), LONGEST_NAME) end

local function beginning_text(begins, context)
  local instant = time_words.instant(begins.time, context)
  if begins.cause == "job" then
    return ("It waits for job %s until %s."):format(named(begins.job), instant)
  end
  return BEGINNINGS[begins.cause] and BEGINNINGS[begins.cause]:format(instant)
end

local function queue_text(delay, context)
  local queue = delay.queue
  local ahead = tables.map(queue.behind, function(job)
    return job == delay.job and "its own work" or "job " .. named(job)
  end)
  local behind = format.series(ahead, "and")
  if queue.operations > #ahead then
    behind = ("%s, including %s"):format(format.quantity(queue.operations, "operation"), behind)
  end

  local where = ("machine %s, behind %s"):format(named(queue.machine), behind)
  if queue.time == delay.spent.queue then return ("waiting for %s"):format(where) end
  return ("waiting for busy machines (%s of that for %s)")
    :format(time_words.span(queue.time, context), where)
end

local function spent_text(delay, context)
  local spent = delay.spent
  local present = tables.map(HINDRANCES, function(cause) return spent[cause.kind] and cause end)
  tables.sort(present, function(a, b) return spent[a.kind] > spent[b.kind] end)
  local pieces = tables.map(present, function(cause)
    return time_words.span(spent[cause.kind], context) .. " "
      .. (cause.kind == "queue" and queue_text(delay, context) or cause.text)
  end)

  local work = time_words.span(spent.work or 0, context)
  if not pieces[1] then
    return spent.work and ("The work that decides its end takes %s."):format(work)
  end
  return ("The work that decides its end takes %s, and it loses %s.")
    :format(work, table.concat(pieces, "; "))
end

---What holds a late job up.
---@param delay Delay|{job: Name, due: number}
---@param context ScheduleContext?
---@return string
function summary.causes(delay, context)
  local sentences = {}
  -- The end of a job that is all frozen says nothing of what it could have done alone.
  local is_settled = delay.begins.cause == "frozen" and not next(delay.spent)
  if delay.earliest > delay.due and not is_settled then
    sentences[1] = ("Even alone it could not be on time: no plan ends it before %s.")
      :format(time_words.instant(delay.earliest, context))
  end
  sentences[#sentences + 1] = beginning_text(delay.begins, context)
  sentences[#sentences + 1] = spent_text(delay, context)
  return format.printable(table.concat(sentences, " "))
end

---Two lines for each of the latest jobs.
---@param found Findings
---@param context ScheduleContext?
---@return string[]
function summary.delays(found, context)
  local first = table.move(found.delays, 1, summary.MOST_EXPLAINED, 1, {})
  local lines = tables.map(first, function(delay)
    return ("  Job %s is due at %s and ends at %s.\n    %s"):format(
      format.printable(named(delay.job)),
      time_words.instant(delay.due, context), time_words.instant(delay.finish, context),
      summary.causes(delay, context))
  end)
  if #found.late > #lines then
    table.insert(lines, "  A plan's workbook, its page and --json explain every late job.")
  end
  return lines
end

local function percent(load) return ("%.0f%%"):format(100 * load) end

---@param bottleneck Bottleneck
---@return string
function summary.bottleneck(bottleneck)
  local loads = tables.map(bottleneck.busiest, function(busy)
    return ("%s on %s"):format(percent(busy.load), format.printable(named(busy.machine)))
  end)
  if not bottleneck.machine then
    return "No machine stands out as the bottleneck: of their open time, work and setups take "
      .. format.series(loads, "and") .. "."
  end

  return ("The bottleneck is machine %s: work and setups take %s of its open time%s."):format(
    format.printable(named(bottleneck.machine)), percent(bottleneck.busiest[1].load),
    loads[2] and (", against %s, the next"):format(loads[2]) or "")
end

---@param doubts string[]? those of a shop
---@return string[] lines
function summary.doubts(doubts)
  if not (doubts and doubts[1]) then return {} end

  local lines = {"The plan holds only for the shop as it was read, and there are doubts:"}
  for index = 1, math.min(#doubts, MOST_DOUBTS) do
    table.insert(lines, "  " .. format.printable(doubts[index]))
  end
  if #doubts > MOST_DOUBTS then
    table.insert(lines, ("  and %s more, which --json lists"):format(#doubts - MOST_DOUBTS))
  end
  return lines
end

return summary
