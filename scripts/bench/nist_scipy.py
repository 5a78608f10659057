"""SciPy on the fits of nist.lua, with the same starts, budgets and tests of what is right.

Each solver has its tightest tolerances, and differences have relative steps. Nelder-Mead starts
again from its answer while that improves. STARLING_REFERENCE names the data's folder.
"""
import os
import re
import sys
from pathlib import Path

import numpy as np
from numpy import arctan, cos, exp, pi, sin
from scipy.optimize import least_squares, minimize

DIGITS, ERROR_DIGITS, BOUND, EVALS_PER_VARIABLE, TIGHT = 6, 3, 1e6, 10000, 1e-15


def peak(x, height, centre, width):
    return height * exp(-((x - centre) / width) ** 2)


def cycle(x, period, even, odd):
    return even * cos(2 * pi * x / period) + odd * sin(2 * pi * x / period)


def ratio(x, above, below):
    return np.polyval(above[::-1], x) / (1 + x * np.polyval(below[::-1], x))


# By a pattern of the names that share the model.
MODELS = {
    "Bennett5": lambda b, x: b[0] * (b[1] + x) ** (-1 / b[2]),
    "BoxBOD|Misra1a": lambda b, x: b[0] * (1 - exp(-b[1] * x)),
    "Chwirut": lambda b, x: exp(-b[0] * x) / (b[1] + b[2] * x),
    "DanWood": lambda b, x: b[0] * x ** b[1],
    "ENSO": lambda b, x: b[0] + cycle(x, 12, *b[1:3]) + cycle(x, *b[3:6]) + cycle(x, *b[6:]),
    "Eckerle4": lambda b, x: peak(x, b[0] / b[1], b[2], 2 ** 0.5 * b[1]),
    "Gauss": lambda b, x: b[0] * exp(-b[1] * x) + peak(x, *b[2:5]) + peak(x, *b[5:]),
    "Hahn1|Thurber": lambda b, x: ratio(x, b[:4], b[4:]),
    "Kirby2": lambda b, x: ratio(x, b[:3], b[3:]),
    "Lanczos": lambda b, x: sum(b[k] * exp(-b[k + 1] * x) for k in (0, 2, 4)),
    "MGH09": lambda b, x: b[0] * x * (x + b[1]) / (x * (x + b[2]) + b[3]),
    "MGH10": lambda b, x: b[0] * exp(b[1] / (x + b[2])),
    "MGH17": lambda b, x: b[0] + b[1] * exp(-b[3] * x) + b[2] * exp(-b[4] * x),
    "Misra1b": lambda b, x: b[0] * (1 - (1 + b[1] * x / 2) ** -2),
    "Misra1c": lambda b, x: b[0] * (1 - (1 + 2 * b[1] * x) ** -0.5),
    "Misra1d": lambda b, x: b[0] * b[1] * x / (1 + b[1] * x),
    "Nelson": lambda b, time, heat: b[0] - b[1] * time * exp(-b[2] * heat),
    "Rat42": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)),
    "Rat43": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
    "Roszman1": lambda b, x: b[0] - b[1] * x - arctan(b[2] / (x - b[3])) / pi,
}


def agrees(values, certified, digits):
    """Terms of one form may change places or signs, so the lists are compared in order of size."""
    return np.allclose(np.sort(np.abs(values)), np.sort(np.abs(certified)), 10.0 ** -digits, 0)


class Fit:
    def __init__(self, path):
        text = path.read_text()
        self.name = path.stem
        self.model = next(model for names, model in MODELS.items() if re.match(names, self.name))
        *self.starts, self.parameters, self.errors = np.loadtxt(re.findall(r"\n +b\d+ = (.*)", text)).T
        self.squares = float(re.search(r"Residual Sum of Squares: +(\S+)", text)[1])
        self.budget = EVALS_PER_VARIABLE * len(self.parameters)

        self.y, *self.x = np.loadtxt(re.split(r"\nData: +y .*", text)[1].splitlines()).T
        if self.name == "Nelson":
            self.y = np.log(self.y)

    def residuals(self, b):
        return self.model(b, *self.x) - self.y

    def objective(self, b):
        return np.nan_to_num(np.sum(self.residuals(b) ** 2), nan=np.inf)

    def is_right(self, b):
        if self.name == "Lanczos1":
            return agrees(b, self.parameters, DIGITS)
        return agrees([self.objective(b)], [self.squares], DIGITS)

    def has_right_errors(self, result):
        _, singular, axes = np.linalg.svd(np.nan_to_num(result.jac), full_matrices=False)
        variance = 2 * result.cost / (len(self.y) - len(result.x))
        errors = np.sqrt(variance * np.sum((axes / singular[:, None]) ** 2, axis=0))
        return agrees(errors, self.errors, ERROR_DIGITS)


def report(label, fits, are_right):
    misses = [fit.name for fit, is_right in zip(fits, are_right) if not is_right]
    print(f"{label:58} {len(fits) - len(misses):2} of {len(fits)}  {' '.join(misses)}")


def with_residuals(fits, method):
    for index, start in enumerate(["farther", "nearer"]):
        results = [least_squares(fit.residuals, fit.starts[index], "3-point", method=method,
                                 ftol=TIGHT, xtol=TIGHT, gtol=TIGHT, x_scale="jac", diff_step=1e-6,
                                 max_nfev=fit.budget // (2 * len(fit.parameters) + 1))
                   for fit in fits]
        label = f"least_squares {method}, {start} start"
        report(f"{label}: sum of squares", fits, map(Fit.is_right, fits, [r.x for r in results]))
        report(f"{label}: standard errors", fits, map(Fit.has_right_errors, fits, results))


def nelder_mead(fit):
    best, value, left = fit.starts[1], np.inf, fit.budget
    while left > 0 and not fit.is_right(best):
        options = {"maxfev": left, "maxiter": left, "xatol": 1e-10, "fatol": np.inf, "adaptive": True}
        result = minimize(fit.objective, best, method="Nelder-Mead", options=options,
                          bounds=[(-BOUND, BOUND)] * len(best))
        if not result.fun < value:
            break
        best, value, left = result.x, result.fun, left - result.nfev
    return best


def main():
    folder = os.environ.get("STARLING_REFERENCE")
    if not folder:
        print("NIST with SciPy is skipped: STARLING_REFERENCE is not set")
        sys.exit()

    np.seterr(all="ignore")
    fits = [Fit(path) for path in sorted(Path(folder, "nist").glob("*.dat"))]
    for method in ("lm", "trf"):
        with_residuals(fits, method)
    report("Nelder-Mead on the plain objective", fits, [fit.is_right(nelder_mead(fit)) for fit in fits])


if __name__ == "__main__":
    main()
