"""pymoo's GA on some problems of discrete.lua, with the operators that its manual gives for binary
variables and for permutations. Run k has seed k, and instance k.

Usage: discrete_pymoo.py STARLING [EVALUATIONS [RUNS]]
"""
import pathlib
import subprocess
import sys

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize

PROGRAM = pathlib.Path(__file__).with_name("discrete_program.lua")
PROBLEMS = ["two_knapsacks", "nk", "max_cut", "random_tour", "flow_shop"]
POPULATION = 50


class Piped(Problem):
    def __init__(self, program):
        self.program = program
        kind, size, sign = program.stdout.readline().split()
        self.is_binary, self.sign = kind == "binary", int(sign)
        super().__init__(n_var=int(size), n_obj=1, n_ieq_constr=1, xl=0,
                         xu=1 if self.is_binary else int(size) - 1)

    def answer(self, x):
        print(*x.tolist(), file=self.program.stdin, flush=True)
        return [float(word) for word in self.program.stdout.readline().split()]

    def _evaluate(self, points, out, *args, **kwargs):
        first = 0 if self.is_binary else 1
        answers = np.array([self.answer(x) for x in points.astype(int) + first])
        out["F"], out["G"] = self.sign * answers[:, 0], answers[:, 1]


def algorithm_for(problem):
    if problem.is_binary:
        return GA(POPULATION, sampling=BinaryRandomSampling(), crossover=TwoPointCrossover(),
                  mutation=BitflipMutation(), eliminate_duplicates=True)
    return GA(POPULATION, sampling=PermutationRandomSampling(), crossover=OrderCrossover(),
              mutation=InversionMutation(), eliminate_duplicates=True)


def solve(starling, name, run, evaluations):
    with subprocess.Popen([starling, PROGRAM, name, str(run)], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as program:
        problem = Piped(program)
        result = minimize(problem, algorithm_for(problem), ("n_eval", evaluations), seed=run)
    return problem.sign * result.F[0]


def main(starling, evaluations="10000", runs="5"):
    for name in PROBLEMS:
        values = [solve(starling, name, run + 1, int(evaluations)) for run in range(int(runs))]
        print(f"{name:16} mean {np.mean(values):9.1f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
