"""The share of BBOB's 51 targets that auto and five peers reach with 10 to 200 evaluations per variable.
The peers take about an hour of one core. Their runs are kept, so the script can be stopped and started again."""
import argparse
import json
import subprocess
from pathlib import Path

import numpy as np

import small_budget_gp
import small_budget_peers as searches
from module_cache import ModuleCache

TARGETS = np.logspace(2, -8, 51)
FUNCTIONS = range(1, 25)
BUDGETS = [10, 20, 50, 200]
GROUPS = {"separable": range(1, 6), "moderate": range(6, 10), "ill-conditioned": range(10, 15),
          "multimodal": range(15, 20), "weakly structured": range(20, 25)}

# The cheapest come first. A peer with two searches enters each cell with the better one.
PEERS = {"SLSQP": ["SLSQP"], "BOBYQA": ["BOBYQA"], "COBYQA": ["COBYQA"], "lq-CMA-ES": ["lq-CMA-ES"],
         "Optuna": ["Optuna CMA-ES", "Optuna TPE"], "Optuna GP": ["Optuna GP"]}
USUAL_PEERS = [peer for peer in PEERS if peer != "Optuna GP"]
CHEAP_PEERS = ["SLSQP", "BOBYQA"]
# The most that its manual advises for TPE. The Gaussian process takes a tenth of a second for each.
MOST_TRIALS = {"Optuna TPE": 1000, "Optuna GP": 100}


def parse_arguments():
    def numbers(text):
        return [int(word) for word in text.split(",")]

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("starling")
    parser.add_argument("--instances", type=numbers, default=[11, 12, 13], help="tune on 1 to 10 only")
    parser.add_argument("--dims", type=numbers, default=[2, 5, 10, 20])
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=USUAL_PEERS,
                        help="'Optuna GP' needs PyTorch")
    parser.add_argument("--cached", action="store_true", help="run no peer, and report the runs that are kept")
    parser.add_argument("--beside", metavar="FILE", help="keep the runs beside this file, not beside the executable")
    parser.add_argument("--no-auto", action="store_true", help="report the peers alone")
    parser.add_argument("--groups", action="store_true", help="add a table for each group of functions")
    parser.add_argument("--functions", action="store_true", help="add the best peer on each function")
    parser.add_argument("--progress", metavar="FILE", type=Path, help="rewrite the peers' tables there as runs end")
    return parser.parse_args()


def share(errors, instances, functions=FUNCTIONS):
    """In per cent. `errors` maps an instance to the errors of its 24 functions."""
    chosen = [errors[instance][function - 1] for instance in instances for function in functions]
    return 100 * np.less_equal.outer(chosen, TARGETS).mean()


def budgets_of(search, dim):
    return [budget for budget in BUDGETS if budget * dim <= MOST_TRIALS.get(search, np.inf)]


def calls_of(search, instance, dim):
    """One run on each function serves all the cells of a dimension."""
    evaluations = max(budgets_of(search, dim), default=0) * dim
    runner = [small_budget_gp.improvements, small_budget_gp.key()] if search == "Optuna GP" else [searches.improvements]
    return [(*runner, search, function, instance, dim, evaluations) for function in FUNCTIONS if evaluations]


def error_after(improvements, evaluations):
    return min(error for evaluation, error in improvements if evaluation <= evaluations)


def kept_errors(cache, peer, instances, dim):
    """For each budget, the peer's errors on those instances that it has finished."""
    finished = [instance for instance in instances
                if all(cache.has(*call) for search in PEERS[peer] for call in calls_of(search, instance, dim))]
    if not finished:
        return {}

    candidates = {}
    for search in PEERS[peer]:
        runs = {instance: [cache.call(*call) for call in calls_of(search, instance, dim)] for instance in finished}
        for budget in budgets_of(search, dim):
            errors = {instance: [error_after(run, budget * dim) for run in runs[instance]] for instance in finished}
            candidates.setdefault(budget, []).append(errors)
    return {budget: max(each, key=lambda errors: share(errors, finished)) for budget, each in candidates.items()}


def check_same_problem(run):
    """Lua and Python each make the start and the function, so the error at the start must agree."""
    first = searches.improvements("SLSQP", run["number"], run["instance"], run["dim"], 1)[0][1]
    if not np.isclose(first, run["start_error"], rtol=1e-7):
        raise SystemExit(f"the peers' error at the start is {first}, unlike that of {run}")


def run_auto(options):
    """Its errors by cell, and every run."""
    lists = [",".join(map(str, numbers)) for numbers in (options.instances, options.dims)]
    script = Path(__file__).with_suffix(".lua")
    lines = subprocess.check_output([options.starling, script, *lists, "auto", "--json"], text=True)
    runs = [run for line in lines.splitlines() for run in json.loads(line)]

    errors = {}
    for run in runs:
        if run["budget"] == BUDGETS[0]:
            check_same_problem(run)
        errors.setdefault((run["dim"], run["budget"]), {}).setdefault(run["instance"], []).append(run["error"])
    return errors, runs


def time_line(runs):
    mean = sum(run["seconds"] for run in runs) / sum(run["evals"] for run in runs)
    worst = max(runs, key=lambda run: run["seconds"] / run["evals"])
    most = worst["seconds"] / worst["evals"]
    return (f"auto's own time is {1000 * mean:.3f} ms an evaluation, and {1000 * most:.3f} ms in the worst run"
            f" (f{worst['number']}, D = {worst['dim']}, {worst['evals']} evaluations).")


def row(label, entries):
    return f"{label:14}" + "".join(f"{entry:>12}" for entry in entries)


class Report:
    """Where a peer has finished fewer instances, auto's lead over it is taken on those alone."""

    def __init__(self, cache, options, auto=None):
        self.instances = options.instances
        self.cells = [(dim, budget) for dim in options.dims for budget in BUDGETS]
        self.auto = auto
        self.peers = {peer: {(dim, budget): errors for dim in options.dims
                             for budget, errors in kept_errors(cache, peer, options.instances, dim).items()}
                      for peer in options.peers}
        self.solvers = {"auto": auto, **self.peers} if auto else self.peers

    def share(self, solver, cell, functions):
        errors = self.solvers[solver][cell]
        return share(errors, errors.keys(), functions)

    def lead(self, peer, cell, functions):
        return share(self.auto[cell], self.peers[peer][cell].keys(), functions) - self.share(peer, cell, functions)

    def peers_in(self, cell):
        return [peer for peer, cells in self.peers.items() if cell in cells]

    def entry(self, solver, cell, functions):
        if cell not in self.solvers[solver]:
            return "-"
        finished = len(self.solvers[solver][cell])
        note = f"({finished}) " if finished < len(self.instances) else ""
        return f"{note}{self.share(solver, cell, functions):.1f}"

    def mean_entry(self, measure, solver, functions, form):
        if len(self.solvers[solver]) < len(self.cells):
            return "-"
        return format(np.mean([measure(solver, cell, functions) for cell in self.cells]), form)

    def cell_table(self, title, functions):
        lines = [title, row("  D  evals/D", self.solvers) + ("   auto's lead over the best peer" if self.auto else "")]
        for cell in self.cells:
            line = row(f"{cell[0]:3}{cell[1]:9}", [self.entry(solver, cell, functions) for solver in self.solvers])
            if self.auto and self.peers_in(cell):
                lead, peer = min((self.lead(peer, cell, functions), peer) for peer in self.peers_in(cell))
                line += f"{lead:+8.1f}  {peer}"
            lines.append(line)

        lines.append(row("mean", [self.mean_entry(self.share, solver, functions, ".1f") for solver in self.solvers]))
        if self.auto:
            leads = [self.mean_entry(self.lead, peer, functions, "+.1f") for peer in self.peers]
            lines.append(row("auto's lead", ["", *leads]))
        return "\n".join(lines)

    def function_entry(self, cell, function):
        best = max(self.peers_in(cell), key=lambda peer: self.share(peer, cell, [function]))
        ours = f"{share(self.auto[cell], self.peers[best][cell].keys(), [function]):4.0f}" if self.auto else ""
        return f"{ours}{self.share(best, cell, [function]):4.0f} {best:12}"

    def function_table(self, dim):
        cells = [cell for cell in self.cells if cell[0] == dim and self.peers_in(cell)]
        lines = [f"D = {dim}: {'auto and ' if self.auto else ''}the best peer on each function, at "
                 + ", ".join(str(budget) for _, budget in cells) + " evaluations per variable"]
        for function in FUNCTIONS:
            lines.append(f"f{function:<3}" + "".join(self.function_entry(cell, function) for cell in cells).rstrip())
        return "\n".join(lines)

    def text(self, by_group, by_function):
        parts = [f"Per cent of the targets reached on instances {', '.join(map(str, self.instances))}."
                 " (N) marks a peer that has finished only N of them.",
                 self.cell_table("All functions", FUNCTIONS)]
        if by_group:
            parts += [self.cell_table(title.capitalize(), functions) for title, functions in GROUPS.items()]
        if by_function:
            parts += [self.function_table(dim) for dim, budget in self.cells
                      if budget == BUDGETS[0] and self.peers_in((dim, budget))]
        return "\n\n".join(parts)


def run_peers(cache, options):
    """The cheap peers first, and then one instance after another, so that a part is already a comparison."""
    work = [(peer, instance, dim) for instance in options.instances for dim in options.dims for peer in options.peers]
    for peer, instance, dim in sorted(work, key=lambda piece: piece[0] not in CHEAP_PEERS):
        for search in PEERS[peer]:
            for call in calls_of(search, instance, dim):
                cache.call(*call)

        if options.progress:
            unfinished = options.progress.with_name(options.progress.name + ".new")
            unfinished.write_text(Report(cache, options).text(options.groups, options.functions) + "\n")
            unfinished.replace(options.progress)


def main():
    options = parse_arguments()
    cache = ModuleCache(options.beside or options.starling, searches)
    if not options.cached:
        run_peers(cache, options)

    auto, runs = (None, None) if options.no_auto else run_auto(options)
    print(Report(cache, options, auto).text(options.groups, options.functions))
    if runs:
        print("\n" + time_line(runs))


main()
