"""The time and memory that st.read_table takes for a large workbook, beside openpyxl at its best.

Usage: workbooks.py STARLING

Each figure is the least of three whole processes. Starling makes rows keyed by heading; openpyxl
is read-only, gives values only, and keeps nothing. Both must find the same rows and the same sum.
"""
import os
import subprocess
import sys
import tempfile
import time

SIZES, REPEATS = (10_000, 100_000), 3

WRITE = """
local dates = require "starling.support.dates"
local path, count = arg[1], tonumber(arg[2])
local columns, rows, start = {}, {}, dates.moment(2027, 1, 1)
for heading in ("order product quantity price release due machine share rush note"):gmatch("%S+") do
  table.insert(columns, {heading = heading})
end

math.randomseed(1)
for row = 1, count do
  rows[row] = {("ORD-%06d"):format(row), "Part " .. math.random(500), math.random(999),
    math.random(99999) / 100, {day = start + 86400 * math.random(365)},
    {moment = start + 60 * math.random(525600)}, "M" .. math.random(40), math.random(),
    math.random(5) == 1, ("Batch %d for customer %d"):format(math.random(9999), math.random(300))}
end
require("starling.tabular.xlsx_writer").write(path, {{name = "Orders", columns = columns, rows = rows}})
"""

READ = """
local st = require "starling"
local rows, sum = st.read_table(arg[1]), 0
for _, row in ipairs(rows) do
  sum = sum + row.quantity
end
print(#rows .. " " .. sum)
"""

READ_BY_PEER = """
import sys, openpyxl
sheet = openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True).active
count = total = 0
for row in sheet.iter_rows(min_row=2, values_only=True):
    count += 1
    total += row[2]
print(count, total)
"""


def run(command):
    """Its seconds, its peak memory in MB and its output."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024, output


def best(command):
    return min(run(command) for _ in range(REPEATS))


def saved(folder, name, source):
    path = os.path.join(folder, name)
    with open(path, "w") as file:
        file.write(source)
    return path


def main(starling, folder):
    write, read = saved(folder, "write.lua", WRITE), saved(folder, "read.lua", READ)
    book, times = os.path.join(folder, "orders.xlsx"), []
    print("   rows  Starling      memory  openpyxl  speed-up")
    for size in SIZES:
        run([starling, write, book, str(size)])
        seconds, memory, found = best([starling, read, book])
        peer_seconds, _, peer_found = best([sys.executable, "-c", READ_BY_PEER, book])
        if found != peer_found:
            sys.exit(f"the readers disagree: {found} and {peer_found}")

        times.append(seconds)
        print(f"{size:7}  {seconds:6.2f} s  {memory:7.0f} MB  {peer_seconds:6.2f} s"
              f"  {peer_seconds / seconds:7.1f}x")
    print(f"Ten times the rows take {times[1] / times[0]:.1f} times as long.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], scratch)
