-- Every public function, with each part of a valid call replaced by each wrong value in turn.
local st = require "starling"
local check = require "tests.support.check"
local lfs = require "lfs"
local public = require "tests.support.public"
local sandbox = require "tests.support.sandbox"
local solvers = require "starling.solvers"
local tables = require "starling.support.tables"
local trial = require "tests.fuzz.trial"

local function endless(key)
  local list = {"chain"}
  list[key] = list
  return list
end

local WRONG = {
  {"nil"}, {"false", false}, {"NaN", 0 / 0}, {"infinity", math.huge}, {"0", 0}, {"-1", -1},
  {"0.5", 0.5}, {"-1e308", -1e308}, {"a huge integer", math.maxinteger}, {"text", "%s\xFF"},
  {"a function", function() end}, {"a file", io.stdout}, {"{}", {}}, {"{{}}", {{}}},
  {"holes", {1, nil, 3, x = true}}, {"a table in itself", endless(1)}, {"a chain", endless(2)},
}
local OBJECTS = tables.merge(public.objects, public.other_objects)

local function paths(value, path, found)
  for _, key in ipairs(tables.keys(value)) do
    local longer = tables.extend(tables.extend({}, path), {key})
    if #path == 0 or type(key) ~= "number" or key <= 2 then
      found[#found + 1] = longer
      if type(value[key]) == "table" and not public.is_made(value[key]) then
        paths(value[key], longer, found)
      end
    end
  end
  return found
end

local function examples_of(subject)
  return public.examples[subject.name] or {{subject.self}}
end

local function cases_of(subject)
  local cases = {}
  for _, example in ipairs(examples_of(subject)) do
    for _, path in ipairs(paths(example, {}, {{#example + 1}})) do
      local values = tables.extend({}, WRONG)
      for _, kind in ipairs(#path == 1 and tables.keys(OBJECTS) or {}) do
        values[#values + 1] = {kind, OBJECTS[kind]}
      end
      for _, wrong in ipairs(values) do
        cases[#cases + 1] = {example = example, path = path, name = wrong[1], value = wrong[2]}
      end
    end
  end
  return cases
end

local function attempt(subject, case)
  local arguments = public.build(case.example)
  local owner = arguments
  for depth = 1, #case.path - 1 do
    owner = owner[case.path[depth]]
  end
  owner[case.path[#case.path]] = public.is_made(case.value) and case.value.make() or case.value
  local outcome = subject.call(table.unpack(arguments, 1, #case.example + 1))
  tostring(outcome)
  if type(outcome) == "table" and outcome.svg then outcome:svg() end
  public.settle()
  return outcome
end

-- Runs in a worker, apart from the files and the output of the specs. Returns the faults.
local function faults_of(cases, action, describe_case)
  local folder, faults = sandbox.folder(), {}
  trial.run(1, #cases, function(index)
    lfs.chdir(folder)
    _G.print = function() end
    action(cases[index])
  end, function(index, fault)
    faults[#faults + 1] = ("%s: %s"):format(describe_case(cases[index]), fault:sub(1, 200))
  end)
  return table.concat(faults, "\n")
end

local solver_count = #solvers.all
local functions = public.functions()
table.move({}, 1, #solvers.all, solver_count + 1, solvers.all)

local function name_of(subject) return subject.name end

describe("the public functions", function()
  it("are found, accept their examples, and return only objects that are tried here", function()
    assert.is_true(#functions > 70)
    assert.equal("", faults_of(functions, function(subject)
      for _, example in ipairs(public.examples[subject.name] or {}) do
        local accepted, outcome = pcall(subject.call, table.unpack(public.build(example)))
        trial.demand(accepted, tostring(outcome))
        for _, name in ipairs(type(outcome) ~= "string" and public.methods(outcome) or {}) do
          trial.demand(tables.position(tables.pluck(functions, "call"), outcome[name]), name)
        end
      end
    end, name_of))
  end)

  it("refuse a file in the place of their first argument or their object", function()
    local taking_anything = {"st.clock", "st.problems", "st.solvers", "st.operators.chaos",
      "st.where", "st.eq", "st.ne", "st.all", "st.any"}
    assert.equal("", faults_of(functions, function(subject)
      trial.demand(tables.position(taking_anything, subject.name)
        or not trial.clearly(subject.call, io.stdout), "it is accepted")
    end, name_of))
  end)

  for _, subject in ipairs(functions) do
    it("answer wrong arguments clearly: " .. subject.name, function()
      assert.equal("", faults_of(cases_of(subject), function(case) attempt(subject, case) end,
        function(case)
          return ("%s, argument %s = %s"):format(subject.name, table.concat(case.path, "."),
            case.name)
        end))
    end)
  end
end)

-- The native objects that can be reached from a value.
local function natives(value, found, seen)
  if type(value) == "userdata" then found[#found + 1] = value end
  if type(value) ~= "table" or seen[value] then return found end
  seen[value] = true
  for _, key in ipairs(tables.keys(value)) do
    natives(rawget(value, key), found, seen)
  end
  return found
end

-- An object whose native parts were freed, as a user's finaliser may still see it.
local function collected(make)
  local rescued
  setmetatable({}, {__gc = function(holder) rescued = holder.object end}).object = make()
  public.settle()
  for _ = 1, 3 do
    collectgarbage()
  end
  return rescued
end

describe("an object", function()
  local function each_kind(action)
    assert.equal("", faults_of(tables.keys(OBJECTS), action, tostring))
  end

  it("cannot be freed or closed by hand, and nothing else is taken for it", function()
    each_kind(function(kind)
      local object = OBJECTS[kind].make()
      for _, native in ipairs(natives(object, {}, {})) do
        local metatable = debug.getmetatable(native)
        for _, subject in ipairs {native, io.stdout, {}, 1} do
          trial.demand(not pcall(metatable.__gc, subject), "__gc is accepted")
          pcall(metatable.__close, subject)
        end
      end
      trial.demand(pcall(tostring, object), "it is spoilt")
    end)
  end)

  it("that was collected gives an error, whatever is done with it", function()
    local subjects = tables.map(functions, function(subject)
      return public.is_made(examples_of(subject)[1][1]) and subject or nil
    end)
    assert.equal("", faults_of(subjects, function(subject)
      for _, example in ipairs(examples_of(subject)) do
        local object = collected(function()
          public.forget()
          local made = public.build(example[1])
          public.forget()
          return made
        end)
        trial.demand(object, "it was not collected")
        trial.clearly(subject.call, object, table.unpack(public.build(example), 2))
      end
    end, name_of))
    check.fails(function() collected(function() return st.start("sphere") end):step() end,
      "has been collected")
  end)

  it("whose parts were collected first gives an error too", function()
    assert.equal("", faults_of({"chain", "islands", "own"}, function(solver)
      st.define_solver("own", function(evaluate, search)
        local swarm = search:swarm(40)
        while true do evaluate(swarm); st.operators.move(swarm) end
      end)
      local outcome
      do
        local run = st.start("sphere", {solver = solver, evals = 2000})
        -- Finalisers run in the reverse of their order, so this one comes before the run's own.
        setmetatable({run}, {__gc = function(holder)
          outcome = table.pack(pcall(function() holder[1]:population() end))
          outcome = table.pack(pcall(trial.clearly, holder[1].finish, holder[1]))
        end})
        run:step(30):ask()
      end
      collectgarbage()
      collectgarbage()
      trial.demand(outcome and outcome[1], tostring(outcome and outcome[2]))
    end, tostring))
  end)
end)
