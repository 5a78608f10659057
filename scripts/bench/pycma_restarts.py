"""pycma with BIPOP restarts, as its manual advises for a box."""
import cma
import numpy as np


def minimise(errors_of, dim, bound, evaluations, target, seed):
    """Returns the least error within the budget. `errors_of` takes an array of points."""
    random, seen = np.random.default_rng(seed), []

    def objective(points):
        errors = list(errors_of(np.array(points)))
        seen.extend(errors)
        return errors

    options = {"bounds": [-bound, bound], "maxfevals": evaluations, "ftarget": target, "seed": seed,
               "verbose": -9, "eval_final_mean": False}
    cma.fmin2(None, lambda: random.uniform(-0.8 * bound, 0.8 * bound, dim), 0.4 * bound, options,
              restarts=9, bipop=True, parallel_objective=objective)
    return min(seen[:evaluations])
