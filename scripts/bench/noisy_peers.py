"""Noisy problems, and pycma's recommendations on them.

This file and the versions of PACKAGES decide a run, so they are the key under which runs are kept.
"""
from collections import namedtuple

import cma
import numpy as np

PACKAGES = ["cma", "numpy"]
BOUND, START_BOUND, FIRST_SIGMA = 5.0, 4.0, 2.0


def bowl(x):
    return float((x - 1) @ (x - 1))


def ellipsoid(x):
    """Of condition 1,000, and reflected so that its axes are not the variables'."""
    normal = np.arange(1.0, len(x) + 1)
    z = x - 1 - 2 * normal * (normal @ (x - 1)) / (normal @ normal)
    return float(1000 ** (np.arange(len(x)) / (len(x) - 1)) @ z**2)


def rosenbrock(x):
    return float(np.sum(100 * (x[1:] - x[:-1]**2)**2 + (x[:-1] - 1)**2))


def added(value, normal):
    return value + normal


def multiplied(value, normal):
    return value * np.exp(0.5 * normal)


Case = namedtuple("Case", "true_value noise dim evaluations")
CASES = {
    "bowl": Case(bowl, added, 5, 20000),
    "small bowl": Case(bowl, added, 2, 300),
    "large bowl": Case(bowl, added, 20, 5000),
    "ellipsoid": Case(ellipsoid, added, 5, 3000),
    "Rosenbrock": Case(rosenbrock, added, 3, 5000),
    "bowl, multiplied": Case(bowl, multiplied, 10, 2000),
}

# A population lasts for so many generations, so that each suits its budget.
SETTINGS = ["default", "200 generations", "60 generations", "20 generations", "10 generations", "NoiseHandler"]


def start_and_objective(case, seed):
    random = np.random.default_rng(seed)
    start = random.uniform(-START_BOUND, START_BOUND, case.dim)
    return start, lambda x: case.noise(case.true_value(np.asarray(x)), random.standard_normal())


def pycma_true_value(name, setting, seed):
    """At the mean of the last distribution, which its manual recommends under noise."""
    case = CASES[name]
    start, objective = start_and_objective(case, seed)
    options = {"bounds": [-BOUND, BOUND], "seed": seed, "verbose": -9, "maxfevals": case.evaluations,
               "maxiter": np.inf, "tolstagnation": 0, "tolfun": 0, "tolfunhist": 0, "tolx": 0,
               "eval_final_mean": False}
    if setting.endswith("generations"):
        options["popsize"] = max(4, case.evaluations // int(setting.split()[0]))
    handler = cma.NoiseHandler(case.dim, maxevals=[1, 1, 30], aggregate=np.mean) if setting == "NoiseHandler" else None

    _, strategy = cma.fmin2(objective, start, FIRST_SIGMA, options, noise_handler=handler)
    return case.true_value(strategy.result.xfavorite)
