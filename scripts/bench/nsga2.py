"""NSGA-II on ZDT1 beside pymoo and pagmo, with 100 individuals and 25,000 evaluations, on one thread.
Usage: nsga2.py STARLING PAGMO_PROGRAM"""
import subprocess
import sys
import time

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from scipy.stats import ranksums

from starling_pipe import call_each

OURS = """function(seed)
  local began = st.clock()
  local result = st.solve("zdt1", {solver = "nsga2", evals = 25000, seed = seed})
  return {st.clock() - began, require("starling.support.tables").pluck(result.front, "f")}
end"""


def starling(seed):
    return call_each(OURS, [[seed]])[0]


def pymoo(seed):
    began = time.perf_counter()
    result = minimize(get_problem("zdt1"), NSGA2(pop_size=100), ("n_eval", 25000), seed=seed)
    return time.perf_counter() - began, result.F


def pagmo(seed):
    numbers = subprocess.check_output([sys.argv[2], "nsga2", "100", "249", str(seed)]).split()
    return float(numbers[0]), np.array(numbers[1:], float).reshape(-1, 2)


true_front = get_problem("zdt1").pareto_front(10000)
rounds = [[side(seed) for side in (starling, pymoo, pagmo)] for seed in range(1, 102)]
ours = np.median([sides[0][0] for sides in rounds])
igds = {}
for name, runs in zip(("Starling", "pymoo", "pagmo"), zip(*rounds)):
    seconds = np.median([run[0] for run in runs])
    igds[name] = [moocore.igd(np.array(run[1]), ref=true_front) for run in runs]
    print(f"{name:9} median IGD {np.median(igds[name]):.5f}, {1000 * seconds:7.1f} ms, {seconds / ours:5.1f}x Starling's time")
print(f"Rank-sum test of Starling's IGD against pymoo's: p = {ranksums(igds['Starling'], igds['pymoo']).pvalue:.2f}")
