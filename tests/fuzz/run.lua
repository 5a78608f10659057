-- Usage: starling tests/fuzz/run.lua [--from N] [--times N] [TARGET...]
-- A case's number is its seed. `--case N` repeats one, and keeps its files.
package.path = "./?.lua;" .. package.path
local files = require "starling.support.files"
local format = require "starling.support.format"
local sandbox = require "tests.support.sandbox"
local tables = require "starling.support.tables"
local trial = require "tests.fuzz.trial"

local parser = require("argparse")("tests/fuzz/run.lua")
parser:argument("target", "files of tests/fuzz/targets; by default all"):args("*")
parser:option("--from", "the first case", "1", tonumber)
parser:option("--times", "how many times the short run's cases", "1", tonumber)
parser:option("--case", "only this case", nil, tonumber)
parser:option("--patience", "seconds after which a case hangs", "30", tonumber)
local args, any_fault = parser:parse(arg), false
io.stdout:setvbuf("line")

for _, name in ipairs(args.target[1] and args.target
  or tables.map(files.list("tests/fuzz/targets"), files.stem)) do
  local target, path = require("tests.fuzz.targets." .. name), sandbox.file("case")
  local first = args.case or args.from
  local last = args.case or first + math.ceil(args.times * target.cases) - 1
  local faults, seen = 0, {}
  local accepted = trial.run(first, last, function(case)
    math.randomseed(case)
    target.attempt(path)
  end, function(case, fault)
    local kind = fault:gsub("[\"'].*", ""):gsub("; got.*", "")
    if not seen[kind] or not fault:find(":%d+:") then
      print(("%s --case %d: %s"):format(name, case, format.clip(format.printable(fault), 300)))
    end
    faults, seen[kind] = faults + 1, true
  end, args.patience)
  print(("%s: %d cases, %d accepted, %d faults"):format(name, last - first + 1, accepted, faults))
  if args.case then print("  the input is " .. path) end
  any_fault = any_fault or faults > 0
end
if not args.case then sandbox.clean() end
os.exit(not any_fault)
