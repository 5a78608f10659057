"""The peers of auto at small budgets, each run on one BBOB problem from a start that all share.

This file and the versions of PACKAGES decide a run, so they are the key under which runs are kept.
"""
import contextlib
import itertools
import warnings

import cma
import ioh
import nlopt
import numpy as np
import optuna
from scipy.optimize import minimize

PACKAGES = ["cma", "cmaes", "ioh", "nlopt", "numpy", "optuna", "scipy"]
BOUND, START_BOUND, LAST_TARGET = 5.0, 4.0, 1e-8

# A quarter of the width in which the optimum is expected, as pycma's manual advises.
FIRST_SIGMA = 2.0
# Of the trust regions. On the tuning instances, both did better with this than with 1 or 2.
FIRST_RADIUS = 3.0
# Small enough for an error of 1e-8 at a condition of 1e6, and no smaller, so that restarts come soon.
LAST_RADIUS = 1e-8
# SLSQP's default of 1e-6 would stop short of the last targets.
LEAST_GAIN = 1e-10


class Finished(Exception):
    """Ends a peer's run from inside its objective."""


class Objective:
    """Counts the evaluations, so that no peer's own counting or stopping rule decides its budget."""

    def __init__(self, problem, budget):
        self.problem = problem
        self.budget = budget
        self.evaluations = 0
        self.least = np.inf
        self.improvements = []

    def stop_if_finished(self):
        if self.evaluations == self.budget or self.least <= LAST_TARGET:
            raise Finished

    def __call__(self, x):
        self.stop_if_finished()
        value = self.problem(np.clip(x, -BOUND, BOUND))
        self.evaluations += 1

        error = value - self.problem.optimum.y
        if error < self.least:
            self.least = error
            self.improvements.append([self.evaluations, error])
        return value


def shared_start(function, instance, dim):
    """Uniform in [-4, 4], by SplitMix64. small_budgets.lua computes the same point."""
    mask = 2**64 - 1
    state = (instance * 100 + function) * 10000 + dim
    start = []
    for _ in range(dim):
        state = (state + 0x9E3779B97F4A7C15) & mask
        bits = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 & mask
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & mask
        bits ^= bits >> 31
        start.append(START_BOUND * (2 * (bits >> 11) / 2**53 - 1))
    return np.array(start)


def slsqp(objective, starts, _seed):
    for start in starts:
        minimize(objective, start, method="SLSQP", bounds=[(-BOUND, BOUND)] * len(start),
                 options={"ftol": LEAST_GAIN, "maxiter": objective.budget})


def bobyqa(objective, starts, _seed):
    def value_at(x, _gradient):
        try:
            return objective(x)
        except Finished:  # NLopt cannot always pass an exception on
            search.force_stop()
            return 0.0

    for start in starts:
        search = nlopt.opt(nlopt.LN_BOBYQA, len(start))
        search.set_min_objective(value_at)
        search.set_lower_bounds(-BOUND)
        search.set_upper_bounds(BOUND)
        search.set_initial_step(FIRST_RADIUS)
        search.set_xtol_rel(LAST_RADIUS / FIRST_RADIUS)  # its last radius is this share of the first
        with contextlib.suppress(nlopt.RoundoffLimited, nlopt.ForcedStop):
            search.optimize(start)
        objective.stop_if_finished()


def cobyqa(objective, starts, _seed):
    for start in starts:
        minimize(objective, start, method="COBYQA", bounds=[(-BOUND, BOUND)] * len(start),
                 options={"initial_tr_radius": FIRST_RADIUS, "final_tr_radius": LAST_RADIUS})


def lq_cma_es(objective, starts, seed):
    np.random.seed(seed)  # pycma's own option would repeat the same numbers after each restart
    for start in starts:
        restarts = itertools.chain([start], starts)
        options = {"bounds": [-BOUND, BOUND], "seed": np.nan, "verbose": -9}
        cma.fmin_lq_surr2(objective, lambda: next(restarts), FIRST_SIGMA, options, restarts=9)


def run_study(objective, first_trial, sampler):
    study = optuna.create_study(sampler=sampler)
    study.enqueue_trial(first_trial)
    study.optimize(lambda trial: objective([trial.suggest_float(name, -BOUND, BOUND) for name in first_trial]))


def as_parameters(x):
    return {f"x{index:02}": float(value) for index, value in enumerate(x)}


def optuna_tpe(objective, starts, seed):
    run_study(objective, as_parameters(next(starts)), optuna.samplers.TPESampler(multivariate=True, seed=seed))


def optuna_cma_es(objective, starts, seed):
    start = as_parameters(next(starts))
    run_study(objective, start, optuna.samplers.CmaEsSampler(x0=start, seed=seed))


SEARCHES = {"SLSQP": slsqp, "BOBYQA": bobyqa, "COBYQA": cobyqa, "lq-CMA-ES": lq_cma_es,
            "Optuna TPE": optuna_tpe, "Optuna CMA-ES": optuna_cma_es}


def improvements(name, function, instance, dim, budget):
    """Each evaluation at which the peer lowered its error, with that error. No peer knows its budget."""
    objective = Objective(ioh.get_problem(function, instance, dim), budget)
    random = np.random.default_rng([function, instance, dim])
    seed = int(random.integers(1, 2**31))
    restarts = (random.uniform(-START_BOUND, START_BOUND, dim) for _ in itertools.count())

    optuna.logging.set_verbosity(optuna.logging.CRITICAL)
    with warnings.catch_warnings(action="ignore"):
        try:
            SEARCHES[name](objective, itertools.chain([shared_start(function, instance, dim)], restarts), seed)
        except Finished:
            return objective.improvements
