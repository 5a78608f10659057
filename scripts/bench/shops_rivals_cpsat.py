"""OR-Tools CP-SAT on a set of shop_cases.lua. Save the output, and give it to shops_rivals.lua --cpsat.

The model (shop_cpsat_model.py) has all of the shop's rules exactly: pauses, setups in open time, work
that may not pause, waits, graphs and frozen work. So its schedules go to Starling's checker as they
are, and their values are worked out anew. It differs from Starling's in this only:
- Times are whole numbers, and no operation has length 0. These shops have no others.
- It does not break ties by the makespan, and only the objective is compared.

CP-SAT starts from the best dispatching rule's schedule, as a complete hint. Neither that nor building
the model is timed, and where it gives no schedule in time, the comparison credits it with the hint.
With eight workers it has its default strategies. With fewer it has quick restarts and large
neighbourhoods without linear relaxations, which did best of the settings that we tried.
"""
import argparse
import os
import re
from pathlib import Path

from ortools.sat.python import cp_model

from shop_cpsat_model import ShopModel
from starling_pipe import call_each

CORES = len(os.sched_getaffinity(0))
QUICK_SECONDS, QUICK_SHOPS = 1, 3
FULL_PORTFOLIO = 8  # workers

# Beyond so many variables, a full presolve would take most of the time.
LARGE_MODEL = 20000


def call_cases(body, *arguments):
    function = f"""function(folder, set, index, places)
      package.path = folder .. "/?.lua;" .. package.path
      local cases = require "shop_cases"
      {body}
    end"""
    return call_each(function, [[str(Path(__file__).parent), *arguments]])[0]


def list_cases(name):
    return call_cases("""return require("starling.support.tables").map(cases.sets[set](), function(case)
      return {case.shop, case.objective}
    end)""", name)


def solve(model, seconds, workers):
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    is_large = len(model.proto.variables) > LARGE_MODEL
    if workers < FULL_PORTFOLIO:
        solver.parameters.linearization_level = 0
        solver.parameters.subsolvers.append("quick_restart_no_lp")
        solver.parameters.num_full_subsolvers = 1
    if is_large or workers < FULL_PORTFOLIO:
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
    if is_large:
        solver.parameters.max_presolve_iterations = 1
    return solver, solver.solve(model)


def run_case(args, index, shop, objective):
    given = call_cases("return cases.export(set, index)", args.set, index)
    built = ShopModel(given["model"], objective, given["start"])
    for workers in args.workers:
        solver, status = solve(built.model, args.seconds, workers)
        assert status in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN), f"{shop}: {status.name}"

        value = ""
        if status != cp_model.UNKNOWN:
            value = call_cases("return cases.judge(set, index, places)", args.set, index, built.places(solver))
            assert value <= solver.objective_value + 1e-6, f"{shop}: the model misjudges its schedule"
            assert value >= solver.best_objective_bound - 1e-6, f"{shop}: the model's bound is wrong"
        print(shop, given["fingerprint"], workers, value, status.name, f"{solver.wall_time:.2f}",
              given["start"]["value"], sep=",", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("starling")
    parser.add_argument("set", choices=["generated", "setups", "tiny"])
    parser.add_argument("--workers", type=int, nargs="+", default=sorted({CORES, max(CORES, FULL_PORTFOLIO)}))
    parser.add_argument("--seconds", type=float, help="for each run; 10 by default")
    parser.add_argument("--only", default="", help="the shops whose names match this regular expression")
    parser.add_argument("--quick", action="store_true", help="a few shops, briefly")
    args = parser.parse_args()
    args.seconds = args.seconds or (QUICK_SECONDS if args.quick else 10)

    cases = [(index, *case) for index, case in enumerate(list_cases(args.set), 1) if re.search(args.only, case[0])]
    print("shop,fingerprint,workers,value,status,seconds,hinted_value")
    for case in cases[:QUICK_SHOPS if args.quick else None]:
        run_case(args, *case)


main()
