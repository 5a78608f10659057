"""Compares the multi-objective problems and indicators with pymoo and moocore. Usage: fronts.py STARLING"""
import sys

import moocore
import numpy as np
from pymoo.indicators.gd import GD
from pymoo.problems import get_problem

from starling_pipe import call_each

random = np.random.default_rng(1)
calls, expected = [], []
for name in [f"zdt{k}" for k in (1, 2, 3, 4, 6)] + [f"dtlz{k}" for k in range(1, 8)]:
    for count in (2, 3, 5) if "dtlz" in name else (2,):
        problem = get_problem(name, n_var=9, **({"n_obj": count} if "dtlz" in name else {}))
        for x in random.uniform(problem.xl, problem.xu, (20, 9)):
            calls.append(["evaluate", name, {"dim": 9, "objectives": count}, x])
            expected.append(problem.evaluate(x))
for case in range(200):
    count = 2 + case % 5
    points, front = random.normal(size=(2, 1 + case % 40, count))
    # pymoo's GD is the mean distance, so it gives ours one point at a time.
    gd = np.sqrt(sum(GD(front)(point[None]) ** 2 for point in points)) / len(points)
    for name, other, value in [("hypervolume", np.ones(count), moocore.hypervolume(points, ref=np.ones(count))),
                               ("igd", front, moocore.igd(points, ref=front)),
                               ("igd_plus", front, moocore.igd_plus(points, ref=front)), ("gd", front, gd)]:
        calls.append([name, points, other])
        expected.append(value)

OURS = """function(name, first, second, x)
  return name == "evaluate" and {st.problem(first, second):evaluate(x)} or st.indicators[name](first, second)
end"""
worst = max(np.max(np.abs(np.array(ours) - theirs) / np.maximum(1, np.abs(theirs)))
            for ours, theirs in zip(call_each(OURS, calls), expected, strict=True))
print(f"{len(calls)} values against pymoo and moocore: the largest difference is {worst:.1e}")
sys.exit(int(not worst <= 1e-9))
