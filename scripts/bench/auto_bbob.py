"""The share of BBOB's targets that auto and pycma reach at D = 10. Usage: auto_bbob.py STARLING
The 51 targets are errors from 100 down to 1e-8, and auto was not developed on these functions."""
from multiprocessing import Pool

import ioh
import numpy as np

from pycma_restarts import minimise
from starling_pipe import Pipe, remembered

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


def open_problem(function, instance):
    problem = ioh.get_problem(function, instance, DIM)
    return lambda points: np.array(problem(points.tolist())), problem.optimum.y


def auto_error(function, instance):
    values_of, optimum = open_problem(function, instance)
    least = np.inf
    with Pipe(AUTO % (DIM, EVALUATIONS, instance)) as pipe:  # it is never told the optimum
        while (points := pipe.receive()).size and least > TARGETS[-1]:
            values = values_of(points.reshape(-1, DIM))
            least = min(least, values.min() - optimum)
            pipe.send(values)
    return least


def pycma_error(function, instance):
    values_of, optimum = open_problem(function, instance)
    return minimise(lambda points: values_of(points) - optimum, DIM, 5, EVALUATIONS, TARGETS[-1], instance)


with Pool() as pool:
    runs = [(function, instance) for function in range(1, 25) for instance in range(1, INSTANCES + 1)]
    peer = remembered("bbob pycma", lambda: pool.starmap(pycma_error, runs, chunksize=1))
    errors = np.column_stack([pool.starmap(auto_error, runs, chunksize=1), peer])
reached = (errors[..., None] <= TARGETS).reshape(24, INSTANCES, 2, -1).mean(axis=(1, 3))
for label, first, last in [("separable", 1, 5), ("moderate", 6, 9), ("ill-conditioned", 10, 14),
                           ("multimodal", 15, 19), ("weakly structured", 20, 24), ("all", 1, 24)]:
    ours, theirs = 100 * reached[first - 1:last].mean(axis=0)
    print(f"{label:18} auto {ours:5.1f}%  pycma {theirs:5.1f}%")
