"""The time-indexed program: one binary for each step, machine and end. One function a rule."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from solver.construct.open_time import clocks
from solver.construct.time_windows import Windows
from solver.ilp.linear import Program, Terms
from solver.problem import START, Placement, Schedule, Span, Units


class TimeIndexed:
    """With `compact`, capacity is a running balance of free units, not one row for each slot."""

    def __init__(self, windows: Windows, compact: bool) -> None:
        self.problem = windows.problem
        self.compact = compact
        self.clocks = clocks(self.problem)
        self.program = Program()
        self.columns: list[dict[Placement, int]] = []
        self._choose_one_place(windows)
        self._keep_precedences()
        self._charge_the_latest_of_parallel_steps()
        self._keep_capacities()
        for machine_index, machine in enumerate(self.problem.machines):
            if any(machine.changeovers.values()):
                self._leave_time_to_change_over(machine_index)

    def columns_of(self, schedule: Schedule) -> list[int] | None:
        """The binaries that are 1 in a schedule; None if it lies outside the windows."""
        found = [columns.get(placement) for columns, placement in zip(self.columns, schedule, strict=True)]
        return None if None in found else [column for column in found if column is not None]

    def schedule_of(self, chosen: set[int]) -> Schedule:
        return tuple(
            place for columns in self.columns for place, column in columns.items() if column in chosen
        )

    def _name(self, index: int) -> str:
        job = self.problem.steps[index].job
        steps = self.problem.steps_of[job]
        return f"j{job + 1}" + (f"s{index - steps[0] + 1}" if len(steps) > 1 else "")

    def _choose_one_place(self, windows: Windows) -> None:
        for job, steps in enumerate(self.problem.steps_of):
            (last, _, lag), *others = self.problem.finish_arcs[job]
            for index in steps:
                name = self._name(index)
                columns = {}
                for place in windows.placements(index):
                    cost = self.problem.cost(job, place.end + lag) if index == last and not others else 0
                    machine = "" if place.machine is None else f"_m{place.machine + 1}"
                    columns[place] = self.program.add_column(
                        f"C_{name}{machine}_{place.end}", cost, binary=True
                    )
                self.columns.append(columns)
                self.program.add_row(f"once_{name}", ((column, 1) for column in columns.values()), "=", 1)

    def _keep_precedences(self) -> None:
        for arcs in self.problem.arcs_into:
            for before, after, lag in arcs:
                flows: dict[int, Terms] = defaultdict(list)
                for place, column in self.columns[before].items():
                    flows[place.end + lag].append((column, 1))
                for place, column in self.columns[after].items():
                    flows[place.start].append((column, -1))
                self.program.add_balance(f"order_{self._name(before)}_{self._name(after)}", flows, {})

    def _charge_the_latest_of_parallel_steps(self) -> None:
        for job, arcs in enumerate(self.problem.finish_arcs):
            if len(arcs) > 1:
                charge = self.program.add_column(f"cost_j{job + 1}", cost=1)
                for last, _, lag in arcs:
                    costs = [
                        (column, self.problem.cost(job, place.end + lag))
                        for place, column in self.columns[last].items()
                    ]
                    terms = [*(term for term in costs if term[1]), (charge, -1)]
                    self.program.add_row(f"finish_{self._name(last)}", terms, "<", 0)

    def _keep_capacities(self) -> None:
        on_machine: dict[int, list[tuple[Span, int, int]]] = defaultdict(list)
        on_resource: dict[int, list[tuple[Span, int, int]]] = defaultdict(list)
        for step, columns in zip(self.problem.steps, self.columns, strict=True):
            for (machine, start, end), column in columns.items():
                clock = self.clocks[machine]
                for span in [(start, end)] if clock.always_open else clock.working_spans(start, end):
                    if machine is not None:
                        on_machine[machine].append((span, column, 1))
                    for resource, units in step.needs:
                        on_resource[resource].append((span, column, units))
        limit = self._limit_by_flow if self.compact else self._limit_by_slot
        for machine, uses in on_machine.items():
            limit(f"machine{machine + 1}", uses, self.problem.machines[machine].units)
        for resource, uses in on_resource.items():
            # Counted in whole crews too: three operators make one crew of two, not the LP's one and a half.
            for crew in sorted({1, *(amount for _, _, amount in uses)}):
                crews = [(span, column, amount // crew) for span, column, amount in uses if amount >= crew]
                at_hand = tuple((time, units // crew) for time, units in self.problem.resources[resource])
                limit(f"resource{resource + 1}by{crew}", crews, at_hand)

    def _limit_by_slot(self, name: str, uses: Iterable[tuple[Span, int, int]], units: Units) -> None:
        slots: dict[int, Terms] = defaultdict(list)
        for span, column, amount in uses:
            term = column, amount
            for time in range(*span):
                slots[time].append(term)
        for time in sorted(slots):
            at_hand = next(amount for since, amount in reversed(units) if since <= time)
            self.program.add_row(f"{name}_{time + 1}", slots[time], "<", at_hand)

    def _limit_by_flow(self, name: str, uses: Iterable[tuple[Span, int, int]], units: Units) -> None:
        flows: dict[int, Terms] = defaultdict(list)
        for (start, end), column, amount in uses:
            flows[start].append((column, -amount))
            flows[end].append((column, amount))
        supply = {time: now - before for (_, before), (time, now) in pairwise(((0, 0), *units))}
        self.program.add_balance(name, flows, supply)

    def _leave_time_to_change_over(self, machine_index: int) -> None:
        """The machine is one unit that flows through open time, set up for one family at a time."""
        machine, clock = self.problem.machines[machine_index], self.clocks[machine_index]
        set_up: dict[int | None, dict[int, Terms]] = defaultdict(lambda: defaultdict(list))
        freed: dict[tuple[int | None, int], Terms] = defaultdict(list, {(START, 0): []})
        for step, columns in zip(self.problem.steps, self.columns, strict=True):
            family = self.problem.jobs[step.job].family
            for place, column in columns.items():
                if place.machine == machine_index:
                    set_up[family][clock.opened(place.start)].append((column, -1))
                    freed[family, clock.opened(place.end)].append((column, -1))
        last_start = {family: max(flows) for family, flows in set_up.items()}
        for (before, tick), terms in freed.items():
            name = f"m{machine_index + 1}_{_family_name(before)}_{tick}"
            for after, flows in set_up.items():
                ready = tick + machine.changeover(before, after)
                if ready <= last_start[after]:
                    column = self.program.add_column(f"change_{name}_{_family_name(after)}")
                    flows[ready].append((column, 1))
                    terms.append((column, 1))
            self.program.add_row(f"freed_{name}", terms, "<", 1 if before == START else 0)
        for family, flows in set_up.items():
            self.program.add_balance(f"set_m{machine_index + 1}_{_family_name(family)}", flows, {})


def _family_name(family: int | None) -> str:
    return "none" if family is None else "start" if family == START else f"f{family + 1}"
