"""The share of BBOB's targets that auto and pycma reach at D = 10. Usage: auto_bbob.py STARLING
The 51 targets are errors from 100 down to 1e-8, and auto was not developed on these functions."""
from multiprocessing import Pool

import ioh
import numpy as np

from pycma_restarts import minimise
from starling_pipe import Pipe

DIM, EVALUATIONS, INSTANCES = 10, 100000, 3
TARGETS = np.logspace(2, -8, 51)

AUTO = """local run = st.start({dim = %d, bounds = {-5, 5}}, {evals = %d, seed = %d})
  while not run:done() do
    local numbers = {}
    for _, x in ipairs(run:ask()) do table.move(x, 1, #x, #numbers + 1, numbers) end
    send(numbers)
    run:tell(receive())
  end
  send({})"""


def shares(function, instance):
    problem = ioh.get_problem(function, instance, DIM)

    def errors_of(points):
        return np.array(problem(points.tolist())) - problem.optimum.y

    least = np.inf
    with Pipe(AUTO % (DIM, EVALUATIONS, instance)) as pipe:  # it is told f, and never the optimum
        while (points := pipe.receive()).size and least > TARGETS[-1]:
            errors = errors_of(points.reshape(-1, DIM))
            least = min(least, errors.min())
            pipe.send(errors + problem.optimum.y)
    theirs = minimise(errors_of, DIM, 5, EVALUATIONS, TARGETS[-1], instance)
    return np.mean(least <= TARGETS), np.mean(theirs <= TARGETS)


with Pool() as pool:
    runs = [(function, instance) for function in range(1, 25) for instance in range(1, INSTANCES + 1)]
    reached = np.array(pool.starmap(shares, runs, chunksize=1)).reshape(24, INSTANCES, 2).mean(axis=1)
for label, first, last in [("separable", 1, 5), ("moderate", 6, 9), ("ill-conditioned", 10, 14),
                           ("multimodal", 15, 19), ("weakly structured", 20, 24), ("all", 1, 24)]:
    ours, theirs = 100 * reached[first - 1:last].mean(axis=0)
    print(f"{label:18} auto {ours:5.1f}%  pycma {theirs:5.1f}%")
