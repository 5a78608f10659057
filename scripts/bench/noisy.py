"""The true value at the answers of auto and of pycma on noisy problems, from the same starts.
pycma enters each problem with the setting whose median is the lowest, and may finish its last generation."""
import argparse

import numpy as np

import noisy_peers
from module_cache import ModuleCache
from starling_pipe import Pipe

SEEDS = range(1, 10)

AUTO = """local start = receive()
  local function objective(x)
    send(x)
    return receive()[1]
  end
  local result = st.solve({dim = #start, bounds = {-%g, %g}, objective = objective, noisy = true},
    {evals = %d, seed = %d, start = {start}, progress = false})
  send({})
  send(result.x)"""


def auto_true_value(case, seed):
    start, objective = noisy_peers.start_and_objective(case, seed)
    with Pipe(AUTO % (noisy_peers.BOUND, noisy_peers.BOUND, case.evaluations, seed)) as pipe:
        x = pipe.exchange(start)
        while x.size:
            x = pipe.exchange([objective(x)])
        return case.true_value(pipe.receive())


def median_and_range(values):
    return f"{np.median(values):9.3g} ({min(values):.2g} to {max(values):.2g})".ljust(34)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("starling")
    parser.add_argument("--beside", metavar="FILE", help="keep the runs beside this file, not beside the executable")
    parser.add_argument("--no-auto", action="store_true", help="report pycma alone")
    options = parser.parse_args()
    cache = ModuleCache(options.beside or options.starling, noisy_peers)

    print(f"The median and the range of the true value over {len(SEEDS)} seeds")
    print(f"{'':17}{'D':>3}{'evals':>7}" + ("" if options.no_auto else f"{'auto':>9}{'':25}") + f"{'pycma':>9}")
    for name, case in noisy_peers.CASES.items():
        theirs = {setting: [cache.call(noisy_peers.pycma_true_value, name, setting, seed) for seed in SEEDS]
                  for setting in noisy_peers.SETTINGS}
        best = min(theirs, key=lambda setting: np.median(theirs[setting]))
        ours = "" if options.no_auto else median_and_range([auto_true_value(case, seed) for seed in SEEDS])
        print(f"{name:17}{case.dim:3}{case.evaluations:7}{ours}{median_and_range(theirs[best])}{best}", flush=True)


main()
