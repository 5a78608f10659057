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

-- Ours come first where the user may override them, and last where not.
local function submit(path, name, log, user_options, own_options)
  local folder = path:match("^(.*)/"):gsub("%%", "%%%%") -- Slurm expands % in a log's name
  local arguments = {
    "sbatch",
    "--job-name=" .. name:gsub("%c", " "),
    ("--output=%s/%s"):format(folder, log),
  }
  tables.extend(tables.extend(arguments, user_options), own_options)
  local output, failure = program.run(tables.extend(arguments, {"--parsable", path}))
  local job = not failure and ("\n" .. output .. "\n"):match("\n(%d+)[;\n]")
  return job or errors.fail("sbatch did not take %s: %s", path, (output:gsub("%s+$", "")))
end

---@param request {file: string, name: string, store: string, shards: integer, workers: integer?,
---  fresh: boolean?, options: string[]}
---@return {array: string, merge: string, folder: string}
function slurm.submit(request)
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

  local array = submit(folder .. "/shard.sh", request.name, "shard-%a.log", request.options,
    {"--array=1-" .. request.shards})
  -- afterany, so that what did finish is merged, and the log names what did not.
  local submitted, merge = pcall(submit, folder .. "/merge.sh", request.name .. " (merge)",
    "merge.log", request.options, {"--dependency=afterany:" .. array})
  if not submitted then
    errors.fail("%s\nThe shards are queued as job %s. When they end, run: sh %s", merge, array,
      program.quote {folder .. "/merge.sh"})
  end
  return {array = array, merge = merge, folder = folder}
end

return slurm
