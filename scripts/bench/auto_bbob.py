"""The share of BBOB's targets that auto, pycma and SciPy reach at D = 10.
The 51 targets are errors from 100 down to 1e-8.
Usage: auto_bbob.py STARLING [--quick], where --quick only shows that the script works."""
import sys
from multiprocessing import Pool

import ioh
import numpy as np

from peer_cache import PeerCache
from python_peers import SEARCHES, minimise
from starling_pipe import Pipe

DIM = 10
EVALUATIONS, INSTANCES = (300, 1) if "--quick" in sys.argv else (100000, 3)
TARGETS = np.logspace(2, -8, 51)
GROUPS = [("separable", 1, 5), ("moderate", 6, 9), ("ill-conditioned", 10, 14), ("multimodal", 15, 19),
          ("weakly structured", 20, 24), ("not separable", 6, 24), ("all", 1, 24)]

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


def peer_error(name, function, instance, evaluations):
    values_of, optimum = open_problem(function, instance)
    return minimise(name, lambda points: values_of(points) - optimum, DIM, 5, evaluations, TARGETS[-1], instance)


cache = PeerCache(sys.argv[1])
runs = [(function, instance) for function in range(1, 25) for instance in range(1, INSTANCES + 1)]
with Pool() as pool:
    errors = {"auto": pool.starmap(auto_error, runs, chunksize=1)}
    for name in SEARCHES:
        errors[name] = pool.starmap(cache.call, [(peer_error, name, *run, EVALUATIONS) for run in runs], chunksize=1)

print(" " * 18 + "".join(f"{name:>16}" for name in errors))
for label, first, last in GROUPS:
    in_group = slice((first - 1) * INSTANCES, last * INSTANCES)
    shares = [np.less_equal.outer(column[in_group], TARGETS).mean() for column in errors.values()]
    print(f"{label:18}" + "".join(f"{share:16.1%}" for share in shares))
