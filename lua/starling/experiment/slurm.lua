-- Submits an experiment to Slurm: a job array of shards, and a merge that waits for them.
local errors = require "starling.support.errors"
local files = require "starling.support.files"
local lfs = require "lfs"
local program = require "starling.support.program"
local tables = require "starling.support.tables"

local slurm = {}

local function script(lines)
  return ("#!/bin/sh\ncd %s || exit 1\n%s\n"):format(program.quote {lfs.currentdir()},
    table.concat(lines, "\n"))
end

-- Slurm expands % in a log's name, unless the name has a backslash. Shards then share one log.
local function log_options(folder, name)
  if not folder:find("\\") then
    return {("--output=%s/%s"):format(folder:gsub("%%", "%%%%"), name)}
  end
  return {("--output=%s/%s"):format(folder:gsub("\\", "\\\\"), (name:gsub("%-%%a", "s"))),
    "--open-mode=append"}
end

-- Ours come first where the user may override them, and last where not. A job's number shows that
-- it was taken: with --wait, the exit status is the job's own.
local function submit(path, name, log, user_options, own_options)
  local arguments = {"env", "-u", "SBATCH_ARRAY_INX", "sbatch",
    "--job-name=" .. name:gsub("%c", " ")}
  for _, options in ipairs {
    log_options(path:match("^(.*)/"), log), user_options, own_options, {"--parsable", path},
  } do
    tables.extend(arguments, options)
  end
  local output, failure = program.run(arguments)
  local job, cluster = output:match("%f[^\n%z](%d+)%f[;\n];?([^\n]*)")
  if job then return job, cluster ~= "" and "--clusters=" .. cluster or nil end
  errors.fail("sbatch did not take %s: %s%s", path, output:match("^.*%S") or failure or "no answer",
    output:find("job array spec") and "\nUse fewer shards than Slurm's MaxArraySize." or "")
end

local function check_options(options)
  for _, word in ipairs(options) do
    if word:find("^%-%-arr") or word:find("^%-a") then
      errors.fail("'%s' cannot be passed to sbatch: --slurm N makes the array", word)
    end
  end
end

---@param request {file: string, name: string, store: string, shards: integer, workers: integer?,
---  fresh: boolean?, options: string[]}
---@return {array: string, merge: string, folder: string, cluster: string?} cluster is an option
function slurm.submit(request)
  check_options(request.options)
  local executable = lfs.symlinkattributes("/proc/self/exe", "target")
  local store = files.absolute(request.store)
  local folder = store:gsub("%.db$", "") .. ".slurm"
  local shard_prefix, shard_suffix = folder .. "/shard-", ("-of-%d.db"):format(request.shards)
  files.make_folder(folder)

  files.write(folder .. "/shard.sh", script {
    ('exec %s \\\n  --shard "$SLURM_ARRAY_TASK_ID/%d" --workers %s%s \\\n'
      .. '  --store %s"$SLURM_ARRAY_TASK_ID"%s'):format(
      program.quote {executable, "run", files.absolute(request.file)}, request.shards,
      request.workers or '"${SLURM_CPUS_PER_TASK:-1}"', request.fresh and " --fresh" or "",
      program.quote {shard_prefix}, shard_suffix),
  })
  local merging = {"exec " .. program.quote {executable, "merge", store}}
  for index = 1, request.shards do
    merging[#merging + 1] = program.quote {shard_prefix .. index .. shard_suffix}
  end
  files.write(folder .. "/merge.sh", script {table.concat(merging, " \\\n  ")})

  local array, cluster = submit(folder .. "/shard.sh", request.name, "shard-%a.log",
    request.options, {"--array=1-" .. request.shards})
  -- afterany, so that what did finish is merged, and the log names what did not.
  local submitted, merge = pcall(submit, folder .. "/merge.sh", request.name .. " (merge)",
    "merge.log", request.options, {"--dependency=afterany:" .. array, cluster})
  if not submitted then
    errors.fail("%s\nThe shards are queued as job %s. When they end, run: sh %s", merge, array,
      program.quote {folder .. "/merge.sh"})
  end
  return {array = array, merge = merge, folder = folder, cluster = cluster}
end

return slurm
