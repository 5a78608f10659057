"""Mean ranks on the 28 CEC2013 functions at D = 10 with 100,000 evaluations: auto, Starling's other
solvers, pagmo, SciPy and pycma. Usage: auto_cec2013.py STARLING PAGMO_PROGRAM [--quick]
--quick only shows that the script works."""
import subprocess
import sys
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from scipy.stats import rankdata

from peer_cache import PeerCache, program_files
from python_peers import minimise
from starling_pipe import Pipe, call_each

STARLING, PAGMO = sys.argv[1:3]
DIM, SOLVED = 10, 1e-8
FUNCTIONS = range(1, 29)
if "--quick" in sys.argv:
    EVALUATIONS, AUTO_RUNS, OWN_RUNS, PEER_RUNS = 300, 1, 1, 1
else:
    EVALUATIONS, AUTO_RUNS, OWN_RUNS, PEER_RUNS = 100000, 51, 11, 5

# A peer runs with each of its settings, and is then ranked with the best of them.
PEERS = [
    ["pagmo sade-exp", "pagmo sade-bin"],
    ["pagmo de1220"],
    ["pagmo cmaes-fixed", "pagmo cmaes-ipop"],
    ["scipy best1bin", "scipy rand1bin"],
    ["pycma"],
]
# Hybrids, and solvers for shops, fits, small budgets, discrete variables or many objectives.
NOT_RANKED = ("chain", "islands", "tabu", "memetic", "hga", "mbo", "levenberg_marquardt", "trust_region",
              "surrogate", "anneal", "nsga3")

# The mean errors of the competition's two winners, second-hand: from the repository
# github.com/JackCaiqiyu/EvolutionaryAlgorithms at 6b4d45b0, and not checked against their papers.
WINNERS = {
    "NBIPOP-aCMA-ES": [
        0, 0, 0, 0, 0, 0, 0, 20.34, 0.232, 0, 0.364, 0.238, 0.484, 115, 158.2, 0.12, 11.33, 11.29,
        0.525, 2.726, 152.9, 175.1, 174.2, 119.9, 177, 111, 316.7, 249],
    "iCMAES-ILS": [
        0, 0, 0, 0, 0, 3.89, 4.91e-06, 20.4, 0.286, 1e-08, 0.477, 0.234, 0.333, 50.8, 44.2, 0.373,
        11.2, 11.2, 0.698, 2.72, 218, 166, 40.8, 132, 192, 118, 325, 224],
}

OURS = f"""function(solver, runs)
  local problems, means = {{}}, {{}}
  for number = 1, 28 do problems[number] = {{"cec2013/f" .. number, dim = {DIM}}} end
  local results = st.experiment {{solvers = {{solver}}, problems = problems, runs = runs,
    evals = {EVALUATIONS}, target_error = {SOLVED}}}
  for number, row in ipairs(results:summary()) do means[number] = row.mean end
  return means
end"""

# A whole batch goes to the kernels at once: problem:evaluate would check each number in Lua.
ERRORS = """local problem = st.problem("cec2013/f%d", {dim = %d})
  for numbers in receive do
    local points = {}
    for at = 1, #numbers, problem.dim do
      points[#points + 1] = {table.unpack(numbers, at, at + problem.dim - 1)}
    end
    local _, values = problem._evaluator:time(points, 1)
    for index, value in ipairs(values) do values[index] = value - problem.optimum end
    send(values)
  end"""


def pagmo_error(name, function, evaluations, seed):
    arguments = [name.removeprefix("pagmo "), function, DIM, evaluations, seed]
    return float(subprocess.check_output([PAGMO, *map(str, arguments)]))


def python_error(name, function, evaluations, seed):
    with Pipe(ERRORS % (function, DIM)) as pipe:
        return minimise(name, pipe.exchange, DIM, 100, evaluations, SOLVED, seed)


def python_cache():
    """The Python peers minimise Starling's functions. The key has those functions' data and values,
    in the box and ever nearer the optimum, so that a change to a solver does not discard the runs."""
    folder = Path(call_each('require("starling.data").path', [[]])[0]) / "cec2013"
    shifts, rotations = folder / "shift_data.txt", folder / f"M_D{DIM}.txt"
    optimum = np.array(shifts.read_text().split()[:DIM], float)
    random = np.random.default_rng(1)
    near = [optimum + 10.0**power * random.normal(size=(20, DIM)) for power in range(-9, 2)]
    points = np.vstack([random.uniform(-100, 100, (500, DIM)), *near])

    values = []
    for function in FUNCTIONS:
        with Pipe(ERRORS % (function, DIM)) as pipe:
            values.append(pipe.exchange(points).tolist())
    return PeerCache(STARLING, files=[shifts, rotations], facts=values)


def mean_ranks(means):
    ranks = rankdata([rounded(errors) for errors in means.values()], axis=0)
    return dict(zip(means, ranks.mean(axis=1)))


def rounded(errors):
    """To the three digits that papers print."""
    return np.array([float(f"{error:.3g}") for error in errors])


def print_ranks(title, means):
    ranks = mean_ranks(means)
    print(title + ": " + ", ".join(f"{name} {ranks[name]:.2f}" for name in sorted(ranks, key=ranks.get)), flush=True)


def peer_means():
    """Each peer's mean errors, with its best settings."""
    for_pagmo, for_python = PeerCache(STARLING, files=program_files(PAGMO)), python_cache()
    means = {}
    with Pool() as pool:
        for name in (name for settings in PEERS for name in settings):
            cache, error_of = (for_pagmo, pagmo_error) if name.startswith("pagmo") else (for_python, python_error)
            runs = [(error_of, name, function, EVALUATIONS, seed)
                    for function in FUNCTIONS for seed in range(1, PEER_RUNS + 1)]
            errors = np.reshape(pool.starmap(cache.call, runs, chunksize=1), (len(FUNCTIONS), PEER_RUNS))
            means[name] = np.where(errors < SOLVED, 0, errors).mean(axis=1)
    print_ranks("The peers' settings", means)
    ranks = mean_ranks(means)
    best_settings = [min(settings, key=ranks.get) for settings in PEERS]
    return {name: means[name] for name in best_settings}


def own_means():
    names = [name for name in call_each("st.solvers", [[]])[0] if name not in NOT_RANKED]
    calls = [[name, AUTO_RUNS if name == "auto" else OWN_RUNS] for name in names]
    return dict(zip(names, call_each(OURS, calls)))


peers, own = peer_means(), own_means()
auto = own["auto"]
print("auto's mean errors: " + " ".join(f"{error:.3g}" for error in auto))
for name, errors in peers.items():
    lead = rounded(errors) - rounded(auto)
    print(f"Beside {name}, auto is better on {sum(lead > 0)}, level on {sum(lead == 0)}, worse on {sum(lead < 0)}")
print_ranks("Beside the winners", {"auto": auto, **WINNERS})
print_ranks("Beside the peers", {"auto": auto, **peers})
print_ranks(f"Of {len(own)} of Starling's solvers and {len(peers)} peers", {**own, **peers})
