-- The limits of docs/limits.md, tried with little memory and time.
local check = require "tests.support.check"
local checkpoints = require "tests.support.checkpoints"
local files = require "starling.support.files"
local sandbox = require "tests.support.sandbox"

-- ASan reserves terabytes of addresses, so it cannot start under a cap on them.
local CAP = files.read("/proc/self/maps"):find("libasan") and "" or "ulimit -v 1000000; "

local function capped(source, feeder)
  local script = sandbox.file("script.lua", 'local st = require "starling"; ' .. source)
  return sandbox.shell(("%s%s timeout 30 %s %s"):format(CAP, feeder and feeder .. " |" or "",
    sandbox.quote(sandbox.executable), sandbox.quote(script)))
end

local function refused(source, message, feeder)
  local outcome = capped(source, feeder)
  check.contains(outcome.err, message)
  assert.equal(1, outcome.status)
end

local function reading(text)
  return ("st.problem(%q)"):format(sandbox.file("shop", text))
end

local function sparse(start, bytes)
  local path = sandbox.file("sparse", start)
  assert.equal(0, sandbox.shell(("truncate -s %d %s"):format(bytes, sandbox.quote(path))).status)
  return path
end

describe("past its limit, a refusal is quick and clear for", function()
  it("variables and objectives", function()
    refused('st.problem("sphere", {dim = 2000001})', "from 1 to 2000000")
    refused("st.problem {dim = 1e15, bounds = {0, 1}}", "from 1 to 2000000")
    refused("local b, p = {}, {0, 1}; for i = 1, 2000001 do b[i] = p end; st.problem {bounds = b}",
      "from 1 to 2000000")
    refused('st.problem("cec2013/f2", {dim = 1001, instance = 1})', "from 2 to 1000")
    refused("st.problem {dim = 1, bounds = {0, 1}, objectives = 33}", "from 1 to 32")
  end)

  it("populations, and their product with the variables", function()
    refused('st.solve("sphere", {solver = {"pso", population = 1000001}})', "to 1000000")
    for _, solver in ipairs {"pso", "lshade", "cmaes", "nsga2"} do
      refused(('st.solve({"sphere", dim = 101}, {solver = {%q, population = 1e6}})'):format(solver),
        "limit of 100000000")
    end
    refused('st.solve({"zdt1", dim = 2000}, {solver = {"ipso", archive = 1e5}})',
      "limit of 100000000")
    refused('st.solve({"zdt1", dim = 2000}, {solver = {"auto", archive = 1e5}})',
      "limit of 100000000")
    refused('st.solve({"sphere", dim = 2001}, {solver = "nelder_mead"})', "2000")
    refused('st.solve({"sphere", dim = 101}, {solver = st.define_solver("own", function(_, search) '
      .. "search:swarm(1e6) end)})", "from 1 to 990099")
  end)

  it("experiments", function()
    refused('st.experiment {problems = {"sphere"}, runs = 1e7 + 1}', "to 10000000")
    refused('st.experiment {problems = {"sphere", "step"}, runs = 6e6}', "limit of 10,000,000")
    refused("local n = {}; for i = 1, 1000 do n[i] = i end; "
      .. 'st.sweep("pso", {c1 = n, c2 = n, vmax = n})', "limit of 100,000")
    refused('local n = {}; for i = 1, 400 do n[i] = "a" end; '
      .. "st.experiment {problems = n, solvers = n}", "limit of 100,000")
  end)

  it("shops", function()
    local operations = "limit of 1,000,000 operations"
    refused("st.generate_shop {jobs = 1e9, operations = 1e9}", operations)
    refused("st.generate_shop {jobs = 1e4, machines = 1e4, flexibility = 1e4}", "20,000,000")
    refused("local job, step = {}, {{1, 1}}; for i = 1, 1000001 do job[i] = step end; "
      .. "st.problem {jobs = {job}}", operations)
    refused(reading("2 1\n" .. ("600000" .. (" 1 1 1"):rep(600000) .. "\n"):rep(2)), operations)
    refused(reading("2000 1000\nTimes\n1 2\n"), operations)
    refused(reading('{"machines": 1e12, "jobs": [[[[1, 1]]]]}'), "limit of 1,000,000 machines")
  end)

  it("headers that claim more than there is", function()
    refused(reading("99999999999 5\n1 1 1 1\n"), "(1 to 1000000)")
    refused(reading("1000000 1000000\n1000000 1000000 1 1\n"), "the file ends")
    for _, body in ipairs {"L\255\255\255\255n", "s\255\255\255\255\255\255\255\127",
      ("L\1\0\0\0"):rep(100000)} do
      refused(("st.resume(%q, 'sphere')"):format(sandbox.file("run", checkpoints.sealed(body))),
        "damaged")
    end
  end)

  it("files that are huge or endless", function()
    refused(("st.problem(%q)"):format(sparse("1 1\n", 257 << 20)), "limit of 256 MB")
    refused('st.problem("/dev/zero")', "/dev/zero: ")
    refused('st.resume("/dev/zero", "sphere")', "not a Starling checkpoint")
    refused('st.resume("/dev/stdin", "sphere")', "not a Starling checkpoint", "yes")
    refused(("st.resume(%q, 'sphere')"):format(sparse("starling checkpoint 1 0\n", 9 << 30)),
      "limit of 8192 MB")
  end)
end)

describe("within the limits", function()
  check.given(CAP ~= "", "a build without ASan", it, pending)("too little memory is an error",
    function()
      refused('st.solve({"sphere", dim = 100}, {solver = {"pso", population = 1e6}})',
        "not enough memory")
    end)

  it("a long run of one character does not stall a reader", function()
    local long = 90000
    for _, text in ipairs {
      "2 2\n" .. ("1"):rep(2 * long) .. "x\n", ("\n"):rep(long) .. "x",
      "job,machine,duration," .. ("("):rep(long) .. "\nA,M,x\n",
      "job,machine,duration\nA,M," .. ("1"):rep(2 * long) .. "x\n",
      "job,operation,machine,duration\nA," .. ("1"):rep(2 * long) .. "x,M,1\nA,2,M,x\n",
    } do
      refused(reading(text), "shop:")
    end
  end)
end)
