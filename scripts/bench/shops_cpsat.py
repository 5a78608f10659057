"""Starling beside OR-Tools CP-SAT, through PyJobShop's model, with the same cores and time: on every
eighth official shop, and on large generated ones. Usage: shops_cpsat.py STARLING [official|large]"""
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyjobshop

from starling_pipe import call_each, remembered

CORES = len(os.sched_getaffinity(0))

AS_FJS = """function(operations)
  local shop = st.generate_shop {jobs = operations // 20, operations = 20, machines = 50, flexibility = 5}
  local lines = {#shop.jobs .. " " .. shop.machines}
  for _, job in ipairs(shop.jobs) do
    local words = {#job}
    for _, modes in ipairs(job) do
      words[#words + 1] = #modes
      for _, mode in ipairs(modes) do words[#words + 1] = table.concat(mode, " ") end
    end
    lines[#lines + 1] = table.concat(words, " ")
  end
  return table.concat(lines, "\\n")
end"""

JOBS = "function(name) return st.problem(name)._shop.jobs end"


def cpsat(shop, seconds):
    """The makespan, or None if it found no schedule. Building the model is not timed."""
    model, machines = pyjobshop.Model(), {}
    for operations in call_each(JOBS, [[shop]])[0]:
        job, before = model.add_job(), None
        for modes in operations:
            task = model.add_task(job=job)
            for machine, duration in zip(modes[::2], modes[1::2]):
                if machine not in machines:
                    machines[machine] = model.add_machine()
                model.add_mode(task, machines[machine], duration)
            if before:
                model.add_end_before_start(before, task)
            before = task
    result = model.solve(time_limit=seconds, num_workers=CORES, display=False)
    return result.objective if result.objective < float("inf") else None


def starling(shop, *flags):
    """The result, and the whole command's seconds and peak megabytes."""
    with tempfile.NamedTemporaryFile("r") as memory:
        start = time.perf_counter()
        output = subprocess.check_output(["time", "-f%M", "-o", memory.name, sys.argv[1], "schedule", shop,
                                          "--json", "--seed", "1", *map(str, flags)])
        seconds = time.perf_counter() - start
        return json.loads(output), seconds, int(memory.read()) / 1024


def official():
    rows, pairs = list(csv.DictReader(Path(__file__).with_name("shop_bounds.csv").open()))[::8], []
    for row in rows:
        shop, best = "fjsp/" + row["shop"], int(row["best_known"])
        proven = ["--target", best] if row["lower_bound"] == row["best_known"] else []
        ours = starling(shop, "--time", 10, *proven)[0]["makespan"]
        theirs = remembered("cpsat " + row["shop"].replace("/", " "), lambda: cpsat(shop, 10))
        print(f"{row['shop']:24} best known {best:6} Starling {ours:6} CP-SAT {theirs}", flush=True)
        pairs += [(100 * (ours / best - 1), 100 * (theirs / best - 1))] if theirs else []
    ours, theirs = (sum(gaps) / len(pairs) for gaps in zip(*pairs))
    print(f"On the {len(pairs)} of {len(rows)} that CP-SAT scheduled, the mean gap is {ours:.2f}% against its "
          f"{theirs:.2f}%: better on {sum(a < b for a, b in pairs)}, worse on {sum(a > b for a, b in pairs)}")


def large():
    with tempfile.TemporaryDirectory() as folder:
        for operations in (100000, 10000):
            shop = f"{folder}/{operations}.fjs"
            Path(shop).write_text(call_each(AS_FJS, [[operations]])[0])
            first, seconds, megabytes = starling(shop, "--evals", 1)
            print(f"{operations} operations: a first schedule of {first['makespan']} in {seconds:.2f} s and "
                  f"{megabytes:.0f} MB; lower bound {first['lower_bound']}", flush=True)
        result, _, megabytes = starling(shop, "--time", 60)
        print(f"After 60 s: {result['makespan']} in {megabytes:.0f} MB; "
              f"CP-SAT {remembered('cpsat large', lambda: [cpsat(shop, 60)])[0]}")


for part in (official, large):
    if sys.argv[2:] in ([], [part.__name__]):
        part()
