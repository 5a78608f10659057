"""Mean ranks on the 28 CEC2013 functions at D = 10 with 100,000 evaluations: auto, Starling's other
solvers, pagmo, SciPy and pycma. Usage: auto_cec2013.py STARLING PAGMO_PROGRAM"""
import subprocess
import sys
from multiprocessing import Pool

import numpy as np
from scipy.optimize import differential_evolution
from scipy.stats import rankdata

from pycma_restarts import minimise
from starling_pipe import Pipe, call_each, remembered

DIM, EVALUATIONS, SOLVED = 10, 100000, 1e-8
AUTO_RUNS, OWN_RUNS, PEER_RUNS = 51, 11, 5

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

ERRORS = """local problem = st.problem("cec2013/f%d", {dim = %d})
  for numbers in receive do
    local errors = {}
    for at = 1, #numbers, problem.dim do
      errors[#errors + 1] = problem:evaluate({table.unpack(numbers, at, at + problem.dim - 1)}) - problem.optimum
    end
    send(errors)
  end"""


def peer_error(name, function, seed):
    if name.startswith("pagmo"):
        value = float(subprocess.check_output([sys.argv[2], name.split()[1], *map(str, (function, DIM, EVALUATIONS, seed))]))
        return value - 100 * (function - (15 if function <= 14 else 14))
    with Pipe(ERRORS % (function, DIM)) as pipe:
        def errors(points):
            pipe.send(points)
            return pipe.receive()

        if name == "pycma":
            return minimise(errors, DIM, 100, EVALUATIONS, SOLVED, seed)
        return differential_evolution(lambda columns: errors(columns.T), [(-100, 100)] * DIM, tol=0, atol=1e-10,
                                      maxiter=EVALUATIONS // (15 * DIM) - 1, polish=False, seed=seed,
                                      vectorized=True, updating="deferred").fun


def print_ranks(title, means):
    rounded = np.array([[float(f"{error:.3g}") for error in errors] for errors in means.values()])
    ranks = dict(zip(means, rankdata(rounded, axis=0).mean(axis=1)))
    print(title + ": " + ", ".join(f"{name} {ranks[name]:.2f}" for name in sorted(ranks, key=ranks.get)), flush=True)


means = {}
with Pool() as pool:
    for name in ("pagmo sade", "pagmo de1220", "pagmo cmaes", "scipy", "pycma"):
        runs = [(name, function, seed) for function in range(1, 29) for seed in range(1, PEER_RUNS + 1)]
        errors = np.array(remembered(f"cec2013 {name}", lambda: pool.starmap(peer_error, runs, chunksize=1))).reshape(28, PEER_RUNS)
        means[name] = np.where(errors < SOLVED, 0, errors).mean(axis=1)
names = call_each("st.solvers", [[]])[0]
own = [name for name in names if name not in ("chain", "islands", "tabu", "memetic", "hga", "mbo")]
means.update(zip(own, call_each(OURS, [[name, AUTO_RUNS if name == "auto" else OWN_RUNS] for name in own])))
print("auto's mean errors: " + " ".join(f"{error:.3g}" for error in means["auto"]))
print_ranks("Beside the winners", {"auto": means["auto"], **WINNERS})
print_ranks("Mean ranks", means)
