local core = require "starling.core"
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local format = require "starling.support.format"
local program = require "starling.support.program"
local tables = require "starling.support.tables"
local solving = require "starling.cli.solving"
local status = require "starling.cli.status"

local run = {summary = "run an experiment, or what is missing of it"}

local function parse_shard(text)
  local index, count = text:match("^(%d+)/(%d+)$")
  index, count = math.tointeger(tonumber(index)), math.tointeger(tonumber(count))
  if index and count and index >= 1 and index <= count then
    return {index = index, count = count}
  end
  return nil, ("--shard takes I/N, with I from 1 to N; got '%s'"):format(text)
end

local function parse_shard_count(text)
  local count = text:find("^%d+$") and math.tointeger(tonumber(text))
  return count and count >= 1 and count <= 100000 and count or nil,
    ("--slurm takes a number of shards; got '%s'"):format(text)
end

---@param parser table
function run.declare(parser)
  parser:argument("experiment", "a Lua file that returns the experiment")
  parser:argument("sbatch", "with --slurm, after --: options for sbatch"):args("*")
    :argname("-- SBATCH_OPTION")
  parser:option("--store", "the results file; NAME.db for NAME.lua by default"):argname("FILE")
  parser:flag("--fresh", "discard the stored runs, and do them again")
  solving.number_option(parser, "--workers", "runs at a time; one per core by default")
  parser:mutex(
    parser:option("--shard", "do only this share of the runs, in a file of its own"):argname("I/N")
      :convert(parse_shard),
    parser:option("--slurm", "submit N shards and their merge to Slurm"):argname("N")
      :convert(parse_shard_count))
end

local function load_spec(args)
  local source = files.read_text(args.experiment)
  local stem, spec = files.stem(args.experiment), files.run_lua(args.experiment, "an experiment",
    source)
  spec = tables.merge({name = stem, store = stem .. ".db"}, spec,
    {store = args.store, fresh = args.fresh, workers = args.workers})
  if args.shard and not args.store then
    spec.store = ("%s.shard-%d-of-%d.db"):format(tostring(spec.store):gsub("%.db$", ""),
      args.shard.index, args.shard.count)
  end
  local file = args.experiment:match("[^/]*$")
  return spec, {
    file = file,
    source = source,
    command = program.quote {"starling", "run", file},
    shard = args.shard,
  }
end

local function submit(args, chosen)
  local jobs = require("starling.experiment.slurm").submit {
    file = args.experiment,
    name = chosen.name,
    store = chosen.store,
    shards = args.slurm,
    workers = args.workers and chosen.workers,
    fresh = args.fresh,
    options = args.sbatch,
  }
  local cluster = jobs.cluster and " " .. jobs.cluster or ""
  print(("Submitted %s as job %s, and their merge as job %s.")
    :format(format.quantity(args.slurm, "shard"), jobs.array, jobs.merge))
  print(format.columns({
    {"follow", ("squeue%s --jobs %s,%s"):format(cluster, jobs.array, jobs.merge)},
    {"logs", jobs.folder},
    {"cancel", ("scancel%s %s %s"):format(cluster, jobs.array, jobs.merge)},
    {"then", program.quote {"starling", "report", chosen.store}},
  }, {indent = "  "}))
end

local function tell(tally, path)
  if not tally.planned then return end
  local left = tally.planned - tally.reused - tally.ran
  io.stderr:write(("%s: %s done now, %s stored before%s%s\n"):format(path,
    format.quantity(tally.ran - tally.failed, "run"), format.count(tally.reused),
    tally.failed > 0 and (", %s failed"):format(format.count(tally.failed)) or "",
    left > 0 and ("; the same command does the %s left"):format(format.count(left)) or ""))
end

---@param args table
---@return integer? status
function run.run(args)
  if #args.sbatch > 0 and not args.slurm then
    return status.usage(("unexpected '%s': options for sbatch need --slurm"):format(args.sbatch[1]))
  end
  local experiment = require "starling.experiment"
  local spec, origin = load_spec(args)
  local prepared, results, chosen = pcall(experiment.prepare, spec, origin)
  if not prepared then errors.fail("%s: %s", args.experiment, results) end
  if args.slurm then return submit(args, chosen) end
  local tally = {}
  core.finally(function()
    experiment.complete(results, chosen, args.shard, tally)
  end, function() tell(tally, chosen.store) end)
  if not args.shard then print(results) end
  return tally.failed > 0 and status.FAILURE or status.SUCCESS
end

return run
