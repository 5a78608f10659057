-- A shop as a problem over keys.
local core = require "starling.core"
local errors = require "starling.support.errors"
local format = require "starling.support.format"
local options = require "starling.support.options"
local tables = require "starling.support.tables"
local definition = require "starling.problems.definition"
local Problem = require "starling.problems.problem"
local encodings = require "starling.tabular.encodings"
local formats = require "starling.shop.formats"
local context = require "starling.shop.context"
local dating = require "starling.shop.dating"
local measures = require "starling.shop.measures"
local nested = require "starling.shop.nested"
local readings = require "starling.shop.readings"
local replan = require "starling.shop.replan"
local changes = require "starling.shop.replan.changes"
local repair = require "starling.shop.replan.repair"

---@class ShopProblem: Problem
---@field jobs integer
---@field machines integer
---@field operations integer
---@field lower_bound number
---@field decoder string
---@field goal string? the name of its one built-in objective
---@field _shop Shop
---@field _decoder Evaluator

local shops = {}

local GOALS = core.shop_goals
local NEEDS_DUES = {total_tardiness = true, late_jobs = true, weighted_tardiness = true,
  max_tardiness = true}

local MAKESPAN_ALONE = "a shop's makespan as the only objective"
local NOT_PLAIN = "it knows only plain shops, without setups, closed periods, waits, precedence "
  .. "graphs, frozen work or an old plan"

---@type Option[]
shops.options = {
  {name = "decoder", kind = "choice", choices = core.shop_decoders,
    absent = "earliest; active if a workload is an objective", help = "how keys become a schedule"},
  {name = "objectives", kind = "any", absent = "makespan",
    help = "a list from " .. table.concat(GOALS, ", ")},
  {name = "objective", kind = "function", help = "function(schedule), in their place"},
  {name = "format", kind = "choice", choices = formats.names, absent = "told from the content",
    help = "the file's format"},
  {name = "columns", kind = "table", absent = "told from the headings",
    help = 'of a CSV file, as in {job = "Order", due = "Ship by"}'},
  {name = "sheet", kind = "any", absent = "the only one with a shop",
    help = "of a workbook: its name, or its place from 1"},
  encodings.option,
  {name = "instance", kind = "count", low = 1, absent = "the only one",
    help = "which shop of a file that holds several"},
}
tables.extend(shops.options, readings.options)
tables.extend(shops.options, dating.options)
tables.extend(shops.options, replan.options)

local function parse_goals(listed, shop, name)
  listed = type(listed) == "string" and tables.collect(listed:gmatch("[^,%s]+")) or listed
  if not (tables.is_list(listed) and listed[1]) then
    errors.fail("%s: 'objectives' must be a list of names; got %s", name, errors.describe(listed))
  end
  for index, goal in ipairs(listed) do
    if not tables.position(GOALS, goal) then
      errors.unknown("objective", tostring(goal), GOALS, name)
    end
    if tables.position(listed, goal) < index then
      errors.fail("%s: the objective %s is there twice", name, goal)
    end
    if NEEDS_DUES[goal] and not next(shop.dues) then
      errors.fail("%s: %s needs due dates, and no job has one", name, goal)
    end
  end
  return listed
end

local function describe(problem)
  return ("%s: %s, %s, %s; %s decoder"):format(problem.name, format.quantity(problem.jobs, "job"),
    format.quantity(problem.machines, "machine"), format.quantity(problem.operations, "operation"),
    problem.decoder)
end

local function are_consecutive(names)
  local first = names[1] == 0 and 0 or 1
  for position, name in ipairs(names) do
    if name ~= first + position - 1 then return false end
  end
  return true
end

-- A shop's hash has only its numbers, but its schedules, which an objective may read, have names.
local function labels_of(problem)
  local shop = problem._shop
  local is_named = next(shop.job_names) or next(shop.operation_names) or next(shop.descriptions)
    or not are_consecutive(shop.machine_names)
  if not is_named then return nil end
  return {shop.job_names, shop.operation_names, shop.descriptions, shop.machine_names}
end

local function add_schedules(problem, result)
  result.goal = problem.goal
  result.doubts = problem._shop.doubts and tables.extend({}, problem._shop.doubts)
  for _, holder in ipairs(result.front or {result}) do
    holder.schedule = holder.x and problem:decode(holder.x)
    holder.makespan = holder.schedule and measures.makespan(holder.schedule)
    holder.context = holder.schedule and context.of(problem._shop, holder.schedule)
    if holder.schedule and problem._shop.replanning then
      holder.changes = changes.of(problem._shop, holder.schedule)
    end
  end
end

local function is_entry(value)
  return type(value) == "table" and value.job ~= nil
end

-- Wherever a run takes a list of points, it takes schedules too, or just one.
local function keys_of_schedules(problem, list, what)
  if is_entry(list[1]) then list = {list} end

  return tables.map(list, function(given, index)
    if not (type(given) == "table" and is_entry(given[1])) then return given end

    local encoded, keys, kind = errors.try(problem.encode, problem, given)
    if not encoded then errors.raise(kind, ("%s (%s schedule %d)"):format(keys, what, index)) end
    return keys
  end)
end

-- To a general solver, an operation is an item, its chain a group, and its machines alternatives.
-- A chain is a run of a job's operations, each directly after the one before.
local function items_of(shop)
  local groups, alternatives, chain = {}, {}, 0
  for job, operations in ipairs(shop.jobs) do
    for position, modes in ipairs(operations) do
      local number = shop.offsets[job] + position
      if position == 1 or shop.before and not tables.position(shop.before[number], number - 1) then
        chain = chain + 1
      end
      groups[number] = chain
      alternatives[number] = #modes // 2
    end
  end
  return groups, alternatives
end

local function problem_of(shop, name, given)
  shop = replan.apply(shop, given, name)
  local goals = parse_goals(not given.objective and given.objectives or {"makespan"}, shop, name)
  local rule = given.decoder or table.concat(goals):find("workload") and "active" or "earliest"
  -- Work waits for its old start only where the goals allow, and a function may heed any job's end.
  if given.objective and shop.baseline then goals = {"flow_time"} end
  local decoder = shop:decoder(rule, goals)
  local dim = 2 * shop.operations
  local bound = shop:lower_bound()
  local item_groups, alternatives = items_of(shop)

  local evaluator, goal, names = decoder, nil, nil
  if given.objective then
    names = definition.objective_names(given.objectives, name)
    evaluator = core.schedule_evaluator(given.objective, names and #names or 1, decoder, shop)
  elseif #goals == 1 then
    goal = goals[1]
  else
    names = goals
  end

  local is_makespan = goal == "makespan"
  local is_plain = shop.native:is_plain()
  local has_ties = not names and (shop.baseline or not is_makespan)
  return Problem.new {
    name = name,
    lower = tables.filled(0.0, dim),
    upper = tables.filled(1.0, dim),
    jobs = #shop.jobs,
    machines = shop.machines,
    operations = shop.operations,
    lower_bound = bound,
    decoder = rule,
    goal = goal,
    objectives = names,
    _least = is_makespan and bound or goal and shop:least(goal),
    _is_in_doubt = shop.doubts ~= nil,
    _evaluator = evaluator,
    _objective = given.objective,
    _functions = given.objective and {given.objective},
    _identity = function() return {shop:hash(), rule, goal or names or false} end,
    _named_by_content = true,
    _offers = {["a shop"] = true, [MAKESPAN_ALONE] = is_makespan and is_plain},
    _obstacles = {[MAKESPAN_ALONE] = not is_plain and NOT_PLAIN or nil},
    _model = decoder,
    _specialists = is_makespan and is_plain and {"memetic", "shop_anneal"} or {"shop_anneal"},
    _tie_breaker = has_ties and shop:tie_breaker(rule, goals) or nil,
    _start = shop.baseline and repair.keys(shop),
    _choice_keys = shop.operations,
    _item_groups = item_groups,
    _alternatives = alternatives,
    _as_points = keys_of_schedules,
    _labels = labels_of,
    _describe = describe,
    _complete_result = add_schedules,
    _decoder = decoder,
    _shop = shop,
  }
end

---The shop of a problem on which a method was called.
---@param problem Problem
---@param method string
---@return Shop
function shops.shop_of(problem, method)
  errors.check_self(problem, Problem, "problem", method)
  return problem._shop or errors.fail("%s: %s is not a shop", method, problem.name)
end

---The schedule that a shop's keys stand for.
---@param keys number[]|Array
---@return Schedule
function Problem:decode(keys)
  local shop = shops.shop_of(self, "decode")
  keys = self:_to_raw(keys, "decode: the keys")
  return context.remember(shop:verified(shop:decode(self._decoder, keys)), shop)
end

---Keys for a valid schedule. Their own schedule starts no operation later.
---@param schedule Schedule
---@return number[] keys
function Problem:encode(schedule)
  return shops.shop_of(self, "encode"):encode(schedule)
end

---What is wrong with a schedule; nothing if it is valid.
---@param schedule Schedule
---@return string[] violations
function Problem:check(schedule)
  return shops.shop_of(self, "check"):violations(schedule)
end

local DEFINITION_FIELDS = {"name", "jobs", "machines", "changeovers", "now", "notes"}
local TABLE_OPTIONS = tables.extend(tables.map(DEFINITION_FIELDS, function(field)
  return not tables.named(shops.options, field) and {name = field, kind = "any"} or nil
end), shops.options)

---@param fields OptionValues those of a NestedShop, and a shop's options
---@return Problem
function shops.from_table(fields)
  local name = options.argument("a shop", "name", "text", fields.name or "shop")
  local given = options.resolve(TABLE_OPTIONS, fields, name)
  if given.columns then errors.fail("%s: only a CSV file has columns to name", name) end
  if given.sheet or readings.of(given) then
    errors.fail("%s: only a file takes 'sheet', 'rows', 'across' or 'cells'", name)
  end
  if given.encoding then errors.fail("%s: only a file has an 'encoding'", name) end
  if given.instance then errors.fail("%s: only a file has an 'instance' to choose", name) end

  local defined = {}
  for _, field in ipairs(DEFINITION_FIELDS) do
    defined[field] = fields[field]
  end
  return problem_of(nested.from_table(defined, name, dating.of(given)), name, given)
end

---The same shop, with the makespan as its objective.
---@param problem Problem
---@return Problem
function shops.by_makespan(problem)
  problem._by_makespan = problem._by_makespan or problem_of(problem._shop, problem.name, {})
  return problem._by_makespan
end

shops.problem_of = problem_of

return shops
