"""Lets the Python benchmarks and cross-checks call Starling, whose path is their first argument."""
import json
import subprocess
import sys


def call_each(function, calls):
    """Calls a Lua function, given as source, with each list of arguments."""
    script = f"""
      local json, action = require "starling.support.json", {function}
      for line in io.lines() do print(json.encode(action(table.unpack(json.decode(line))))) end"""
    lines = "\n".join(json.dumps(call, default=lambda array: array.tolist()) for call in calls)
    done = subprocess.run([sys.argv[1], "-e", script], input=lines, text=True, check=True, stdout=subprocess.PIPE)
    return [json.loads(line) for line in done.stdout.splitlines()]
