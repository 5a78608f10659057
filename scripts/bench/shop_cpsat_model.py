"""A shop of shop_model.lua as a model for OR-Tools CP-SAT, with a schedule as its complete hint.

Each machine has a clock that runs only while it is open. On that clock an operation has a fixed length
and a setup is a plain gap, so pauses need no intervals of varying size. A staircase ties the clock to
real time. A machine with setups gets a circuit over its operations. Numbers count from 1, as in Lua.
"""
from ortools.sat.python.cp_model import CpModel, Domain, LinearExpr


def open_before(closed, time):
    return time - sum(min(end, time) - begin for begin, end in closed if begin < time)


class ShopModel:
    def __init__(self, shop, objective, start):
        self.shop, self.model = shop, CpModel()
        self.operations = dict(enumerate(shop["operations"], 1))
        self.machines = dict(enumerate(shop["machines"], 1))
        self.hinted = dict(enumerate(start["places"], 1))
        self.horizon = start["value"] if objective == "makespan" else self.latest_finish()

        self.starts, self.finishes, self.choices, self.setups = {}, {}, {}, []
        self.visits = {machine: {} for machine in self.machines}
        self.heads = {}
        for number in self.operations:
            self.add_operation(number)
        self.add_precedences()
        for machine in self.machines:
            self.add_machine(machine)
        self.model.minimize(self.cost(objective))

    def integer(self, low, high, hint):
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, hint)
        return variable

    def boolean(self, hint):
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hint)
        return variable

    def latest_finish(self):
        """No schedule without needless waiting ends later."""
        changeovers = (self.shop["changeovers"] or {}).values()
        longest_setup = max([operation["setup"] for operation in self.operations.values()] + list(changeovers))
        settled = [self.shop["now"]] + [job["release"] for job in self.shop["jobs"]]
        for machine in self.machines.values():
            settled += [machine["free"]] + [end for _, end in machine["closed"]]
        return max(settled) + sum(max(duration for _, duration in operation["modes"]) + longest_setup
                                  + operation["wait"] for operation in self.operations.values())

    def head(self, number):
        """The earliest start and finish that the operation's predecessors allow."""
        operation = self.operations[number]
        if "frozen" in operation:
            return operation["frozen"]["start"], operation["frozen"]["finish"]
        if number not in self.heads:
            start = max([self.shop["now"], self.shop["jobs"][operation["job"] - 1]["release"]]
                        + [self.head(other)[1] + self.operations[other]["wait"] for other in operation["before"]])
            self.heads[number] = start, start + min(duration for _, duration in operation["modes"])
        return self.heads[number]

    def real_time(self, clock, hint, low, closed, is_finish):
        """A start lies after a closed period that begins at its reading, and a finish before it."""
        terms, real_hint, steps = [clock], hint, []
        for begin, end in closed:
            threshold = open_before(closed, begin) + is_finish
            real_hint += (end - begin) * (hint >= threshold)
            if low >= threshold:
                terms.append(end - begin)
            else:
                is_past = self.boolean(hint >= threshold)
                self.model.add(clock >= threshold).only_enforce_if(is_past)
                self.model.add(clock < threshold).only_enforce_if(~is_past)
                terms.append((end - begin) * is_past)
                steps.append((is_past, begin + is_finish, end + is_finish))

        real = self.integer(low, max(real_hint, 2 * self.horizon), real_hint)
        self.model.add(real == LinearExpr.sum(terms))
        for is_past, begin, end in steps:
            self.model.add(real >= end).only_enforce_if(is_past)
            self.model.add(real < begin).only_enforce_if(~is_past)
        return real

    def add_mode(self, number, machine, duration, is_chosen):
        """Gives the operation's start on the machine's clock."""
        closed = [period for period in self.machines[machine]["closed"] if period[0] < self.horizon]
        if not closed:
            self.model.add(self.finishes[number] == self.starts[number] + duration).only_enforce_if(is_chosen)
            return self.starts[number]

        low = open_before(closed, self.head(number)[0])
        hint = open_before(closed, self.hinted[number]["start"])
        clock = self.integer(low, self.horizon, hint)
        start = self.real_time(clock, hint, low, closed, False)
        self.model.add(self.starts[number] == start).only_enforce_if(is_chosen)
        if self.operations[number]["pause"]:
            finish = self.real_time(clock + duration, hint + duration, low + duration, closed, True)
        else:
            finish = start + duration
            readings = [open_before(closed, begin) for begin, _ in closed]
            broken = Domain.from_intervals([[at - duration + 1, at - 1] for at in readings if duration > 1])
            self.model.add_linear_expression_in_domain(clock, broken.complement()).only_enforce_if(is_chosen)
        self.model.add(self.finishes[number] == finish).only_enforce_if(is_chosen)
        return clock

    def add_operation(self, number):
        operation, hinted = self.operations[number], self.hinted[number]
        earliest_start, earliest_finish = self.head(number)
        if "frozen" in operation:
            self.starts[number], self.finishes[number] = earliest_start, earliest_finish
            return

        self.starts[number] = self.integer(earliest_start, self.horizon, hinted["start"])
        self.finishes[number] = self.integer(earliest_finish, self.horizon, hinted["finish"])
        self.choices[number] = {}
        for machine, duration in operation["modes"]:
            is_chosen = self.choices[number][machine] = self.boolean(machine == hinted["machine"])
            self.visits[machine][number] = self.add_mode(number, machine, duration, is_chosen), duration
        self.model.add_exactly_one(self.choices[number].values())
        work = sum(duration * self.choices[number][machine] for machine, duration in operation["modes"])
        self.model.add(self.finishes[number] >= self.starts[number] + work)

    def add_precedences(self):
        for number in self.choices:
            for other in self.operations[number]["before"]:
                self.model.add(self.starts[number] >= self.finishes[other] + self.operations[other]["wait"])

    def setup(self, machine, family, number):
        operation, changeovers = self.operations[number], self.shop["changeovers"]
        if family is None or "family" not in operation:
            return operation["setup"]
        for owner in machine, 0:
            key = f"{owner} {family} {operation['family']}"
            if key in changeovers:
                return changeovers[key]
        return 0 if family == operation["family"] else operation["setup"]

    def add_machine(self, machine):
        """Node 0 of the circuit is the machine's state at first, and its end."""
        visits, state = self.visits[machine], self.machines[machine]
        self.model.add_no_overlap(
            self.model.new_optional_fixed_size_interval_var(clock, duration, self.choices[number][machine], "")
            for number, (clock, duration) in visits.items())
        free = open_before(state["closed"], state["free"])
        for number, (clock, _) in visits.items():
            self.model.add(clock >= free).only_enforce_if(self.choices[number][machine])

        families = {0: state.get("family")} | {number: self.operations[number].get("family") for number in visits}
        setups = {(earlier, later): self.setup(machine, family, later)
                  for earlier, family in families.items() for later in visits if earlier != later}
        if not any(setups.values()):
            return

        order = sorted((number for number in visits if self.hinted[number]["machine"] == machine),
                       key=lambda number: self.hinted[number]["start"])
        hinted_next = dict(zip([0] + order, order + [0]))
        arcs = [(earlier, 0, self.boolean(hinted_next.get(earlier) == 0)) for earlier in families]
        arcs += [(number, number, ~self.choices[number][machine]) for number in visits]
        for (earlier, later), setup in setups.items():
            if later in self.operations.get(earlier, {}).get("before", []):
                continue
            is_next = self.boolean(hinted_next.get(earlier) == later)
            arcs.append((earlier, later, is_next))
            finish = visits[earlier][0] + visits[earlier][1] if earlier else free
            self.model.add(visits[later][0] >= finish + setup).only_enforce_if(is_next)
            self.setups.append((is_next, setup))
        for number in visits:
            self.model.add_implication(arcs[0][2], ~self.choices[number][machine])
        self.model.add_circuit(arcs)

    def upper_bound(self, terms):
        """A variable that is at least 0 and each of the terms, which are pairs of an expression and its hint."""
        hint = max([0] + [hint for _, hint in terms])
        bound = self.integer(0, max(self.horizon, hint), hint)
        for expression, _ in terms:
            self.model.add(bound >= expression)
        return bound, hint

    def cost(self, objective):
        if objective == "total_setup":
            return LinearExpr.weighted_sum(*zip(*self.setups))

        jobs = self.shop["jobs"]
        ends = [self.upper_bound([(self.finishes[number], self.hinted[number]["finish"])
                                  for number in job["operations"]]) for job in jobs]
        if objective == "makespan":
            return self.upper_bound(ends)[0]
        if objective == "flow_time":
            return sum(end - job["release"] for job, (end, _) in zip(jobs, ends))

        dated = [(job, end - job["due"], hint - job["due"]) for job, (end, hint) in zip(jobs, ends) if "due" in job]
        if objective == "max_tardiness":
            return self.upper_bound([(lateness, hint) for _, lateness, hint in dated])[0]
        if objective == "late_jobs":
            flags = [self.boolean(hint > 0) for _, _, hint in dated]
            for is_late, (_, lateness, _) in zip(flags, dated):
                self.model.add(lateness <= 0).only_enforce_if(~is_late)
            return sum(flags)
        return sum((job["weight"] if objective == "weighted_tardiness" else 1)
                   * self.upper_bound([(lateness, hint)])[0] for job, lateness, hint in dated)

    def places(self, solver):
        """Each operation's machine, start and finish in the solver's solution."""
        def place(number):
            machine = next(machine for machine, chosen in self.choices[number].items() if solver.value(chosen))
            return {"machine": machine, "start": solver.value(self.starts[number]),
                    "finish": solver.value(self.finishes[number])}
        return [operation.get("frozen") or place(number) for number, operation in self.operations.items()]
