"""Compares Starling's rank tests with SciPy's on seeded samples. Usage: stats.py STARLING"""
import sys

import numpy as np
from scipy import stats

from starling_pipe import call_each


def cases(random):
    for number in range(300):
        def draw(*shape):  # two in three have ties and zeros
            return random.normal(size=shape) if number % 3 == 0 else random.integers(0, 8, shape)

        size, other = random.integers(3, [12, 70][number % 2], 2)
        a, b, c, rows = draw(size), draw(size) + number % 2, draw(other), draw(size, 3 + number % 5)
        if (a != b).any():
            yield "signed_rank", [a, b], stats.wilcoxon(a, b)
        # SciPy's default ignores that a small sample with ties can be enumerated too.
        enumerable = max(size, other) <= 8 and number % 3
        method = stats.PermutationMethod(n_resamples=np.inf) if enumerable else "auto"
        yield "rank_sum", [a, c], stats.mannwhitneyu(a, c, method=method)
        yield "friedman", [rows], stats.friedmanchisquare(*rows.T)


listed = list(cases(np.random.default_rng(1)))
found = call_each("function(test, ...) return st.stats[test](...) end", [[test, *data] for test, data, _ in listed])
worst = 0
for (_, _, theirs), ours in zip(listed, found, strict=True):
    worst = max(worst, abs(ours["p"] / theirs.pvalue - 1), abs(ours["statistic"] - theirs.statistic))
print(f"{len(listed)} tests against SciPy: the largest difference is {worst:.1e}")
sys.exit(int(not worst <= 1e-9))
