"""The Python peers' side of speed.lua: LIBRARY DIM POPULATION ITERATIONS prints nanoseconds per evaluation.

Each minimises a vectorised Rastrigin, with progress output off. Imports are not timed.
"""
import os
import sys
import tempfile
import time

import numpy as np

BOUND = 5.12
evaluations = 0


def rastrigin(points):
    global evaluations
    evaluations += len(points)
    return 10 * points.shape[1] + (points * points - 10 * np.cos(2 * np.pi * points)).sum(axis=1)


def pyswarms(dim, population, iterations):
    from pyswarms.single import GlobalBestPSO

    box = np.full(dim, BOUND)
    return lambda: GlobalBestPSO(
        population, dim, {"w": 0.7298, "c1": 1.49618, "c2": 1.49618}, bounds=(-box, box),
        velocity_clamp=(-BOUND, BOUND), bh_strategy="nearest").optimize(rastrigin, iterations, verbose=False)


def pymoo(dim, population, iterations):
    from pymoo.algorithms.soo.nonconvex.pso import PSO
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Rastrigin(Problem):
        def _evaluate(self, points, out, *args, **kwargs):
            out["F"] = rastrigin(points)

    swarm = PSO(population, w=0.7298, c1=1.49618, c2=1.49618, adaptive=False, max_velocity_rate=0.5,
                pertube_best=False)
    return lambda: minimize(Rastrigin(n_var=dim, xl=-BOUND, xu=BOUND), swarm, ("n_gen", iterations), seed=1)


def scipy(dim, population, iterations):
    from scipy.optimize import differential_evolution

    return lambda: differential_evolution(
        lambda columns: rastrigin(columns.T), [(-BOUND, BOUND)] * dim, popsize=population // dim,
        maxiter=iterations, tol=0, polish=False, updating="deferred", vectorized=True, seed=1)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)  # PySwarms leaves a log where it is imported
    np.random.seed(1)
    solve = {"pyswarms": pyswarms, "pymoo": pymoo, "scipy": scipy}[sys.argv[1]](*map(int, sys.argv[2:]))
    began = time.perf_counter()
    solve()
    print(1e9 * (time.perf_counter() - began) / evaluations)
