"""The IGD+ of auto, nsga3 and pymoo's NSGA-III on DTLZ1-4 with 5, 8 and 10 objectives.
Usage: many_objectives.py STARLING [EVALUATIONS [SEEDS]]

pymoo has its default operators, and the directions of Deb and Jain's article, with an individual for
each. Its whole last population counts as its front. "Limit" is a point of the true front on each of
those directions, which is what NSGA-III tends to. Each figure is a median over the seeds, and is given
for two samples of the true front: the problem's own lattice, and 5,000 uniform points."""
import sys

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from peer_cache import PeerCache
from starling_pipe import call_each

EVALUATIONS = int(sys.argv[2]) if len(sys.argv) > 2 else 30000
SEEDS = range(1, 1 + (int(sys.argv[3]) if len(sys.argv) > 3 else 3))
DIVISIONS = {5: [6], 8: [3, 2], 10: [3, 2]}
DISTANCE_VARIABLES = {"dtlz1": 5, "dtlz2": 10, "dtlz3": 10, "dtlz4": 10}

OURS = """function(name, objectives, solver, options, evals, seed)
  options[1] = solver
  local result = st.solve({name, objectives = objectives}, {solver = options, evals = evals, seed = seed})
  return require("starling.support.tables").pluck(result.front, "f")
end"""
LATTICE = "function(name, objectives) return st.problem(name, {objectives = objectives}):front() end"


def directions(objectives):
    layers = [get_reference_directions("das-dennis", objectives, n_partitions=divisions, scaling=size)
              for divisions, size in zip(DIVISIONS[objectives], (1.0, 0.5))]
    return get_reference_directions("multi-layer", *layers)


def onto_front(name, rays):
    if name == "dtlz1":
        return rays / (2 * rays.sum(axis=1, keepdims=True))
    return rays / np.linalg.norm(rays, axis=1, keepdims=True)


def uniform_sample(name, objectives):
    random, shape = np.random.default_rng(0), (5000, objectives)
    return onto_front(name, random.exponential(size=shape) if name == "dtlz1" else abs(random.normal(size=shape)))


def pymoo_front(name, objectives, evaluations, seed):
    problem = get_problem(name, n_var=objectives - 1 + DISTANCE_VARIABLES[name], n_obj=objectives)
    return minimize(problem, NSGA3(directions(objectives)), ("n_eval", evaluations), seed=seed).pop.get("F").tolist()


def fronts_by_side(name, objectives):
    def ours(solver, **options):
        return call_each(OURS, [[name, objectives, solver, options, EVALUATIONS, seed] for seed in SEEDS])

    size = len(directions(objectives))
    return {"auto": ours("auto"),
            "auto, same size": ours("auto", archive=size),
            "nsga3": ours("nsga3", population=size),
            "pymoo": [cache.call(pymoo_front, name, objectives, EVALUATIONS, seed) for seed in SEEDS],
            "limit": [onto_front(name, directions(objectives))]}


def cell(fronts, samples):
    medians = [np.median([moocore.igd_plus(np.array(front), ref=sample) for front in fronts]) for sample in samples]
    return f"{medians[0]:8.4f} {medians[1]:7.4f} ({np.median([len(front) for front in fronts]):3.0f})"


cache = PeerCache(sys.argv[1])
cases = [(name, objectives) for objectives in DIVISIONS for name in DISTANCE_VARIABLES]
print(f"IGD+ on the lattice and on the uniform sample (points in the front), after {EVALUATIONS} evaluations")
for case in cases:
    sides = fronts_by_side(*case)
    samples = np.array(call_each(LATTICE, [case])[0]), uniform_sample(*case)
    if case == cases[0]:
        print(" " * 8 + "".join(f"{side:>22}" for side in sides))
    print(f"{case[0]} {case[1]:2}" + "".join(cell(fronts, samples) for fronts in sides.values()), flush=True)
