"""The table of tuning.lua for Optuna's TPE, which gets each constraint's value too.

Usage: python scripts/bench/tuning_optuna.py STARLING [NAME ...]
"""
import json
import subprocess
import sys
import warnings
from pathlib import Path

import optuna

NAMES = ["boosting", "network", "calibration", "wells", "plant",
         "spring", "pressure_vessel", "welded_beam", "speed_reducer"]
BUDGETS = [30, 60, 100, 200]
INSTANCES = range(1001, 1011)


def suggest(trial, name, variable):
    if "choices" in variable:
        return trial.suggest_categorical(name, variable["choices"])
    suggest_number = trial.suggest_int if variable["whole"] else trial.suggest_float
    return suggest_number(name, variable["low"], variable["high"], log=variable["log"])


def digits_reached(starling, name, instance):
    """At each budget. TPE does not plan for its budget, so one run serves them all."""
    command = [starling, Path(__file__).with_name("tuning.lua"), "--serve", name, str(instance)]
    digits = []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        variables = json.loads(server.stdout.readline())

        def objective(trial):
            x = [suggest(trial, f"x{index}", variable) for index, variable in enumerate(variables)]
            print(json.dumps(x), file=server.stdin, flush=True)
            answer = json.loads(server.stdout.readline())
            digits.append(answer.get("digits", 0))
            # Optuna learns nothing from a NaN, so a failure gets the worst value.
            trial.set_user_attr("constraints", answer.get("constraints", [0]))
            return answer.get("f", float("inf"))

        sampler = optuna.samplers.TPESampler(multivariate=True, seed=instance,
                                             constraints_func=lambda trial: trial.user_attrs["constraints"])
        optuna.create_study(sampler=sampler).optimize(objective, n_trials=BUDGETS[-1])
    return [max(digits[:budget]) for budget in BUDGETS]


def main():
    optuna.logging.set_verbosity(optuna.logging.CRITICAL)
    warnings.simplefilter("ignore")
    print(f"{'Optuna TPE':16}" + "".join(f"{budget:6}" for budget in BUDGETS))
    for name in sys.argv[2:] or NAMES:
        runs = [digits_reached(sys.argv[1], name, instance) for instance in INSTANCES]
        print(f"  {name[:14]:14}" + "".join(f"{sum(column) / len(runs):6.2f}" for column in zip(*runs)), flush=True)


if __name__ == "__main__":
    main()
